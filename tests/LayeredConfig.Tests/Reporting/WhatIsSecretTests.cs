using LayeredConfig.Diagnostics;
using LayeredConfig.Output;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Reporting;

public sealed class WhatIsSecretTests
{
    [Theory]
    [InlineData(true, "db_pass = hunter2|db_pwd = hunter2|DbPass = hunter2|DBPass = hunter2|[jwt]\nkey = hunter2|SECRET_KEY_BASE = hunter2|APP_KEY = hunter2")]
    [InlineData(true, "webhook-key = hunter2|credentials = hunter2|[headers]\nAuthorization = hunter2|[secrets]\na = hunter2")]
    [InlineData(true, "a = host=db user=me password=hunter2|a = Server=db; Password = hunter2|a = Endpoint=sb://a/;SharedAccessKey=hunter2")]
    [InlineData(true, "a = https://a.test/?api_key=hunter2|a = https://hunter2@a.test|a = e\"-----BEGIN RSA PRIVATE KEY-----\\nhunter2\"")]
    [InlineData(true, "password_hash = hunter2|HASH_SALT = hunter2|client-key-data = hunter2|a = me:hunter2@tcp(db:3306)/shop")]
    [InlineData(true, "a = Authorization: Basic hunter2|a = X-Api-Key: hunter2|a = Bearer hunter2hunter2hunter2|a = eyJhbGciOiJIUzI1NiJ9.e30.hunter2")]
    [InlineData(true, "a = ghp_hunter2hunter2hunter2|a = xoxb-hunter2hunter2hunter2|a = https://hooks.slack.com/services/T0/B0/hunter2hunter2")]
    [InlineData(false, "a = Bearer hunter2|a = Bearer of hunter2 and other bad news|a = Password: hunter2?|a = X-Trace-Id: hunter2|a = hunter2@tcp(db)/")]
    [InlineData(false, "partition-key = hunter2|public-key = hunter2|max-tokens = hunter2|bypass = hunter2|compass = hunter2|[cache]\nkey = hunter2")]
    [InlineData(false, "a = ssh://hunter2@a.test|a = https://a.test/@hunter2|a = host=db user=hunter2|a = https://a.test/?page=hunter2")]
    public void A_name_or_a_value_is_withheld_or_shown(bool isSecret, string texts) =>
        Assert.All(texts.Split('|'), ini => Assert.Equal(!isSecret, Load(config => config.AddIniText(ini)).ToIni().Contains("hunter2")));

