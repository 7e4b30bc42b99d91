using System.Net;
using System.Security.Claims;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Hosting;

public sealed class ConfigPageTests : IDisposable
{
    private static readonly string[] Formats = ["", "?format=json", "?format=css", "?format=js"];

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task The_JSON_has_each_key_with_its_layers_and_what_waits_or_was_refused()
    {
        await using var app = Start("port = 81\nadmin-port = 2", args: "--admin-port=3");
        Reload(app, "port = 82\nadmin-port = 2");
        Reload(app, "port = 82\nadmin-port = 2\nplugnis = a");
        using var client = app.GetTestClient();
        client.DefaultRequestHeaders.Accept.ParseAdd("application/json");
        var page = JsonNode.Parse(await client.GetStringAsync("/config"))!;

        string Sources(string key) => string.Join("; ", page["settings"]!.AsArray().Single(row => (string?)row!["key"] == key)!["sources"]!.AsArray()
            .Select(source => $"{source!["layer"]} {source["value"]} {source["origin"]}".TrimEnd()));
        Assert.Equal("Command line 3 --admin-port; app.ini 2 app.ini(2,14); Default 1", Sources("admin-port"));
        Assert.Equal("app.ini 81 app.ini(1,8); Default 80", Sources("port"));
        Assert.Equal(["Default", "app.ini", "Command line"], page["layers"]!.AsArray().GetValues<string>());
        Assert.Equal(("82", "app.ini(3,1)"), ((string?)page["pendingRestart"]![0]!["value"], (string?)page["refusal"]![0]!["origin"]));
    }

    [Fact]
    public async Task Sections_that_other_code_reads_are_shown_and_count_for_the_fingerprint()
    {
        _box.Write("appsettings.json", """{"Mail": {"Host": "first"}}""");
        await using var app = Start("");
        var before = app.Services.GetRequiredService<EffectiveConfig>().Fingerprint;
        _box.Write("appsettings.json", """{"Mail": {"Host": "second"}}""");
        Reload(app, "");
        using var client = app.GetTestClient();
        Assert.Contains("<code>second</code>", await client.GetStringAsync("/config"));
        Assert.NotEqual(before, app.Services.GetRequiredService<EffectiveConfig>().Fingerprint);
    }

    [Fact]
    public void A_default_wins_where_a_replaced_list_had_the_key() => Assert.Matches(
        @"port = 0\n  0  default\n  5  .*, overridden\n$",
        Load(c => c.AddIniText("[listener]\nport = 5").AddIniText("[listener]\nname = b").Bind<Running>()).Explain("listener.0.port"));

