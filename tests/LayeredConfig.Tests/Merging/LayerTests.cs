using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Merging;

public sealed class LayerTests : IDisposable
{
    private const string TwoSlaves = "[slave]\naddress=a\nport=1\n[slave]\naddress=b\nport=2";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Each_layer_beats_those_beneath_it_whatever_the_order_of_calls()
    {
        string[] files = ["appsettings.ini", "appsettings.json", "appsettings.Staging.ini", "appsettings.Staging.json",
            "a.ini", "a.Staging.ini", "d/1.conf", "d/2.json", "extra.ini"];
        foreach (var file in files)
            _box.Write(file, file.EndsWith("json", StringComparison.Ordinal) ? $"{{\"name\": \"{file}\"}}" : $"name = {file}");
        _box.Write(".env", "APP_NAME=.env");
        var builder = _box.HostBuilder(["--environment", "Staging", "--name", "argument", "--config", _box["extra.ini"]]);
        builder.Configuration.AddInMemoryCollection([new("name", "earlier")]);
        builder.AddLayeredConfig(null, c => c.AddEnvironment("APP_", Variables("APP_NAME=variable"))
            .AddEnvFile(".env").Bind<App>().AddIniFile("a.ini").AddDirectory("d"));
        builder.Configuration.AddInMemoryCollection([new("name", "later")]);
        using var host = builder.Build();
        var history = host.Services.GetRequiredService<EffectiveConfig>().Explain("name")
            .TrimEnd().Split('\n').Skip(1).Select(line => Words(line)[0]);
        Assert.Equal(["later", "argument", "variable", ".env", "earlier", .. Enumerable.Reverse(files), "app"], history);
    }

    [Fact]
    public void With_no_host_appsettings_is_read_only_when_no_file_is_named()
    {
        _box.Write("appsettings.json", """{"name": "default file"}""");
        _box.Write("appsettings.Test.ini", "offset = 1");
        var app = _box.Load(c => c.AddEnvironment(null, Variables("DOTNET_ENVIRONMENT=Test")).Bind<App>()).Get<App>();
        Assert.Equal(("default file", 1), (app.Name, app.Offset));
        Assert.Equal("app", _box.Load(c => c.AddIniFile("absent.ini", optional: true).Bind<App>()).Get<App>().Name);
    }

    [Theory]
    [InlineData("[server]\nmax-conn=5", "", "")]
    [InlineData("[SERVER]\nMAX_CONN=5", "", "")]
    [InlineData("[Server]\nmax conn=5", "", "")]
    [InlineData("server.MaxConn=5", "", "")]
    [InlineData("server:maxconn=5", "", "")]
    [InlineData("", "--server.max-conn=5", "")]
    [InlineData("", "", "APP_SERVER__MAX_CONN=5")]
    [InlineData("", "", "APP_SERVER_MAX_CONN=5")]
    public void Every_spelling_of_a_name_is_one_setting(string ini, string args, string variables)
    {
        var config = Load<App>(ini, args, Words(variables));
        Assert.Equal((5, "5", "5"), (config.Get<App>().Server.MaxConn, config.Configuration["Server:MaxConn"],
            config.Configuration["server:max-conn"]));
    }

    [Fact]
    public void Dictionary_keys_keep_their_spelling_and_their_dots() => Assert.Equal(
        new Dictionary<string, string> { ["My_Key"] = "3", ["a.b.c"] = "2", ["http://x"] = "4", ["x.y"] = "5" },
        Bind<App>("[labels]\nMy_Key=1\na.b.c=2\nhttp://x=4", "--labels.x.y=5", "APP_LABELS__MY_KEY=3").Labels);

    [Fact]
    public void A_flag_with_no_bound_type_follows_the_keys_beneath_it() => Assert.Equal(
        ["a:b.c=2", "a:d:e=3", "logging:loglevel:microsoft.hosting=Debug"],
        Pairs(Load(c => c.AddIniText("[a]\nb.c=1"), "--a.b.c=2", "--a.d.e=3", "--Logging.LogLevel.Microsoft.Hosting=Debug").Configuration));

    [Fact]
    public void A_list_replaces_the_one_beneath_it_in_options_and_in_IConfiguration()
    {
        var root = new ConfigurationBuilder()
            .AddInMemoryCollection([new("tags:0", "x"), new("tags:1", "y"), new("tags:2", "z")])
            .AddLayeredConfig(["--tags=c"], c => c.AddEnvironment("APP_", Variables()).AddJsonText("""{"tags": ["a", "b"]}""").Bind<App>())
            .Build();
        Assert.Equal(["c"], root.GetSection("tags").Get<string[]>()!);
        Assert.Null(root["tags:1"]);
        Assert.False(root.GetSection("tags:2").Exists());
        Assert.Equal(["t:0=c"], Pairs(Load(c => c.AddJsonText("""{"t": ["a", "b"]}""").AddJsonText("""{"t": ["c"]}""")).Configuration));
        Assert.Equal(["t:0=c", "t:1=d"], Pairs(Load(c => c.AddJsonText("""{"t": [1, 2, 3]}"""), "--t=c,d").Configuration));
        Assert.Equal(["s:0:a=3"], Pairs(Load(c => c.AddIniText("[s]\na=1\n[s]\na=2").AddIniText("[s]\na=3")).Configuration));
    }

