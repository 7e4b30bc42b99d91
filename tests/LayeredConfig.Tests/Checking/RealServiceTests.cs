using System.Text.RegularExpressions;
using LayeredConfig.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Xunit.Abstractions;

namespace LayeredConfig.Tests.Checking;

/// <summary>A service of real packages, none of whose options the library binds.</summary>
public sealed class RealServiceTests(ITestOutputHelper output) : IDisposable
{
    private static readonly string Clean = File.ReadAllText(Path.Combine(Repository, "tests", "LayeredConfig.Service", "appsettings.json"));

    // Any name may stand in the place of these.
    private static readonly string[] FreeKeys =
        ["Microsoft.AspNetCore", "Public", "System", "Application", "images", "store", "first", "Search", "Checkout", "PathRemovePrefix"];

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task The_clean_file_gives_no_warning(bool checksAll, bool isGenerated) =>
        Assert.Equal("", await Start(Clean.Replace("\"Banner\"", "\"Footer\": \"read in a request\", \"Banner\""), checksAll, isGenerated));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Nineteen_in_twenty_mistyped_names_are_reported_at_their_line(bool isGenerated)
    {
        var names = Regex.Matches(Clean, "\"([\\w.]+)\":").Select(match => match.Groups[1]).Where(name => !FreeKeys.Contains(name.Value)).ToList();
        var missed = new List<string>();
        foreach (var (turn, name) in names.Index())
        {
            var typo = Mistype(name.Value, turn);
            var line = Clean.AsSpan(0, name.Index).Count('\n') + 1;
            var report = await Start(Clean.Remove(name.Index, name.Length).Insert(name.Index, typo), checksAll: true, isGenerated);
            if (!Regex.IsMatch(report, $@"appsettings\.json\({line},\d+\): .*{typo}")) missed.Add($"{typo} ({line})");
        }

        output.WriteLine($"{names.Count - missed.Count} of {names.Count} were reported. Missed: {string.Join(", ", missed)}");
        Assert.True(missed.Count * 20 <= names.Count, $"Of {names.Count}: {string.Join(", ", missed)}");
    }

