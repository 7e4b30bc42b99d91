using Cluster;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Programs;

public sealed class ExampleTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void The_cluster_runs_on_four_layers_and_its_dump_loads_back()
    {
        var run = _box.Run(Processes.Cluster, "--slave.1.port=3333 -p=80", "CLUSTER_SLAVE__0__PORT=4321");
        Assert.Equal(new Outcome(0, "production: master on port 80\n  slave 10.0.0.1:4321\n  slave 10.0.0.2:3333\n", ""), run);
        var dump = _box.Run(Processes.Cluster, "--slave.1.port=3333 --dump-config", "CLUSTER_SLAVE__0__PORT=4321");
        Assert.Contains("[slave]\naddress = 10.0.0.1\nport = 4321\n\n[slave]\naddress = 10.0.0.2\nport = 3333\n", dump.Output);
        Assert.Equal(dump, new Outcome(0, Load<ClusterOptions>(dump.Output).ToIni(), ""));
    }

    [Theory]
    [InlineData("--help", "Usage: Cluster [options]")]
    [InlineData("/?", "Usage: Cluster [options]")]
    [InlineData("--verbose /? slave", "--slave.<n>.address <text>")]
    [InlineData("--name /? --dump-config", "name = /?")]
    [InlineData("--nope --config none.ini -p x -h", "-p, --server.port <portnum>  The port to listen on. [default: 8080]")]
    [InlineData("--version --config none.ini", "Cluster 0.")]
    [InlineData("--config-schema --config none.ini", "2020-12")]
    [InlineData("--check-config", "The configuration is valid.")]
    [InlineData("--dump-config=json", "\"max-body\": \"64MiB\"")]
    [InlineData("--explain-config server.port", "9000  cluster.ini(4,8)")]
    public void A_built_in_flag_prints_to_standard_output_and_runs_no_service(string args, string expected)
    {
        var outcome = _box.Run(Processes.Cluster, args);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Contains(expected, outcome.Output);
        Assert.DoesNotContain("master on port", outcome.Output);
    }

    [Theory]
    [InlineData("--verbos", "did you mean '--verbose'?")]
    [InlineData("stray", "unexpected argument 'stray'")]
    [InlineData("-- /?", "unexpected argument '/?'")]
    [InlineData("-p", "--server.port needs a value: --server.port <portnum>")]
    [InlineData("--check-config -p 99999", "99999 is outside 0 to 65535")]
    [InlineData("--dump-config=xml", "'xml' is not one of ini, json")]
    [InlineData("--completion csh", "is not one of bash, zsh, fish, pwsh")]
    [InlineData("--explain-config server.prot", "did you mean 'server.port'?")]
    [InlineData("--help sever", "did you mean 'server'?")]
    public void A_mistake_goes_to_standard_error_with_exit_code_2(string args, string expected)
    {
        var outcome = _box.Run(Processes.Cluster, args);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, Assert.Single(outcome.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public void Help_fits_the_terminal_and_can_show_one_section()
    {
        Assert.InRange(_box.Run(Processes.Cluster, "--help").Output.Split('\n').Max(line => line.Length), 70, 80);
        Assert.InRange(_box.Run(Processes.Cluster, "--help", "COLUMNS=50").Output.Split('\n').Max(line => line.Length), 40, 50);
        var slave = _box.Run(Processes.Cluster, "--help slave").Output;
        Assert.Contains("--slave.<n>.address <text>  Host name or IP address. [required]", slave);
        Assert.DoesNotContain("--server", slave);
    }

    [Fact]
    public void Slash_question_mark_is_help_rather_than_a_positional() =>
        Assert.Contains("Usage: FileStats", _box.Run(Processes.FileStats, "/?").Output);

    [UnixFact("script")]
    public void Colour_is_for_a_terminal_that_allows_it()
    {
        // The script of util-linux takes its command after -c, and BSD's after the file.
        string[] args = OperatingSystem.IsLinux()
            ? ["-qec", $"'{Processes.Dotnet}' '{Processes.FileStats}' --nope", "/dev/null"]
            : ["-q", "/dev/null", Processes.Dotnet, Processes.FileStats, "--nope"];
        string OnTerminal(string noColour) => _box.Run("script", args, "TERM=xterm", $"NO_COLOR={noColour}").Output;
        Assert.Contains("\e[1;31merror LC3001\e[0m", OnTerminal(""));
        Assert.Contains("error LC3001: unknown", OnTerminal("1"));
    }

    [Fact]
    public void Sinks_reads_sections_of_two_subtypes() => Assert.Equal(
        new Outcome(0, "Information: the file app.log, up to 50MiB\nError: syslog at logs.example.com:601\n", ""),
        _box.Run(Processes.Sinks, "--sink.1.port=601"));

    [Fact]
    public void FileStats_remembers_a_preference_between_runs()
    {
        _box.Write("a/small", "1");
        _box.Write("a/large", "4444");
        var file = Path.Combine(_box[".config"], "filestats", "filestats.ini");
        Assert.Equal(new Outcome(0, $"Saved min-size in {file}.\n", ""), _box.Run(Processes.FileStats, "a -s 2 --save-config"));
        Assert.Equal("min-size = 2\n", File.ReadAllText(file));
        Assert.Equal("a: 1 file, 4 bytes\n", _box.Run(Processes.FileStats, "a").Output);
        Assert.Contains($"  {file}  (saved to)\n", _box.Run(Processes.FileStats, "--help").Output);
    }

    [Fact]
    public void FileStats_counts_and_says_what_it_cannot_read()
    {
        _box.Write("a/one", "1");
        _box.Write("a/.hidden", "22");
        File.SetAttributes(_box["a/.hidden"], FileAttributes.Hidden);
        File.SetLastWriteTimeUtc(_box.Write("a/b/old", "4444"), DateTime.UtcNow.AddDays(-3));
        Assert.Equal(new Outcome(0, ".: 2 files, 5 bytes\n", ""), _box.Run(Processes.FileStats, ""));
        Assert.Equal("a: 1 file, 2 bytes\n", _box.Run(Processes.FileStats, "-as2 a --newer-than 2d").Output);
        Assert.Equal(new Outcome(1, "a/b: 1 file, 4 bytes\n", "cannot read none: there is no such folder\n"),
            _box.Run(Processes.FileStats, "none a/b"));
        Assert.Equal(2, _box.Run(Processes.FileStats, "-n 30").ExitCode);
        Assert.Contains("The folders to look under. [default: .]", _box.Run(Processes.FileStats, "-h").Output);
    }
}
