using System.ComponentModel.DataAnnotations;
using CsCheck;
using LayeredConfig.Output;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using PolyType;

namespace LayeredConfig.Tests.Hosting;

[GenerateShape]
public sealed partial class Running : IValidatableObject
{
    [RequiresRestart, Range(1, 65535)]
    public int Port { get; set; } = 80;

    public int AdminPort { get; set; } = 1;

    [RequiresRestart]
    public List<string> Plugins { get; set; } = [];

    [RequiresRestart]
    public string? Password { get; set; }

    public Pool Pool { get; set; } = new();

    public List<Listener> Listener { get; set; } = [];

    public Dictionary<string, Listener> Named { get; set; } = [];

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Port == AdminPort ? [new("the ports are the same")] : [];
}

[RequiresRestart]
public sealed record Pool(int Size = 1, int Spare = 0);

public sealed record Listener(string Name = "", [RequiresRestart] int Port = 0);

public sealed class ReflectedRestartTests() : RestartTests(isGenerated: false);

public sealed class GeneratedRestartTests() : RestartTests(isGenerated: true);

public abstract class RestartTests(bool isGenerated) : BothWays(isGenerated), IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose()
    {
        _box.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("port = 81", "port = 82", "port")]
    [InlineData("", "port = 82", "port")]
    [InlineData("port = 81", "; gone", "port")]
    [InlineData("", "port = 0x50", "")]
    [InlineData("plugins = a", "plugins = a, b\npassword = hunter2", "plugins password")]
    [InlineData("[pool]\nsize = 2", "; gone", "pool.size")]
    [InlineData("", "[pool]\nspare = 2", "pool.spare")]
    [InlineData("[named.a]\nport = 1", "[named.a]\nport = 2", "named.a.port")]
    [InlineData("[listener]\nname = a\nport = 1\n[listener]\nname = b\nport = 2", "[listener]\nname = b\nport = 2", "listener")]
    public void A_marked_setting_keeps_its_running_value_while_the_others_change(string first, string second, string pending)
    {
        using var app = Start(BuilderKind.Application, first);
        var monitor = app.Get<ConfigMonitor>();
        var expected = Read<Running>("admin-port = 9\n" + first).ToJson(includeSecrets: true);
        Reload(app, "admin-port = 9\n" + second);
        Assert.Equal((pending, expected), (string.Join(' ', monitor.PendingRestart), Holding(monitor.Current.Get<Running>()).ToJson(includeSecrets: true)));
        Assert.Equal(pending.Length > 0, app.Log.All.Any(line => line.Contains("until a restart: " + pending.Replace(" ", ", "))));

        Reload(app, "; as at first\n" + first);
        Assert.Empty(monitor.PendingRestart);
    }

    [Theory]
    [InlineData(BuilderKind.Application)]
    [InlineData(BuilderKind.Web)]
    [InlineData(BuilderKind.Classic)]
    public void Every_view_shows_the_running_value_and_no_listener_hears_of_the_new_one(BuilderKind kind)
    {
        using var app = Start(kind, "port = 81");
        var changes = 0;
        using var subscription = app.Get<IOptionsMonitor<Running>>().OnChange(_ => changes++);
        app.Get<IWritableOptions<Running>>().Update(running => running.Port = 82);
        using var scope = app.Get<IServiceProvider>().CreateScope();
        Assert.Equal(
            ("port = 82", 81, 81, "81", 0),
            (File.ReadAllText(_box["app.ini"]), app.Get<IOptionsMonitor<Running>>().CurrentValue.Port,
                scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<Running>>().Value.Port, app.Root["port"], changes));
    }

    [Fact]
    public void An_entry_is_the_same_in_another_case()
    {
        using var app = Start(BuilderKind.Application, "[named.a]\nport = 1");
        Reload(app, "[named.A]\nport = 2");
        var monitor = app.Get<ConfigMonitor>();
        Assert.Equal(("named.a.port", 1), (monitor.PendingRestart.Single(), monitor.Current.Get<Running>().Named.Values.Single().Port));
    }

    [Fact]
    public void The_hosts_own_file_is_held_too_and_a_new_entry_is_not()
    {
        _box.Write("appsettings.json", """{"port": 81}""");
        using var app = Start(BuilderKind.Web, "");
        _box.Write("appsettings.json", """{"port": 82, "named": {"new": {"port": 5}}}""");
        app.Root.Reload();
        Assert.Equal(("81", 5), (app.Root["port"], app.Get<IOptionsMonitor<Running>>().CurrentValue.Named["new"].Port));
    }

    [Theory]
    [InlineData("port = 0", "0 is outside")]
    [InlineData("port = 82\nadmin-port = 81", "the ports are the same")]
    public void The_new_value_is_validated_and_so_is_the_running_one_beside_the_rest(string text, string expected)
    {
        using var app = Start(BuilderKind.Application, "port = 81");
        Reload(app, text);
        Assert.Contains(expected, app.Get<ConfigMonitor>().LastRejection?.Message);
        Assert.Equal((1, 0), (app.Get<IOptionsMonitor<Running>>().CurrentValue.AdminPort, app.Get<ConfigMonitor>().PendingRestart.Count));
    }

    [Fact]
    public void Help_and_the_reference_page_mark_them()
    {
        var config = Read<Running>("");
        var marked = HelpOf(config).Split("\n  --").Where(line => line.Contains("[needs restart]")).Select(line => "--" + line.Split(' ')[0]);
        Assert.Equal("--port --plugins --password --pool.size --pool.spare --listener.<n>.port --named.<name>.port", string.Join(' ', marked));
        Assert.Equal(7, new ReferenceWriter(config.Tree.Schema, "app").Write(null).Split("(needs restart)").Length - 1);
    }

    private Startup Start(BuilderKind kind, string ini)
    {
        _box.Write("app.ini", ini);
        return new Startup(kind, _box).Line(config => Add<Running>(config.AddWritableFile("app.ini"))).Start();
    }

    private void Reload(Startup app, string ini)
    {
        _box.Write("app.ini", ini);
        app.Root.Reload();
    }
}

