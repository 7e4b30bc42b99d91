using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.ColdStart;

/// <summary>Each way is a method of its own, so a process loads only the assemblies of the one it runs.</summary>
public static class Ways
{
    /// <summary>The least that the stock stack can do: no services, and no validation below the root.</summary>
    public static AppOptions Stock(string[] args)
    {
        var configuration = AddStock(new ConfigurationBuilder(), args).Build();
        using var owner = (IDisposable)configuration;
        var options = configuration.Get<AppOptions>()!;
        Validator.ValidateObject(options, new ValidationContext(options), validateAllProperties: true);
        return options;
    }

    public static AppOptions Layered(string[] args) => EffectiveConfig.Load(args, Configure).Get<AppOptions>();

    public static AppOptions StockHost(string[] args)
    {
        var builder = Host.CreateApplicationBuilder(args);
        AddStock(builder.Configuration, args);
        builder.Services.AddOptions<AppOptions>().Bind(builder.Configuration).ValidateDataAnnotations().ValidateOnStart();
        return Start(builder);
    }

    public static AppOptions LayeredHost(string[] args)
    {
        var builder = Host.CreateApplicationBuilder(args);
        builder.AddLayeredConfig(args, Configure);
        return Start(builder);
    }

    private static void Configure(LayeredConfigBuilder config) =>
        config.SetBasePath(AppContext.BaseDirectory).AddIniFile("app.ini").AddJsonFile("app.json").AddEnvironment("ORDERS_").Bind<AppOptions>();

    private static IConfigurationBuilder AddStock(IConfigurationBuilder builder, string[] args) =>
        builder.SetBasePath(AppContext.BaseDirectory).AddIniFile("app.ini").AddJsonFile("app.json")
            .AddEnvironmentVariables("ORDERS_").AddCommandLine(args);

    private static AppOptions Start(HostApplicationBuilder builder)
    {
        builder.Services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        using var host = builder.Build();
        host.Start();
        return host.Services.GetRequiredService<IOptions<AppOptions>>().Value;
    }
}
