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
            services.Insert(0, ServiceDescriptor.Singleton<IHostedService, StartupCheck>(StartupCheck.Run));
        }

        foreach (var binding in live.Plan.Bindings) binding.Register(services);

        // A web host keeps a second environment object, which must follow a corrected name too.
        foreach (var service in services)
        {
            if (service is { IsKeyedService: false, ImplementationInstance: IHostEnvironment environment } && live.CorrectedEnvironment is { } name)
                environment.EnvironmentName = name;
        }
    }

    private sealed class StartupCheck : IHostedService
    {
        public static StartupCheck Run(IServiceProvider services)
        {
            _ = services.GetRequiredService<ConfigMonitor>().Current;
            return new StartupCheck();
        }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
