using System.Text.Json;
using CsCheck;
using Json.Schema;
using LayeredConfig.Output;
using LayeredConfig.Tests.Binding;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Output;

public sealed class WriterTests : IDisposable
{
    private const string Ini = "tags = a, b\n[server]\ntimeout = 5400s\n[slave]\nport = 1\n[slave.tls]\ncert = \" c\"\n[remote \"a.b\"]\n[Kestrel]\nx = 1";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Ini_looks_as_a_person_would_type_it() => Assert.Equal(
        """
        tags = a, b

        [server]
        timeout = 1h30m

        [slave]
        port = 1

        [slave.tls]
        cert = " c"

        [remote "a.b"]

        [Kestrel]
        x = 1

        """,
        Load<App>(Ini).ToIni(onlyChanged: true));

    [Fact]
    public void Json_has_real_numbers_booleans_null_and_arrays()
    {
        using var json = JsonDocument.Parse(Load<App>(Ini).ToJson());
        var root = json.RootElement;
        Assert.Equal(
            ("null", "false", "\"sunday\"", """["a", "b"]""", "0", "1"),
            (root.GetProperty("path").GetRawText(), root.GetProperty("verbose").GetRawText(),
                root.GetProperty("day").GetRawText(), root.GetProperty("tags").GetRawText(),
                root.GetProperty("server").GetProperty("max-conn").GetRawText(), root.GetProperty("slave")[0].GetProperty("port").GetRawText()));
    }

    [Fact]
    public void Comments_give_descriptions_and_origins() => Assert.StartsWith(
        "; The cluster's name in reports\n; from APP_NAME\nname = n\n; How work is shared among the slaves\n; default\nbalancing = round-robin\n",
        Load<Cluster.ClusterOptions>("", "", "APP_NAME=n").ToIni(includeOrigins: true, includeDescriptions: true));

    [Fact]
    public void Explain_gives_the_winner_and_all_it_overrode_down_to_the_default()
    {
        var config = Load(c => c.AddIniText("tags = a\n[slave]\nport = 1").AddJsonText("""{"slave": [{"port": 2}], "tags": ["b", "c"]}""").AddEnvironment("APP_", Variables("APP_SLAVE__0__PORT=3")).Bind<App>(), "--slave.0.port=4", "--slave:0:port=5");
        Assert.Equal(
            "slave.0.port = 5\n  5     --slave:0:port\n  4     --slave.0.port, overridden\n  3     APP_SLAVE__0__PORT, overridden\n  2     <json text>(1,21), overridden\n  1     <ini text>(3,8), overridden\n  7000  default, overridden\n",
            config.Explain("Slave:0:PORT"));
        Assert.Equal("tags = b, c\n  b, c  <json text>(1,35)\n  a     <ini text>(1,8), overridden\n  .     default, overridden\n",
            config.Explain("tags"));
        Assert.Equal("server.port = 8080\n  8080  default\n", config.Explain("server.port"));
        Assert.Contains("did you mean 'server.port'?", Assert.Throws<ConfigException>(() => config.Explain("server.prot")).Message);
    }

    [Fact]
    public void A_dump_given_back_with_config_reproduces_the_run_in_any_dialect_and_merge_mode()
    {
        EffectiveConfig Run(params string[] args) => Load(c => c.AddIniText("name = a ; b\npaths = x\n[slave]", IniDialect.Boost)
            .Bind<App>().Bind<Appending>(), args);
        var first = Run("--paths=y", "--path= # ");
        var again = Run("--config", _box.Write("dump.ini", first.ToIni()));
        Assert.Equal((first.ToIni(), "a ; b", " # ", 2),
            (again.ToIni(), again.Get<App>().Name, again.Get<App>().Path, again.Get<Appending>().Paths.Count));
    }

    [Fact]
    public void Names_are_quoted_only_where_they_must_be()
    {
        const string Text = "[Desktop Entry]\nName[de] = 👩\u200D🔧\n+Tag = x\n\n[*.{cs,vb}]\n\"a=b\" = 1\n";
        Assert.Equal(Text, Load(c => c.AddIniText(Text)).ToIni());
    }

    [Fact]
    public void Variables_reach_a_dump_in_the_same_order_on_every_run() =>
        Assert.Contains("[labels]\nA = 1\nB = 1\nC = 1\nD = 1\nE = 1\n",
            _box.Run(Processes.Probe, "--dump-config", [.. "DBEAC".Select(key => $"APP_LABELS__{key}=1")]).Output);

    [Fact]
    public void Help_completion_and_the_schema_show_no_secret_default_and_help_no_hidden_option()
    {
        var config = Load(c => c.Bind<Discreet>(), "--trace");
        var schema = config.Tree.Schema;
        var shown = new HelpWriter(schema, "app", 80).Write(null, null) + new CompletionWriter(schema, "app").Write("bash");
        Assert.True(config.Get<Discreet>().Trace);
        Assert.Contains("--password <text>", shown);
        Assert.DoesNotContain("trace", shown);
        Assert.DoesNotContain("hunter2", shown + SchemaOf<Discreet>());
    }

    [Fact]
    public void A_default_that_is_no_valid_setting_is_left_out() =>
        Assert.Equal("", Load<One<NumberForm>>("").ToIni());