public sealed class OperatingTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task The_meter_counts_reloads_and_says_how_the_last_one_went()
    {
        var metrics = new List<MetricSnapshot>();
        _box.Write("app.ini", "port = 81");
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddIniFile("app.ini").Bind<Running>()).Build();

        // Other tests' hosts have meters of the same name.
        var scope = app.Get<System.Diagnostics.Metrics.IMeterFactory>();
        using var provider = Sdk.CreateMeterProviderBuilder().AddMeter("LayeredConfig")
            .AddView(instrument => instrument.Meter.Scope == scope ? null : MetricStreamConfiguration.Drop).AddInMemoryExporter(metrics).Build();
        app.Start();
        for (var tries = 0; tries < 300 && Export().Count == 0; tries++) await Task.Delay(100);
        Assert.Equal(1, Export()["last_reload.accepted"]);

        var before = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Reload("port = 82");
        Reload("port = x");
        Reload("port = x");
        Assert.Equal((1, 1, 0, 1), (Export()["reloads accepted"], Export()["reloads refused"], Export()["last_reload.accepted"], Export()["restart.pending"]));
        Reload("port = 81");
        Assert.Equal((2, 1, 0), (Export()["reloads accepted"], Export()["last_reload.accepted"], Export()["restart.pending"]));
        Assert.InRange(Export()["last_reload.time"], before, DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 1);

        void Reload(string text)
        {
            _box.Write("app.ini", text);
            app.Root.Reload();
        }

        Dictionary<string, double> Export()
        {
            metrics.Clear();
            provider.ForceFlush();
            return metrics.SelectMany(metric => metric.MetricPoints.Select(point => Describe(metric, point))).ToDictionary();
        }
    }

    [Fact]
    public void The_fingerprint_follows_the_settings_and_not_their_sources_or_secrets()
    {
        var first = Load<Running>("port = 81\npassword = a\n[named.x]\nport = 1\n[named.y]\nport = 2").Fingerprint;
        Assert.Matches("^[0-9a-f]{12}$", first);
        Assert.Equal(first, Load<Running>("admin-port = 1\n[named.y]\nport = 2", "--port=0x51", "APP_NAMED__X__PORT=1", "APP_PASSWORD=b", "HOSTNAME=pod-2").Fingerprint);
        Assert.NotEqual(first, Load<Running>("port = 81\n[named.x]\nport = 2\n[named.y]\nport = 1").Fingerprint);
    }

    [Fact]
    public void The_keys_of_a_stock_file_that_is_added_later_count()
    {
        using var box = new Sandbox();
        string With(string json)
        {
            box.Write("later.json", json);
            using var app = new Startup(BuilderKind.Web, box).Line().Sources(sources => sources.AddJsonFile("later.json")).Start();
            return app.Get<EffectiveConfig>().Fingerprint;
        }

        Assert.NotEqual(With("""{"mail": {"host": "a"}}"""), With("""{"mail": {"host": "b"}}"""));
        Assert.Equal(With("""{"mail": {"password": "a"}}"""), With("""{"mail": {"password": "b"}}"""));
    }

    [Fact]
    public void The_order_of_a_set_does_not_count() =>
        Assert.Equal(Load<One<HashSet<string>>>("value = a, b").Fingerprint, Load<One<HashSet<string>>>("value = b, a").Fingerprint);

    [Fact]
    public void Two_fingerprints_are_equal_only_for_equal_settings()
    {
        var plugins = TextOf(2, "a", "1", ":", "=", "\n").List[0, 2];
        ForAll(Gen.Select(plugins, plugins), pair => Assert.Equal(
            pair.Item1.SequenceEqual(pair.Item2),
            Holding(new Running { Plugins = pair.Item1 }).Fingerprint == Holding(new Running { Plugins = pair.Item2 }).Fingerprint));
    }

    private static (string, double) Describe(MetricSnapshot metric, MetricPoint point)
    {
        var name = metric.Name.Replace("layeredconfig.", "");
        foreach (var tag in point.Tags) name += $" {tag.Value}";
        return (name, metric.MetricType switch
        {
            MetricType.LongSum => point.GetSumLong(),
            MetricType.LongGauge => point.GetGaugeLastValueLong(),
            _ => point.GetGaugeLastValueDouble(),
        });
    }
}
