using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Bound options keep the contracts of the stock options services.</summary>
public sealed partial class OptionsContractTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void Reload_shows_what_a_silent_later_provider_loaded(BuilderKind kind)
    {
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Sources(builder => builder.Add(new Counting())).Start();
        var before = app.Get<IOptionsMonitor<App>>().CurrentValue.Offset;
        app.Root.Reload();
        Assert.Equal((before + 1, $"{before + 1}"), (app.Get<IOptionsMonitor<App>>().CurrentValue.Offset, app.Root["offset"]));
    }

    [Theory]
    [InlineData("token", 1)]
    [InlineData("cache", 0)]
    [InlineData("reload", 1)]
    public void The_monitor_runs_the_callbacks_again_when_stock_would(string cause, int notices)
    {
        var (token, name, heard) = (new ManualToken<App>(), "first", new List<string>());
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>())
            .Services((services, _) => services.AddSingleton<IOptionsChangeTokenSource<App>>(token).Configure<App>(options => options.Name = name)).Start();
        var monitor = app.Get<IOptionsMonitor<App>>();
        using var subscription = monitor.OnChange(options => heard.Add(options.Name));
        Assert.Equal("first", monitor.CurrentValue.Name);
        name = "second";
        if (cause == "token") token.Fire();
        else if (cause == "cache") app.Get<IOptionsMonitorCache<App>>().Clear();
        else app.Root.Reload();
        Assert.Equal("second", monitor.CurrentValue.Name);
        Assert.Equal(Enumerable.Repeat("second", notices), heard);
        Assert.Same(monitor.CurrentValue, app.Get<EffectiveConfig>().Get<App>());
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void Reload_fires_once_whether_or_not_a_file_changed(BuilderKind kind)
    {
        var heard = new List<int>();
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Start();
        using var subscription = app.Get<IOptionsMonitor<App>>().OnChange(options => heard.Add(options.Offset));
        app.Root.Reload();
        _box.Write("appsettings.Production.json", """{"offset": 1}""");
        app.Root.Reload();
        app.Root.Reload();
        Assert.Equal([0, 1, 1], heard);
    }

    [Fact]
    public void A_listener_on_the_root_sees_each_change_the_first_time()
    {
        var (vault, heard) = (new Vault(), new List<string?>());
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>()).Sources(builder => builder.Add(vault)).Start();
        using var subscription = ChangeToken.OnChange(app.Root.GetReloadToken, () => heard.Add(app.Root["offset"]));
        foreach (var offset in Words("1 2 bad 0x4")) vault.Publish("offset", offset);
        Assert.Equal(["1", "2", "2", "4"], heard);
    }

    [Fact]
    public void An_early_container_has_its_own_options_and_hides_nothing_from_the_host()
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>());
        ServiceProvider early = null!;
        app.Services((services, _) => early = services.BuildServiceProvider());
        using var owner = early;
        Assert.Equal("app", early.GetRequiredService<IOptions<App>>().Value.Name);
        app.Memory("offset=13").Services((services, _) => services.AddOptions<App>()
            .Configure(options => options.Name = "late").Validate(options => options is not { Name: "late", Offset: 13 }, "unlucky"));
        Assert.Equal("error LC4001: unlucky", Assert.Throws<ConfigException>(app.Start).Message);
        var followed = early.GetRequiredService<IOptionsMonitor<App>>().CurrentValue;
        Assert.Equal(("app", 13), (followed.Name, followed.Offset));
    }

    [Fact]
    public async Task A_callback_may_wait_for_a_task_that_reads_other_options()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--tls.cert=1").Line(c => c.Bind<App>().Bind<Tls>("tls"))
            .Services((services, _) => services.AddOptions<App>().Configure<IOptionsMonitor<Tls>, IConfiguration>((options, tls, configuration) =>
                options.Name = Task.Run(() => tls.CurrentValue.Cert + configuration["tls:cert"]).GetAwaiter().GetResult()));
        await Task.Run(app.Start).WaitAsync(Patience);
        Assert.Equal("11", app.Get<IOptionsMonitor<App>>().CurrentValue.Name);
        await Task.Run(() => app.Root["tls:cert"] = "2").WaitAsync(Patience);
        Assert.Equal("22", app.Get<IOptionsMonitor<App>>().CurrentValue.Name);
    }

    [Fact]
    public async Task A_listener_may_wait_for_another_threads_write()
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>().Bind<Tls>("tls")).Start();
        using var subscription = app.Get<IOptionsMonitor<App>>().OnChange(_ =>
        {
            var writer = new Thread(() => app.Root["tls:cert"] = "written");
            writer.Start();
            writer.Join();
        });
        await Task.Run(() => app.Root["offset"] = "1").WaitAsync(Patience);
        Assert.Equal("written", app.Get<IOptionsMonitor<Tls>>().CurrentValue.Cert);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_singleton_between_two_options_types_is_made_once(bool isAskedForFirst)
    {
        var made = 0;
        using var app = new Startup(BuilderKind.Application, _box, "--tls.cert=c").Line(c => c.Bind<App>().Bind<Tls>("tls")).Services((services, _) => services
            .AddSingleton(provider => Tuple.Create(++made, provider.GetRequiredService<IOptions<Tls>>().Value.Cert))
            .AddOptions<App>().Configure<Tuple<int, string?>>((options, singleton) => options.Path = singleton.Item2)).Build();
        if (isAskedForFirst) app.Get<Tuple<int, string?>>();
        Assert.Equal(("c", 1), (app.Start().Get<IOptions<App>>().Value.Path, made));
    }

    [Fact]
    public async Task A_logging_provider_that_needs_options_is_made_once_and_hears_the_warnings()
    {
        var made = 0;
        using var app = new Startup(BuilderKind.Application, _box, "--tags.5=x").Line(c => c.Bind<App>()).Services((services, _) => services
            .AddSingleton<ILoggerProvider>(provider =>
            {
                made += provider.GetRequiredService<IOptions<App>>().Value.Tags.Count;
                return new LibraryLog();
            })).Build();
        Assert.Contains("LC2005", await app.Log.Next());
        Assert.Equal(2, made);
    }

    [Fact]
    public void A_callback_that_needs_its_own_options_or_the_effective_configuration_is_told_so()
    {
        string Failure(Action<OptionsBuilder<App>> configure)
        {
            using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>()).Services((services, _) => configure(services.AddOptions<App>()));
            return Assert.ThrowsAny<Exception>(app.Start).Message;
        }

        Assert.Contains("depends on those same options", Failure(options => options.Configure<IOptions<App>>((app, own) => app.Name = own.Value.Name)));
        Assert.Contains("cannot depend on EffectiveConfig", Failure(options => options.Configure<EffectiveConfig>((_, _) => { })));
    }

    [Fact]
    public void Options_that_the_app_registered_itself_stay()
    {
        var fixedOptions = Options.Create(new App { Name = "fixed" });
        using var app = new Startup(BuilderKind.Application, _box).Services((services, _) => services.AddSingleton(fixedOptions)).Line(c => c.Bind<App>()).Start();
        Assert.Same(fixedOptions, app.Get<IOptions<App>>());
    }

    [Fact]
    public void The_stock_factory_and_monitor_work_on_a_bound_type()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--server.max-conn=1").Line(c => c.Bind<App>()).Services((services, _) => services
            .AddTransient<IOptionsFactory<App>, OptionsFactory<App>>().AddSingleton<IOptionsMonitor<App>, OptionsMonitor<App>>()).Start();
        var monitor = app.Get<IOptionsMonitor<App>>();
        Assert.Equal(1, monitor.CurrentValue.Server.MaxConn);
        app.Root["server:maxconn"] = "2";
        Assert.Equal(2, monitor.CurrentValue.Server.MaxConn);
    }

    [Theory]
    [InlineData(BuilderKind.Application)]
    [InlineData(BuilderKind.Web)]
    public void Binding_on_a_hosts_configuration_reaches_its_options(BuilderKind kind)
    {
        _box.Write("appsettings.json", """{"offset": 1, "name": "file"}""");
        using var app = new Startup(kind, _box).Sources(builder => builder.AddLayeredConfig(c => c.Bind<App>()))
            .Services((services, _) => services.Configure<App>(options => options.Name = "callback")).Start();
        Assert.Equal((1, "callback"), (app.Get<IOptions<App>>().Value.Offset, app.Get<IOptions<App>>().Value.Name));
    }

    [Fact]
    public async Task Binding_inside_ConfigureAppConfiguration_says_which_call_to_use()
    {
        using var app = new Startup(BuilderKind.Classic, _box).Sources(builder => builder.AddLayeredConfig(c => c.Bind<App>())).Start();
        Assert.Contains("LC3011: IOptions<App> is not bound, because AddLayeredConfig was called on the configuration", await app.Log.Next());
    }

    [Fact]
    public void The_calls_need_no_arguments_and_null_still_compiles()
    {
        _box.Write("appsettings.json", """{"offset": 1}""");
        var builder = _box.HostBuilder("--name=n");
        builder.AddLayeredConfig(null).AddLayeredConfig(c => c.Bind<App>());
        using var host = builder.Build();
        Assert.Equal("n", host.Services.GetRequiredService<IOptions<App>>().Value.Name);
        Assert.Equal(1, EffectiveConfig.Load(c => c.SetBasePath(_box.Root).Bind<App>()).Get<App>().Offset);
        Assert.Equal("1", new ConfigurationBuilder().SetBasePath(_box.Root).AddLayeredConfig(null).Build()["offset"]);
    }

    [Fact]
    public void A_generated_validator_reports_each_failure_once()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--level=11").Line(c => c.Bind<Levelled>())
            .Services((services, _) => services.AddSingleton<IValidateOptions<Levelled>, LevelledValidator>().AddOptions<Levelled>().ValidateDataAnnotations());
        Assert.Equal("LC2002", Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).Code);
    }

    [Fact]
    public void ValidateDataAnnotations_still_checks_what_the_library_cannot_see()
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<Extended>())
            .Services((services, _) => services.AddOptions<Extended>().Configure(options => options.Extra = new Server { Port = -1 }).ValidateDataAnnotations());
        Assert.Contains("Port", Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).Message);
    }

    public sealed class Levelled
    {
        [Range(0, 10)]
        public int Level { get; set; }
    }

    public sealed class Extended
    {
        [ValidateObjectMembers]
        public object? Extra { get; set; }
    }

    [OptionsValidator]
    internal sealed partial class LevelledValidator : IValidateOptions<Levelled>;

    private sealed class Counting : ConfigurationProvider, IConfigurationSource
    {
        private int _loads;

        public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

        public override void Load() => Data["offset"] = $"{++_loads}";
    }
}

/// <summary>A change token source that fires when told to.</summary>
internal sealed class ManualToken<T> : IOptionsChangeTokenSource<T>
{
    private ConfigurationReloadToken _token = new();

    public string Name => Options.DefaultName;

    public IChangeToken GetChangeToken() => _token;

    public void Fire() => Interlocked.Exchange(ref _token, new ConfigurationReloadToken()).OnReload();
}
