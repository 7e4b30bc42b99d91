using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;

namespace LayeredConfig.Tests.Sources;

/// <summary>A name finds its key in one way, wherever it is written and whoever reads it.</summary>
public sealed class NameTests : IDisposable
{
    private const string File = """
        {
          "Db": { "MaxPool": "old", "Labels": { "eu-west": "old", "a.b": "old", "1-10": "old", "x_y": "old", "x-y": "old" } },
          "Extension": { "6": { "some_key": "old" } },
          "ConnectionStrings": { "my-db": "old" },
          "Logging": { "LogLevel": { "Microsoft.AspNetCore": "Warning" } }
        }
        """;

    private readonly Sandbox _box = new();

    public NameTests() => _box.Write("app.json", File);

    /// <summary>A name as a variable has it, the same as a flag, and the key that both set.</summary>
    public static TheoryData<string, string, string> Names => new()
    {
        { "Db__MaxPool", "Db:MaxPool", "Db:MaxPool" },
        { "DB__MAX_POOL", "db.max-pool", "Db:MaxPool" },
        { "DB_MAX_POOL", "db.max_pool", "Db:MaxPool" },
        { "DB__LABELS__EU_WEST", "db.labels.eu_west", "Db:Labels:eu-west" },
        { "DB_LABELS_A_B", "db.labels.a_b", "Db:Labels:a.b" },
        { "DB__LABELS__A___B", "db.labels.a.b", "Db:Labels:a.b" },
        { "DB__LABELS__X_Y", "db.labels.x_y", "Db:Labels:x_y" },
        { "DB__LABELS__11_0", "db.labels.11_0", "Db:Labels:11_0" },
        { "EXTENSION_6_SOME_KEY", "extension.6.some-key", "Extension:6:some_key" },
        { "ConnectionStrings__my_db", "ConnectionStrings:my_db", "ConnectionStrings:my-db" },
        { "Logging__LogLevel__Microsoft_AspNetCore", "Logging:LogLevel:Microsoft_AspNetCore", "Logging:LogLevel:Microsoft.AspNetCore" },
    };

    public void Dispose() => _box.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_name_sets_one_key_from_each_source_in_each_kind_of_program(string name, string flag, string key)
    {
        _box.Write($"secrets/{name}", "Error");
        var expected = Pairs(new ConfigurationBuilder().AddJsonFile(_box["app.json"]).AddInMemoryCollection([new(key, "Error")]).Build());
        (Action<LayeredConfigBuilder> Add, string Args)[] sources =
        [
            (config => config.AddEnvironment("APP_", Variables($"APP_{name}=Error")), ""),
            (config => config.AddSecretsDirectory("secrets"), ""),
            (_ => { }, $"--{flag}=Error"),
        ];
        foreach (var (add, args) in sources)
        {
            foreach (var bind in new Action<LayeredConfigBuilder>[] { _ => { }, config => config.Bind<Options>() })
            {
                var configure = (config => config.AddJsonFile("app.json")) + add + bind;
                Assert.Equal(expected, Pairs(_box.Load(configure, Words(args)).Configuration));
                using var host = new Startup(BuilderKind.Application, _box, args).Line(configure).Start();
                Assert.Equal(expected, Pairs(host.Root).Where(IsOfFile));
            }
        }

        Assert.Equal("Error\n", _box.Run(Processes.Tool, ["get", key, "app.json", "--env", "APP_", "--include-secrets"], $"APP_{name}=Error").Output);
        Assert.Equal("Error\n", _box.Run(Processes.Tool, ["get", key, "app.json", "--include-secrets", "--", $"--{flag}=Error"]).Output);
    }

    [Theory]
    [InlineData("Db--MaxPool")]
    [InlineData("db-max-pool")]
    [InlineData("db.max-pool")]
    [InlineData("db/max_pool.txt")]
    public void A_secrets_file_finds_a_bound_setting_with_no_key_beneath(string name)
    {
        _box.Write($"secrets/{name}", "new");
        Assert.Equal("new", _box.Load(config => config.AddSecretsDirectory("secrets").Bind<Options>()).Get<Options>().Db.MaxPool);
    }

    [Fact]
    public void A_variable_that_overrides_an_unbound_key_of_the_hosts_files_is_not_unknown()
    {
        _box.Write("appsettings.json", """{"Cache": {"MaxSize": 1}}""");
        using var host = new Startup(BuilderKind.Application, _box)
            .Line(config => config.AddEnvironment("APP_", Variables("APP_CACHE__MAX_SIZE=2", "APP_CACHE__OTHER=3")).Bind<Options>()).Start();
        Assert.Equal(("2", "APP_CACHE__OTHER"), (host.Root["Cache:MaxSize"], Assert.Single(host.Get<EffectiveConfig>().Warnings).Key));
    }