    [Theory]
    [InlineData("tags = x", "", "x")]
    [InlineData("tags =", "", "")]
    [InlineData("tags = []", "", "")]
    [InlineData("tags = a, b", "--tags=", "")]
    [InlineData("tags = a, b", "--tags.1=x", "a x")]
    [InlineData("tags = a, b", "--tags.2=x", "a b x")]
    [InlineData("", "--tags.1=x", ". x")]
    [InlineData("", "--tags.0=x", "x")]
    public void Defaults_are_replaced_whole_and_patched_by_index(string ini, string args, string expected)
    {
        var config = Load<App>(ini, args);
        Assert.Equal(Words(expected), config.Get<App>().Tags);
        Assert.Empty(config.Warnings);
    }

    [Theory]
    [InlineData("", "--slave.1.port=7", "")]
    [InlineData("", "", "APP_SLAVE__1__PORT=7")]
    [InlineData("", "", "APP_SLAVE_1_PORT=7")]
    [InlineData("\n[slave:1]\nport=7", "", "")]
    public void An_index_changes_that_element_only(string ini, string args, string variables) =>
        Assert.Equal([("a", 1), ("b", 7)], Bind<App>(TwoSlaves + ini, args, Words(variables)).Slave.Select(slave => (slave.Address, slave.Port)));

    [Fact]
    public void A_gap_is_closed_with_a_warning_however_large()
    {
        var config = Load<App>(TwoSlaves, "--slave.99999999999999999999.port=9 --slave.5.port=5 --slave.5.address=e");
        Assert.Equal([("a", 1), ("b", 2), ("e", 5), ("localhost", 9)], config.Get<App>().Slave.Select(slave => (slave.Address, slave.Port)));
        Assert.Equal(["LC2005", "LC2005"], config.Warnings.Select(warning => warning.Code));
        Assert.Equal("5", config.Configuration["slave:2:port"]);
    }

    [Fact]
    public void Variables_fill_a_list_in_numeric_order()
    {
        var config = Load<App>("", "", [.. Enumerable.Range(0, 12).Select(i => $"APP_NUMBERS__{i}={i}").Order(StringComparer.Ordinal)]);
        Assert.Equal(Enumerable.Range(0, 12), config.Get<App>().Numbers);
        Assert.Empty(config.Warnings);
    }

    [Fact]
    public void ListMerge_appends_or_merges_by_key_and_an_empty_list_still_empties()
    {
        var merged = Load(c => c.AddIniText("paths = b\n" + TwoSlaves).AddJsonText("""{"slave": [{"address": "b", "port": 9}, {"address": "first", "tls": {}}, {"address": "c"}]}""").Bind<Merging>(), "--paths=c").Get<Merging>();
        Assert.Equal(["a", "b", "c"], merged.Paths);
        Assert.Equal([("first", 5, true), ("a", 1, false), ("b", 9, false), ("c", 7000, false)],
            merged.Slave.Select(slave => (slave.Address, slave.Port, slave.Tls is not null)));
        Assert.Equal(["z"], Bind<Merging>("paths = b", "--paths= --paths=z").Paths);
        Assert.Equal("LC1005", Error<Merging>("[slave]\naddress=x\n[slave]\naddress=x").Code);
    }

    [Fact]
    public void Null_is_set_where_it_may_be_and_is_an_error_elsewhere()
    {
        Assert.Null(Bind<App>("path = x", "--path=!null").Path);
        Assert.Equal("!null", Bind<App>("path = \"!null\"").Path);
        Assert.Null(Load(c => c.AddIniText("[slave]\ntls.cert=c").AddJsonText("""{"slave:0:tls": null}""").Bind<App>()).Get<App>().Slave[0].Tls);
        Assert.All(["offset = !null", "name = !null", "server = !null", "tags = a, !null", "numbers = [1, null]"],
            ini => Assert.Equal("LC2003", Error<App>(ini).Code));
    }

    [Fact]
    public void The_stock_binder_reads_from_our_configuration_what_we_read()
    {
        var config = Load<App>("verbose=yes\noffset=0x1F\nday=fri-day\nnumbers=1_000, 2\n[server]\ntimeout=24:00:00\nmax-conn=80 #note\n"
            + TwoSlaves);
        var (ours, stock) = (config.Get<App>(), config.Configuration.Get<App>()!);
        Assert.Equal((true, 31, DayOfWeek.Friday, TimeSpan.FromHours(24), 80),
            (stock.Verbose, stock.Offset, stock.Day, stock.Server.Timeout, stock.Server.MaxConn));
        Assert.Equivalent(ours, stock, strict: true);
    }

    [Fact]
    public void Several_types_share_the_root_and_one_type_may_have_several_sections()
    {
        var config = Load(c => c.AddIniText("value=1\nname=n\n[server]\nport=2\ncert=c\n[a.b]\ncert=x\n[z]\ncert=y")
            .Bind<App>().Bind<One<int>>().Bind<Tls>("server").Bind<Tls>("a:b").Bind<Tls>("z"));
        Assert.Equal((1, "n", 2), (config.Get<One<int>>().Value, config.Get<App>().Name, config.Get<App>().Server.Port));
        Assert.Equal(("c", "x", "y"), (config.Get<Tls>().Cert, config.Get<Tls>("a:b").Cert, config.Get<Tls>("z").Cert));
        Assert.Contains("password = !null\ncert = c\n\n[a.b]\ncert = x\n", config.ToIni().Replace("\n[labels]\n", "").Replace("\n[remote]\n", ""));
        Assert.Throws<InvalidOperationException>(() => config.Get<Server>());
    }

    public sealed class Merging
    {
        [ListMerge(ListMergeMode.Append)]
        public List<string> Paths { get; set; } = ["a"];

        [ListMerge(ListMergeMode.ByKey, Key = nameof(Support.Slave.Address))]
        public List<Slave> Slave { get; set; } = [new() { Address = "first", Port = 5 }];
    }
}
