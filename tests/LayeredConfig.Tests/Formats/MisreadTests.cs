using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Formats;

/// <summary>No file is read as something that it is not, and no line silently as other than its author meant.</summary>
public sealed class MisreadTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("c.toml", "path = \"C:\\\\x\"", "TOML, which the program does not read; it needs LayeredConfig.Toml")]
    [InlineData("c.YML", "name: a\npath: b", "it needs LayeredConfig.Yaml")]
    [InlineData("c.conf", "# note\nserver:\n  port: 1\ntags:\n  - a", "it needs LayeredConfig.Yaml")]
    [InlineData("c.xml", "<a b=\"1\">\n<c d=\"2\"/>", "is XML")]
    [InlineData("app.config", "<?xml version=\"1.0\"?>\n<a>\n</a>\n", "is XML")]
    public void A_format_that_was_not_added_gets_one_message(string name, string text, string words)
    {
        _box.Write(name, text);
        var error = _box.Error(config => config.Bind<App>(), "--config", name);
        Assert.Equal("LC1014", error.Code);
        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void A_folder_names_a_YAML_file_and_passes_over_what_the_system_left()
    {
        _box.Write("d/a.ini", "name = a");
        _box.Write("d/Desktop.ini", "[.ShellClassInfo]\nIconResource=x");
        Assert.Equal("a", _box.Load(config => config.AddDirectory("d").AddIniText("!includedir d").Bind<App>()).Get<App>().Name);
        _box.Write("d/b.yaml", "name: b");
        Assert.Equal("LC1014", _box.Error(config => config.AddDirectory("d").Bind<App>()).Code);
        Assert.Contains("it is YAML", _box.Error(config => config.AddIniText("!include d/b.yaml")).Message);
    }

    [Fact]
    public void An_env_file_given_as_config_is_read_by_its_own_rules()
    {
        _box.Write("prod.env", "export APP_SERVER__PORT=1\nAPP_PATH=\"C:\\\\x\"");
        var app = _box.Load(config => config.Bind<App>(), "--config", "prod.env").Get<App>();
        Assert.Equal((1, @"C:\x"), (app.Server.Port, app.Path));
    }

    [Theory]
    [InlineData("set c.toml a 2")]
    [InlineData("unset c.toml a")]
    [InlineData("parse c.toml")]
    public void The_tool_does_not_treat_TOML_as_INI(string args)
    {
        _box.Write("c.toml", "a = 1\n");
        Assert.Contains("is TOML", _box.Run(Processes.Tool, args).Error);
        Assert.Equal("a = 1\n", File.ReadAllText(_box["c.toml"]));
    }

    [Theory]
    [InlineData("LC1008", "name = \"prod\";|name = 'prod',|name = prod // note|name = \"prod\" //note|name = a /* note */|tags = “a”, “b”|tags = a, ‘b’")]
    [InlineData("LC1015", "tags =\n    path==2.31|tags = a\n\tverbose|[labels]\n  a = b\n    requests>=2")]
    [InlineData(null, "name = mount //server/share|name = http://a/b|name = a;|name = \"a // b\"|tags =\nname = a|name = a\n  path = b|[server]\n  port = 1")]
    public void Text_that_was_likely_meant_otherwise_gets_a_warning(string? code, string texts) =>
        Assert.All(texts.Split('|'), ini => Assert.Equal(code, Load<App>(ini).Warnings.Select(warning => warning.Code).Distinct().SingleOrDefault()));

    [Theory]
    [InlineData(true, @"C:\temp\new|.\bin|D:\\data\reports|\\\\server\team|%TEMP%\files")]
    [InlineData(true, @"bin\release|src\build\tools|my logs\fresh")]
    [InlineData(false, @"one\r\ntwo|bin\\release|progress\r")]
    [InlineData(false, @"C:\\temp\\new|one\ntwo|C:/temp|C:\\caf\u00e9|\tindented")]
    public void A_Windows_path_with_escapes_gets_a_warning_in_each_document(bool warns, string paths) => Assert.All(paths.Split('|'), path =>
    {
        _box.Write("c.json", $"{{\"a\": \"{path}\"}}");
        _box.Write("c.yaml", $"b: \"{path}\"");
        _box.Write("c.toml", $"c = \"{path}\"");
        var warnings = _box.Load(config => config.AddJsonFile("c.json").AddYamlFile("c.yaml").AddTomlFile("c.toml")).Warnings;
        Assert.Equal(warns ? 3 : 0, warnings.Count(warning => warning.Message.Contains("backslash")));
    });

    [Theory]
    [InlineData("c.ini", "url: http://x/?a=b", "'key: value'")]
    [InlineData("c.ini", "db: Server=x;User=y", "'key: value'")]
    [InlineData("c.ini", "[[slave]]\nport = 1", "TOML's header")]
    [InlineData("c.env", "set A=1", "'set'")]
    [InlineData("c.env", "$env:A = 1", "'$env:'")]
    public void The_message_names_the_cause(string name, string text, string words)
    {
        _box.Write(name, text);
        Assert.Contains(words, _box.Error(config => config.Bind<App>(), "--config", name).Message);
    }

    [Fact]
    public void Many_errors_start_with_the_dialect_that_has_none()
    {
        var ini = "[options]\ndeps =\n" + string.Concat(Enumerable.Range(0, 200).Select(i => $"    ./plugins/{i} [test]\n"));
        var refusal = Assert.Throws<ConfigException>(() => Load(config => config.AddIniText(ini)));
        Assert.Contains("error LC1015: this file fits the Python dialect", refusal.Message.Split('\n')[0]);
        Assert.Equal("LC1015", Assert.Throws<ConfigException>(() => IniDocument.Parse(ini).Get("a")).Diagnostics[0].Code);
    }

    [Fact]
    public void Parse_shows_a_line_with_no_separator()
    {
        _box.Write("a.inf", "[AddReg]\nHKR, , Bus, 0\n\"a b.sys\",,{1}\n");
        var parsed = System.Text.Json.Nodes.JsonNode.Parse(_box.Run(Processes.Tool, "parse a.inf").Output)![0]!["entries"]!.AsArray();
        Assert.Equal(["HKR, , Bus, 0=", "\"a b.sys\",,{1}="], parsed.Select(entry => $"{entry!["key"]}={entry["value"]}"));
    }

    [Fact]
    public void A_pattern_reads_its_files_in_ordinal_order()
    {
        foreach (var name in new[] { "site-b.conf", "site-10.conf", "site-9.conf", "other.conf", "site-c.conf.bak" }) _box.Write($"d/{name}", $"tags = {name}");
        _box.Write("d/site-main.conf", "!include site-*.conf\n!include none-?.conf");
        Assert.Equal(["site-10.conf", "site-9.conf", "site-b.conf"], _box.Load(config => config.AddIniFile("d/site-main.conf").Bind<App>()).Get<App>().Tags);
        Assert.Equal(["site-b.conf"], _box.Load(config => config.AddIniFile("d/site-?.conf").Bind<App>()).Get<App>().Tags);
        Assert.Equal(["other.conf"], _box.Load(config => config.Bind<App>(), "--config", "d/o*.conf").Get<App>().Tags);
        Assert.Equal("LC1001", _box.Error(config => config.AddIniFile("d/none-*.conf")).Code);
        Assert.Contains("only in the file's name", _box.Error(config => config.AddIniFile("*/other.conf", optional: true)).Message);
    }

    [Fact]
    public void A_new_file_that_matches_a_pattern_is_loaded()
    {
        using var app = new Startup(BuilderKind.Application, _box)
            .Line(config => config.AddIniFile("site-*.conf", optional: true).ReloadOnChange().Bind<App>()).Start();
        using var changed = new ManualResetEventSlim();
        using var subscription = app.Get<IOptionsMonitor<App>>().OnChange(_ => changed.Set());
        _box.Replace("site-a.conf", "offset = 2");
        Assert.True(changed.Wait(TimeSpan.FromSeconds(30)));
        Assert.Equal("2", app.Root["Offset"]);
    }
}
