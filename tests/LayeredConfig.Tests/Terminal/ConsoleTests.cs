using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Terminal;

/// <summary>A tool like Docker, and a daemon, on a console of the test's own.</summary>
public sealed class ConsoleTests : IDisposable
{
    private const string Lines = """
        try() { COMP_WORDS=(app "$@"); COMP_CWORD=$#; _app_complete; printf '%s\n' "${COMPREPLY[*]}"; }
        """;

    private readonly Sandbox _box = new();

    public enum Pull
    {
        [Description("Even if it is here.")]
        Always,
        Never,
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("run img ls -la -- @x --help", "img: ls|-la|--|@x|--help")]
    [InlineData("run -e A=1 img -e b.c=x=y -e a= ls -e C=1", "img: ls|-e|C=1 A=1 b.c=x=y a=")]
    [InlineData("run --env=A=1 -eB=2 img -- -la", "img: -la A=1 B=2")]
    [InlineData("run --env {\"A\":\"=\"} --env.B 2 img", "img:  A== B=2")]
    public void The_rest_is_taken_whole_and_a_flag_gives_one_entry(string args, string expected)
    {
        var run = Load(Docker, Words(args)).Get<Tool>().Run!;
        Assert.Equal(expected, $"{run.Image}: {string.Join('|', run.Command)}{string.Concat(run.Env.Select(pair => $" {pair.Key}={pair.Value}"))}");
    }

    [Theory]
    [InlineData("help run", 0, "Usage: app run [options] <image> [<command>...]")]
    [InlineData("help run", 0, "-e, --env <name>=<text>")]
    [InlineData("help run", 0, "[takes the rest of the line]")]
    [InlineData("help run", 0, "always (Even if it is here), never")]
    [InlineData("help", 0, "help <command>")]
    [InlineData("help config", 0, "Usage: app config <command>")]
    [InlineData("help rnu", 2, "did you mean 'run'?")]
    [InlineData("-V", 0, "app ")]
    [InlineData("--help", 0, "-c, --config <file>")]
    [InlineData("--config-reference", 0, "`run.command` (the rest of the line)")]
    [InlineData("--config-template", 2, "unknown option '--config-template'")]
    [InlineData("run --name -h", 2, "one that starts with a dash is written --name=-h")]
    [InlineData("run --name --version", 2, "--name=--version")]
    [InlineData("run @scope/pkg", 2, "names a response file, unless it comes after --")]
    [InlineData("run -e A img", 2, "-e <name>=<value>")]
    public void The_console_answers(string args, int exitCode, string expected)
    {
        var outcome = TestConsole.Run(Docker, Words(args));
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(expected, exitCode == 0 ? outcome.Output : outcome.Error);
    }

    [Fact]
    public void A_value_with_a_dash_is_taken_if_it_has_a_space_and_is_otherwise_one_error()
    {
        Assert.Equal("-fix the dash", Load(Docker, "run", "--name", "-fix the dash", "img").Get<Tool>().Run!.Name);
        Assert.Matches(@"\Aerror LC5001: .*--name=-size\n\z", TestConsole.Run(Docker, Words("run --name -size img")).Error);
    }

    [Fact]
    public void A_commands_help_leaves_the_programs_sections_to_the_programs() =>
        Assert.Equal((false, true), (TestConsole.Run(Docker, ["help", "run"]).Output.Contains("registry.url"), TestConsole.Run(Docker, ["help"]).Output.Contains("registry.url")));

    [Fact]
    public void An_entry_changes_no_key_that_is_only_like_it() =>
        Assert.Equal(["FOO_BAR", "FOOBAR"], Load(config => Docker(config.AddIniText("[run.env]\nFOO_BAR = a")), Words("run -e FOOBAR=b img")).Get<Tool>().Run!.Env.Keys);

    [Fact]
    public void A_section_called_user_leaves_config_its_flag() => Assert.Equal(
        new Outcome(0, _box["user.ini"] + "\n", ""),
        TestConsole.Run(config => config.AddWritableFile(_box["user.ini"]).AddProjectFile("none.ini").Bind<Registry>("user").AddConfigCommand(), Words("config path --user")));