    [Fact]
    public async Task The_health_check_is_degraded_while_a_change_stands_refused()
    {
        await using var app = Start("port = 81");
        async Task<HealthReportEntry> Check() => (await app.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["layeredconfig"];
        Reload(app, "port = x");
        Assert.Equal(HealthStatus.Degraded, (await Check()).Status);
        Assert.Contains("LC2001 at app.ini(1,8)", (await Check()).Description);
        Reload(app, "port = 82");
        Assert.Equal(HealthStatus.Healthy, (await Check()).Status);
    }

    [Fact]
    public async Task No_secret_and_no_unrelated_variable_is_shown()
    {
        _box.Write("secrets/named__a__name", "hunter1");
        _box.Write("appsettings.json", """
            {"Password": "hunter2", "ConnectionStrings": {"Db": "Host=a;Password=hunter3"}, "Named": {"a": {"Name": "hunter4"}},
             "Pasword": "hunterG", "Mail": {"Login": "hunterH"}, "Other": {"ApiKey": "hunter5", "Url": "https://me:hunter6@a/", "https://me:hunter7@b/": 1}}
            """);
        await using var app = Start("password = hunter8\nplugins = a, x${password}", "--password=hunter9", config => config
            .AddSecretsDirectory("secrets").ExpandVariables().AddEnvironment("APP_", Variables("UNRELATED=hunterA", "SOME__THING=hunterB", "APP_PASWORD=hunterC")));
        Reload(app, "password = hunterD\npasword = hunterE\npassword hunterF");
        using var client = app.GetTestClient();
        foreach (var format in Formats[..2])
        {
            var text = await client.GetStringAsync("/config" + format);
            Assert.DoesNotContain("hunter", text);
            Assert.DoesNotContain("UNRELATED", text);
            Assert.DoesNotContain(Environment.GetEnvironmentVariable("PATH")!, text);
            Assert.Contains("secret, withheld", text);
        }
    }

    [Fact]
    public async Task Markup_in_keys_values_and_messages_stays_text()
    {
        var texts = new List<string>();
        ForAll(TextOf(6, "<x>", "</td>", "'", "\"", "&lt;", "{0}", "<!--", " onx=", "a"), texts.Add, cases: 100);
        _box.Write("appsettings.json", new JsonObject(texts.Select((text, i) => KeyValuePair.Create($"{i}{text}", (JsonNode?)text))).ToJsonString());
        await using var app = Start("port = 81");
        Reload(app, "port = <x>");
        using var client = app.GetTestClient();
        var html = await client.GetStringAsync("/config");
        Assert.Contains("&lt;x&gt;", html);
        Assert.All(["<x>", "<!--", "' onx=", "\" onx="], markup => Assert.DoesNotContain(markup, html));
        Assert.Equal(html.Split("<td").Length, html.Split("</td>").Length);
    }

    [Fact]
    public async Task In_Production_only_an_authorized_request_gets_anything_and_nothing_is_cached()
    {
        await using var app = Start("port = 81", environment: "Production", map: app =>
        {
            app.Use((context, next) =>
            {
                if (context.Request.Headers.ContainsKey("Operator")) context.User = new ClaimsPrincipal(new ClaimsIdentity("test"));
                return next(context);
            });
            app.UseAuthorization();
            app.MapGroup("/ops").RequireAuthorization().MapLayeredConfig("/config");
        });
        using var anonymous = app.GetTestClient();
        using var known = app.GetTestClient();
        known.DefaultRequestHeaders.Add("Operator", "yes");
        foreach (var url in Formats.Select(format => "/ops/config" + format))
        {
            var (refused, answered) = (await anonymous.GetAsync(url), await known.GetAsync(url));
            Assert.Equal((HttpStatusCode.Unauthorized, ""), (refused.StatusCode, await refused.Content.ReadAsStringAsync()));
            Assert.Equal((HttpStatusCode.OK, true), (answered.StatusCode, answered.Headers.CacheControl?.NoStore));
        }

        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await known.PostAsync("/ops/config", null)).StatusCode);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("in a group")]
    [InlineData("anonymous group")]
    public void Outside_Development_the_start_fails_with_no_policy(string how)
    {
        var failure = Record.Exception(() => Start("", environment: "Staging", map: app => _ = how switch
        {
            "plain" => app.MapLayeredConfig("/config"),
            "in a group" => app.MapGroup("/ops").MapLayeredConfig("/config"),
            _ => app.MapGroup("/ops").AllowAnonymous().MapLayeredConfig("/config").RequireAuthorization(),
        }));
        Assert.Contains("RequireAuthorization", Assert.IsType<InvalidOperationException>(failure).Message);
    }

    private void Reload(WebApplication app, string ini)
    {
        _box.Write("app.ini", ini);
        ((IConfigurationRoot)app.Configuration).Reload();
    }

    private WebApplication Start(
        string ini, string args = "", Action<LayeredConfigBuilder>? more = null, string environment = "Development", Action<WebApplication>? map = null)
    {
        _box.Write("app.ini", ini);
        var builder = WebApplication.CreateBuilder(["--hostBuilder:reloadConfigOnChange=false", $"--contentRoot={_box.Root}", $"--environment={environment}", .. Words(args)]);
        builder.AddLayeredConfig(config => (more ?? (_ => { }))(config.AddIniFile("app.ini").Bind<Running>()));
        builder.WebHost.UseTestServer();
        builder.Logging.ClearProviders();
        builder.Services.Configure<Mail>(builder.Configuration.GetSection("Mail"));
        builder.Services.AddHealthChecks().AddLayeredConfigCheck();
        builder.Services.AddAuthorization().AddAuthentication().AddBearerToken();
        var app = builder.Build();
        try
        {
            (map ?? (app => app.MapLayeredConfig("/config")))(app);
            app.Start();
            return app;
        }
        catch (InvalidOperationException)
        {
            ((IDisposable)app).Dispose();
            throw;
        }
    }

    private sealed class Mail
    {
        [Secret]
        public string? Login { get; set; }
    }
}