    [Theory]
    [InlineData("{}", true)]
    [InlineData("""{"$schema": "s.json", "Logging": {"LogLevel": {}}, "path": null}""", true)]
    [InlineData("""{"Server": {"MAX_CONN": "0x1F", "timeout": "5s"}, "Day": "FRIDAY", "verbose": "yes"}""", true)]
    [InlineData("""{"slave": [{"Port": 1, "tls": {"cert": "c"}}], "remote": {"a": {"port": 2}}, "tags": "a, b"}""", true)]
    [InlineData("""{"slave": {"0": {"port": 1}}, "server.port": 1}""", true)]
    [InlineData("""{"server": {"prot": 1}}""", false)]
    [InlineData("""{"SLAVE": [{"PORT": 99999}]}""", false)]
    [InlineData("""{"day": "someday"}""", false)]
    [InlineData("""{"day": 42}""", false)]
    [InlineData("""{"offset": 1.5}""", false)]
    [InlineData("""{"name": null}""", false)]
    [InlineData("""{"server": {"timeout": 30}}""", false)]
    public void The_schema_and_the_loader_agree(string json, bool isValid)
    {
        Assert.Equal(isValid, Validates<App>(json));
        Assert.Equal(isValid, Record.Exception(() => Load(c => c.AddJsonText(json).Bind<App>())) is null);
    }

    [Fact]
    public void The_schema_is_a_valid_one_that_accepts_dumps_and_follows_recursion()
    {
        using var schema = JsonDocument.Parse(SchemaOf<Cluster.ClusterOptions>());
        Assert.True(MetaSchemas.Draft202012.Evaluate(schema.RootElement).IsValid);
        var port = schema.RootElement.GetProperty("properties").GetProperty("server").GetProperty("properties").GetProperty("port");
        Assert.Equal(("The port to listen on", 8080), (port.GetProperty("description").GetString(), port.GetProperty("default").GetInt32()));
        Assert.True(Validates<App>(Load<App>(Ini).ToJson()) && Validates<Wide>(Load<Wide>("").ToJson()) && Validates<Tree>("""{"next": {"child": [{"value": 1, "next": null}]}}"""));
        Assert.False(Validates<Tree>("""{"next": {"child": [{"value": true}]}}"""));
    }

    [UnixFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void A_write_follows_a_link_keeps_the_mode_and_guards_new_secrets()
    {
        const UnixFileMode Owner = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(_box.Write("real.ini", "old"), Owner | UnixFileMode.GroupWrite);
        File.CreateSymbolicLink(_box["link.ini"], "real.ini");
        var config = Load<App>("server.password = p");
        config.WriteIni(_box["link.ini"]);
        config.WriteIni(_box["new.ini"], includeSecrets: true);
        Assert.Equal((config.ToIni(), "real.ini"), (File.ReadAllText(_box["real.ini"]), new FileInfo(_box["link.ini"]).LinkTarget));
        Assert.Equal((Owner | UnixFileMode.GroupWrite, Owner), (File.GetUnixFileMode(_box["real.ini"]), File.GetUnixFileMode(_box["new.ini"])));
        Assert.Equal("LC1010", Assert.Throws<ConfigException>(() => config.WriteIni(_box["none/a.ini"])).Diagnostics.Single().Code);
        Assert.Equal(3, Directory.GetFileSystemEntries(_box.Root).Length);
    }

    [UnixFact("bash")]
    public void A_write_that_fails_part_way_leaves_the_old_file_whole()
    {
        var path = _box.Write("a.ini", "a = 1\n");
        var outcome = _box.Run("bash", ["-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "-", Processes.Dotnet, Processes.Tool,
            "set", path, "a", new string('x', 50_000)], "DOTNET_EnableWriteXorExecute=0");
        Assert.Equal((2, "a = 1\n"), (outcome.ExitCode, File.ReadAllText(path)));
        Assert.Contains("LC1010", outcome.Error);
        Assert.Single(Directory.GetFiles(_box.Root));
    }

    [UnixFact]
    public void A_writer_that_is_read_or_killed_part_way_leaves_a_whole_file()
    {
        using var writer = _box.Start(Processes.Probe, [_box["a.ini"]], "PROBE_MODE=rewrites");
        try
        {
            Assert.Equal("0", writer.StandardOutput.ReadLine());
            while (File.ReadAllText(_box["a.ini"]) is var text && !writer.HasExited)
            {
                Assert.EndsWith("end = true\n", text);
                if (text.IndexOf('\n') > "round = 9".Length) break;
            }
        }
        finally
        {
            writer.Kill();
            writer.WaitForExit();
        }

        Assert.EndsWith("end = true\n", File.ReadAllText(_box["a.ini"]));
    }

    public sealed record Discreet(string Password = "hunter2", string Url = "https://me:hunter2@host/", [Option(Hidden = true)] bool Trace = false);

    public sealed class Appending
    {
        [ListMerge(ListMergeMode.Append)]
        public List<string> Paths { get; set; } = [];
    }

    private static string SchemaOf<T>()
        where T : class => new JsonSchemaWriter(Load(c => c.Bind<T>()).Tree.Schema, expands: false).Write("test");

    private static bool Validates<T>(string json)
        where T : class
    {
        using var document = JsonDocument.Parse(json);
        return JsonSchema.FromText(SchemaOf<T>(), new BuildOptions { SchemaRegistry = new() }).Evaluate(document.RootElement).IsValid;
    }
}
