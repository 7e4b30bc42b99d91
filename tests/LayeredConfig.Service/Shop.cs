using System.ComponentModel.DataAnnotations;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Http.Resilience;
using Microsoft.Extensions.Options;
using Microsoft.FeatureManagement;
using Serilog;
using Serilog.Settings.Configuration;

namespace LayeredConfig.Service;

public sealed class MailOptions
{
    /// <summary>The server that takes the shop's mail.</summary>
    [Required]
    public string? Host { get; set; }

    [Range(1, 65535)]
    public int Port { get; set; } = 25;

    public bool UseTls { get; set; }

    public TimeSpan Timeout { get; set; }

    [Secret]
    public int Pin { get; set; }

    public MailPriority Priority { get; set; }

    public int Retries { get; set; } = 3;

    public List<Recipient> Copies { get; set; } = [];
}

public enum MailPriority
{
    Normal,
    Bulk,
}

public sealed class Recipient
{
    public string? Address { get; set; }

    public bool IsBlind { get; set; }
}

public static class Shop
{
    public static WebApplication Build(WebApplicationBuilder builder, bool isGenerated)
    {
        var (services, configuration) = (builder.Services, builder.Configuration);
        if (isGenerated) BindGenerated(services, configuration);
        else BindByReflection(services, configuration);

        services.AddOptions<MailOptions>().ValidateDataAnnotations().ValidateOnStart();
        services.AddAuthentication().AddJwtBearer();
        services.AddAuthorization();
        services.AddHttpClient("payments").AddStandardResilienceHandler().Configure(configuration.GetSection("Resilience"));
        services.AddFeatureManagement();
        services.AddReverseProxy().LoadFromConfig(configuration.GetSection("ReverseProxy"));

        var sinks = new ConfigurationReaderOptions(ConfigurationAssemblySource.UseLoadedAssemblies);
        services.AddSingleton<Serilog.ILogger>(new LoggerConfiguration().ReadFrom.Configuration(configuration, sinks).CreateLogger());

        var orders = configuration.GetConnectionString("Orders");
        var banner = configuration["Banner"];
        services.AddScoped(_ => new System.Data.Common.DbConnectionStringBuilder { ConnectionString = configuration.GetConnectionString("Reports") });
        var app = builder.Build();
        app.MapGet("/", (IOptions<MailOptions> mail) => $"{banner} {orders?.Length} {mail.Value.Host} {configuration["Footer"]}");
        app.MapReverseProxy();
        return app;
    }

    private static void BindGenerated(IServiceCollection services, ConfigurationManager configuration)
    {
        services.Configure<MailOptions>(configuration.GetSection("Mail"));
        services.Configure<MailOptions>("backup", configuration.GetSection("BackupMail"));
        services.Configure<IdentityOptions>(configuration.GetSection("Identity"));
        services.Configure<KestrelServerOptions>(options => configuration.GetSection("Kestrel:Limits").Bind(options.Limits));
    }

    private static void BindByReflection(IServiceCollection services, ConfigurationManager configuration)
    {
        Configure<MailOptions>("", "Mail");
        Configure<MailOptions>("backup", "BackupMail");
        Configure<IdentityOptions>("", "Identity");
        services.Configure<KestrelServerOptions>(options => Bind("Kestrel:Limits", options.Limits));

        // The generator cannot see through a type parameter, and leaves these calls to the reflection binder.
        void Configure<T>(string name, string section)
            where T : class => services.Configure<T>(name, configuration.GetSection(section));
        void Bind<T>(string section, T options) => configuration.GetSection(section).Bind(options);
    }
}
