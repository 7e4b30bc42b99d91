using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Sources;

public sealed class EnvironmentTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void With_no_prefix_only_nested_names_reach_options()
    {
        var config = Load(c => c.AddEnvironment(null, Variables("PATH=/bin", "NAME=x", "SERVER__PORT=1", "SERVER_MAX_CONN=2", "HOME=/h", "OTHER__X=1"))
            .Bind<App>());
        var app = config.Get<App>();
        Assert.Equal((null, "app", 1, 0), (app.Path, app.Name, app.Server.Port, app.Server.MaxConn));
        Assert.Equal((null, "/h"), (config.Configuration["path"], config.Configuration["HOME"]));
        Assert.Empty(config.Warnings);
        Assert.DoesNotContain("/h", config.ToIni());
    }

    [Fact]
    public void A_plain_variable_does_not_override_an_unbound_key_of_the_programs_own_file() =>
        Assert.Equal("mine", Load(c => c.AddIniText("user = mine").AddEnvironment(null, Variables("USER=root"))).Configuration["user"]);

    [Fact]
    public void A_plain_variable_does_not_replace_an_unbound_list_of_the_programs_own_file_but_a_nested_one_changes_it() => Assert.Equal(
        ["db:host=set", "language:0=a", "language:1=b"],
        Pairs(Load(c => c.AddIniText("language = a\nlanguage = b\n[db]\nhost = h").AddEnvironment(null, Variables("LANGUAGE=en", "DB__HOST=set"))).Configuration));

    [Fact]
    public void Another_programs_variable_is_only_text() =>
        Assert.Equal(["a=!null", "b=${x}"], Pairs(Load(c => c.AddEnvironment(null, Variables("A=!null", "B=${x}")).ExpandVariables()).Configuration));

    [Fact]
    public void A_member_can_ask_for_a_variable_by_name()
    {
        Assert.Equal(5, Bind<Named>("", "", "PORT=5").Port);
        Assert.Equal(6, Bind<Named>("", "", "PORT=5", "APP_PORT=6").Port);
        Assert.Equal(("PORT", "PORT"), (Error<Named>("", "", "PORT=x").Key, Error<Named>("", "", "PORT=x").Origin.Source));
    }

    [Fact]
    public void A_single_underscore_nests_only_where_there_is_one_reading()
    {
        var error = Error<Named>("", "", "APP_A_B_CERT=x");
        Assert.Equal("'APP_A_B_CERT' is ambiguous; write APP_A__B__CERT or APP_AB__CERT", error.Message);
        Assert.Equal("x", Bind<Named>("", "", "APP_AB__CERT=x").AB.Cert);
        Assert.Equal(4, Bind<App>("", "", "APP_REMOTE_EU_WEST_PORT=4").Remote["EU_WEST"].Port);
    }

    [Fact]
    public void An_unknown_variable_is_a_warning_and_only_under_the_prefix_or_a_bound_section()
    {
        var config = Load(c => c.AddEnvironment("APP_",
            Variables("APP_SERVER__PROT=1", "SERVER__TIMEOUTT=1", "APP_NAME__X=1", "APPDATA=x", "ELSE__X=1")).AddEnvironment().Bind<App>());
        Assert.Equal(["APP_NAME__X", "APP_SERVER__PROT", "SERVER__TIMEOUTT"],
            config.Warnings.Select(warning => warning.Key).Order(StringComparer.Ordinal));
        Assert.Contains("unknown variable 'APP_SERVER__PROT'; did you mean 'APP_SERVER__PORT'?", config.Warnings.Select(warning => warning.Message));
    }

    [Fact]
    public void What_Kubernetes_injects_changes_nothing()
    {
        string[] Service(string name) => [$"{name}_PORT=tcp://10.0.0.9:80", $"{name}_SERVICE_HOST=10.0.0.9", $"{name}_SERVICE_PORT=80",
            $"{name}_SERVICE_PORT_HTTP=80", $"{name}_PORT_80_TCP=tcp://10.0.0.9:80", $"{name}_PORT_80_TCP_ADDR=10.0.0.9"];
        var config = Load<Named>("port = 1\nservice-host = mine", "", [.. Service("APP"), .. Service("APP_DB")]);
        Assert.Equal((1, "mine"), (config.Get<Named>().Port, config.Get<Named>().ServiceHost));
        Assert.Empty(config.Warnings);
        Assert.Equal(8080, Bind<App>("", "", Service("APP_SERVER")).Server.Port);
        Assert.Equal("real", Bind<Named>("", "", "APP_SERVICE_HOST=real").ServiceHost);
    }

    [Theory]
    [InlineData("APP_SERVER__PASSWORD_FILE")]
    [InlineData("APP_SERVER_PASSWORD_FILE")]
    public void X_FILE_reads_a_secret_less_its_final_newline(string name)
    {
        var path = _box.Write("secret", " ${two} lines\n\r\n");
        Assert.Equal(" ${two} lines\n", Bind<App>("", "", $"{name}={path}").Server.Password);
        Assert.Equal("LC3006", Error<App>("", "", $"{name}={path}", $"{name[..^5]}=x").Code);
        Assert.Contains(_box["none"], Error<App>("", "", $"{name}={_box["none"]}").Message);
    }

    [Fact]
    public void X_FILE_is_for_secrets_only() =>
        Assert.Equal("LC3001", Assert.Single(Load<App>("", "", $"APP_NAME_FILE={_box.Write("n", "x")}").Warnings).Code);

    [Theory]
    [InlineData("export APP_NAME = a b # note", "a b")]
    [InlineData("APP_NAME=a#b", "a#b")]
    [InlineData("APP_NAME= # note", "")]
    [InlineData("APP_NAME=\"a\\n\\\"b\\\" # \\d\" # note", "a\n\"b\" # \\d")]
    [InlineData("# c\r\nAPP_NAME='a\\n\r\nb'", "a\\n\nb")]
    [InlineData("APP_NAME=1\nAPP_NAME=2", "2")]
    public void An_env_file_has_export_quotes_and_comments(string text, string expected)
    {
        _box.Write(".env", text);
        Assert.Equal(expected, _box.Load(c => c.AddEnvFile(".env").Bind<App>()).Get<App>().Name);
    }

    [Theory]
    [InlineData("\nAPP_OFFSET=x", "LC2001", ".env(2,12)")]
    [InlineData("APP NAME", "LC1004", ".env(1,1)")]
    [InlineData("APP_NAME=\"a\nAPP_PATH=b", "LC1004", ".env(1,10)")]
    public void A_mistake_in_an_env_file_has_its_line(string text, string code, string origin)
    {
        _box.Write(".env", text);
        var error = _box.Error(c => c.AddEnvFile(".env").Bind<App>());
        Assert.Equal((code, origin), (error.Code, error.Origin.ToString()));
    }

    [Fact]
    public void A_plain_name_in_an_env_file_is_not_passed_over_in_silence()
    {
        _box.Write(".env", "NAME=x");
        Assert.Contains("write APP_NAME", Assert.Single(_box.Load(c => c.AddEnvFile(".env").Bind<App>()).Warnings).Message);
    }

    [Fact]
    public void Connection_string_prefixes_give_the_stock_keys() => Assert.Equal(
        ["connectionstrings:a=1", "connectionstrings:a_providername=System.Data.SqlClient", "connectionstrings:b=2",
            "connectionstrings:c=3", "connectionstrings:c_providername=Npgsql"],
        Pairs(Load(c => c.AddEnvironment(null, Variables("SQLAZURECONNSTR_a=1", "CUSTOMCONNSTR_b=2", "POSTGRESQLCONNSTR_c=3"))).Configuration));

    public sealed class Named
    {
        [EnvironmentVariable("PORT")]
        public int Port { get; set; }

        public string? ServiceHost { get; set; }

        public Tls AB { get; set; } = new();

        public Outer A { get; set; } = new();
    }

    public sealed class Outer
    {
        public Tls B { get; set; } = new();
    }
}
