extern alias web;

using System.ComponentModel.DataAnnotations;
using Autofac.Extensions.DependencyInjection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>The stock factory makes the options, so other code's steps in it work.</summary>
public sealed class StockPipelineTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("BindConfiguration", true)]
    [InlineData("BindConfiguration", false)]
    [InlineData("Configure", false)]
    [InlineData("callback", false)]
    [InlineData("twice", false)]
    public void A_type_that_a_package_also_binds_gets_each_value_once(string way, bool isPackageFirst)
    {
        _box.Write("appsettings.json", """
            {"a": {"tags": ["x", "x", "y"], "numbers": [1, 2], "slave": [{"port": 1}, {"port": 2, "tls": {"cert": "c"}}], "groups": {"g": ["m"]}, "kept": ["k"]}}
            """);
        void Package(IServiceCollection services, IConfiguration configuration)
        {
            if (way is "BindConfiguration" or "twice") services.AddOptions<Lists>().BindConfiguration("a");
            if (way is "Configure" or "twice") services.Configure<Lists>(configuration.GetSection("a"));
            if (way is "callback") services.Configure<Lists>(options => configuration.Bind("a", options));
        }

        using var app = new Startup(BuilderKind.Application, _box);
        if (isPackageFirst) app.Services(Package);
        app.Line(c => c.Bind<Lists>("a")).Services((services, _) => services.Configure<Lists>(options => options.Tags.Add("code")));
        if (!isPackageFirst) app.Services(Package);
        using var scope = app.Start().Get<IServiceScopeFactory>().CreateScope();
        Lists[] all =
        [
            app.Get<IOptions<Lists>>().Value, app.Get<IOptionsMonitor<Lists>>().CurrentValue, app.Get<IOptionsFactory<Lists>>().Create(""),
            scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<Lists>>().Value,
        ];
        Assert.All(all, options => Assert.Equal(
            "x x y code 1 2 1 2 m k",
            string.Join(' ', [.. options.Tags, .. options.Numbers, .. options.Slave.Select(slave => slave.Port), .. options.Groups["g"], .. options.Kept])));
    }

    [Fact]
    public void A_callback_may_repeat_an_element_and_a_binding_of_another_section_may_add_some()
    {
        _box.Write("appsettings.json", """{"a": {"tags": ["x"]}, "b": {"tags": ["x"]}}""");
        string[] TagsAfter(Action<OptionsBuilder<Lists>> configure)
        {
            using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<Lists>("a")).Services((services, _) => configure(services.AddOptions<Lists>()));
            return [.. app.Start().Get<IOptions<Lists>>().Value.Tags];
        }

        Assert.Equal(["x", "x"], TagsAfter(options => options.Configure(lists => lists.Tags.Add("x"))));
        Assert.Equal(["x", "x"], TagsAfter(options => options.BindConfiguration("b")));
    }

    [Fact]
    public void A_second_binding_does_not_double_Base64()
    {
        _box.Write("appsettings.json", """{"a": {"value": "AQI="}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<One<byte[]>>("a"))
            .Services((services, _) => services.AddOptions<One<byte[]>>().BindConfiguration("a")).Start();
        Assert.Equal([1, 2], app.Get<IOptions<One<byte[]>>>().Value.Value);
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_refused_value_of_a_later_provider_does_not_reach_the_stock_binder(BuilderKind kind)
    {
        _box.Write("later.json", """{"a": {"port": 2}}""");
        using var app = new Startup(kind, _box).Line(c => c.CheckAllOptions()).Sources(sources => sources.AddJsonFile(_box["later.json"]))
            .Services((services, _) => services.AddOptions<Server>().BindConfiguration("a").ValidateDataAnnotations()).Start();
        var monitor = app.Get<IOptionsMonitor<Server>>();
        _box.Write("later.json", """{"a": {"port": 99999}}""");
        app.Root.Reload();
        Assert.Equal((2, "2"), (monitor.CurrentValue.Port, app.Root["a:port"]));
        Assert.NotNull(app.Get<ConfigMonitor>().LastRejection);

        _box.Write("later.json", """{"a": {"port": 3}}""");
        app.Root.Reload();
        Assert.Equal(3, monitor.CurrentValue.Port);
    }

    [Theory]
    [InlineData(BuilderKind.Web, "{broken", "LC1004")]
    [InlineData(BuilderKind.Classic, "{broken", "LC1004")]
    [InlineData(BuilderKind.Application, "", "LC1009")]
    public async Task A_later_stock_file_that_breaks_is_refused_at_its_line(BuilderKind kind, string text, string code)
    {
        _box.Write("later.json", """{"name": "good"}""");
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>())
            .Sources(sources => sources.AddJsonFile(_box["later.json"], optional: false, reloadOnChange: true)).Start();
        _box.Replace("later.json", text);
        Assert.Contains(code, await app.Log.Next());
        using var scope = app.Get<IServiceScopeFactory>().CreateScope();
        Assert.Equal(("good", "good"), (scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<App>>().Value.Name, app.Root["name"]));

        _box.Replace("later.json", """{"name": "mended"}""");
        Assert.Contains("Changed: Name", await app.Log.Next());
        Assert.Null(app.Get<ConfigMonitor>().LastRejection);
    }

    [Fact]
    public void A_second_binding_adds_no_repeat_when_callbacks_change_the_elements_and_no_notice()
    {
        _box.Write("appsettings.json", """{"a": {"tags": ["x", "y"]}}""");
        Startup With(Action<OptionsBuilder<Lists>> configure) =>
            new Startup(BuilderKind.Application, _box).Line(c => c.Bind<Lists>("a")).Services((services, _) => configure(services.AddOptions<Lists>())).Start();
        using var removing = With(options => options.Configure(lists => lists.Tags.Remove("x")).BindConfiguration("a"));
        using var changing = With(options => options.BindConfiguration("a").Configure(lists => lists.Tags = lists.Tags.ConvertAll(tag => tag + "!")));
        Assert.Equal(["x", "y"], removing.Get<IOptions<Lists>>().Value.Tags);
        Assert.Equal(["x!", "y!"], changing.Get<IOptions<Lists>>().Value.Tags);

        var notices = 0;
        using var subscription = changing.Get<IOptionsMonitor<Lists>>().OnChange(_ => notices++);
        changing.Root.Reload();
        Assert.Equal(1, notices);
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void A_callback_sees_state_that_is_filled_after_the_start_and_each_service_has_its_own_object(BuilderKind kind)
    {
        var state = "early";
        using var app = new Startup(kind, _box).Line(c => c.Bind<App>()).Services((services, _) => services.Configure<App>(options => options.Name = state)).Start();
        state = "late";
        app.Get<IOptions<App>>().Value.Offset = 1;
        var monitored = app.Get<IOptionsMonitor<App>>().CurrentValue;
        Assert.Equal(("late", "late", 0), (app.Get<IOptions<App>>().Value.Name, monitored.Name, monitored.Offset));
    }

    [Fact]
    public void A_factory_of_the_apps_makes_the_options()
    {
        using var app = new Startup(BuilderKind.Application, _box, "--offset=1").Line(c => c.Bind<App>())
            .Services((services, _) => services.AddTransient<IOptionsFactory<App>, NamingFactory>()).Start();
        var options = app.Get<IOptionsMonitor<App>>().CurrentValue;
        Assert.Equal(("factory", 1), (options.Name, options.Offset));
    }

    [Fact]
    public void The_factory_refuses_what_a_callback_makes_invalid_after_the_start()
    {
        var port = 1;
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<Server>())
            .Services((services, _) => services.Configure<Server>(server => server.Port = port)).Start();
        port = -1;
        Assert.Throws<ConfigException>(() => app.Get<IOptionsFactory<Server>>().Create(""));
        Assert.Throws<ConfigException>(() => app.Get<IOptions<Server>>().Value);
    }

    [Theory]
    [MemberData(nameof(Startup.Hosts), MemberType = typeof(Startup))]
    public void The_line_adds_no_hosted_service_and_needs_none_to_stop_a_bad_start(BuilderKind kind)
    {
        using var stock = new Startup(kind, _box).Build();
        using var ours = new Startup(kind, _box).Line().Build();
        Assert.Equal(stock.Get<IEnumerable<IHostedService>>().Count(), ours.Get<IEnumerable<IHostedService>>().Count());
        using var bad = new Startup(kind, _box, "--offset=x").Line(c => c.Bind<App>()).Services((services, _) => services.RemoveAll<IHostedService>());
        Assert.Throws<ConfigException>(bad.Start);
    }

    [Fact]
    public async Task With_Autofac_options_are_bound_and_a_bad_start_is_a_ConfigException()
    {
        IHost Build(string args)
        {
            var builder = _box.HostBuilder(args);
            builder.ConfigureContainer(new AutofacServiceProviderFactory());
            builder.AddLayeredConfig<App>();
            return builder.Build();
        }

        using var good = Build("--offset=1");
        using var bad = Build("--offset=x");
        await good.StartAsync();
        using var scope = good.Services.CreateScope();
        Assert.Equal(1, good.Services.GetRequiredService<IOptions<App>>().Value.Offset);
        Assert.Equal(1, scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<App>>().Value.Offset);
        await Assert.ThrowsAsync<ConfigException>(() => bad.StartAsync());
    }

    [Fact]
    public async Task Under_WebApplicationFactory_UseConsole_throws_and_does_not_end_the_test_runner()
    {
        await using var factory = new WebApplicationFactory<web::WebApi.GreetingOptions>();
        using var log = new LibraryLog();
        await using var bad = factory.WithWebHostBuilder(host => host.UseSetting("Greeting:Repeat", "x")
            .ConfigureLogging(logging => logging.ClearProviders().AddProvider(log)));

        // As for any start that fails, the factory may first notice that the host has been disposed.
        Assert.True(Record.Exception(() => bad.CreateClient()) is ConfigException or ObjectDisposedException);
        Assert.Contains("LC2001", await log.Next());
    }

    [Fact]
    public void A_unit_test_can_make_a_ConfigMonitor()
    {
        var (config, refusal) = (Load<App>("offset = 1"), Refused<App>("offset = x"));
        Assert.Equal((config, null), (new ConfigMonitor(config).Current, new ConfigMonitor(config).LastRejection));
        Assert.Same(refusal, new ConfigMonitor(config, refusal).LastRejection);
    }

    [Fact]
    public void A_callback_that_throws_is_named_by_its_options()
    {
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>().Bind<Tls>("tls", "front"))
            .Services((services, _) => services.PostConfigure<Tls>("front", _ => throw new InvalidOperationException("no")));
        Assert.Contains("Tls 'front'", Assert.Throws<ConfigException>(app.Start).Message);
    }

    [Fact]
    public void An_object_whose_Validate_gives_null_is_valid() => Assert.Equal(1, Bind<Careless>("port = 1").Port);

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"a": {"value": null}}""")]
    public void A_section_member_with_no_key_is_an_empty_section_and_reads_back_so(string json)
    {
        var config = Load(c => c.AddJsonText(json).Bind<One<IConfigurationSection>>("a"));
        var section = config.Get<One<IConfigurationSection>>().Value;
        Assert.Equal((false, "a:Value"), (section.Exists(), section.Path));
        Assert.Equal(config.ToIni(), Load(c => c.AddIniText(config.ToIni()).Bind<One<IConfigurationSection>>("a")).ToIni());
    }

    public sealed class Lists
    {
        public List<string> Tags { get; set; } = [];

        public int[] Numbers { get; set; } = [];

        public IReadOnlyList<Slave> Slave { get; set; } = [];

        public Dictionary<string, string[]> Groups { get; set; } = [];

        public List<string> Kept { get; } = [];
    }

    public sealed class Careless : IValidatableObject
    {
        public int Port { get; set; }

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => null!;
    }

    private sealed class NamingFactory(IEnumerable<IConfigureOptions<App>> setups) : OptionsFactory<App>(setups, [])
    {
        protected override App CreateInstance(string name) => new() { Name = "factory" };
    }
}
