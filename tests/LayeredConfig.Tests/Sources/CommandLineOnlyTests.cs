using System.Text.Json.Nodes;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PolyType;

namespace LayeredConfig.Tests.Sources;

[GenerateShape]
public sealed partial class Cleaner
{
    public string Name { get; set; } = "";

    [Option(CommandLineOnly = true), RenamedFrom("old"), EnvironmentVariable("WIPE")]
    public string Target { get; set; } = "safe";

    public Sweep Sweep { get; set; } = new();

    public List<Sweep> Step { get; set; } = [];

    public Dictionary<string, string> Spare { get; set; } = [];
}

public sealed record Sweep
{
    public int Depth { get; set; }

    [Option(CommandLineOnly = true)]
    public List<string> Paths { get; set; } = [];
}

public sealed class ReflectedCommandLineOnlyTests() : CommandLineOnlyTests(isGenerated: false);

public sealed class GeneratedCommandLineOnlyTests() : CommandLineOnlyTests(isGenerated: true);

public abstract class CommandLineOnlyTests(bool isGenerated) : BothWays(isGenerated), IDisposable
{
    private const string Harm = "harm";

    private static readonly string[] Texts =
    [
        "target = harm", "TARGET=harm", "old = harm", "moved = harm", "target = ${spare.x}", "sweep.paths = a, harm", "[sweep]\npaths[] = harm",
        "[Sweep]\npaths.0 = harm", "[sweep]\npaths1 = harm", "sweep = --paths harm", "sweep = {\"paths\": [\"harm\"]}", "[step]\npaths = harm", "step.0.paths = harm",
        "[before]\npaths = harm", "{\"Target\": \"harm\"}", "{\"sweep:paths\": [\"harm\"]}", "{\"step\": [{\"paths\": \"harm\"}]}",
    ];

    private static readonly string[] Files = ["app.ini", "app.eu.ini", "app.local.ini", "conf.d/a.conf", "extra.conf", "user.ini", "included.ini"];
    private static readonly string[] Names = ["APP_TARGET", "APP_OLD", "APP_MOVED", "WIPE", "APP_SWEEP__PATHS", "APP_SWEEP_PATHS_0", "APP_STEP__0__PATHS"];

    private readonly Sandbox _box = new();

    public void Dispose()
    {
        _box.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void No_file_variable_reference_or_profile_gives_it_a_value_and_each_that_tries_is_told() => ForAll(
        Gen.Select(Gen.OneOfConst(Texts), Gen.OneOfConst(Files), Gen.OneOfConst(Names), Gen.Int[0, 4]),
        given =>
        {
            using var box = new Sandbox();
            var (text, file, name, way) = given;
            foreach (var each in Files) box.Write(each, "; nothing\n");
            box.Write("app.ini", "!include included.ini\n");
            var isInFile = way < 2 && (text[0] != '{' || file.EndsWith(".conf", StringComparison.Ordinal));
            if (isInFile) box.Write(text[0] == '{' ? "conf.d/b.json" : file, text);
            box.Write(".env", way == 2 ? $"{name}={Harm}" : "");
            if (way == 3) box.Write("secrets/target", Harm);
            var variables = Variables(way is 2 or 3 || isInFile ? [] : [$"{name}={Harm}"]);

            var config = box.Load(builder => Add<Cleaner>(builder).AddIniText($"spare.x = {Harm}").AddIniFile("app.ini").AddDirectory("conf.d").AddWritableFile("user.ini").AddEnvFile(".env")
                .AddSecretsDirectory("secrets", optional: true).AddEnvironment("APP_", variables).UseProfiles().ExpandVariables()
                .RenameKey("moved", "target").RenameKey("before", "sweep"), "--profile=eu", $"--config={box["extra.conf"]}");

            Assert.DoesNotContain(Harm, Guarded(config.Get<Cleaner>()));
            Assert.Contains(config.Warnings, warning => warning.Code == "LC5008");
        },
        cases: 200);

    [Theory]
    [InlineData("--target=${spare.x}")]
    [InlineData("--sweep.paths=${spare.paths}")]
    [InlineData("--sweep={\"paths\":[\"${spare.x}\"]}")]
    [InlineData("--sweep=${spare}")]
    public void Nor_does_a_reference_on_the_command_line(string flag) =>
        Assert.DoesNotContain(Harm, Guarded(Load(builder => Add<Cleaner>(builder).AddIniText($"[spare]\npaths = {Harm}\n{(flag.Contains(".x", StringComparison.Ordinal) ? $"x = {Harm}" : "")}").ExpandVariables(), flag).Get<Cleaner>()));

    [Fact]
    public void Nor_does_a_hosts_provider()
    {
        var builder = _box.HostBuilder("--sweep.paths a");
        builder.Configuration.AddInMemoryCollection(Variables($"Target={Harm}")!);
        builder.AddLayeredConfig(config => Add<Cleaner>(config));
        using IHost host = builder.Build();
        Assert.Equal("safe a", Guarded(host.Services.GetRequiredService<EffectiveConfig>().Get<Cleaner>()));
    }

    [Fact]
    public void No_save_or_dump_has_it_but_a_child_process_gets_it() => ForAll(Gen.Select(Gen.OneOfConst("user.ini", "user.json"), Gen.Int[0, 3]), given =>
    {
        var (name, way) = given;
        _box.Write(name, name == "user.ini" ? "; mine\n" : "{}");
        string[] args = ["--target", Harm, "--sweep.paths", Harm, "--step.0.paths", Harm, "--name", "n"];
        void Configure(LayeredConfigBuilder builder) => Add<Cleaner>(builder.SetBasePath(_box.Root)).AddWritableFile(name);
        var config = Load(Configure, args);
        if (way == 0) Assert.Equal(0, TestConsole.Run(Configure, [.. args, "--save-config"]).ExitCode);
        if (way == 1) Load(Configure).Update<Cleaner>(_ => config.Get<Cleaner>());
        if (way == 2) Assert.Throws<ConfigException>(() => Load(Configure).SetText("step", $"[{{\"depth\": 1, \"paths\": [\"{Harm}\"]}}]"));
        if (way == 3) Assert.Throws<ConfigException>(() => config.SetText("sweep.paths", Harm));

        Assert.DoesNotContain(Harm, File.ReadAllText(_box[name]) + config.ToIni(includeSecrets: true) + config.ToJson(includeSecrets: true) + config.Dump("env"));
        Assert.Equal($"{Harm} {Harm} {Harm}", Guarded(Read<Cleaner>("", config.ToArguments()).Get<Cleaner>()));
    }, cases: 30);

    [Fact]
    public void Help_the_reference_the_template_and_the_schema_know_it()
    {
        string Answer(string flag) => TestConsole.Run(builder => Add<Cleaner>(builder), [flag]).Output;
        Assert.Matches(@"--target <text> +\[command line only\] \[default: safe\]\n", Answer("--help"));
        Assert.Contains("| `target` | text | `safe` |  | (command line only) |", Answer("--config-reference"));
        Assert.DoesNotContain("target", Answer("--config-template"));
        Assert.Null(JsonNode.Parse(Answer("--config-schema"))!["properties"]!["target"]);
    }

    private static string Guarded(Cleaner cleaner) => string.Join(' ', [cleaner.Target, .. cleaner.Sweep.Paths, .. cleaner.Step.SelectMany(step => step.Paths)]);
}