    [Fact]
    public void Two_dashes_nest_with_nothing_bound()
    {
        _box.Write("secrets/Db--Password", "new");
        var configuration = _box.Load(config => config.AddSecretsDirectory("secrets")).Configuration;
        Assert.Equal(("new", "new"), (configuration["Db:Password"], configuration["Db--Password"]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_platforms_folder_and_an_editors_backups_are_passed_over(bool isBound)
    {
        foreach (var name in new[] { "db__maxpool", "db__maxpool~", "#db__maxpool#", "db__maxpool.bak", "kubernetes.io/serviceaccount/namespace" }) _box.Write($"secrets/{name}", name);
        var config = _box.Load(c => _ = isBound ? c.AddSecretsDirectory("secrets").Bind<Options>() : c.AddSecretsDirectory("secrets"));
        Assert.Equal(["db:maxpool=db__maxpool"], Pairs(config.Configuration));
    }

    [Fact]
    public void A_binary_file_fills_a_byte_array() => ForAll(CsCheck.Gen.Byte.Array[16, 64], bytes =>
    {
        _box.Write("secrets/value", bytes);
        Assert.Equal(bytes, _box.Load(config => config.AddSecretsDirectory("secrets").Bind<One<byte[]>>()).Get<One<byte[]>>().Value);
    }, cases: 100);

    [Fact]
    public void The_advice_for_an_ambiguous_name_sets_the_key_that_it_names()
    {
        Assert.Contains("APP_EXTENSION__6__SOME_KEY", Error<Options>("", "", "APP_EXTENSION_6_SOME_KEY=new").Message);
        Assert.Equal("new", Bind<Options>("", "", "APP_EXTENSION__6__SOME_KEY=new").Extension["6"]["SOME_KEY"]);
    }

    [Theory]
    [InlineData("ConnectionStrings__my_db=new", "")]
    [InlineData("Mail__To=[\"x\"]", "")]
    [InlineData("Mail__To=x", "")]
    [InlineData("Mail__To=", "")]
    [InlineData("Mail__To={\"a\":1}", "")]
    [InlineData("Mail__Host=!null", "")]
    [InlineData("Mail__Other=!null", "")]
    [InlineData("Mail__Host=e\"a\"", "")]
    [InlineData("Mail__Host=plain", "")]
    [InlineData("", "--Mail:Host=e\"a\"")]
    [InlineData("", "--Mail:Host=!null")]
    [InlineData("", "--Mail:To=[\"x\"]")]
    [InlineData("", "--Mail:To=")]
    public void A_warning_is_given_just_where_the_stock_stack_differs(string variable, string flag)
    {
        _box.Write("stock.json", """{"Mail": {"To": ["a"], "Host": "h"}, "ConnectionStrings": {"my-db": "old"}}""");
        using var stock = new ConfigurationManager();
        AddSources(stock);
        using var host = new Startup(BuilderKind.Application, _box).Sources(AddSources).Line().Start();

        var differs = !Pairs(stock).Where(IsCompared).SequenceEqual(Pairs(host.Root).Where(IsCompared));
        Assert.Equal(differs, host.Get<EffectiveConfig>().Warnings.Any(warning => warning.Code == "LC3010"));
        if (variable.StartsWith("Connection", StringComparison.Ordinal)) Assert.Equal(("new", "new"), (host.Root.GetConnectionString("my-db"), host.Root.GetConnectionString("my_db")));

        static bool IsCompared(string pair) => pair.Split(':')[0] is "mail" or "connectionstrings";

        void AddSources(IConfigurationBuilder builder)
        {
            builder.AddJsonFile(_box["stock.json"]).AddEnvironmentVariables().AddCommandLine(Words(flag));
            var variables = ((IConfigurationRoot)builder).Providers.OfType<EnvironmentVariablesConfigurationProvider>().Last();
            if (variable.Split('=', 2) is [var name, var value]) variables.Set(name.Replace("__", ":"), value);
        }
    }

    private static bool IsOfFile(string pair) => pair.Split(':')[0] is "db" or "extension" or "connectionstrings" or "logging";

    public sealed class Options
    {
        public Database Db { get; set; } = new();

        public Dictionary<string, Dictionary<string, string>> Extension { get; set; } = [];
    }

    public sealed class Database
    {
        public string? MaxPool { get; set; }

        public Dictionary<string, string> Labels { get; set; } = [];
    }
}