    [Fact]
    public void A_hosts_switch_in_the_rest_gets_a_warning()
    {
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig(Words("run img web --environment Staging"), config => config.Bind<Tool>());
        using var host = builder.Build();
        Assert.Contains("write -- before", Assert.Single(host.Services.GetRequiredService<EffectiveConfig>().Warnings).Message);
    }

    [Fact]
    public void A_command_called_help_is_the_programs() => Assert.Equal(-1, TestConsole.Run(config => config.Bind<OwnHelp>(), ["help"]).ExitCode);

    [Fact]
    public void Help_is_an_operand_of_a_program_that_has_only_the_config_command() => Assert.Equal(
        -1, TestConsole.Run(config => config.AddWritableFile("user.ini").Bind<RunOptions>().AddConfigCommand(), ["help", "b"], config => Assert.Equal("help", config.Get<RunOptions>().Image)).ExitCode);

    [Fact]
    public void A_flag_that_was_removed_is_not_suggested() =>
        Assert.DoesNotContain("--help", TestConsole.Run(config => Docker(config.UseConsole(console => console.Remove("--help"))), ["help"]).Error);

    [Theory]
    [InlineData("--dump-config")]
    [InlineData("--check-config")]
    [InlineData("--explain-config jobs")]
    [InlineData("--jobs 2 --save-config")]
    public void A_built_in_flag_needs_nothing_that_only_the_command_line_gives(string args)
    {
        int ExitCodeOf<T>(string line)
            where T : class => TestConsole.Run(config => config.AddWritableFile(_box["user.ini"]).Bind<T>(), Words(line)).ExitCode;
        Assert.Equal((0, 0, 2, 2), (ExitCodeOf<CopyClass>(args), ExitCodeOf<CopyRecord>(args), ExitCodeOf<CopyClass>(""), ExitCodeOf<CopyRecord>("")));
    }

    [Fact]
    public void A_missing_value_is_told_of_the_default_file_that_is_missing()
    {
        string Refusal(params string[] args) => TestConsole.Run(config => config.AddDefaultFile(_box["daemon.conf"]).Bind<RunOptions>(), args).Error;
        Assert.Contains($"the default file {_box["daemon.conf"]} does not exist", Refusal());
        Assert.DoesNotContain("daemon.conf", Refusal("--config", _box.Write("other.conf", "name = a")) + Refusal("img"));
    }

    [Fact]
    public void A_flag_that_is_not_built_in_cannot_be_aliased_or_removed()
    {
        Assert.Contains("--config", Assert.Throws<ArgumentException>(() => Load(config => config.UseConsole(console => console.Remove("--conf")))).Message);
        Assert.Throws<ArgumentException>(() => Load(config => config.UseConsole(console => console.Alias("--config", "c"))));
    }

    [Theory]
    [InlineData("", "default 1")]
    [InlineData("-c other.conf", "other # not a comment in the default dialect 0")]
    [InlineData("-cother.conf", "other # not a comment in the default dialect 0")]
    public void A_file_that_the_arguments_name_replaces_the_default_one(string args, string expected)
    {
        _box.Write("daemon.conf", "name = default\noffset = 1");
        _box.Write("other.conf", "name = \"other # not a comment in the default dialect\"");
        void Daemon(LayeredConfigBuilder config) => config.SetBasePath(_box.Root).AddDefaultFile("daemon.conf").Bind<App>().UseConsole(console => console.Alias("--config", "-c"));
        var app = Load(Daemon, Words(args)).Get<App>();
        Assert.Equal(expected, $"{app.Name} {app.Offset}");
        Assert.Contains("daemon.conf  (unless --config is given)", TestConsole.Run(Daemon, ["--help"]).Output);
    }

    [Theory]
    [InlineData("--help", 0)]
    [InlineData("--dump-config", 0)]
    [InlineData("--check-config", 0)]
    [InlineData("--offset x", 2)]
    public void A_host_throws_where_it_would_end_the_process(string args, int exitCode)
    {
        using var printed = new StringWriter();
        var exit = Assert.Throws<ConfigExitException>(() =>
        {
            var builder = _box.HostBuilder();
            builder.AddLayeredConfig(Words(args), config => config.Bind<App>().UseConsole(console => (console.Output, console.Error, console.ThrowOnExit) = (printed, printed, true)));
            using var host = builder.Build();
            host.Start();
        });
        Assert.Equal((exitCode, true, exitCode == 2), (exit.ExitCode, printed.ToString().Length > 0, exit.InnerException is ConfigException));
    }

