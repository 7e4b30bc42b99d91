using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>Puts a live configuration into a host's services.</summary>
internal static class OptionsRegistration
{
    public static void Add(IServiceCollection services, LiveConfig live)
    {
        if (!services.Any(service => service.ServiceType == typeof(ConfigMonitor)))
        {
            services.AddOptions();
            services.AddSingleton(provider => new ConfigMonitor(live.Attach(provider)));
            services.AddTransient(provider => provider.GetRequiredService<ConfigMonitor>().Current);

            // A host makes all its services before it starts any, so the first to be made is the earliest place to fail.
            services.Insert(0, ServiceDescriptor.Singleton<IHostedService, StartupCheck>(provider => new StartupCheck(provider.GetRequiredService<EffectiveConfig>())));
        }

        foreach (var binding in live.Plan.Bindings) binding.Register(services);

        // A web host keeps a second environment object, which must follow a corrected name too.
        foreach (var service in services)
        {
            if (service is { IsKeyedService: false, ImplementationInstance: IHostEnvironment environment } && live.CorrectedEnvironment is { } name) environment.EnvironmentName = name;
        }
    }

    private sealed class StartupCheck(EffectiveConfig validated) : IHostedService
    {
        public readonly EffectiveConfig Validated = validated;

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
