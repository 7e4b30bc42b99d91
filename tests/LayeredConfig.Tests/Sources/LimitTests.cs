using CsCheck;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Sources;

/// <summary>Each runs in a process with a 512 MiB heap, which ends at once if a limit fails to bound memory or the stack.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("size", "limit of 64 MiB")]
    [InlineData("json depth", "limit of 64 levels")]
    [InlineData("key depth", "limit of 64 levels")]
    [InlineData("value depth", "LC2")]
    [InlineData("include depth", "limit of 16")]
    [InlineData("include count", "limit of 1,000")]
    [InlineData("expansion", "limit of 16 MiB")]
    [InlineData("reference depth", "limit of 64 levels")]
    [InlineData("problems", "... and 999900 more problems")]
    public void Input_past_a_limit_is_refused_by_name(string limit, string message) =>
        AssertRefused(message, Processes.Probe, ["--config", WriteFilePast(limit)]);

    // The commands that edit or parse one file follow no include.
    [Theory]
    [InlineData("size", "limit of 64 MiB", "dump get explain diff set unset parse")]
    [InlineData("key depth", "limit of 64 levels", "dump get explain diff set unset parse")]
    [InlineData("problems", "more problems", "dump get explain diff set unset")]
    [InlineData("json depth", "limit of 64 levels", "dump get explain diff set unset")]
    [InlineData("include depth", "limit of 16", "dump get explain diff")]
    [InlineData("include count", "limit of 1,000", "dump get explain diff")]
    public void Every_command_of_the_tool_keeps_to_the_limits(string limit, string message, string commands)
    {
        var path = WriteFilePast(limit);
        Assert.All(Words(commands), command => AssertRefused(message, Processes.Tool, command switch
        {
            "get" or "explain" => [command, "a", path],
            "diff" => [command, path, path],
            "set" => [command, path, "a", "1"],
            "unset" => [command, path, "a"],
            _ => [command, path],
        }));
    }

    [Fact]
    public void The_tool_says_in_one_line_that_memory_ran_out()
    {
        _box.Write("a.ini", Repeat(1_000_000, i => $"k{i} = 1\n"));
        var outcome = _box.Run(Processes.Tool, "dump a.ini", "DOTNET_GCHeapHardLimit=0x4000000");
        Assert.Equal(new Outcome(2, "", $"error LC1007: there is not enough memory for these files, of which {_box["a.ini"]} is the largest\n"), outcome);
    }

    [UnixTheory]
    [InlineData("a.toml", "[s{0}]\nport = 1\n", 10_000, "")]
    [InlineData("a.toml", "[s{0}]\nport = 1\n", 100_000, "a.toml: error LC1007: reading this TOML file could take")]
    [InlineData("a.yaml", "s{0}:\n  port: 1\n", 200_000, "a.yaml: error LC1007: reading this YAML file could take")]
    [InlineData("a.env", "S{0}__PORT=1\n", 600_000, "error LC1007: there is not enough memory")]
    public void A_file_that_would_not_fit_in_memory_is_refused(string name, string form, int count, string expected)
    {
        _box.Write(name, Repeat(count, i => string.Format(null, form, i)));
        var outcome = _box.Run(Processes.Tool, $"get s1.port {name}", "DOTNET_GCHeapHardLimit=0x8000000");
        Assert.Equal(expected.Length == 0 ? 0 : 2, outcome.ExitCode);
        Assert.StartsWith(expected, outcome.Error);
    }

    private static string Repeat(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));

    private string WriteFilePast(string limit)
    {
        var path = _box.Write(limit == "json depth" ? "a.json" : "a.ini", limit switch
        {
            "json depth" => "{\"Logging\":" + new string('[', 1_000_000),
            "key depth" => $"[Logging{Repeat(1_000_000, _ => ".a")}]",
            "value depth" => "numbers = " + new string('[', 1_000_000),
            "include depth" or "include count" => "!include 0.ini",
            "expansion" => "[labels]\nk0 = 0123456789\n" + Repeat(40, i => $"k{i + 1} = ${{labels.k{i}}}${{labels.k{i}}}\n"),
            "reference depth" => "[labels]\n" + Repeat(20_000, i => $"k{i} = ${{labels.k{i + 1}}}\n") + "k20000 = x",
            "problems" => Repeat(1_000_000, _ => "a b\n"),
            _ => "",
        });
        if (limit == "size")
        {
            using var file = File.OpenWrite(path);
            file.SetLength((64 << 20) + 1);
        }

        for (var i = 0; i < 20; i++)
            _box.Write($"{i}.ini", limit == "include depth" ? $"!include {i + 1}.ini" : i < 10 ? Repeat(10, _ => $"!include {i + 1}.ini\n") : "");
        return path;
    }

    private void AssertRefused(string message, string program, string[] args)
    {
        var outcome = _box.Run(program, args, "DOTNET_GCHeapHardLimit=0x20000000");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
        Assert.InRange(outcome.Error.Length, 1, 40_000);
    }

    [Fact]
    public void Too_much_inherited_or_included_text_is_refused()
    {
        var inheriting = "[DEFAULT]\n" + string.Concat(Enumerable.Range(0, 1001).Select(i => $"k{i} = 1\n")) + string.Concat(Enumerable.Range(0, 1000).Select(i => $"[s{i}]\n"));
        Assert.Contains("limit of 1,000,000", Error(c => c.AddIniText(inheriting, IniDialect.Python)).Message);
        _box.Write("big.ini", ";" + new string('x', 1 << 20));
        Assert.Contains("together larger", _box.Error(c => c.AddIniText(string.Concat(Enumerable.Repeat("!include big.ini\n", 70)))).Message);
    }

    [UnixFact]
    public void A_file_with_no_end_is_refused() => Assert.Contains("limit of 64 MiB", Error(c => c.AddIniFile("/dev/zero")).Message);
}
