extern alias web;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>The builder's list of sources is the truth.</summary>
public sealed class SourceListTests : IDisposable
{
    private readonly Sandbox _box = new();

    public SourceListTests() => _box.Write("appsettings.json", """{"tls": {"cert": "real"}, "other": "real"}""");

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void Clearing_after_the_call_leaves_only_what_is_added_then(BuilderKind kind)
    {
        _box.Write("own.ini", "server.port = 1");
        using var app = new Startup(kind, _box, "--server.max-conn=2").Line(c => c.AddIniFile("own.ini").Bind<Tls>("tls").Bind<Server>("server"))
            .Sources(builder => builder.Sources.Clear()).Memory("tls:cert=test").Start();
        var server = app.Get<IOptions<Server>>().Value;
        Assert.Equal(("test", 8080, 0), (app.Get<IOptions<Tls>>().Value.Cert, server.Port, server.MaxConn));
        Assert.Equal(["tls:cert=test"], Pairs(app.Root));
    }

    [Fact]
    public async Task Clearing_in_WebApplicationFactory_does_so_too()
    {
        await using var factory = new WebApplicationFactory<web::WebApi.GreetingOptions>();
        await using var changed = factory.WithWebHostBuilder(host => host.ConfigureLogging(logging => logging.ClearProviders())
            .ConfigureAppConfiguration(builder =>
            {
                builder.Sources.Clear();
                builder.AddInMemoryCollection([new("Greeting:Repeat", "2")]);
            }));
        using var client = changed.CreateClient();
        Assert.Equal("Hi Hi", await client.GetStringAsync("/"));
    }

    [Theory]
    [MemberData(nameof(Startup.All), MemberType = typeof(Startup))]
    public void Clearing_before_the_call_brings_nothing_back(BuilderKind kind)
    {
        _box.Write("appsettings.ini", "ini = real");
        using var app = new Startup(kind, _box, "--argument=real").Sources(builder => builder.Sources.Clear()).Memory("a=test")
            .Line(c => c.AddEnvironment("APP_", Variables("tls__cert=real"))).Start();
        Assert.Equal(["a=test"], Pairs(app.Root));
    }

