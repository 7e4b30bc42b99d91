using System.Net;
using System.Net.Sockets;

namespace LayeredConfig.Tests.Programs.Outside;

/// <summary>How the tool starts each kind of app, and how far it lets it run.</summary>
public sealed class AppKindTests
{
    private const string Mistakes = "{\"Mail\": {\n\"Hots\": \"a\",\n\"Port\": \"smtp\"\n}}";

    private const string Worker = """
        var builder = Host.CreateApplicationBuilder(args);
        builder.Services.AddOptions<Mail>().BindConfiguration("Mail");
        builder.Build().Run();
        """ + PlainApp.MailOptions;

    private const string WithStartup = """
        using Microsoft.AspNetCore.Hosting;
        Host.CreateDefaultBuilder(args).ConfigureWebHostDefaults(web => web.UseStartup<Startup>()).Build().Run();
        sealed class Startup(IConfiguration configuration)
        {
            public void ConfigureServices(IServiceCollection services) => services.Configure<Mail>(configuration.GetSection("Mail"));
            public void Configure(IApplicationBuilder app) { }
        }
        """ + PlainApp.MailOptions;

    private const string OldWebHost = """
        using Microsoft.AspNetCore.Hosting;
        #pragma warning disable ASPDEPR008
        Microsoft.AspNetCore.WebHost.CreateDefaultBuilder(args).Configure((context, _) => context.Configuration.GetSection("Mail").Get<Mail>()).Build().Run();
        """ + PlainApp.MailOptions;

    private const string NoHost = """
        File.WriteAllText("ran", "");
        new ConfigurationBuilder().AddJsonFile("appsettings.json").Build().GetSection("Mail").Get<Mail>();
        """ + PlainApp.MailOptions;

    [UnixTheory]
    [InlineData(PlainApp.Web, false)]
    [InlineData(Worker, false)]
    [InlineData(WithStartup, false)]
    [InlineData(OldWebHost, true)]
    [InlineData(NoHost, true)]
    public void Each_kind_of_app_has_its_mistakes_found_and_a_good_file_passed(string code, bool isOnlyRead)
    {
        using var app = new PlainApp(code, Mistakes);
        Assert.Equal(["appsettings.json:2 LC3001", "appsettings.json:3 LC2001"], app.Findings());

        app.Box.Write("appsettings.json", """{"Mail": {"Host": "a", "Port": 25}}""");
        var outcome = app.Check("--strict");
        Assert.Equal((0, isOnlyRead), (outcome.ExitCode, outcome.Output.Contains("Not checked: anything but the keys that the code names", StringComparison.Ordinal)));
        Assert.False(File.Exists(app.Box["ran"]));
    }

    [UnixFact]
    public void No_code_after_the_build_runs_and_no_port_is_opened()
    {
        // An app that tried to listen here would fail.
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        using var app = new PlainApp("""
            var builder = WebApplication.CreateBuilder(args);
            builder.Services.AddHostedService<Job>();
            AppDomain.CurrentDomain.ProcessExit += (_, _) => File.AppendAllText("ran", "exit;");
            File.AppendAllText("ran", "before;");
            var app = builder.Build();
            File.AppendAllText("ran", "migration;");
            try { app.Run(); } catch (IOException) { File.AppendAllText("ran", "port;"); }
            sealed class Job : BackgroundService
            {
                public override Task StartAsync(System.Threading.CancellationToken token) => File.AppendAllTextAsync("ran", "job;");
                protected override Task ExecuteAsync(System.Threading.CancellationToken token) => Task.CompletedTask;
            }
            """, $$"""{"Urls": "http://{{taken.LocalEndpoint}}"}""");
        string StepsOf(Func<Outcome> run)
        {
            File.Delete(app.Box["ran"]);
            Assert.Equal(0, run().ExitCode);
            return File.ReadAllText(app.Box["ran"]);
        }

        Assert.Equal("before;migration;job;port;exit;", StepsOf(() => app.Box.Run(app.Box["app.dll"], "")));
        Assert.Equal("before;", StepsOf(() => app.Check()));
        Assert.Equal("before;migration;", StepsOf(() => app.Check("--until start")));
    }

    [UnixFact]
    public void The_app_is_not_told_of_a_change_when_the_check_listens_above_its_last_source()
    {
        using var app = new PlainApp("""
            var builder = WebApplication.CreateBuilder(args);
            builder.Configuration.AddEnvironmentVariables();
            builder.Services.AddLogging(logging => logging.Services.AddSingleton<ILoggerProvider>(services =>
            {
                services.GetRequiredService<IConfiguration>().GetReloadToken().RegisterChangeCallback(_ => File.WriteAllText("told", ""), null);
                return Microsoft.Extensions.Logging.Abstractions.NullLoggerProvider.Instance;
            }));
            builder.Build().Run();
            """, """{"Logging": {"LogLevel": {"Default": "Verbose"}}}""");
        Assert.Contains("appsettings.json:1 LC2001", app.Findings());
        Assert.False(File.Exists(app.Box["told"]));
    }

    [UnixFact]
    public void An_app_that_uses_the_library_is_checked_with_its_own_set_up()
    {
        using var box = new Sandbox();
        CopyBuilt(Processes.Cluster, box);

        Assert.Equal(0, box.Run(Processes.Tool, "check Cluster.dll --strict").ExitCode);

        box.Write("cluster.ini", "name = a\n[slave]\naddress = b\nprot = 1\n");
        var outcome = box.Run(Processes.Tool, "check Cluster.dll");
        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith("cluster.ini(4,1): error LC3001", outcome.Output);
    }

    [UnixFact]
    public void An_app_that_uses_the_library_finds_its_other_packages()
    {
        using var box = new Sandbox();
        CopyBuilt(Processes.Service, box);
        File.Copy(Path.Combine(Repository, "tests", "LayeredConfig.Service", "appsettings.json"), box["appsettings.json"], overwrite: true);
        var outcome = box.Run(Processes.Tool, "check LayeredConfig.Service.dll --strict");
        Assert.Equal(0, outcome.ExitCode);

        Assert.Contains("MailOptions", outcome.Output);
    }

    [UnixTheory]
    [InlineData("Stagng", 1)]
    [InlineData("staging", 1)]
    [InlineData("Staging2", 0)]
    public void A_slip_for_an_environment_is_a_warning(string name, int exitCode)
    {
        using var app = new PlainApp(PlainApp.Web);
        app.Box.Write("appsettings.Staging.json", "{}");
        Assert.Equal(exitCode, app.Check($"--strict --environment {name}").ExitCode);
    }

    [UnixFact]
    public void The_callers_variables_are_left_out_and_a_shared_mistake_is_printed_once()
    {
        using var app = new PlainApp(PlainApp.Web, """{"Mail": {"Timeout": 30}}""");
        app.Box.Write("appsettings.Staging.json", "{}");
        app.Box.Write("appsettings.Test.json", """{"Mail": {"Port": 1}}""");
        var outcome = app.Check("", "Mail__Port=smtp", "Mail__Timeout=00:00:01", "ASPNETCORE_ENVIRONMENT=Other");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Single(outcome.Output.Split('\n'), line => line.Contains(" LC", StringComparison.Ordinal));
        Assert.Contains("2 environments (Staging, Test)", outcome.Output);
        Assert.Equal(1, app.Check("--strict").ExitCode);
        Assert.Equal(0, app.Check("--strict --allow Mail:Timeout").ExitCode);
    }

    private static void CopyBuilt(string program, Sandbox box)
    {
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(program)!)) File.Copy(file, box[Path.GetFileName(file)]);
    }
}
