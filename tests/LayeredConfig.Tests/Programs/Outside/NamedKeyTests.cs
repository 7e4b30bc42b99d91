namespace LayeredConfig.Tests.Programs.Outside;

/// <summary>What the tool knows of keys that are not read before the host is built.</summary>
public sealed class NamedKeyTests
{
    private const string Requests = """
        var app = WebApplication.CreateBuilder(args).Build();
        app.MapGet("/a", (IConfiguration c) => c["Shop:Title"] + c.GetConnectionString("Orders") + c.GetValue<int>("Paging:Size"));
        app.MapGet("/b", (IConfiguration c) => c.GetSection(Names.Mail).Get<Mail>());
        app.MapGet("/c", async (IConfiguration c) =>
        {
            var section = c.GetSection("Cache");
            await Task.Yield();
            return int.Parse(section["Minutes"]!);
        });
        app.MapGet("/d/{name}", (IConfiguration c, string name) => c[$"Tenants:{name}:Url"]);
        app.Run();
        static class Names { public static readonly string Mail = "Mail"; }
        """ + PlainApp.MailOptions;

    private const string Settings = """
        {
        "Shop": {"Title": "a"},
        "ConnectionStrings": {"Orders": "Data Source=a"},
        "Paging": {"Size": 10},
        "Mail": {"Host": "a", "Timeout": "00:00:05"},
        "Cache": {"Minutes": 5},
        "Tenants": {"first": {"Url": "a"}, "firsts": {"Url": "b"}}
        }
        """;

    private const string Packages = """
        using Serilog;
        using Serilog.Settings.Configuration;
        var builder = WebApplication.CreateBuilder(args);
        Log.Logger = new LoggerConfiguration().ReadFrom.Configuration(builder.Configuration, new ConfigurationReaderOptions(ConfigurationAssemblySource.AlwaysScanDllFiles)).CreateLogger();
        builder.Services.AddReverseProxy().LoadFromConfig(builder.Configuration.GetSection("Proxy"));
        var app = builder.Build();
        app.MapReverseProxy();
        app.Run();
        """;

    private const string PackageSettings = """
        {
        "Serilog": {"Using": ["Serilog.Sinks.Console"], "WriteTo": [{"Name": "Console", "Args": {
        "restrictedToMinimumLevel": "Warning",
        "outputTemplate": "{Message}"}}]},
        "Proxy": {"Routes": {"all": {"Match": {"Path": "/{**rest}"},
        "ClusterId": "shop"}},
        "Clusters": {"shop": {"Destinations": {"one": {"Address": "http://localhost:1"}},
        "LoadBalancingPolicy": "Random"}}}
        }
        """;

    [UnixFact]
    public void Keys_that_only_a_request_reads_are_judged()
    {
        using var app = new PlainApp(Requests, Settings);
        Assert.Empty(app.Findings());

        app.Box.Write("appsettings.json", Settings.Replace("Title", "Titel").Replace("Orders", "Order").Replace("10", "\"ten\"").Replace("\"Host", "\"Server").Replace(": 5", ": \"5m\""));
        Assert.Equal([2, 3, 4, 5, 6], app.Findings().Select(finding => finding["appsettings.json:".Length] - '0'));
    }

    [UnixTheory]
    [InlineData("""{"ConnectionStrings": {"OrdersDb": "a"}}""", "ConnectionStrings.Orders")]
    [InlineData("""{"Minutes": 5}""", "Cache.Minutes")]
    public void A_key_is_taken_for_the_absent_one_that_the_code_wants(string settings, string meant)
    {
        using var app = new PlainApp(Requests, settings);
        Assert.Contains($"did you mean '{meant}'?", app.Check().Output);
    }

    [UnixFact]
    public void A_section_that_is_named_with_colons_is_judged_and_so_is_text_for_a_new_Uri()
    {
        using var app = new PlainApp("""
            var builder = WebApplication.CreateBuilder(args);
            builder.Services.AddOptions<Mail>().BindConfiguration("Shop:Mail");
            builder.Services.AddSingleton(_ => new Uri(builder.Configuration["Shop:Home"]!));
            builder.Build().Run();
            """ + PlainApp.MailOptions, "{\"Shop\": {\n\"Mail\": {\"Hots\": \"a\"},\n\"Home\": \"nowhere\"}}");
        Assert.Equal(["appsettings.json:2 LC3001", "appsettings.json:3 LC2001"], app.Findings());
    }

    [UnixFact]
    public void The_arguments_of_sinks_and_the_routes_of_a_proxy_are_judged()
    {
        using var app = new PlainApp(Packages, PackageSettings);
        Assert.Empty(app.Findings());

        app.Box.Write("appsettings.json", PackageSettings.Replace("outputTemplate", "template").Replace(": \"shop", ": \"shops").Replace("Random", "Fastest"));
        Assert.Equal(["appsettings.json:4 LC3012", "appsettings.json:6 LC4003", "appsettings.json:8 LC4003"], app.Findings());
    }

    [UnixFact]
    public void A_packages_schema_joins_the_catalog()
    {
        using var app = new PlainApp(PlainApp.Web, "{\"Queue\": {\n\"Retires\": 1,\n\"Durable\": \"yes\"}}");
        app.Box.Write("app.deps.json", """
            {"runtimeTarget": {"name": "t"}, "targets": {"t": {"Queue.Client/1.0.0": {}}}, "libraries": {"Queue.Client/1.0.0": {"type": "package", "serviceable": false, "sha512": ""}}}
            """);
        app.Box.Write("packages/queue.client/1.0.0/ConfigurationSchema.json", """
            {"type": "object", "properties": {"Queue": {"type": "object", "properties": {"Retries": {"type": "integer"}, "Durable": {"type": "boolean", "description": "Kept on disk."}}}}}
            """);
        var packages = $"NUGET_PACKAGES={app.Box["packages"]}";
        Assert.Matches(@"(?s)json\(2,.*Queue.Retries.*json\(3,.*not true or false", app.Check("", packages).Output);
        Assert.Contains("Kept on disk.", app.Tool("describe app.dll", packages).Output);
    }
}