    [Fact]
    public void A_call_after_clearing_keeps_the_earlier_bindings_but_not_the_earlier_files()
    {
        _box.Write("own.ini", "tls.cert = own");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddIniFile("own.ini").Bind<Tls>("tls"))
            .Sources(builder => builder.Sources.Clear()).Line(c => c.AddIniText("server.port = 1").Bind<Server>("server")).Start();
        Assert.Equal((null, 1), (app.Get<IOptions<Tls>>().Value.Cert, app.Get<IOptions<Server>>().Value.Port));
    }

    [Theory]
    [InlineData(BuilderKind.Application, true)]
    [InlineData(BuilderKind.Application, false)]
    [InlineData(BuilderKind.Web, true)]
    [InlineData(BuilderKind.Classic, false)]
    [InlineData(BuilderKind.Plain, false)]
    public void Sources_removed_by_type_are_gone(BuilderKind kind, bool beforeTheCall)
    {
        static void Remove(IConfigurationBuilder builder)
        {
            foreach (var source in builder.Sources.Where(source => source is JsonConfigurationSource or EnvironmentVariablesConfigurationSource).ToList())
                builder.Sources.Remove(source);
        }

        using var app = new Startup(kind, _box).Sources(builder => builder.AddJsonFile("appsettings.json").AddEnvironmentVariables());
        if (beforeTheCall) app.Sources(Remove).Line();
        else app.Line().Sources(Remove);
        Assert.Equal((null, null), (app.Start().Root["other"], app.Root["PATH"]));
    }

    [Fact]
    public void A_builder_that_started_empty_gets_the_default_layers()
    {
        var variables = Variables("db__host=variable", "PATH=p");
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _box.Root });
        builder.AddLayeredConfig(c => c.AddEnvironment(null, variables));
        using var classic = new HostBuilder().UseContentRoot(_box.Root).AddLayeredConfig().Build();
        var plain = new ConfigurationBuilder().SetBasePath(_box.Root).AddLayeredConfig().Build();
        Assert.Equal(("real", "variable"), (builder.Configuration["other"], builder.Configuration["db:host"]));
        Assert.Equal(("real", "real"), (classic.Services.GetRequiredService<IConfiguration>()["other"], plain["other"]));
    }

    [Fact]
    public void A_plain_builder_that_names_its_files_reads_only_those()
    {
        _box.Write("appsettings.Production.json", """{"production": 1}""");
        _box.Write("appsettings.ini", "ini = 1");
        _box.Write("sub/appsettings.json", """{"a": "base", "b": "base"}""");
        _box.Write("sub/appsettings.Test.json", """{"a": "test"}""");
        var root = new ConfigurationBuilder().SetBasePath(_box.Root)
            .AddJsonFile(_box["sub/appsettings.json"]).AddJsonFile("sub/appsettings.Test.json").AddLayeredConfig().Build();
        Assert.Equal(["a=test", "b=base"], Pairs(root));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_source_inserted_first_is_lowest(BuilderKind kind)
    {
        _box.Write("defaults.json", """{"other": "default", "only": "default"}""");
        using var app = new Startup(kind, _box)
            .Sources(builder => builder.Sources.Insert(0, new JsonConfigurationSource { Path = "defaults.json" })).Line().Start();
        Assert.Equal(("real", "default", 0), (app.Root["other"], app.Root["only"], app.Log.Waiting));
    }

    [Fact]
    public void A_stream_inserted_beneath_a_plain_builders_call_is_read()
    {
        var builder = new ConfigurationBuilder().AddInMemoryCollection([new("offset", "1")]).AddLayeredConfig<App>();
        builder.Sources.Insert(0, new JsonStreamConfigurationSource { Stream = new MemoryStream("""{"offset": 0, "name": "n"}"""u8.ToArray()) });
        Assert.Equal(["name=n", "offset=1"], Pairs(builder.Build()));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public async Task A_vault_that_loses_to_an_earlier_variable_is_warned_of_once(BuilderKind kind)
    {
        using var app = new Startup(kind, _box).Memory("Db:Password=hunter2", "Db:Same=1")
            .Line(c => c.AddEnvironment(null, Variables("Db__Password=placeholder", "Db__Same=1"))).Start();
        Assert.Equal("placeholder", app.Root["Db:Password"]);
        Assert.Equal(
            "Warning: Db__Password: warning LC3009: Db:Password: Db__Password wins over MemoryConfigurationProvider, though that source was added "
            + "after it; call AddLayeredConfig first, before adding sources",
            await app.Log.Next());
        Assert.Equal(0, app.Log.Waiting);
    }

    [Theory]
    [InlineData(BuilderKind.Application, false)]
    [InlineData(BuilderKind.Application, true)]
    [InlineData(BuilderKind.Web, false)]
    public void A_write_before_the_call_outlasts_other_providers(BuilderKind kind, bool clears)
    {
        using var app = new Startup(kind, _box);
        if (clears) app.Sources(builder => builder.Sources.Clear()).Sources(builder => builder.AddJsonFile("appsettings.json"));
        app.Sources(builder => ((IConfiguration)builder)["tls:cert"] = "written").Memory("a=1").Line(c => c.Bind<Tls>("tls")).Start();
        Assert.Equal(("written", "written"), (app.Root["tls:cert"], app.Get<IOptions<Tls>>().Value.Cert));
    }

    [Fact]
    public void Arguments_in_the_hosts_own_configuration_are_kept()
    {
        using var host = new HostBuilder().UseContentRoot(_box.Root)
            .ConfigureHostConfiguration(builder => builder.AddCommandLine(["--mine=1", "--server:port=2"]))
            .AddLayeredConfig(c => c.Bind<Server>("server")).Build();
        Assert.Equal("1", host.Services.GetRequiredService<IConfiguration>()["mine"]);
        Assert.Equal(2, host.Services.GetRequiredService<IOptions<Server>>().Value.Port);
    }

    [Theory]
    [InlineData(BuilderKind.Application, "builder")]
    [InlineData(BuilderKind.Application, "source")]
    [InlineData(BuilderKind.Classic, "builder")]
    [InlineData(BuilderKind.Classic, "source")]
    [InlineData(BuilderKind.Plain, "builder")]
    [InlineData(BuilderKind.Plain, "source")]
    public void The_apps_handler_for_load_errors_decides(BuilderKind kind, string owner)
    {
        (string? Value, int Calls) Run(bool hasLine)
        {
            var calls = 0;
            void Ignore(FileLoadExceptionContext context) => (context.Ignore, calls) = (true, calls + 1);
            _box.Write("appsettings.json", """{"other": "real"}""");
            using var app = new Startup(kind, _box).Sources(builder => builder.AddJsonFile("appsettings.json"));
            (hasLine ? app.Line() : app).Sources(builder =>
            {
                if (owner == "builder") builder.SetFileLoadExceptionHandler(Ignore);
                else builder.Sources.OfType<JsonConfigurationSource>().ToList().ForEach(source => source.OnLoadException = Ignore);
            });
            _box.Write("appsettings.json", "{ broken");
            app.Build().Root.Reload();
            return (app.Start().Root["other"], calls);
        }

        Assert.InRange(Run(hasLine: false).Calls, 1, int.MaxValue);
        Assert.Equal(Run(hasLine: false), Run(hasLine: true));
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public async Task With_no_handler_a_broken_file_of_the_hosts_keeps_its_last_good_values(BuilderKind kind)
    {
        using var app = new Startup(kind, _box).Line().Start();
        _box.Write("appsettings.json", "{\"other\": ");
        app.Root.Reload();
        Assert.Contains("appsettings.json(1,10): error LC1004", await app.Log.Next());
        Assert.Equal(("real", "real"), (app.Root["other"], app.Root.GetSection("tls").GetChildren().Single().Value));
    }

    [Fact]
    public void The_hosts_sources_and_providers_stay_whole()
    {
        var builder = _box.HostBuilder("--a=1");
        var (sources, providers) = (builder.Configuration.Sources.ToList(), ((IConfigurationRoot)builder.Configuration).Providers.ToList());
        builder.AddLayeredConfig();
        Assert.Equal(sources, builder.Configuration.Sources.Take(sources.Count));
        Assert.Equal(providers, ((IConfigurationRoot)builder.Configuration).Providers.Take(providers.Count));
        Assert.Equal(["other=real", "tls:cert=real"], Pairs(new ConfigurationRoot([providers.OfType<JsonConfigurationProvider>().First()])));
    }

    [Theory]
    [MemberData(nameof(Startup.All), MemberType = typeof(Startup))]
    public void The_debug_view_names_each_values_source(BuilderKind kind)
    {
        _box.Write("a.ini", "name = a\n[server]\nmax-conn = 1\ntimeout = 1h\n[slave]\nport = 2");
        _box.Write("d/b.json", """{"offset": 3}""");
        using var app = new Startup(kind, _box, "--slave.0.address=argument").Sources(builder => builder.AddJsonFile("appsettings.json"))
            .Memory("name=memory").Line(c => c.AddIniFile("a.ini").AddDirectory("d").AddEnvironment("APP_", Variables("APP_DAY=friday")).Bind<App>()).Start();
        Assert.All(
            [
                "other=real (JsonConfigurationProvider for 'appsettings.json'", "MaxConn=1 (File 'a.ini')", "Timeout=01:00:00 (File 'a.ini')",
                "Port=2 (File 'a.ini')", $"Offset=3 (File '{Path.Join("d", "b.json")}')", "Name=memory (MemoryConfigurationProvider)",
                "Day=friday (Environment variables APP_)", "Address=argument (CommandLineConfigurationProvider)",
            ],
            line => Assert.Contains(line, app.Root.GetDebugView()));
    }

    [Theory]
    [MemberData(nameof(Startup.All), MemberType = typeof(Startup))]
    public void A_value_that_a_provider_changes_in_silence_shows_as_in_stock(BuilderKind kind)
    {
        using var app = new Startup(kind, _box).Memory("a:b=1").Line(c => c.AddIniText("own = 1")).Start();
        var memory = app.Root.Providers.OfType<MemoryConfigurationProvider>().Last();
        memory.Set("a:b", "2");
        memory.Set("a:c", "3");
        Assert.Equal(["a:b=2", "a:c=3"], Pairs(app.Root.GetSection("a")));
    }

    [Fact]
    public void A_configuration_built_early_inside_an_IHostBuilder_works_too()
    {
        string? early = null;
        using var app = new Startup(BuilderKind.Classic, _box).Memory("tags:0=x", "tags:1=y").Line(c => c.AddEnvironment("APP_", Variables("APP_TAGS=z")).Bind<App>())
            .Sources(builder => early = string.Join(',', builder.Build().GetSection("tags").Get<string[]>()!)).Start();
        Assert.Equal(("z", "z"), (early, app.Get<IOptions<App>>().Value.Tags.Single()));
    }

    [Theory]
    [InlineData("""[{"Args": {"path": "b"}}]""", "0:args:path=b 0:name=File 1:name=Console")]
    [InlineData("""[{}, {"Name": "Seq"}]""", "0:args:path=a 0:name=File 1:name=Seq")]
    [InlineData("""[{"Name": "Seq"}]""", "0:name=Seq")]
    public void In_the_hosts_files_a_plainly_partial_element_patches_the_one_beneath(string upper, string expected)
    {
        _box.Write("appsettings.json", """{"w": [{"Name": "File", "Args": {"path": "a"}}, {"Name": "Console"}]}""");
        _box.Write("appsettings.Production.json", $$"""{"w": {{upper}} }""");
        using var app = new Startup(BuilderKind.Application, _box).Line().Start();
        Assert.Equal(Words(expected), Pairs(app.Root.GetSection("w")).Select(pair => pair["w:".Length..]));
    }

    [Fact]
    public void A_list_that_loses_elements_is_warned_of_until_the_program_declares_it()
    {
        _box.Write("appsettings.json", """{"tags": ["a", "b"]}""");
        _box.Write("appsettings.Production.json", """{"tags": ["c"]}""");
        string[] Warnings(Action<LayeredConfigBuilder>? configure)
        {
            using var app = new Startup(BuilderKind.Application, _box).Line(configure).Start();
            return [.. app.Get<EffectiveConfig>().Warnings.Select(warning => $"{warning.Code} {warning.Origin}")];
        }

        Assert.Equal(["LC3010 appsettings.Production.json(1,2)"], Warnings(null));
        Assert.Empty(Warnings(c => c.ListSection("tags")));
        Assert.Empty(Warnings(c => c.Bind<App>()));
    }
}
