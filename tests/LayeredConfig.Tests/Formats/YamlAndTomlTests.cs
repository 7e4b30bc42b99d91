using System.Text.Json;
using CsCheck;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Formats;

public sealed class YamlAndTomlTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("no", "no")]
    [InlineData("1.10", "1.10")]
    [InlineData("007", "007")]
    [InlineData("'null'", "null")]
    [InlineData("!!str ~", "~")]
    [InlineData("~", null)]
    [InlineData("", "")]
    [InlineData("|\n  a # b\n  c\n", "a # b\nc\n")]
    [InlineData("'it''s' # note", "it's")]
    public void A_YAML_scalar_bound_to_a_string_stays_its_text(string written, string? text) =>
        Assert.Equal(text, Bind<App>("c.yaml", $"path: {written}").Path);

    [Fact]
    public void The_bound_type_reads_each_kind_of_scalar()
    {
        Assert.False(Bind<One<bool?>>("c.yaml", "value: no").Value);
        Assert.Null(Bind<One<int?>>("c.yaml", "value:").Value);
        Assert.Equal([double.NegativeInfinity, 1e3], Bind<One<double[]>>("c.yaml", "value: [-.inf, 1e3]").Value);
        Assert.Equal([1000.5, double.PositiveInfinity], Bind<One<double[]>>("c.toml", "value = [1_000.5, +inf]").Value);
        Assert.Equal([1000, 255, 8, 5], Bind<One<int[]>>("c.toml", "value = [1_000, 0xff, 0o10, 0b101]").Value);
        Assert.Equal(DateTimeOffset.UnixEpoch, Bind<One<DateTimeOffset>>("c.toml", "value = 1970-01-01 01:00:00+01:00").Value);
        Assert.Equal([@"C:\x", @"C:\y", "a\nb"], Bind<App>("c.toml", "tags = [\"C:\\\\x\", 'C:\\y', '''\r\na\r\nb''']").Tags);
        Assert.Equal(8080, Bind<App>("c.yaml", "server:\n  # port: 1\n").Server.Port);
    }

    [Fact]
    public void TOML_headers_and_dotted_keys_reach_the_latest_element()
    {
        const string Toml = "server.port = 1\nserver.compress = false\n[[slave]]\n[remote.'a.b']\nport = 2\n[[slave]]\n[slave.tls]\ncert = 'c'";
        var app = Bind<App>("c.toml", Toml);
        Assert.Equal((1, false, 2), (app.Server.Port, app.Server.Compress, app.Remote["a.b"].Port));
        Assert.Equal([null, "c"], app.Slave.Select(slave => slave.Tls?.Cert));
    }

    [Fact]
    public void A_merge_key_gives_what_the_section_lacks_and_the_first_wins()
    {
        const string Yaml = """
            remote:
              a: &a {address: one, port: 1}
              b: &b {<<: *a, port: 2, tls: {cert: c}}
            slave:
              - *a
              - port: 3
                <<: *b
              - <<: [*a, *b]
            """;
        var config = Load("c.yaml", Yaml, builder => builder.Bind<App>());
        Assert.Equal(["one 1 ", "one 3 c", "one 1 c"], config.Get<App>().Slave.Select(slave => $"{slave.Address} {slave.Port} {slave.Tls?.Cert}"));
        Assert.Contains("c.yaml(2,19)", config.Explain("slave.1.address"));
    }

    [Theory]
    [InlineData("c.yaml", "name: a\n---\nname: b", "(2,1): error LC1004: invalid YAML: a second document")]
    [InlineData("c.yaml", "name: !env X", "(1,7): error LC1004: invalid YAML: this tag is not known")]
    [InlineData("c.yaml", "name: *x", "(1,7): error LC1004: invalid YAML: this alias names no anchor")]
    [InlineData("c.yaml", "server: &s\n  a: *s", "(2,6): error LC1004: invalid YAML: this alias names no anchor")]
    [InlineData("c.yaml", "name: a\nserver:\n\tport: 1", "(3,1): error LC1004: invalid YAML: this line is indented with a tab")]
    [InlineData("c.yaml", "server:\n\u00A0\u00A0port: 1", "(2,1): error LC1004: invalid YAML: a no-break space")]
    [InlineData("c.yaml", "name: a: b", "(1,8): error LC1004: invalid YAML: this ':' follows a value")]
    [InlineData("c.yaml", "- a", "(1,1): error LC1004: invalid YAML: a configuration starts with keys")]
    [InlineData("c.yaml", "? [a]\n: 1", "(1,3): error LC1004: invalid YAML: a key must be")]
    [InlineData("c.yaml", "server: {<<: 1}", "(1,9): error LC1004: invalid YAML: only a section can be merged")]
    [InlineData("c.yaml", "name: a\nname: b", "(2,1): error LC1005")]
    [InlineData("c.toml", "name = prod", "(1,8): error LC1004: invalid TOML: this is not a value")]
    [InlineData("c.toml", "[slave]\n[slave]", "(2,1): error LC1004: invalid TOML: this key or table is defined twice")]
    [InlineData("c.toml", "name = \"C:\\dir\"", "(1,12): error LC1004: invalid TOML: this is not a valid escape")]
    public void A_mistake_is_named_at_its_place(string name, string text, string report) => Assert.Contains(name + report, Refusal(name, text));

    [Theory]
    [InlineData("c.yaml", "server:\n  password: !hunter2")]
    [InlineData("c.yaml", "server:\n  password: |\n    x\n   hunter2: a: b")]
    [InlineData("c.yaml", "server: {password: hunter2, port: x}")]
    [InlineData("c.yaml", "server:\n  password: &p hunter2\n  port: *p")]
    [InlineData("c.toml", "[server]\npassword = hunter2")]
    [InlineData("c.toml", "[server]\npassword = 'hunter2'\npassword = 'x'")]
    [InlineData("c.toml", "server = {password = 'hunter2', port = 'x'}")]
    public void No_error_quotes_a_secret(string name, string text) => Assert.DoesNotContain("hunter", Refusal(name, text));

    [Fact]
    public void An_alias_of_a_secret_is_withheld() =>
        Assert.DoesNotContain("hunter2", Load("c.yaml", "password: &p hunter2\ncopy: *p", _ => { }).ToIni());

    [Theory]
    [InlineData("aliases", "c.yaml", "limit of 16 MiB")]
    [InlineData("merges", "c.yaml", "limit of 16 MiB")]
    [InlineData("long text", "c.yaml", "limit of 16 MiB")]
    [InlineData("alias depth", "c.yaml", "limit of 64 levels")]
    [InlineData("brackets", "c.yaml", "limit of 64 levels")]
    [InlineData("brackets", "c.toml", "limit of 64 levels")]
    [InlineData("header", "c.toml", "limit of 64 levels")]
    public void A_document_past_a_limit_is_refused_in_little_memory(string kind, string name, string message)
    {
        static string Chain(int count, Func<int, string> link) => "a0: &a0 {k: 1}\n" + string.Concat(Enumerable.Range(0, count).Select(i => $"a{i + 1}: &a{i + 1} {link(i)}\n"));
        _box.Write(name, kind switch
        {
            "aliases" => Chain(40, i => $"[*a{i}, *a{i}]"),
            "merges" => Chain(40, i => $"{{<<: [*a{i}, *a{i}]}}"),
            "long text" => $"a: &a {new string('x', 1 << 20)}\nb: [{string.Join(',', Enumerable.Repeat("*a", 1000))}]",
            "alias depth" => Chain(100, i => $"[*a{i}]"),
            "brackets" => (name == "c.yaml" ? "a: " : "a = ") + new string('[', 1_000_000),
            _ => $"[a{string.Concat(Enumerable.Repeat(".a", 100_000))}]",
        });
        var outcome = _box.Run(Processes.Tool, ["dump", name], "DOTNET_GCHeapHardLimit=0x20000000");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void A_damaged_file_loads_or_gets_a_report_with_a_line()
    {
        var damage = Gen.Select(Gen.OneOfConst("yaml", "toml"), Gen.Int[0, 170], Gen.Int[0, 3], TextOf(2, "[", "]", "{", "\"", "'", "\n", ": ", "- ", "=", ".", "&a ", "*a", "\\", "\t", "😀"));
        ForAll(damage, each =>
        {
            var (extension, at, cut, inserted) = each;
            var text = File.ReadAllText(SamplePath($"formats/cluster.{extension}"));
            var failure = Record.Exception(() => Load($"c.{extension}", text[..at] + inserted + text[(at + cut)..], _ => { }));
            if (failure is not null) Assert.NotEqual(0, Assert.IsType<ConfigException>(failure).Diagnostics[0].Origin.Line);
        }, cases: 1000);
    }

    [UnixFact("python3")]
    public void TOML_gives_the_values_that_tomllib_gives()
    {
        var line = Gen.OneOfConst("[a]", "[a.b]", "[[c]]", "[c.d]", "[[c.e]]", "k = 1", "b.k = 'x'", "\"q r\" = [1, [true], {m = \"\\u00e9\"}]", "t = {u.v = 2.5}");
        var texts = new List<string>();
        ForAll(line.Array[1, 6], lines => texts.Add(string.Join('\n', lines)));
        const string Script = """
            import json, sys, tomllib
            for text in json.load(open(sys.argv[1])):
                try: print(json.dumps(tomllib.loads(text)))
                except tomllib.TOMLDecodeError: print()
            """;
        var theirs = _box.Run("python3", ["-c", Script, _box.Write("all.json", JsonSerializer.Serialize(texts))]).Output.Split('\n')[..^1];
        Assert.Equal(texts.Count, theirs.Length);
        Assert.All(texts.Zip(theirs), pair =>
        {
            if (pair.Second.Length == 0) Assert.Throws<ConfigException>(() => Load("c.toml", pair.First, _ => { }));
            else Assert.Equal(Given.Load(config => config.AddJsonText(pair.Second)).ToJson(), Load("c.toml", pair.First, _ => { }).ToJson());
        });
    }

    [Fact]
    public void A_folder_and_the_environments_sibling_know_an_added_format()
    {
        _box.Write("app.yaml", "name: a\ntags: [x, y]");
        _box.Write("app.Test.yaml", "tags: [z]");
        _box.Write("conf.d/1.toml", "offset = 1\npath = 'p'");
        _box.Write("conf.d/2.yml", "offset: 2");
        var app = _box.Load(config => config.AddYamlFile("app.yaml").AddDirectory("conf.d").AddTomlFormat().Bind<App>(), "--environment=Test").Get<App>();
        Assert.Equal(("a", "z", 2, "p"), (app.Name, app.Tags.Single(), app.Offset, app.Path));
    }

    [Fact]
    public void A_changed_file_is_reloaded()
    {
        _box.Write("app.toml", "offset = 1");
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddTomlFile("app.toml").ReloadOnChange().Bind<App>()).Start();
        using var changed = new ManualResetEventSlim();
        using var subscription = app.Get<IOptionsMonitor<App>>().OnChange(_ => changed.Set());
        _box.Replace("app.toml", "offset = 2");
        Assert.True(changed.Wait(TimeSpan.FromSeconds(30)));
        Assert.Equal(2, app.Get<IOptionsMonitor<App>>().CurrentValue.Offset);
    }

    private EffectiveConfig Load(string name, string text, Action<LayeredConfigBuilder> configure)
    {
        _box.Write(name, text);
        return _box.Load(config => configure(name.EndsWith("toml", StringComparison.Ordinal) ? config.AddTomlFile(name) : config.AddYamlFile(name)));
    }

    private T Bind<T>(string name, string text)
        where T : class => Load(name, text, config => config.Bind<T>()).Get<T>();

    private string Refusal(string name, string text) => Assert.Throws<ConfigException>(() => Bind<App>(name, text)).Message;
}
