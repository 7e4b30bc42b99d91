using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Reporting;

/// <summary>Secrets that stand somewhere other than at their own key, and names that only look secret.</summary>
public sealed class SecretSlipTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("password =\n  hunter", "", "hunter")]
    [InlineData("merchant c2VjcmV0==", "", "c2VjcmV0")]
    [InlineData("merchant = abc\nsecondhalf==", "", "secondhalf")]
    [InlineData("", "--merchant:hunter", "hunter")]
    [InlineData("[users]\nhunter = many", "", "hunter")]
    [InlineData("", "--users.hunter=many", "hunter")]
    public void An_error_does_not_quote_a_secret_that_stands_as_a_key(string ini, string args, string secret) =>
        Assert.DoesNotContain(secret, Refused<Shop>(ini, args).ToString());

    [Fact]
    public void A_flag_with_the_wrong_separator_is_told_the_right_one() =>
        Assert.Equal("unknown option '--merchant:***'; did you mean '--merchant=***'?", Error<Shop>("", "--merchant:hunter").Message);

    [Fact]
    public void An_alias_of_a_secrets_anchor_is_withheld()
    {
        _box.Write("app.yaml", "merchant: &m hunter\nname: *m\n");
        Assert.DoesNotContain("hunter", _box.Load(config => config.AddYamlFile("app.yaml").Bind<Shop>()).ToIni());
    }

    [Fact]
    public void A_key_that_one_layer_gives_as_a_secret_is_one_in_every_layer()
    {
        _box.Write("secrets/name", "hunter");
        var config = _box.Load(c => c.AddIniText("name = lower").AddSecretsDirectory("secrets").Bind<Shop>(), "--name=higher");
        Assert.DoesNotMatch("hunter|lower|higher", config.Explain("name") + config.ToIni());
    }

    [Fact]
    public void A_marked_key_can_be_read_from_the_file_that_a_variable_names()
    {
        var variables = Variables($"APP_NAME_FILE={_box.Write("name", "hunter")}");
        var config = Load(c => c.AddEnvironment("APP_", variables).MarkSecret("name").Bind<Shop>());
        Assert.Equal(("hunter", 0), (config.Get<Shop>().Name, config.Warnings.Count));
    }

    [Fact]
    public void The_keys_of_a_secret_dictionary_are_in_no_log_line_and_no_refused_save()
    {
        _box.Write("app.ini", "[users]\nfirst = 1");
        using var log = new LibraryLog();
        var builder = _box.HostBuilder("--users.hunter=2");
        builder.Logging.AddProvider(log);
        builder.AddLayeredConfig(config => config.AddIniFile("app.ini").AddWritableFile("user.ini").Bind<Shop>());
        using var host = builder.Build();
        host.Start();
        _box.Write("app.ini", "[users]\nsecond = 1");
        ((IConfigurationRoot)builder.Configuration).Reload();
        var refusal = Assert.Throws<ConfigException>(() => host.Services.GetRequiredService<IWritableOptions<Shop>>().Update(shop => { shop.Users["hunter"] = 3; }));

        Assert.Contains(log.All, line => line.Contains("users", StringComparison.OrdinalIgnoreCase));
        Assert.DoesNotMatch("first|second|hunter", string.Concat(log.All) + refusal);
    }

    [Theory]
    [InlineData("JwtSettings:Key", "a long phrase to sign with")]
    [InlineData("Jwt:SecurityKey", "a long phrase to sign with")]
    [InlineData("TokenKey", "a long phrase to sign with")]
    [InlineData("SigningKeyBase64", "q7ZkP0vXw3Lr9TfYb2NcH8sD")]
    [InlineData("PrivateKeyPem", "q7ZkP0vXw3Lr9TfYb2NcH8sD")]
    [InlineData("ApiKeySandbox", "q7ZkP0vXw3Lr9TfYb2NcH8sD")]
    [InlineData("TOKEN_GITHUB", "q7ZkP0vXw3Lr9TfYb2NcH8sD")]
    [InlineData("fernet_key", "q7ZkP0vXw3Lr9TfYb2NcH8sD")]
    [InlineData("OTEL_EXPORTER_OTLP_HEADERS", "api-key=hunter")]
    [InlineData("Header", "Basic bWU6aHVudGVyMg==")]
    [InlineData("Alerts", "https://example.webhook.office.com/webhookb2/0a1b2c3d-1111@2222/IncomingWebhook/q7ZkP0vXw3Lr9TfYb2Nc/3333")]
    public void A_secret_that_nobody_marked_is_guessed(string key, string text) =>
        Assert.DoesNotContain(text, Load(config => config.AddJsonText($$"""{"{{key}}": "{{text}}"}""")).ToIni());

    [Theory]
    [InlineData("Cors:AllowCredentials", "true")]
    [InlineData("Logging:LogLevel:Microsoft.AspNetCore.Authorization", "Warning")]
    public void A_switch_or_a_log_level_is_never_guessed(string key, string text) =>
        Assert.Contains($"= {text}", Load(config => config.AddJsonText($$"""{"{{key}}": "{{text}}"}""")).ToIni());

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_app_can_say_that_a_provider_named_for_a_store_is_none(bool optsOut)
    {
        var builder = _box.HostBuilder();
        ((IConfigurationBuilder)builder.Configuration).Add(new SystemsManagerConfigurationProvider());
        builder.AddLayeredConfig(config => config.Bind<Shop>().MarkNonSecretSource(provider => optsOut && provider is SystemsManagerConfigurationProvider));
        using var host = builder.Build();
        Assert.Equal(optsOut, host.Services.GetRequiredService<EffectiveConfig>().ToIni().Contains("name = plain"));
    }

    public sealed class Shop
    {
        public string? Name { get; set; }

        public string? Password { get; set; }

        [Secret]
        public string? Merchant { get; set; }

        [Secret]
        public Dictionary<string, int> Users { get; set; } = [];
    }

    private sealed class SystemsManagerConfigurationProvider : ConfigurationProvider, IConfigurationSource
    {
        public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

        public override void Load() => Data["name"] = "plain";
    }
}