    [UnixFact("bash")]
    public void Bash_completes_the_additions() => Assert.Equal(
        "-e\n--env\n\nrun config\nrun\njson\nb\na\\ c\na c\n",
        Complete("bash", "-c", $"""
            source ./script; {Lines}
            try run -e; try run img --en; try run img ls --en; try help ''; try --dump-config ru; try --dump-config j
            COMP_WORDBREAKS=' :='; try run --tag a :; try run --tag 'a\ '; try run --tag "'a "
            """));

    [UnixFact("fish")]
    public void Fish_completes_the_additions() => Assert.Equal(
        ["--env", "run", "run", "json"],
        Complete("fish", "-c", "function app; end; source script; for line in 'run img --en' 'run img ls --en' 'help r' '--dump-config ru' '--dump-config js'; complete -C \"app $line\"; end")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')[0]));

    [UnixFact("zsh")]
    public void Zsh_completes_the_additions()
    {
        var output = Complete("zsh", "-fc", """
            zmodload zsh/zpty; zpty shell zsh -fi
            send() { zpty -w shell "$1"; zpty -r shell seen '*<end>*'; print -r -- $seen; }
            send 'stty cols 200; autoload -U compinit; compinit -uD; source ./script; app() { print "got $* <e"nd">"; }; app'
            send $'app --dump-config ru\timg --en\tA=1 ls --en\t'
            send $'app help r\t'
            zpty -d shell
            """);
        Assert.Contains("got --dump-config run img --env A=1 ls --en <end>", output);
        Assert.Contains("got help run", output);
    }

    [UnixFact("pwsh")]
    public void PowerShell_completes_the_additions() => Assert.Equal(
        "--env\n\nrun\nrun\njson\n",
        Complete("pwsh", "-NoProfile", "-Command", """
            Get-Content script -Raw | Invoke-Expression
            'run img --en', 'run img ls --en', 'help r', '--dump-config ru', '--dump-config js' | ForEach-Object { "$((TabExpansion2 "app $_" "app $_".Length).CompletionMatches.CompletionText)" }
            """));

    private static void Docker(LayeredConfigBuilder config) => config.AddWritableFile("user.ini").Bind<Tool>()
        .UseConsole(console => console.Alias("--config", "-c").Alias("--version", "-V").Remove("--config-template")).AddConfigCommand();

    private string Complete(string shell, params string[] args)
    {
        _box.Write("script", TestConsole.Run(Docker, ["--completion", shell]).Output);
        var outcome = _box.Run(shell, args, $"HOME={_box.Root}", "TERM=xterm", "LC_ALL=C.UTF-8", "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        return outcome.Output;
    }

    public sealed record Tool([Command] RunOptions? Run)
    {
        public Registry Registry { get; set; } = new();
    }

    public sealed record Registry(string Url = "");

    public sealed record OwnHelp([Command] Registry? Help);

    public sealed record CopyRecord([Positional, Option(CommandLineOnly = true)] string Target, int Jobs = 1);

    public sealed class CopyClass
    {
        [Positional, Option(CommandLineOnly = true)]
        public required string Target { get; set; }

        [Option(CommandLineOnly = true), System.ComponentModel.DataAnnotations.Required]
        public string? Reason { get; set; }

        public int Jobs { get; set; } = 1;
    }

    public sealed class RunOptions
    {
        [Positional]
        public required string Image { get; set; }

        [Positional(TakesRest = true)]
        public List<string> Command { get; set; } = [];

        [Option("-e")]
        public Dictionary<string, string> Env { get; set; } = [];

        public string Name { get; set; } = "";

        public Pull Pull { get; set; }

        [System.ComponentModel.DataAnnotations.AllowedValues("a:b", "a c")]
        public string Tag { get; set; } = "a:b";
    }
}
