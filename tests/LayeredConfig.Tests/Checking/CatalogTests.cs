using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Checking;

/// <summary>What the check finds once it knows the types that other code binds.</summary>
public sealed class CatalogTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("""{"Order": "Fifo"}""", "LC2001: Shop.Order: 'Fifo' is not one of OldestFirst, NewestFirst")]
    [InlineData("""{"Wait": "30s"}""", "LC2001: Shop.Wait: '30s' is not a duration as [days.]hh:mm:ss")]
    [InlineData("""{"Seed": "n*t"}""", "is not Base64 text")]
    [InlineData("""{"Size": 99999999999}""", "LC2001: Shop.Size: 99999999999 is outside")]
    [InlineData("""{"Name": {"First": "a"}}""", "LC2004: Shop.Name takes one value")]
    public void A_value_that_the_stock_binder_refuses_stops_the_start_with_the_choices_or_the_form(string section, string expected)
    {
        using var app = App($$"""{"Shop": {{section}}}""", observes: false);
        Assert.Contains(expected, Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).ToString());
    }

    [Theory]
    [InlineData("""{"Shop": {"Wait": 30}}""", "LC2009: Shop.Wait: 30 is read as a number of days")]
    [InlineData("""{"Shop": {"Wait": "24:00:00"}}""", "LC2009")]
    [InlineData("""{"Shop": {"Home": "http//a"}}""", "LC2009: Shop.Home: 'http//a' is read as a relative address")]
    [InlineData("""{"Shop": {"Home": "${URL}"}}""", "LC2009")]
    [InlineData("""{"Shop": {"Hosts": ["b"]}}""", "LC2010: Shop.Hosts: the stock binder adds these elements to the default's")]
    [InlineData("""{"Shop": {"Size": 0}}""", "LC4004: Shop.Size breaks a rule that nothing validates")]
    [InlineData("""{"Shop": {"Stores": [{"Port": 1}]}}""", "LC4004: Shop.Stores.0.City breaks a rule")]
    [InlineData("""{"Shop": {"Stores": "a"}}""", "LC2004: Shop.Stores is not read as one value")]
    [InlineData("""{"Shop": {"Stores": {"City": "a"}}}""", "LC2004: Shop.Stores is a list; put this element in one")]
    [InlineData("""{"Shop": {"Main": ["a"]}}""", "LC2004: Shop.Main is a section, not a list")]
    [InlineData("""{"Shop": {"Floors": {"first": "a"}}}""", "LC2001: Shop.Floors.first: this name is not a whole number")]
    [InlineData("""{"Shop": {"Name": "a", "Nmae": "b"}}""", "LC3012: nothing has read the key 'Shop.Nmae'; its section has")]
    [InlineData("""{"Shop": {"Name": "a"}, "Wait": "00:00:01"}""", "LC3001: unknown key 'Wait'; did you mean 'Shop.Wait'?")]
    [InlineData("""{"Shop": {"City": "a", "Main": {"Port": 1}}}""", "did you mean 'Shop.Main.City'?")]
    [InlineData("""{"Shops": {"Name": "a"}}""", "did you mean 'Shop'?")]
    [InlineData("""{"Boutique": {"Wait": "00:00:01", "Size": 2}}""", "unknown key 'Boutique'; did you mean 'Shop'?")]
    [InlineData("""{"AppSettings": {"Shop": {"Size": 2}}}""", "unknown key 'AppSettings.Shop'; did you mean 'Shop'?")]
    [InlineData("""{"ConnectionStrings": {"Todo": "a"}}""", "did you mean 'ConnectionStrings.Todos'?")]
    [InlineData("""{"Logging": {"Default": "Warning"}}""", "did you mean 'Logging.LogLevel.Default'?")]
    [InlineData("""{"Logging": {"LogLevel": "Warning"}}""", "LC2004: Logging.LogLevel is not read as one value")]
    [InlineData("""{"Shop": {"Region": "us"}}""", "LC3001: 'Shop.Region' does not bind: ShopOptions.Region has no public setter")]
    [InlineData("""{"Shop": {"Floor": 2}}""", "LC3001: 'Shop.Floor' does not bind")]
    [InlineData("""{"Shop": {"Kind": 7}}""", "LC2009: Shop.Kind: 7 is the number of no choice; write Retail or Online")]
    [InlineData("""{"Shop__Name": "a"}""", "LC3007: 'Shop__Name' is one name here, and does not set Shop:Name")]
    [InlineData("""{"Shop": {"Main.City": "a"}}""", "LC3007: 'Main.City' is one name here, and does not set Shop:Main:City")]
    [InlineData("""{"AllowedHosts": ["a", "b"]}""", "LC2004: AllowedHosts takes one value")]
    public void What_the_stock_stack_lets_pass_is_a_warning_at_its_line(string settings, string expected)
    {
        foreach (var observes in new[] { false, true })
        {
            using var app = App(settings, observes).Start();
            Assert.Contains(app.Log.All, line => line.Contains("appsettings.json(1,", StringComparison.Ordinal) && line.Contains(expected, StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("""{"Shop": {"Wait": "2.00:00:00", "Home": "/shop", "Comment": "ask the owner", "//": "x", "Name": null}}""")]
    [InlineData("""{"Name": "read later", "Shop": {"Name": "a"}}""")]
    [InlineData("""{"Cache": {"Name": "a", "Url": "b"}, "Logging": {"IncludeScopes": false, "File": {"Path": "a"}}}""")]
    [InlineData("""{"ConnectionStrings": {"Reports": "a"}, "ConnectionString": "b"}""")]
    [InlineData("""{"Jwt": {"Issuer": "a", "Minutes": 5}, "ByHand": {"Wait": 30}}""")]
    [InlineData("""{"Shop": {"Region": "eu", "Kind": 1}, "shop.example.com": "a"}""")]
    public void A_key_that_may_be_read_later_or_in_another_way_gets_no_alarm(string settings)
    {
        using var app = App(settings, observes: true).Services((services, configuration) =>
        {
            _ = (configuration.GetSection("Jwt").Exists(), configuration["Jwt:Issuer"], configuration["Jwt:Key"], configuration["Jwt:Secret"]);
            services.Configure<ShopOptions>("by hand", shop => shop.Wait = TimeSpan.FromSeconds(configuration.GetValue<int>("ByHand:Wait")));
        }).Start();
        Assert.Empty(app.Log.All);
    }

    [Fact]
    public void A_section_that_is_bound_before_the_build_is_known_whole()
    {
        using var app = App("""{"Early": {"Town": "a", "Port": 1}}""", observes: true).Services((_, configuration) => configuration.GetSection("Early").Get<Store>()).Start();
        Assert.Contains("'Early.Town'; its section has City and Port", Assert.Single(app.Log.All));
    }

    [Fact]
    public void A_mistyped_section_of_validated_options_is_the_one_error()
    {
        using var app = App("""{"AppSetting": {"City": "a"}}""", observes: false)
            .Services((services, _) => services.AddOptions<Store>().BindConfiguration("AppSettings").ValidateDataAnnotations());
        var problem = Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics);
        Assert.Equal(("unknown key 'AppSetting'; did you mean 'AppSettings'?", 1), (problem.Message, problem.Origin.Line));
    }

    [Theory]
    [InlineData("Shop_Name=a", "Shop_Name does not set Shop:Name, because only two underscores nest; write Shop__Name")]
    [InlineData("SHOP_MAIN_CITY=a", "write SHOP__MAIN__CITY")]
    [InlineData("Shop__Stores_0_City=a", "write Shop__Stores__0__City")]
    [InlineData("ConnectionStrings_Todos=a", "write ConnectionStrings__Todos")]
    [InlineData("SHOP_NAME=a Shop__Name=a", null)]
    [InlineData("SHOP_MAIN_PORT=tcp://10.0.0.1:80", null)]
    public void A_variable_with_one_underscore_is_told_its_right_name(string variables, string? expected)
    {
        using var app = App("{}", observes: false).Line(config => config.AddEnvironment(variables: Variables(Words(variables)))).Start();
        if (expected is null) Assert.Empty(app.Log.All);
        else Assert.Contains(app.Log.All, line => line.Contains(expected, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("""["c"]""", "appsettings.Staging.json(1,2): warning LC2010: Tags: this list is shorter than the one beneath it, so the element at appsettings.json(1,16) will stay")]
    [InlineData("""["c", "d"]""", null)]
    public void An_observer_warns_of_the_tail_that_a_shorter_list_leaves(string upper, string? expected)
    {
        _box.Write("appsettings.Staging.json", $$"""{"Tags": {{upper}}}""");
        using var app = App("""{"Tags": ["a", "b"]}""", observes: true, "--environment=Staging").Start();
        Assert.Equal(2, app.Root.GetSection("Tags").GetChildren().Count());
        if (expected is null) Assert.Empty(app.Log.All);
        else Assert.Contains(expected, Assert.Single(app.Log.All));
    }

    [Fact]
    public void An_observer_logs_an_error_and_neither_stops_the_start_nor_refuses_a_reload()
    {
        using var app = App("""{"Shop": {"Nmae": "a"}}""", observes: true).Start();
        Assert.Contains("warning LC3001", Assert.Single(app.Log.All));
        _box.Write("appsettings.json", """{"Shop": {"Size": "big"}}""");
        app.Root.Reload();
        Assert.Equal(("big", null), (app.Root["Shop:Size"], app.Get<ConfigMonitor>().LastRejection));
        Assert.Contains("warning LC2001: Shop.Size", app.Log.All.Last());
    }

    [Fact]
    public void An_observer_hears_a_read_that_a_later_source_answers_and_announces_no_change()
    {
        using var app = App("{}", observes: true).Sources(builder => builder.AddInMemoryCollection([new("Shop:Size", "big")]));
        Microsoft.Extensions.Primitives.IChangeToken? token = null;
        app.Services((_, configuration) => token = configuration.GetReloadToken()).Start();
        Assert.Contains(app.Log.All, line => line.Contains("Shop:Size: 'big'", StringComparison.Ordinal));
        Assert.Equal((typeof(EffectiveConfig).Assembly, false), (app.Root.Providers.Last().GetType().Assembly, token!.HasChanged));
    }

    [Fact]
    public void An_observer_cannot_be_combined_with_what_would_change_the_configuration()
    {
        Action<LayeredConfigBuilder>[] changes = [c => c.Bind<Store>(), c => c.AddIniText(""), c => c.AddEnvironment("APP_"), c => c.ExpandVariables(), c => c.ReloadOnChange()];
        foreach (var change in changes)
        {
            Assert.Contains("ObserveOnly()", Assert.Throws<InvalidOperationException>(() => _box.HostBuilder().AddLayeredConfig(c => change(c.ObserveOnly()))).Message);
            Assert.Throws<InvalidOperationException>(() => _box.HostBuilder().AddLayeredConfig(c => c.ObserveOnly()).AddLayeredConfig(change));
            Assert.Throws<InvalidOperationException>(() => _box.HostBuilder().AddLayeredConfig(change).AddLayeredConfig(c => c.ObserveOnly()));
        }
    }

    [Fact]
    public void A_bad_log_level_in_a_reload_is_refused_at_its_own_line()
    {
        _box.Write("appsettings.Staging.json", "{}");
        using var app = App("""{"Logging": {"LogLevel": {"Default": "Warning", "System": "Error"}}}""", observes: false, "--environment=Staging").Start();
        _box.Write("appsettings.Staging.json", """{"Logging": {"LogLevel": {"Shop": "Info"}}}""");
        app.Root.Reload();
        var problem = Assert.Single(app.Get<ConfigMonitor>().LastRejection!.Diagnostics);
        Assert.Equal(("appsettings.Staging.json", "Logging.LogLevel.Shop"), (problem.Origin.Source, problem.Key));
    }

    [Fact]
    public void A_fault_in_a_callback_is_blamed_on_the_type_and_not_on_a_key()
    {
        using var app = App("""{"Shop": {"To": "a"}}""", observes: false).Services((services, _) => services.PostConfigure<ShopOptions>(shop => shop.Size = shop.Name!.Length));
        Assert.StartsWith("ShopOptions: the program refused this", Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).Message);
    }

    [Fact]
    public void Options_that_need_themselves_fail()
    {
        using var app = App("{}", observes: false).Services((services, _) =>
            services.AddOptions<ShopOptions>().Configure<IServiceProvider>((_, provider) => provider.GetRequiredService<IOptionsMonitor<ShopOptions>>().Get("")).ValidateOnStart());
        Assert.Equal("LC4003", Assert.Single(Assert.Throws<ConfigException>(app.Start).Diagnostics).Code);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dump_has_the_flags_and_the_defaults_and_reads_back_the_same(bool observes)
    {
        using var app = App("""{"shop": {"name": "it's a\nshop", "stores": [{"city": "a"}]}}""", observes, "--Shop:Size=7").Start();
        var config = app.Get<EffectiveConfig>();
        Assert.Equal("Shop.Order = OldestFirst\n  OldestFirst  default\n", config.Explain("Shop:Order"));
        Assert.Contains("\"order\": \"OldestFirst\"", config.ToJson());

        _box.Write("dump.json", config.ToJson());
        _box.Write("dump.env", config.Dump("env"));
        var expected = System.Text.Json.JsonSerializer.Serialize(app.Get<IOptions<ShopOptions>>().Value);
        IConfiguration[] dumps = [new ConfigurationBuilder().AddJsonFile(_box["dump.json"]).Build(), _box.Load(c => c.AddEnvFile("dump.env").AddIniText("")).Configuration, Unbound(config.ToIni())];
        Assert.All(dumps, dump => Assert.Equal(expected, System.Text.Json.JsonSerializer.Serialize(dump.GetSection("Shop").Get<ShopOptions>())));
    }

    [Fact]
    public void A_dump_has_a_variable_that_is_in_no_file_and_none_of_other_programs()
    {
        using var app = App("{}", observes: false).Line(c => c.AddEnvironment(variables: Variables("Shop__Size=7", "Shop__Pasword=hunter2", "HOME=/root", "npm__user=a"))).Start();
        var dump = app.Get<EffectiveConfig>().Dump("env");
        Assert.Contains("Shop__Size=7\n", dump);
        Assert.DoesNotMatch("hunter2|HOME|npm", dump);
    }

    private Startup App(string settings, bool observes, string args = "")
    {
        _box.Write("appsettings.json", settings);
        return new Startup(BuilderKind.Application, _box, args).Line(config => (observes ? config.ObserveOnly() : config).CheckAllOptions())
            .Services((services, configuration) =>
            {
                services.Configure<ShopOptions>(configuration.GetSection("Shop"));
                _ = configuration.GetConnectionString("Todos");
            });
    }

    public enum ShopKind
    {
        Retail,
        Online,
    }

    public sealed class ShopOptions
    {
        public string? Name { get; set; }

        [Range(1, 10)]
        public int Size { get; set; } = 1;

        public System.Threading.RateLimiting.QueueProcessingOrder Order { get; set; }

        public TimeSpan Wait { get; set; }

        public Uri? Home { get; set; }

        public byte[]? Seed { get; set; }

        public List<string> Hosts { get; set; } = ["a"];

        public List<Store> Stores { get; set; } = [];

        public Dictionary<int, string> Floors { get; set; } = [];

        public Store? Main { get; set; }

        public string? To { get; set; }

        public string Region { get; } = "eu";

        public int Floor { get; private set; }

        public ShopKind Kind { get; set; }
    }

    public sealed class Store
    {
        [Required]
        public string? City { get; set; }

        public int Port { get; set; }
    }
}
