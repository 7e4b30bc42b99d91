using System.Text;

namespace LayeredConfig.Tests.Sources;

/// <summary>Files that another program reads otherwise, or whose fault is hard to see. The message names the cause.</summary>
public sealed class HiddenCauseTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("H=db\nAPP_NAME=$H:5432", "$H:5432", "Compose replaces them")]
    [InlineData("H=db\nAPP_NAME=\"at $H\"", "at $H", "Compose replaces them")]
    [InlineData("APP_NAME=pa$$word", "pa$$word", "Compose reads it as one")]
    [InlineData("H=db\nAPP_NAME='$H pa$$word'", "$H pa$$word", null)]
    [InlineData("APP_NAME=$5 or $OTHER", "$5 or $OTHER", null)]
    [InlineData(@"APP_NAME='Let\'s go, it\'s late' # why", "Let's go, it's late", null)]
    [InlineData(@"APP_NAME='C:\dir\' # it's here", @"C:\dir\", null)]
    [InlineData("APP_NAME: a=b", "a=b", null)]
    public void An_env_file_is_read_as_Compose_reads_it_or_with_a_warning(string text, string value, string? warning)
    {
        _box.Write(".env", text);
        var config = _box.Load(builder => builder.AddEnvFile(".env").Bind<App>());
        Assert.Equal(value, config.Get<App>().Name);
        if (warning is null) Assert.Empty(config.Warnings);
        else Assert.Contains(warning, Assert.Single(config.Warnings).Message);
    }

    [Theory]
    [InlineData("a.ini", "offset = ${PORT:8080}", "for a default, write ${PORT:-…}")]
    [InlineData("a.conf", "[[slave]]\nport = 1\n", "TOML")]
    [InlineData("a.conf", "tags = [\n  \"a\",\n]\n", "TOML")]
    [InlineData("a.yaml", "name:\u00A0a\noffset: 1", "no-break space")]
    [InlineData("a.yaml", "server:\n  port:\u00A080", "no-break space")]
    [InlineData("a.yaml", "name\u00A0: a", "no-break space")]
    [InlineData("a.yaml", "name: a\u00A0# why", "no-break space")]
    public void The_error_names_the_cause(string name, string text, string cause) =>
        Assert.Contains(cause, _box.Error(config => config.AddYamlFormat().ExpandVariables().Bind<App>(), "--config", _box.Write(name, text)).Message);

    [Theory]
    [InlineData("offset = 1\r\n")]
    [InlineData("offset = 1\r\nverbose = true\r\npath = /a/long/line/so/that/most/of/the/file/is/wide\r\n")]
    public void A_line_of_UTF16_after_UTF8_is_named(string appended)
    {
        _box.Write("a.ini", [.. "; top\nname = a\n"u8, .. Encoding.Unicode.GetBytes(appended)]);
        Assert.Contains("from line 3 on it is UTF-16", _box.Error(config => config.AddIniFile("a.ini")).Message);
    }

    [Fact]
    public void Six_hundred_copies_of_a_hundred_keys_load()
    {
        var ini = string.Concat(Enumerable.Range(0, 611).Select(copy => $"c{copy} = ${{base}}\n")) + "[base]\n" + string.Concat(Enumerable.Range(0, 100).Select(key => $"k{key} = 1\n"));
        Assert.Equal("1", Load(config => config.AddIniText(ini).ExpandVariables()).Configuration["c610:k99"]);
    }

    [Theory]
    [InlineData("--help")]
    [InlineData("--config-schema")]
    [InlineData("--check-config")]
    public void Members_that_make_their_own_type_without_end_stop_nothing(string flag) => Assert.Equal(0, TestConsole.Run(config => config.Bind<Tree>(), [flag]).ExitCode);

    [UnixFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void The_first_of_XDG_CONFIG_DIRS_wins_and_a_new_folder_is_for_its_owner_only()
    {
        _box.Write("first/tool/tool.ini", "name = first");
        _box.Write("second/tool/tool.ini", "name = second\noffset = 2");
        var variables = Variables($"XDG_CONFIG_DIRS={_box["first"]}:relative:{_box["second"]}", $"XDG_CONFIG_HOME={_box["home"]}");
        var app = Load(config => config.AddEnvironment("APP_", variables).AddStandardFiles("tool").Bind<App>()).Update<App>(saved => saved.Verbose = true).Get<App>();
        Assert.Equal(("first", 2), (app.Name, app.Offset));
        Assert.All(["home", "home/tool"], folder => Assert.Equal((UnixFileMode)0b111_000_000, File.GetUnixFileMode(_box[folder])));
    }

    [UnixFact]
    public void A_program_that_is_started_through_a_link_goes_by_the_links_name()
    {
        File.CreateSymbolicLink(_box["bk"], Path.ChangeExtension(Processes.Backup, null));
        var outcome = _box.Run("sh", ["-c", "./bk --version; ./bk --completion bash"], $"DOTNET_ROOT={Path.GetDirectoryName(Processes.Dotnet)}");
        Assert.Matches("(?s)^bk .*complete .* 'bk'\n$", outcome.Output);
    }

    public sealed class Tree
    {
        [System.ComponentModel.DataAnnotations.Range(0, 9)]
        public int Size { get; set; }

        public Tree Left { get => field ??= new(); set; }

        public Tree Right { get => field ??= new(); set; }
    }
}