    [Theory]
    [InlineData("nmae = ghp_hunter2hunter2hunter2")]
    [InlineData("offset = Authorization: Basic hunter2")]
    [InlineData("nmae = me:hunter2@tcp(db)/shop")]
    [InlineData("name: \"https://hooks.slack.com/services/T0/B0/hunter2hunter2\"")]
    public void A_value_that_is_secret_by_its_form_stays_out_of_errors(string ini) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<ConfigException>(() => Bind<App>(ini)).ToString());

    [Fact]
    public void Text_built_from_a_secret_default_is_withheld_wherever_defaults_show()
    {
        var config = Load(builder => builder.Bind<Hook>());
        var schema = config.Tree.Schema;
        var help = new HelpWriter(schema, "app", 80).Write(null, null) + new JsonSchemaWriter(schema, false).Write("app");
        Assert.DoesNotContain("hunter2", help + config.ToIni() + config.ToJson() + config.Explain("url"));
        Assert.Contains("hooks/hunter2", config.ToIni(includeSecrets: true));
    }

    [Fact]
    public void A_secret_from_a_callback_stays_out_of_dumps_and_messages()
    {
        using var box = new Sandbox();
        Startup With(bool isValid) => new Startup(BuilderKind.Application, box).Line(config => config.Bind<Hook>()).Services((services, _) =>
            services.AddOptions<Hook>()
                .PostConfigure(hook => (hook.Token, hook.Url) = ("swordfish", "https://a.test/swordfish"))
                .Validate(_ => isValid, "swordfish has expired"));

        using var valid = With(isValid: true).Start();
        Assert.DoesNotContain("swordfish", valid.Get<EffectiveConfig>().ToIni());
        using var invalid = With(isValid: false);
        Assert.EndsWith("*** has expired", Assert.Throws<ConfigException>(invalid.Start).Message);
    }

    [Fact]
    public void Secrets_that_overlap_or_start_alike_are_all_masked()
    {
        var secrets = SecretTexts.ForMessages(["abcdef", "defghi", "0123456789abcdef-long", "0123456789abcdef-longer", "no"]);
        Assert.Equal("no *** or ***, 012", secrets.Scrub("no abcdefghi or 0123456789abcdef-longer, 012"));
    }

    public sealed class Hook
    {
        public string Url { get; set; } = "https://a.test/hooks/hunter2";

        public string Token { get; set; } = "hunter2";
    }

    [Fact]
    public void A_class_bound_under_secrets_is_withheld() =>
        Assert.DoesNotContain("hunter2", Load(config => config.AddIniText("[secrets]\nvalue = hunter2").Bind<One<string>>("secrets")).ToIni());

    [Fact]
    public void MarkSecret_reaches_bound_and_unbound_keys_in_dumps_and_messages()
    {
        static LayeredConfigBuilder Marked(LayeredConfigBuilder config) => config.MarkSecret("Stripe:*").MarkSecret("*.max*").MarkSecret("name");
        var unbound = Load(config => Marked(config).AddIniText("shown = plain\n[stripe.live]\nid = hunter2"));
        Assert.DoesNotContain("hunter2", unbound.ToIni() + unbound.ToJson() + unbound.Explain("stripe"));
        Assert.Contains("plain", unbound.ToIni());
        Assert.DoesNotContain("hunter2", Load(config => Marked(config).AddIniText("name = hunter2").Bind<App>()).ToIni());
        Assert.DoesNotContain("hunter2", Error(config => Marked(config).AddIniText("[server]\nmax-conn = hunter2").Bind<App>()).ToString());
    }

    [Theory]
    [InlineData("{\"ConnectionStrings\": {\n\"Main\": \"hunter2\" x\n}}")]
    [InlineData("{\"Password\":\n  hunter2\n}")]
    public void A_JSON_error_inside_a_secret_quotes_none_of_it(string json) =>
        Assert.DoesNotContain("hunter2", Error(config => config.AddJsonText(json)).ToString());

    [Theory]
    [InlineData("db_pass hunter2")]
    [InlineData("APP_KEY: hunter2")]
    public void A_broken_line_with_a_secret_name_quotes_no_value(string ini) =>
        Assert.DoesNotContain("hunter2", Error(config => config.AddIniText(ini)).ToString());

    [Theory]
    [InlineData("url = http://me:my hunter2@a.test:port/", "--blob=1")]
    [InlineData("", "--blob hunter2")]
    [InlineData("blob = -----BEGIN PRIVATE KEY-----\nhunter2AAAA\nhunter2==\n-----END PRIVATE KEY-----\n", "--blob=1")]
    public void A_mistake_near_a_secret_quotes_none_of_it(string ini, string argument) =>
        Assert.DoesNotContain("hunter2", Error(config => config.AddIniText(ini).Bind<Guarded>(), argument).ToString());

    [Fact]
    public void The_keys_of_a_secret_dictionary_are_withheld()
    {
        var config = Load<Guarded>("[users]\nhunter2 = ann");
        Assert.DoesNotContain("hunter2", config.ToIni() + config.ToJson() + config.Explain("users") + string.Concat(config.ToArguments()));
        Assert.Equal("ann", Bind<Guarded>(config.ToIni(includeSecrets: true)).Users["hunter2"]);
    }

    [Fact]
    public void All_from_a_key_per_file_is_secret()
    {
        using var box = new Sandbox();
        box.Write("keys/name", "hunter2");
        using var app = new Startup(BuilderKind.Application, box).Line(config => config.Bind<App>()).Sources(sources => sources.AddKeyPerFile(box["keys"])).Start();
        Assert.Equal("hunter2", app.Get<EffectiveConfig>().Get<App>().Name);
        Assert.DoesNotContain("hunter2", app.Get<EffectiveConfig>().ToIni());
    }

    [Fact]
    public void A_callback_that_throws_at_the_start_gives_a_diagnostic_without_the_secret()
    {
        using var box = new Sandbox();
        using var app = new Startup(BuilderKind.Application, box).Line(config => config.AddIniText("server.password = hunter2").Bind<App>())
            .Services((services, _) => services.PostConfigure<App>(options => options.Offset = int.Parse(options.Server.Password!, null)));
        var refusal = Assert.Throws<ConfigException>(app.Start);
        Assert.Equal("LC4003", Assert.Single(refusal.Diagnostics).Code);
        Assert.DoesNotContain("hunter2", refusal.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_secret_that_only_a_callback_supplied_is_cut_out_of_an_exception(bool validatorThrows)
    {
        static int Misread(App options) => int.Parse(options.Server.Password!, null);

        using var box = new Sandbox();
        using var app = new Startup(BuilderKind.Application, box).Line(config => config.Bind<App>()).Services((services, _) =>
        {
            var builder = services.AddOptions<App>().Configure(options => options.Server.Password = "from-the-vault");
            if (validatorThrows) builder.Validate(options => Misread(options) > 0);
            else builder.PostConfigure(options => options.Offset = Misread(options));
        });
        var refusal = Assert.Throws<ConfigException>(app.Start);
        Assert.Equal("LC4003", Assert.Single(refusal.Diagnostics).Code);
        Assert.Contains("was not in a correct format", refusal.Message);
        Assert.DoesNotContain("from-the-vault", refusal.ToString());
    }

    public sealed class Guarded
    {
        public Uri? Url { get; set; }

        [Secret]
        public string? Blob { get; set; }

        [Secret]
        public Dictionary<string, string> Users { get; set; } = [];
    }
}
