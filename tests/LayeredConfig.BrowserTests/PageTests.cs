using System.ComponentModel.DataAnnotations;
using Deque.AxeCore.Playwright;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LayeredConfig.BrowserTests;

public sealed class PageTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private const string Good = "name = Corner shop\n\n[server]\nport = 8080\ntimeout = 20s\n\n[database]\nhost = db1\npassword = hunter2\n";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("layeredconfig-page-");
    private readonly List<string> _complaints = [];
    private WebApplication? _app;
    private IPage _page = null!;

    private ILocator Keys => _page.Locator("tr.key:visible");

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_app is not null)
        {
            await _page.CloseAsync();
            await _app.DisposeAsync();
        }

        _folder.Delete(recursive: true);
    }

    [ChromiumFact]
    public async Task The_keyboard_filters_it()
    {
        await Open(Good);
        await _page.Keyboard.PressAsync("/");
        await _page.Keyboard.TypeAsync("Server:");
        await Expect(Keys.Locator("th")).ToHaveTextAsync(["port", "timeout", "max-body"]);
        await _page.Keyboard.PressAsync("Tab");
        await _page.Keyboard.PressAsync("Space");
        await Expect(Keys.Locator("th")).ToHaveTextAsync(["port", "timeout"]);
        await Expect(Keys.Last.Locator("s")).ToHaveTextAsync(["30s", "20s"]);
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("2 of 8 keys");
        Assert.Empty(_complaints);
    }

    [ChromiumFact]
    public async Task A_broken_file_is_shown_at_its_line_until_it_is_mended()
    {
        await Open(Good);
        await Save(Good.Replace("8080", "<b>eighty</b>"), until: ".refusal");
        await Expect(_page.Locator(".refusal")).ToContainTextAsync("shop.ini(4,8): error LC2001: server.port: '<b>eighty</b>'");
        await Save(Good.Replace("8080", "8443"), until: ".pending");
        await Expect(_page.Locator(".refusal")).ToHaveCountAsync(0);
    }

    // Set LAYEREDCONFIG_SCREENSHOTS to a folder to get the picture for the manual.
    [ChromiumFact]
    public async Task Axe_finds_nothing_in_light_or_dark_on_a_wide_or_a_narrow_screen()
    {
        await Open(Good, allowsAxe: true);
        await Save(Good.Replace("8080", "8443"), until: ".pending");
        await Save(Good.Replace("8080", "8443").Replace("host =", "hots ="), until: ".refusal");
        foreach (var (width, scheme) in new[] { (1280, ColorScheme.Light), (1280, ColorScheme.Dark), (360, ColorScheme.Light), (360, ColorScheme.Dark) })
        {
            await _page.SetViewportSizeAsync(width, 600);
            await _page.EmulateMediaAsync(new() { ColorScheme = scheme });
            Assert.Empty((await _page.RunAxe()).Violations.Select(violation => $"{violation.Id}: {violation.Nodes[0].Html}"));
            Assert.InRange(await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
            if (Environment.GetEnvironmentVariable("LAYEREDCONFIG_SCREENSHOTS") is { } folder)
                await _page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"page-{width}-{scheme}.png"), FullPage = true });
        }
    }

    [ChromiumFact]
    public async Task It_filters_five_thousand_keys()
    {
        await Open(Good + "[labels]\n" + string.Concat(Enumerable.Range(0, 5000).Select(i => $"key{i} = value{i}\n")));
        await _page.GetByLabel("Filter").FillAsync("value4999");
        await Expect(Keys.Locator("th")).ToHaveTextAsync(["key4999"]);
        await Expect(_page.GetByRole(AriaRole.Status)).ToHaveTextAsync("1 of 5007 keys");
    }

    private void Write(string name, string text)
    {
        var path = Path.Combine(_folder.FullName, name);
        File.WriteAllText(path + ".new", text);
        File.Move(path + ".new", path, overwrite: true);
    }

    private async Task Save(string ini, string until)
    {
        Write("shop.ini", ini);
        for (var tries = 0; tries < 300 && await _page.Locator(until).CountAsync() == 0; tries++)
        {
            await Task.Delay(100);
            await _page.ReloadAsync();
        }

        await Expect(_page.Locator(until)).ToBeVisibleAsync();
    }

    private async Task Open(string ini, bool allowsAxe = false)
    {
        Write("shop.ini", ini);
        Write("shop.Development.ini", "[database]\nhost = localhost\n");
        var builder = WebApplication.CreateBuilder(
            ["--urls=http://127.0.0.1:0", "--environment=Development", $"--contentRoot={_folder.FullName}", "--hostBuilder:reloadConfigOnChange=false"]);
        builder.Environment.ApplicationName = "Shop";
        builder.Logging.ClearProviders();
        builder.AddLayeredConfig(["--server.timeout=5s"], config => config
            .AddIniFile("shop.ini").AddEnvironment("SHOP_", [new("SHOP_DATABASE__POOL", "50")]).Bind<Shop>().ReloadOnChange());
        _app = builder.Build();

        // An app's own policy applies as well as the page's.
        _app.Use((context, next) =>
        {
            context.Response.Headers.ContentSecurityPolicy = "default-src 'self'";
            return next(context);
        });
        _app.MapLayeredConfig("/ops/config");
        await _app.StartAsync();

        var url = _app.Urls.Single() + "/ops/config";
        _page = await chromium.Browser.NewPageAsync(new() { BypassCSP = allowsAxe });
        _page.Console += (_, message) => _complaints.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        _page.PageError += (_, error) => _complaints.Add(error);
        _page.Request += (_, request) => _complaints.AddRange(request.Url.StartsWith(url, StringComparison.Ordinal) ? [] : [request.Url]);
        await _page.GotoAsync(url);
    }

    private sealed record Shop(string Name, Server Server, Database Database)
    {
        public Dictionary<string, string> Labels { get; init; } = [];
    }

    private sealed record Server([RequiresRestart, Range(1, 65535)] int Port = 80)
    {
        public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

        public int MaxBody { get; init; } = 1024;
    }

    private sealed record Database(string Host, string Password, int Pool = 10);
}
