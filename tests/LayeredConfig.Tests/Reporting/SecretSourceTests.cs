using System.Net;
using System.Text;
using System.Text.Json;
using Azure;
using Azure.Core.Pipeline;
using Azure.Extensions.AspNetCore.Configuration.Secrets;
using Azure.Security.KeyVault.Secrets;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Reporting;

/// <summary>What a secret store gives is secret whatever it is called. The providers are the real ones, and their clients never leave the process.</summary>
public sealed class SecretSourceTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void All_from_Azure_Key_Vault_is_withheld_and_is_never_saved()
    {
        Startup With(string key) => new Startup(BuilderKind.Application, _box).Line(c => c.AddWritableFile("user.ini").Bind<App>())
            .Sources(builder => builder.AddAzureKeyVault(new OneSecret(key), new KeyVaultSecretManager()));
        using var app = With("tags--0").Start();
        AssertWithheld(app, "tags");
        Assert.Throws<ConfigException>(() => app.Get<IWritableOptions<App>>().Update(options => options.Path = options.Tags[0]));
        using var bad = With("offset");
        Assert.DoesNotContain("hunter2", Assert.Throws<ConfigException>(bad.Start).ToString());
    }

    [Fact]
    public void From_App_Configuration_only_the_references_to_a_vault_are_withheld()
    {
        using var handler = new SettingsHandler();
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>()).Sources(builder => builder.AddAzureAppConfiguration(options =>
        {
            options.ReplicaDiscoveryEnabled = false;
            options.Connect("Endpoint=https://store.invalid;Id=a;Secret=YQ==").TrimKeyPrefix("app:")
                .ConfigureClientOptions(client => client.Transport = new HttpClientTransport(handler))
                .ConfigureKeyVault(vault => vault.SetSecretResolver(_ => ValueTask.FromResult("hunter2")));
        })).Start();
        AssertWithheld(app, "tags");
        Assert.Contains("name = plain", app.Get<EffectiveConfig>().ToIni());
    }

    [Fact]
    public void A_reference_to_a_vault_is_withheld_under_the_key_that_Map_gives_it()
    {
        using var handler = new SettingsHandler();
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.Bind<App>()).Sources(builder => builder.AddAzureAppConfiguration(options =>
        {
            options.ReplicaDiscoveryEnabled = false;
            options.Connect("Endpoint=https://store.invalid;Id=a;Secret=YQ==").TrimKeyPrefix("app:")
                .ConfigureClientOptions(client => client.Transport = new HttpClientTransport(handler))
                .ConfigureKeyVault(vault => vault.SetSecretResolver(_ => ValueTask.FromResult("hunter2")))
                .Map(setting =>
                {
                    setting.Key = setting.Key.Replace("tags:0", "path");
                    return ValueTask.FromResult(setting);
                });
        })).Start();
        Assert.Equal("hunter2", app.Get<EffectiveConfig>().Get<App>().Path);
        Assert.DoesNotContain("hunter2", app.Get<EffectiveConfig>().ToIni());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_app_can_mark_a_source_of_its_own(bool isBeforeLine)
    {
        _box.Write("mine.json", """{"tags": ["hunter2"]}""");
        using var app = new Startup(BuilderKind.Application, _box);
        if (isBeforeLine) app.Sources(builder => builder.AddJsonFile("mine.json"));
        app.Line(c => c.Bind<App>().MarkSecretSource(provider => provider is JsonConfigurationProvider { Source.Path: "mine.json" }));
        if (!isBeforeLine) app.Sources(builder => builder.AddJsonFile("mine.json"));
        AssertWithheld(app.Start(), "tags");
    }

    private static void AssertWithheld(Startup app, string key)
    {
        var config = app.Get<EffectiveConfig>();
        Assert.Equal("hunter2", app.Get<IOptions<App>>().Value.Tags.Single());
        Assert.DoesNotContain("hunter2", config.ToIni() + config.ToJson() + config.Explain(key) + string.Concat(config.ToArguments()));
    }

    private sealed class OneSecret(string secretName) : SecretClient
    {
        public override Pageable<SecretProperties> GetPropertiesOfSecrets(CancellationToken cancellationToken = default) => Pageable<SecretProperties>.FromPages([Listing()]);

        public override AsyncPageable<SecretProperties> GetPropertiesOfSecretsAsync(CancellationToken cancellationToken = default) =>
            AsyncPageable<SecretProperties>.FromPages([Listing()]);

        public override Task<Response<KeyVaultSecret>> GetSecretAsync(string name, string? version, CancellationToken cancellationToken) =>
            Task.FromResult(Response.FromValue(new KeyVaultSecret(name, "hunter2"), null!));

        public override Task<Response<KeyVaultSecret>> GetSecretAsync(
            string name, string? version = null, SecretContentType? outContentType = null, CancellationToken cancellationToken = default) =>
            GetSecretAsync(name, version, cancellationToken);

        private Page<SecretProperties> Listing() => Page<SecretProperties>.FromValues([new SecretProperties(secretName) { Enabled = true }], null, null!);
    }

    private sealed class SettingsHandler : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            object[] items =
            [
                new { key = "app:name", value = "plain", etag = "1" },
                new
                {
                    key = "app:tags:0",
                    value = """{"uri": "https://vault.invalid/secrets/a"}""",
                    content_type = "application/vnd.microsoft.appconfig.keyvaultref+json;charset=utf-8",
                    etag = "2",
                },
            ];
            var content = new StringContent(JsonSerializer.Serialize(new { items }), Encoding.UTF8, "application/json");
            return Task.FromResult(new HttpResponseMessage(HttpStatusCode.OK) { Content = content });
        }
    }
}
