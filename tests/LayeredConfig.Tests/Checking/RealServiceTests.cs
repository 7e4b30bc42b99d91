using System.Text.Json;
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

    private static readonly string[] OrdinaryVariables =
    [
        "CI=true", "GITHUB_ACTIONS=true", "RUNNER_OS=Linux", "BUILD_ID=7", "HOSTNAME=pod-1", "LOGNAME=ci", "LOG_LEVEL=debug", "URL=x", "HTTP_PORT=80",
        "KUBERNETES_PORT=tcp://10.0.0.1:443", "MAIL=/var/mail/ci", "MAIL_PORT=tcp://10.0.0.2:25", "MAIL_SERVICE_HOST=10.0.0.2", "BANNERS=2",
        "DOTNET_VERSION=10", "DOTNET_RUNNING_IN_CONTAINER=true", "ASPNETCORE_VERSION=10", "IDENTITY_ENDPOINT=x", "ALLOWED_HOSTS=x", "npm_config_user__agent=x",
    ];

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
            var typo = Mistake.Mistype(name.Value, turn);
            var line = Clean.AsSpan(0, name.Index).Count('\n') + 1;
            var report = await Start(Clean.Remove(name.Index, name.Length).Insert(name.Index, typo), checksAll: true, isGenerated);
            if (!Regex.IsMatch(report, $@"appsettings\.json\({line},\d+\): .*{typo}")) missed.Add($"{typo} ({line})");
        }

        output.WriteLine($"{names.Count - missed.Count} of {names.Count} were reported. Missed: {string.Join(", ", missed)}");
        Assert.True(missed.Count * 20 <= names.Count, $"Of {names.Count}: {string.Join(", ", missed)}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Nine_in_ten_mistakes_of_every_day_are_reported_at_their_line_with_what_to_write(bool isGenerated)
    {
        // Each binder has every other one, unless the tests are to run longer.
        var mistakes = Mistake.AllIn(Clean).Where((_, turn) => Rounds > 1 || turn % 2 == (isGenerated ? 1 : 0)).ToList();
        var missed = new List<Mistake>();
        foreach (var mistake in mistakes)
        {
            var report = await Start(mistake.Settings, checksAll: true, isGenerated, mistake.Variable);
            if (mistake.IsNamedIn(report)) continue;
            missed.Add(mistake);
            output.WriteLine($"Missed: {mistake.Kind}, {mistake.Variable ?? mistake.Label}: {report.Split('\n')[0]}");
        }

        output.WriteLine($"{mistakes.Count - missed.Count} of {mistakes.Count} were reported.");
        Assert.InRange(missed.Count, 0, mistakes.Count / 10);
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
    [InlineData("line", "587", "\"x\"", "appsettings.json(55,13): error LC2001: Mail.Port: 'x' is not in the form that the program reads")]
    [InlineData("all", "587", "\"x\"", "appsettings.json(55,13): error LC2001: Mail.Port: 'x' is not a whole number")]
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
    public void Check_config_lists_what_it_could_not_judge_and_opens_no_port()
    {
        using var taken = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        taken.Start();
        _box.Write("appsettings.json", Clean.Replace("127.0.0.1:0", $"{taken.LocalEndpoint}").Replace("\"Banner\"", "\"Legacy\": { \"A\": 1 }, \"Banner\""));
        var outcome = _box.Run(Processes.Service, "--check-config", "SERVICE_MODE=all");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.StartsWith("The configuration is valid.\n", outcome.Output);
        Assert.Contains("Not checked: 1 key (Legacy)", outcome.Output);
    }

    [Theory]
    [InlineData("all")]
    [InlineData("observe-all-reflection")]
    public void The_clean_service_passes_strict_with_keys_that_are_read_later_and_the_variables_of_a_build_machine_or_a_pod(string mode)
    {
        _box.Write("appsettings.json", Clean.Replace("\"Banner\"", "\"Footer\": \"x\", \"Banner\"").Replace("\"Orders\"", "\"Reports\": \"Host=r\", \"Orders\""));
        var outcome = _box.Run(Processes.Service, "--check-config=strict", [.. OrdinaryVariables, $"SERVICE_MODE={mode}"]);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Contains("Not checked: 2 keys (ConnectionStrings.Reports, Footer)", outcome.Output.Replace("Footer, ConnectionStrings.Reports", "ConnectionStrings.Reports, Footer"));
    }

    [Theory]
    [InlineData("all")]
    [InlineData("observe-all")]
    public void A_route_that_a_mistyped_policy_would_open_fails_only_strict(string mode)
    {
        _box.Write("appsettings.json", Clean.Replace("\"Order\": 1", "\"AuthorisationPolicy\": \"default\""));
        var (plain, strict) = (_box.Run(Processes.Service, "--check-config", $"SERVICE_MODE={mode}"), _box.Run(Processes.Service, "--check-config=strict", $"SERVICE_MODE={mode}"));
        Assert.Equal((0, 2, ""), (plain.ExitCode, strict.ExitCode, strict.Output));
        Assert.Contains("It has 1 warning", plain.Output);
        Assert.Contains("did you mean 'ReverseProxy.Routes.images.AuthorizationPolicy'?", strict.Error);
    }

    [Theory]
    [InlineData("all", "\"Default\": \"Warning\", \"Micro", "\"Default\": \"Info\", \"Micro", "(3,30): error LC2001: Logging.LogLevel.Default: 'Info' is not one of Trace, Debug")]
    [InlineData("observe-all", "\"Default\": \"Warning\", \"Micro", "\"Default\": \"Info\", \"Micro", "(3,30): error LC2001: Logging.LogLevel.Default: 'Info' is not one of Trace, Debug")]
    [InlineData("observe-all", "1000000", "\"1MB\"", "(11,39): error LC2001: Kestrel.Limits.MaxRequestBodySize: '1MB' is not a whole number")]
    [InlineData("line", "\"Order\": 1", "\"Order\": \"one\"", "error LC4003: the program ended before its start was over, after it had read ReverseProxy.Routes.images.Order")]
    public void A_value_that_the_program_crashes_on_fails_the_check_at_its_line(string mode, string before, string after, string expected)
    {
        _box.Write("appsettings.json", Clean.Replace(before, after));
        var outcome = _box.Run(Processes.Service, "--check-config", $"SERVICE_MODE={mode}");
        Assert.Contains(expected, outcome.Error);
        Assert.Equal(2, outcome.ExitCode);
    }

    [Fact]
    public void The_schema_takes_the_clean_file_and_refuses_a_typo_and_a_bad_level()
    {
        _box.Write("appsettings.json", Clean);
        var text = _box.Run(Processes.Service, "--config-schema", "SERVICE_MODE=observe-all").Output;
        var schema = Json.Schema.JsonSchema.FromText(text, new Json.Schema.BuildOptions { SchemaRegistry = new() });
        bool Takes(string settings) => schema.Evaluate(JsonElement.Parse(settings, new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip })).IsValid;
        Assert.True(Takes(Clean));
        Assert.True(Takes("""{"mail": {"HOST": "", "Port": "25"}, "Mail:Retries": 1, "Legacy": 1, "Logging": {"IncludeScopes": false}, "Serilog": {"MinimumLevel": "Debug"}}"""));
        Assert.False(Takes(Clean.Replace("\"UseTls\"", "\"use-tls\"")));
        Assert.False(Takes("""{"Logging": {"Console": {"LogLevel": {"Shop": "Info"}}}}"""));
        Assert.Contains("The server that takes the shop's mail.", text);
        Assert.Contains("maximum number of retries", text);
    }

    [Fact]
    public void The_reference_page_has_the_apps_keys_and_only_those_of_the_frameworks_that_a_file_sets()
    {
        _box.Write("appsettings.json", Clean);
        var page = _box.Run(Processes.Service, "--config-reference", "SERVICE_MODE=all").Output;
        Assert.Contains("| `Mail:Port` | integer, 1 to 65535 | `25` | `Mail__Port` |", page);
        Assert.Contains("| `Mail:Pin` | integer, **secret** |", page);
        Assert.Contains("`Kestrel:Limits:KeepAliveTimeout`", page);
        Assert.DoesNotContain("MaxRequestLineSize", page);
    }

    [Fact]
    public void Variables_and_flags_are_judged_but_not_those_of_a_build_machine_or_a_pod()
    {
        _box.Write("appsettings.json", Clean);
        var outcome = _box.Run(Processes.Service, "--Mail:Tiemout=00:00:05", [.. OrdinaryVariables, "ConnectionStrings__Ordrs=hunter2", "BANNNER=x"]);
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

    // All that the library says, in its log or its exception.
    private async Task<string> Start(string settings, bool checksAll, bool isGenerated = false, string? variable = null)
    {
        WebApplication app;
        LibraryLog log;
        try
        {
            app = Build(settings, checksAll, isGenerated, out log, variable);
        }
        catch (ConfigException refusal)
        {
            return refusal.Message;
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

    private WebApplication Build(string settings, bool checksAll, bool isGenerated, out LibraryLog log, string? variable = null)
    {
        _box.Write("appsettings.json", settings);
        var builder = WebApplication.CreateBuilder(["--hostBuilder:reloadConfigOnChange=false", $"--contentRoot={_box.Root}"]);
        builder.AddLayeredConfig(checksAll ? config => config.CheckAllOptions() : null);
        if (variable is not null) builder.AddLayeredConfig(config => config.AddEnvironment(variables: Variables(variable)));
        builder.Logging.AddProvider(log = new LibraryLog()).AddFilter<Microsoft.Extensions.Logging.Console.ConsoleLoggerProvider>(_ => false);
        return Shop.Build(builder, isGenerated);
    }
}
