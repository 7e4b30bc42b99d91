using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LayeredConfig.BrowserTests;

/// <summary>The page beyond plain values: collections, waiting values, other providers, many layers and many keys.</summary>
public sealed class CollectionsPageTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("layeredconfig-page-");
    private WebApplication? _app;
    private IPage? _page;

    private IPage Page => _page!;

    private ILocator Keys => Page.Locator("tr.key:visible th");

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_page is not null) await _page.CloseAsync();
        if (_app is not null) await _app.DisposeAsync();
        _folder.Delete(recursive: true);
    }

    [ChromiumFact]
    public async Task Only_what_differs_waits_and_its_row_shows_both_values()
    {
        await Open("port = 81\n[routes]\na = 1\nb = 2\n");
        await Reload("\nport = 82\n[routes]\na = 1\n");
        await Expect(Page.Locator(".pending pre")).ToHaveTextAsync("port = 82  ; app.ini(2,8)\nroutes.b = (removed)");
        await Expect(Page.Locator("tr:has(.badge) th")).ToHaveTextAsync(["port", "b"]);
        await Expect(Row("port").Locator("[data-layer='app.ini'] div")).ToHaveTextAsync(["82line 2, after a restart", "81until the restart"]);
    }

    [ChromiumFact]
    public async Task Each_part_of_a_list_stands_under_its_layer()
    {
        await Open("plugins = b\nhosts = x, y\n", variables: [new("APP_PLUGINS", "c"), new("APP_HOSTS__1", "z")]);
        await Expect(Row("plugins").Locator(".winner code")).ToHaveTextAsync(["a", "b", "c"]);
        await Expect(Row("plugins").Locator("s")).ToHaveCountAsync(0);
        await Expect(Row("hosts").Locator("[data-layer='app.ini'] .winner code")).ToHaveTextAsync("x");
        await Expect(Row("hosts").Locator("[data-layer='app.ini'] s")).ToHaveTextAsync("y");
        await Expect(Row("hosts").Locator("[data-layer='Variables APP_'] .winner code")).ToHaveTextAsync("z");
    }

    [ChromiumFact]
    public async Task Other_providers_each_have_a_column_and_a_stock_file_has_lines()
    {
        Write("late.json", "{\n  \"Name\": \"late\",\n  \"Cache\": \"off\"\n}");
        Write("appsettings.json", """{"Cache": "on", "Cache:Size": 5}""");
        await Open("", after: builder => builder.Configuration
            .AddInMemoryCollection([new("Port", "1")]).AddInMemoryCollection([new("Port", "2")]).AddJsonFile("late.json"));
        await Expect(Row("port").Locator("td[data-layer]")).ToHaveCountAsync(3);
        await Expect(Row("name").Locator("[data-layer='late.json'] .winner")).ToHaveTextAsync("lateline 2");
        await Expect(Row("Cache").Locator(".winner code")).ToHaveTextAsync("off");
        await Expect(Row("Cache").Locator("[data-layer='appsettings.json'] s")).ToHaveTextAsync("on");
    }

    [ChromiumFact]
    public async Task Spaces_an_empty_dictionary_and_a_reference_are_shown()
    {
        await Open("name = \"a   b\"\nmax-body = ${port:-5}\n");
        Assert.Equal("a   b", await Row("name").Locator(".effective code").InnerTextAsync());
        await Expect(Row("routes").Locator(".effective")).ToHaveTextAsync("{}");
        await Expect(Row("max-body").Locator(".winner")).ToContainTextAsync("from ${port}");
    }

    [ChromiumFact]
    public async Task Ten_layers_leave_no_value_broken_on_any_screen()
    {
        await Open("", after: builder => Enumerable.Range(0, 10).ToList().ForEach(layer => builder.Configuration.AddInMemoryCollection([new("Port", $"1000{layer}")])));
        foreach (var width in new[] { 360, 768, 844, 1280, 1920 })
        {
            await Page.SetViewportSizeAsync(width, 600);
            await Page.WaitForFunctionAsync("[...document.querySelectorAll('[data-key=port] code')].every(code => code.getClientRects().length == 1) && document.querySelector('.key th').offsetWidth >= 110");
            Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
        }
    }

    [ChromiumFact]
    public async Task The_filter_takes_any_spelling_and_is_kept_in_the_address()
    {
        await Open("max-body = 2\n");
        foreach (var spelling in new[] { "MaxBody", "APP_MAX_BODY", "BODY_LIMIT" })
        {
            await Page.GetByLabel("Filter").FillAsync("nothing");
            await Expect(Keys).ToHaveCountAsync(0);
            await Page.GetByLabel("Filter").FillAsync(spelling);
            await Expect(Keys).ToHaveTextAsync(["max-body"]);
        }

        await Page.GetByLabel("Only what differs").CheckAsync();
        await Page.GetByLabel("Filter").FillAsync("max");
        await Page.ReloadAsync();
        await Page.GetByRole(AriaRole.Link, new() { Name = "JSON" }).ClickAsync();
        await Page.GoBackAsync();
        await Expect(Page.GetByLabel("Filter")).ToHaveValueAsync("max");
        await Expect(Page.GetByLabel("Only what differs")).ToBeCheckedAsync();
        await Expect(Keys).ToHaveTextAsync(["max-body"]);
    }

    [ChromiumFact]
    public async Task Five_thousand_keys_make_a_small_page_that_can_show_them_all()
    {
        await Open("[routes]\n" + string.Concat(Enumerable.Range(0, 5000).Select(i => $"key{i} = {i}\n")));
        Assert.InRange((await Page.ContentAsync()).Length, 0, 300_000);
        await Expect(Page.GetByRole(AriaRole.Status)).ToHaveTextAsync("5008 of 5008 keys, of which the first 500 are shown");
        await Page.GetByRole(AriaRole.Link, new() { Name = "Show all" }).ClickAsync();
        await Expect(Page.Locator("tr.key")).ToHaveCountAsync(5008, new() { Timeout = 30_000 });
    }

    [ChromiumFact]
    public async Task Many_errors_are_counted_and_come_before_a_warning_which_is_shown_once()
    {
        await Open("title = a\n");
        await Reload("title = a\n[routes]\n" + string.Concat(Enumerable.Range(0, 150).Select(i => $"key{i} = x\n")));
        Assert.Matches(@"(?s)^app.ini\(3,8\): error .*and 50 more, of 150 in all$", await Page.Locator(".refusal pre").InnerTextAsync());
        await Expect(Page.GetByText("has been renamed")).ToHaveCountAsync(1);
    }

    [ChromiumFact]
    public async Task An_operator_signs_in_and_sees_no_value_of_a_secret_store()
    {
        await Open("", after: builder => ((IConfigurationBuilder)builder.Configuration).Add(new TestVaultProvider()), policy: "operators");
        await Page.GetByRole(AriaRole.Button, new() { Name = "Sign in" }).ClickAsync();
        await Expect(Row("name").Locator(".effective")).ToContainTextAsync("withheld");
        Assert.DoesNotContain("hunter2", await Page.ContentAsync());

        // The filter is no way to guess it either.
        await Page.GetByLabel("Filter").FillAsync("hunter");
        await Expect(Keys).ToHaveCountAsync(0);
    }

    [ChromiumFact]
    public async Task A_mistyped_policy_stops_the_start() =>
        Assert.Contains("'opertors'", (await Assert.ThrowsAsync<InvalidOperationException>(() => Open("", policy: "opertors"))).Message);

    private ILocator Row(string key) => Page.Locator($"tr[data-key='{key}']");

    private void Write(string name, string text) => File.WriteAllText(Path.Combine(_folder.FullName, name), text);

    private async Task Reload(string ini)
    {
        Write("app.ini", ini);
        ((IConfigurationRoot)_app!.Configuration).Reload();
        await Page.ReloadAsync();
    }

    private async Task Open(string ini, KeyValuePair<string, string>[]? variables = null, Action<WebApplicationBuilder>? after = null, string? policy = null)
    {
        Write("app.ini", ini);
        var environment = policy is null ? "Development" : "Production";
        var builder = WebApplication.CreateBuilder(
            ["--urls=http://127.0.0.1:0", $"--environment={environment}", $"--contentRoot={_folder.FullName}", "--hostBuilder:reloadConfigOnChange=false"]);
        builder.Logging.ClearProviders();
        builder.AddLayeredConfig(config => config.AddIniFile("app.ini").AddEnvironment("APP_", variables ?? []).ExpandVariables().Bind<Service>());
        builder.Services.AddDataProtection().UseEphemeralDataProtectionProvider();
        builder.Services.AddAuthentication().AddCookie(cookie => cookie.LoginPath = "/login");
        builder.Services.AddAuthorizationBuilder().AddPolicy("operators", rule => rule.RequireRole("operator"));
        after?.Invoke(builder);

        _app = builder.Build();
        _app.MapGet("/login", () => Results.Content("<form method='post'><button>Sign in</button></form>", "text/html"));
        _app.MapPost("/login", (HttpContext context) => context.SignInAsync(new ClaimsPrincipal(new ClaimsIdentity([new(ClaimTypes.Role, "operator")], "Cookies"))));
        var route = _app.MapLayeredConfig("/config");
        if (policy is not null) route.RequireAuthorization(policy);
        await _app.StartAsync();

        _page = await chromium.Browser.NewPageAsync(new() { BypassCSP = true });
        await _page.GotoAsync(_app.Urls.Single() + "/config");
    }

    private sealed class Service
    {
        [RenamedFrom("title")]
        public string Name { get; set; } = "";

        [RequiresRestart]
        public int Port { get; set; } = 80;

        [EnvironmentVariable("BODY_LIMIT")]
        public int MaxBody { get; set; }

        [ListMerge(ListMergeMode.Append)]
        public List<string> Plugins { get; set; } = ["a"];

        public List<string> Hosts { get; set; } = [];

        public bool Verbose { get; set; }

        [RequiresRestart]
        public Dictionary<string, int> Routes { get; set; } = [];
    }

    /// <summary>It is known as a secret store by its name, as the real ones are.</summary>
    private sealed class TestVaultProvider : ConfigurationProvider, IConfigurationSource
    {
        public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

        public override void Load() => Data["Name"] = "hunter2";
    }
}
