using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

public sealed class HostTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task Every_options_interface_and_the_effective_configuration_agree()
    {
        _box.Write("appsettings.ini", "[slave]\nport=1\n[slave]\nport=2");
        var builder = _box.HostBuilder("--slave.1.port=3");
        builder.AddLayeredConfig<App>();
        Assert.Equal("3", builder.Configuration["slave:1:port"]);
        using var host = builder.Build();
        await host.StartAsync();
        using var scope = host.Services.CreateScope();
        var options = host.Services.GetRequiredService<IOptions<App>>().Value;
        Assert.Equal([1, 3], options.Slave.Select(slave => slave.Port));
        Assert.Null(options.Path);
        var monitored = host.Services.GetRequiredService<IOptionsMonitor<App>>().CurrentValue;
        Assert.Equal(options.Slave, monitored.Slave);
        Assert.Same(monitored, host.Services.GetRequiredService<EffectiveConfig>().Get<App>());
        Assert.Equal(options.Slave, scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<App>>().Value.Slave);
        Assert.Null(builder.Configuration.Get<App>()!.Path);
    }

    [Fact]
    public async Task A_bad_value_stops_the_start_before_any_service_is_made()
    {
        _box.Write("a.ini", "\n[server]\nport = x");
        var builder = _box.HostBuilder();
        builder.Services.AddHostedService<BackgroundService>(_ => throw new InvalidOperationException("made too soon"));
        builder.AddLayeredConfig(null, c => c.AddIniFile("a.ini").Bind<App>());
        builder.Services.AddOptions<App>().Validate(app => app.Verbose, "verbose must be on").ValidateDataAnnotations().ValidateOnStart();
        using var host = builder.Build();
        var failure = await Assert.ThrowsAsync<ConfigException>(() => host.StartAsync());
        Assert.Equal([("LC2001", "a.ini(3,8)"), ("LC4001", "")], failure.Diagnostics.Select(problem => (problem.Code, problem.Origin.ToString())));
    }

    [Fact]
    public void Callbacks_run_in_order_before_validation_and_show_in_the_dump()
    {
        var builder = _box.HostBuilder("--offset=2 --server.port=99999 --tls.cert=c");
        builder.Services.Configure<App>(app => (app.Offset, app.Name) = (1, "early"));
        builder.AddLayeredConfig(null, c => c.Bind<App>().Bind<Tls>("tls"));
        builder.Services.AddOptions<App>().Configure<IOptions<Tls>,
            IConfiguration>((app, tls, configuration) => app.Path = tls.Value.Cert + configuration["offset"])
            .PostConfigure(app => app.Server.Port = app.Offset);
        using var host = builder.Build();
        var config = host.Services.GetRequiredService<EffectiveConfig>();
        Assert.StartsWith("name = early\npath = c2\noffset = 2\n\n[server]\nport = 2\n", config.ToIni(onlyChanged: true));
        Assert.Contains("2      set by the program\n  99999  --server.port, overridden", config.Explain("server.port"));
    }

    [Fact]
    public async Task Warnings_go_to_the_logger()
    {
        var builder = _box.HostBuilder("--tags.5=x");
        using var log = new LibraryLog();
        builder.Logging.AddProvider(log);
        builder.AddLayeredConfig<App>();
        using var host = builder.Build();
        await host.StartAsync();
        Assert.StartsWith("Warning: warning LC2005", await log.Next());
    }

    [Fact]
    public void A_later_provider_supplies_required_values_and_reaches_everything()
    {
        var builder = _box.HostBuilder("--max-conn=1");
        builder.AddLayeredConfig(null, c => c.Bind<Binding.Immutable>("db").Bind<Server>());
        builder.Configuration.AddInMemoryCollection([new("db:host", "vault"), new("max_conn", "0x10")]);
        using var host = builder.Build();
        Assert.Equal("vault", host.Services.GetRequiredService<IOptions<Binding.Immutable>>().Value.Host);
        Assert.Equal(("16", "16"), (builder.Configuration["MaxConn"], builder.Configuration["max_conn"]));
        Assert.Contains("host = vault", host.Services.GetRequiredService<EffectiveConfig>().ToIni());
    }

    [Fact]
    public void Stock_variable_and_argument_providers_added_afterwards_bring_no_debris()
    {
        var args = Words("--verbose --offset 1");
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig<App>(args);
        builder.Configuration.AddEnvironmentVariables().AddCommandLine(args);
        using var host = builder.Build();
        var app = host.Services.GetRequiredService<IOptions<App>>().Value;
        Assert.Equal((true, 1, null, "true", null),
            (app.Verbose, app.Offset, app.Path, builder.Configuration["verbose"], builder.Configuration["path"]));
    }

    [Fact]
    public void The_hosts_own_reading_of_the_arguments_leaves_no_debris()
    {
        _box.Write("appsettings.Production.json", """{"color": "production"}""");
        _box.Write("appsettings.Staging.json", """{"skip": [1]}""");
        var builder = _box.HostBuilder("--color --environment Staging /dir/one two");
        builder.AddLayeredConfig<Sources.CommandLineTests.Copy>();
        using var host = builder.Build();
        var copy = host.Services.GetRequiredService<IOptions<Sources.CommandLineTests.Copy>>().Value;
        Assert.Equal(("Staging", "always", "two", 1),
            (host.Services.GetRequiredService<IHostEnvironment>().EnvironmentName, copy.Color, copy.Target, copy.Skip.Single()));
        Assert.DoesNotContain(builder.Configuration.AsEnumerable(), pair => pair.Key.Contains("dir/one", StringComparison.Ordinal));
    }

    [Fact]
    public void HostArguments_is_the_way_round_the_hosts_parser()
    {
        var args = Words("-p=80 --verbose --environment Staging --urls=u -- --contentRoot x");
        Assert.Throws<FormatException>(() => Host.CreateApplicationBuilder(args));
        Assert.Equal(["--environment=Staging", "--urls=u"], HostArguments.From(args));
        var builder = _box.HostBuilder(string.Join(' ', HostArguments.From(args)));
        builder.AddLayeredConfig<App>(args[..5]);
        using var host = builder.Build();
        Assert.Equal((80, "Staging", "u"), (host.Services.GetRequiredService<IOptions<App>>().Value.Server.Port,
            builder.Environment.EnvironmentName, builder.Configuration["urls"]));
    }

    [Fact]
    public async Task IHostBuilder_works_and_a_second_call_adds_to_the_first()
    {
        _box.Write("appsettings.json", """{"tags": ["a", "b"], "tls": {"cert": "c"}}""");
        using var host = Host.CreateDefaultBuilder(["--verbose", "--tags", "z", "--hostBuilder:reloadConfigOnChange=false"])
            .UseContentRoot(_box.Root)
            .AddLayeredConfig<App>()
            .AddLayeredConfig(null, c => c.Bind<Tls>("tls"))
            .ConfigureAppConfiguration(configuration => configuration.AddInMemoryCollection([new("offset", "1")]))
            .ConfigureLogging(logging => logging.ClearProviders())
            .Build();
        await host.StartAsync();
        var app = host.Services.GetRequiredService<IOptions<App>>().Value;
        Assert.Equal((true, "z", 1, "c"), (app.Verbose, app.Tags.Single(), app.Offset, host.Services.GetRequiredService<IOptions<Tls>>().Value.Cert));
        Assert.Equal(["z"], host.Services.GetRequiredService<IConfiguration>().GetSection("tags").Get<string[]>()!);
    }

    [Fact]
    public void Two_calls_on_one_application_builder_share_their_keys()
    {
        var builder = _box.HostBuilder("--a.cert=1 --b.port=2");
        builder.AddLayeredConfig(null, c => c.Bind<Tls>("a")).AddLayeredConfig(null, c => c.Bind<Server>("b").AddIniText("b.max-conn=3"));
        using var host = builder.Build();
        var server = host.Services.GetRequiredService<IOptions<Server>>().Value;
        Assert.Equal(("1", 2, 3), (host.Services.GetRequiredService<IOptions<Tls>>().Value.Cert, server.Port, server.MaxConn));
    }

    [Fact]
    public void Named_options_and_a_librarys_own_stock_binding_keep_working()
    {
        _box.Write("appsettings.json", """{"a": {"cert": "1"}, "b": {"cert": "2"}, "c": {"cert": "3"}, "library": {"Port": 4, "extra": true}}""");
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig(null, c => c.Bind<Tls>("a").Bind<Tls>("b"));
        builder.Services.Configure<Tls>("stock", builder.Configuration.GetSection("c")).AddOptions<Server>().BindConfiguration("library");
        using var host = builder.Build();
        var monitor = host.Services.GetRequiredService<IOptionsMonitor<Tls>>();
        Assert.Equal(["1", "1", "2", "3", null], new[] { "", "a", "b", "stock", "other" }.Select(name => monitor.Get(name).Cert));
        Assert.Equal(4, host.Services.GetRequiredService<IOptions<Server>>().Value.Port);
    }

    [Fact]
    public void A_stock_ini_source_is_taken_over_and_keeps_its_values()
    {
        _box.Write("a.ini", "name = a ; b\n[slave]\nport = 1 # note\n[slave]\nport = 2");
        var root = new ConfigurationBuilder().SetBasePath(_box.Root).AddIniFile("a.ini")
            .AddCommandLine(["-n", "5"], new Dictionary<string, string> { ["-n"] = "offset" }).AddLayeredConfig<App>().Build();
        Assert.Equal(("a ; b", "1", "2", "5"), (root["name"], root["slave:0:port"], root["slave:1:port"], root["offset"]));
        Assert.Throws<ConfigException>(() => new ConfigurationBuilder().AddLayeredConfig<App>(["--offset=x"]).Build());
    }

    [Fact]
    public void A_second_appsettings_from_another_folder_wins_as_it_did()
    {
        _box.Write("appsettings.json", """{"name": "first", "offset": 1}""");
        var builder = _box.HostBuilder();
        builder.Configuration.AddJsonFile("appsettings.json").AddJsonFile(_box.Write("other/appsettings.json", """{"name": "second"}"""));
        builder.AddLayeredConfig();
        Assert.Equal(("second", "1"), (builder.Configuration["name"], builder.Configuration["offset"]));
    }

    [Fact]
    public void Building_a_configuration_again_reads_again_and_can_fail()
    {
        var builder = new ConfigurationBuilder().AddLayeredConfig([], c => c.AddIniFile(_box.Write("a.ini", "offset = 1")).Bind<App>());
        Assert.Equal("1", builder.Build()["offset"]);
        _box.Write("a.ini", "offset = 2");
        Assert.Equal("2", builder.Build()["offset"]);
        _box.Write("a.ini", "offset = x");
        Assert.Throws<ConfigException>(builder.Build);
    }

    [Fact]
    public void Earlier_providers_are_loaded_once_and_keep_their_values()
    {
        // The stock provider trims only the platform's own final newline.
        _box.Write("keys/server__password", "p" + Environment.NewLine);
        _box.Write("secrets/secrets.json", """{"name": "hidden"}""");
        var builder = _box.HostBuilder();
        var vault = new Vault();
        builder.Configuration.AddJsonStream(new MemoryStream("""{"offset": 1}"""u8.ToArray())).AddKeyPerFile(_box["keys"]).AddJsonFile(_box["secrets/secrets.json"]).Add(vault);
        builder.AddLayeredConfig<App>();
        using var host = builder.Build();
        var config = host.Services.GetRequiredService<EffectiveConfig>();
        Assert.Equal((1, "p", "hidden", 1), (config.Get<App>().Offset, config.Get<App>().Server.Password, config.Get<App>().Name, vault.Loads));
        Assert.DoesNotContain("hidden", config.ToIni());
    }

    [Fact]
    public async Task Writes_through_the_indexer_win_before_and_after_the_start()
    {
        var builder = _box.HostBuilder("--name=argument --offset=1");
        builder.Configuration["name"] = "before";
        builder.AddLayeredConfig<App>();
        builder.Configuration["offset"] = "2";
        using var host = builder.Build();
        await host.StartAsync();
        var monitor = host.Services.GetRequiredService<IOptionsMonitor<App>>();
        Assert.Equal(("before", 2), (monitor.CurrentValue.Name, monitor.CurrentValue.Offset));
        (builder.Configuration["offset"], builder.Configuration["anything:else"]) = ("3", "x");
        Assert.Equal((3, "3", "x"), (monitor.CurrentValue.Offset, builder.Configuration["offset"], builder.Configuration["anything:else"]));
        builder.Configuration["offset"] = "bad";
        Assert.Equal((3, "3"), (monitor.CurrentValue.Offset, builder.Configuration["offset"]));
        Assert.NotNull(host.Services.GetRequiredService<ConfigMonitor>().LastRejection);
    }

    [Fact]
    public void Editing_the_list_of_sources_afterwards_changes_nothing_else()
    {
        _box.Write("appsettings.json", """{"tags": ["a", "b"]}""");
        var builder = _box.HostBuilder("--tags=c");
        builder.AddLayeredConfig<App>();
        builder.Configuration.Sources.Insert(0,
            new Microsoft.Extensions.Configuration.Memory.MemoryConfigurationSource { InitialData = [new("offset", "1")] });
        using var host = builder.Build();
        var app = host.Services.GetRequiredService<IOptions<App>>().Value;
        Assert.Equal((1, "c", null, null), (app.Offset, app.Tags.Single(), builder.Configuration["tags:1"], builder.Configuration["path"]));
    }

    [Fact]
    public void Serilog_reads_its_settings_from_our_ini()
    {
        _box.Write("appsettings.ini", "[Serilog.MinimumLevel]\nDefault = Debug\n[Serilog.MinimumLevel.Override]\nNoisy.Part = Error");
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig<App>();
        using var logger = Serilog.ConfigurationLoggerConfigurationExtensions.Configuration(new Serilog.LoggerConfiguration().ReadFrom,
            builder.Configuration, new Serilog.Settings.Configuration.ConfigurationReaderOptions(typeof(Serilog.Log).Assembly)).CreateLogger();
        Assert.True(logger.IsEnabled(Serilog.Events.LogEventLevel.Debug));
        Assert.False(logger.ForContext("SourceContext", "Noisy.Part.Inner").IsEnabled(Serilog.Events.LogEventLevel.Warning));
    }

    [Fact]
    public void System_CommandLine_takes_the_subcommand_and_leaves_the_rest()
    {
        var port = 0;
        var serve = new System.CommandLine.Command("serve") { TreatUnmatchedTokensAsErrors = false };
        serve.SetAction(parsed => { port = Load(c => c.Bind<App>(), [.. parsed.UnmatchedTokens]).Get<App>().Server.Port; });
        Assert.Equal(0, new System.CommandLine.RootCommand { serve }.Parse("serve -v --server.port 80").Invoke());
        Assert.Equal(80, port);
    }
}

/// <summary>A provider that reloads when told to.</summary>
internal sealed class Vault : ConfigurationProvider, IConfigurationSource
{
    public int Loads { get; private set; }

    public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

    public override void Load() => Loads++;

    public void Publish(string key, string value)
    {
        Data[key] = value;
        OnReload();
    }
}