    [Theory]
    [InlineData("\"Orders\"", "\"Ordres\"", "(8,26): warning LC3001: unknown key 'ConnectionStrings.Ordres'; did you mean 'ConnectionStrings.Orders'?")]
    [InlineData("\"ConnectionStrings\"", "\"ConnectionString\"", "did you mean 'ConnectionStrings'?")]
    [InlineData("\"Banner\"", "\"Baner\"", "unknown key 'Baner'; did you mean 'Banner'?")]
    [InlineData("\"AllowedHosts\"", "\"AllowedHost\"", "did you mean 'AllowedHosts'?")]
    [InlineData("\"MinimumLevel\"", "\"MinimunLevel\"", "did you mean 'Serilog.MinimumLevel'?")]
    [InlineData("\"UseTls\"", "\"use-tls\"", "did you mean 'Mail.UseTls'?")]
    public async Task The_line_alone_warns_of_a_near_miss_and_starts(string name, string typo, string expected)
    {
        var report = await Start(Clean.Replace(name, typo), checksAll: false);
        Assert.StartsWith("Warning: appsettings.json", report);
        Assert.Contains(expected, report);
        Assert.DoesNotContain("hunter2", report);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_failure_is_in_one_report_at_its_line(bool isGenerated)
    {
        var broken = Clean.Replace("587", "99999").Replace("4711", "\"47x11\"").Replace("\"00:00:20\"", "\"soon\"")
            .Replace("\"RequiredLength\": 12", "\"RequiredLength\": \"long\"").Replace("\"SaveToken\": true", "\"SaveToken\": \"ja\"").Replace("2525", "true");
        await using var app = Build(broken, checksAll: true, isGenerated, out _);
        var refusal = await Assert.ThrowsAsync<ConfigException>(() => app.StartAsync());
        string[] expected =
        [
            "LC2001 Authentication.Schemes.Bearer.SaveToken 16", "LC2001 Identity.Password.RequiredLength 20",
            "LC4001 Mail.Port 55", "LC2001 Mail.Timeout 57", "LC2001 Mail.Pin 58", "LC2001 BackupMail.Port 61",
        ];
        Assert.Equal(expected, refusal.Diagnostics.Select(problem => $"{problem.Code} {problem.Key} {problem.Origin.Line}"));
        Assert.DoesNotContain("47x11", refusal.Message);
    }

    [Fact]
    public async Task A_reload_that_would_break_other_options_is_refused()
    {
        await using var app = Build(Clean, checksAll: true, isGenerated: false, out _);
        await app.StartAsync();
        var (mail, monitor) = (app.Services.GetRequiredService<IOptionsMonitor<MailOptions>>(), app.Services.GetRequiredService<ConfigMonitor>());
        string? Reload(string text)
        {
            _box.Write("appsettings.json", text);
            ((IConfigurationRoot)app.Configuration).Reload();
            return monitor.LastRejection?.Diagnostics.Single().Code;
        }

        Assert.Equal(("LC2001", 587), (Reload(Clean.Replace("587", "\"x\"")), mail.CurrentValue.Port));
        Assert.Equal(("LC4001", 587), (Reload(Clean.Replace("587", "0")), mail.CurrentValue.Port));
        Assert.Equal(("LC3001", 587), (Reload(Clean.Replace("\"Port\": 587", "\"Prot\": 587")), mail.CurrentValue.Port));
        Assert.Equal((null, 465), (Reload(Clean.Replace("587", "465")), mail.CurrentValue.Port));
    }

    [Theory]
    [InlineData("line", "587", "0", "appsettings.json(55,13): error LC4001: Mail.Port")]
    [InlineData("line", "587", "\"x\"", "appsettings.json(55,13): error LC2001: Mail.Port: 'x' is not a value of the type Int32")]
    [InlineData("line", "\"Url\"", "\"Address\"", "error LC4003: Kestrel.Endpoints.Public.Url")]
    [InlineData("all", "\"Host\": \"mail.test\",", "", "appsettings.json(53,3): error LC4001: Mail.Host: The Host field is required.")]
    public void Check_config_refuses_what_a_start_would(string mode, string before, string after, string expected)
    {
        _box.Write("appsettings.json", Clean.Replace(before, after));
        Assert.NotEqual(0, _box.Run(Processes.Service, "", $"SERVICE_MODE={mode}").ExitCode);
        var outcome = _box.Run(Processes.Service, "--check-config", $"SERVICE_MODE={mode}");
        Assert.Contains(expected, outcome.Error);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
    }

    [Fact]
    public void Check_config_lists_what_nothing_has_read_and_opens_no_port()
    {
        using var taken = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        taken.Start();
        _box.Write("appsettings.json", Clean.Replace("127.0.0.1:0", $"{taken.LocalEndpoint}").Replace("\"Banner\"", "\"Legacy\": { \"A\": 1 }, \"Banner\""));
        var outcome = _box.Run(Processes.Service, "--check-config", "SERVICE_MODE=all");
        Assert.Equal((0, "The configuration is valid.\n"), (outcome.ExitCode, outcome.Output));
        Assert.Equal(["warning LC3012: nothing has read the key 'Legacy'"], Regex.Matches(outcome.Error, "warning [^;]*").Select(match => match.Value));
    }

    [Fact]
    public void Variables_and_flags_are_judged_but_not_those_of_a_build_machine_or_a_pod()
    {
        string[] ordinary =
        [
            "CI=true", "GITHUB_ACTIONS=true", "RUNNER_OS=Linux", "BUILD_ID=7", "HOSTNAME=pod-1", "LOGNAME=ci", "LOG_LEVEL=debug", "URL=x", "HTTP_PORT=80",
            "KUBERNETES_PORT=tcp://10.0.0.1:443", "MAIL=/var/mail/ci", "MAIL_PORT=tcp://10.0.0.2:25", "MAIL_SERVICE_HOST=10.0.0.2", "BANNERS=2",
            "DOTNET_VERSION=10", "DOTNET_RUNNING_IN_CONTAINER=true", "ASPNETCORE_VERSION=10", "IDENTITY_ENDPOINT=x", "ALLOWED_HOSTS=x", "npm_config_user__agent=x",
        ];
        _box.Write("appsettings.json", Clean);
        var outcome = _box.Run(Processes.Service, "--Mail:Tiemout=00:00:05", [.. ordinary, "ConnectionStrings__Ordrs=hunter2", "BANNNER=x"]);
        string[] expected =
        [
            "unknown option '--Mail:Tiemout'; did you mean '--Mail:Timeout'?",
            "unknown variable 'BANNNER'; did you mean 'BANNER'?",
            "unknown variable 'ConnectionStrings__Ordrs'; did you mean 'ConnectionStrings__Orders'?",
        ];
        Assert.Equal(expected, Regex.Matches(outcome.Output, "unknown .*").Select(match => match.Value).Order(StringComparer.Ordinal));
        Assert.Equal(0, outcome.ExitCode);
    }

    [Fact]
    public void A_crash_before_the_start_is_followed_by_the_near_miss_that_caused_it()
    {
        _box.Write("appsettings.json", Clean.Replace("\"Match\"", "\"Macth\""));
        var outcome = _box.Run(Processes.Service, "", "SERVICE_MODE=all");
        Assert.Contains("did you mean 'ReverseProxy.Routes.images.Match'?", outcome.Error);
    }

    // In turn: two letters swapped, one left out, one doubled, and one wrong.
    private static string Mistype(string name, int turn)
    {
        var at = name.Length / 2;
        return (turn % 4) switch
        {
            0 when name[at] != name[at - 1] => $"{name[..(at - 1)]}{name[at]}{name[at - 1]}{name[(at + 1)..]}",
            1 => name.Remove(at, 1),
            2 => name.Insert(at, name[at..(at + 1)]),
            _ => name.Remove(at, 1).Insert(at, "z"),
        };
    }

    // All that the library says, in its log or its exception.
    private async Task<string> Start(string settings, bool checksAll, bool isGenerated = false)
    {
        WebApplication app;
        LibraryLog log;
        try
        {
            app = Build(settings, checksAll, isGenerated, out log);
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException)
        {
            // A package has thrown before the host could start. What the library then prints takes a process to see.
            return _box.Run(Processes.Service, "", "SERVICE_MODE=all").Error;
        }

        await using (app)
        {
            var failure = await Record.ExceptionAsync(() => app.StartAsync());
            return failure is ConfigException ? failure.Message : string.Join('\n', log.All);
        }
    }

    private WebApplication Build(string settings, bool checksAll, bool isGenerated, out LibraryLog log)
    {
        _box.Write("appsettings.json", settings);
        var builder = WebApplication.CreateBuilder(["--hostBuilder:reloadConfigOnChange=false", $"--contentRoot={_box.Root}"]);
        builder.AddLayeredConfig(checksAll ? config => config.CheckAllOptions() : null);
        builder.Logging.AddProvider(log = new LibraryLog()).AddFilter<Microsoft.Extensions.Logging.Console.ConsoleLoggerProvider>(_ => false);
        return Shop.Build(builder, isGenerated);
    }
}
