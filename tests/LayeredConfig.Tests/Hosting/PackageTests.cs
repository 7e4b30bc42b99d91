using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.FeatureManagement;
using Serilog;
using Serilog.Events;
using Serilog.Settings.Configuration;
using Yarp.ReverseProxy.Configuration;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Packages that do more with a configuration than read its keys.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("appsettings.json", """{"Serilog": {"MinimumLevel": "Debug"}}""", "Serilog__MinimumLevel__Default=Error", "")]
    [InlineData("appsettings.json", """{"Serilog": {"MinimumLevel": {"Default": "Debug"}}}""", "Serilog__MinimumLevel=Error", "")]
    [InlineData("appsettings.json", """{"Serilog": {"MinimumLevel": "Debug"}}""", "", "--Serilog:MinimumLevel:Default=Error")]
    [InlineData("appsettings.ini", "[Serilog]\nMinimumLevel = Debug", "", "--Serilog:MinimumLevel:Default=Error")]
    [InlineData("own.ini", "[Serilog.MinimumLevel]\nDefault = Debug", "", "--Serilog:MinimumLevel=Error")]
    public void Serilog_takes_its_level_from_the_highest_source(string file, string text, string variables, string args)
    {
        _box.Write(file, text);
        using var app = new Startup(BuilderKind.Web, _box, args).Line(c =>
        {
            c.AddIniFile("own.ini", optional: true);
            if (variables.Length > 0) c.AddEnvironment(null, Variables(variables));
        }).Start();
        using var logger = SerilogFrom(app.Root);
        Assert.Equal((false, true), (logger.IsEnabled(LogEventLevel.Warning), logger.IsEnabled(LogEventLevel.Error)));
    }

    [Fact]
    public void Serilog_keeps_an_enricher_whose_arguments_a_later_file_changes()
    {
        _box.Write("appsettings.json", """{"Serilog": {"Enrich": [{"Name": "WithSite", "Args": {"site": "a"}}]}}""");
        _box.Write("appsettings.Production.json", """{"Serilog": {"Enrich": [{"Args": {"site": "b"}}]}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line().Start();
        var sink = new LastEvent();
        using var logger = SerilogFrom(app.Root, sink);
        logger.Information("hello");
        Assert.Equal("\"b\"", sink.Event!.Properties["Site"].ToString());
    }

    [Theory]
    [InlineData("appsettings.json", "appsettings.Production.json")]
    [InlineData("own.json", "own.Production.json")]
    [InlineData("appsettings.json", "own.json")]
    public async Task FeatureManagement_merges_the_flags_of_each_file_by_name(string lower, string upper)
    {
        _box.Write(lower, """{"feature_management": {"feature_flags": [{"id": "A", "enabled": true}, {"id": "B", "enabled": false}]}}""");
        _box.Write(upper, """{"feature_management": {"feature_flags": [{"id": "C", "enabled": true}, {"id": "B", "enabled": true}]}}""");
        using var app = new Startup(BuilderKind.Application, _box).Line(c => c.AddJsonFile("own.json", optional: true)).Services((services, _) => services
            .Configure<ConfigurationFeatureDefinitionProviderOptions>(options => options.CustomConfigurationMergingEnabled = true)
            .AddFeatureManagement()).Start();
        foreach (var flag in Words("A B C")) Assert.True(await app.Get<IFeatureManager>().IsEnabledAsync(flag), flag);
    }

    [Fact]
    public async Task Yarp_reads_its_routes_from_ini_and_follows_a_reload()
    {
        static string Ini(string path) => $"""
            [ReverseProxy.Routes.all]
            ClusterId = main
            Match:Path = {path}
            Match:Hosts[] = a.test
            [ReverseProxy.Clusters.main.Destinations.one]
            Address = http://127.0.0.1:1/
            """;
        _box.Write("proxy.ini", Ini("/a"));
        using var app = new Startup(BuilderKind.Web, _box).Line(c => c.AddIniFile("proxy.ini").ReloadOnChange())
            .Services((services, configuration) => services.AddReverseProxy().LoadFromConfig(configuration.GetSection("ReverseProxy"))).Start();
        var before = app.Get<IProxyConfigProvider>().GetConfig();
        var changed = new Signals<bool>();
        using var registration = before.ChangeToken.RegisterChangeCallback(_ => changed.Add(true), null);
        Assert.Equal(("/a", "a.test"), (before.Routes.Single().Match.Path, before.Routes.Single().Match.Hosts!.Single()));
        Assert.Equal("http://127.0.0.1:1/", before.Clusters.Single().Destinations!["one"].Address);
        _box.Replace("proxy.ini", Ini("/b"));
        await changed.Next();
        Assert.Equal("/b", app.Get<IProxyConfigProvider>().GetConfig().Routes.Single().Match.Path);
    }

    private static Serilog.Core.Logger SerilogFrom(IConfiguration configuration, LastEvent? sink = null) => new LoggerConfiguration()
        .ReadFrom.Configuration(configuration, new ConfigurationReaderOptions(typeof(SiteEnricher).Assembly)).WriteTo.Sink(sink ?? new LastEvent()).CreateLogger();

    private sealed class LastEvent : Serilog.Core.ILogEventSink
    {
        public LogEvent? Event { get; private set; }

        public void Emit(LogEvent logEvent) => Event = logEvent;
    }
}

/// <summary>A method for Serilog to find by its name in the configuration.</summary>
public static class SiteEnricher
{
    public static LoggerConfiguration WithSite(this Serilog.Configuration.LoggerEnrichmentConfiguration enrich, string site) => enrich.WithProperty("Site", site);
}
