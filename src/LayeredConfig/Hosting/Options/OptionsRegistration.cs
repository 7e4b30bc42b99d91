using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>Puts a configuration's options into a host's services.</summary>
internal static class OptionsRegistration
{
    /// <param name="services">The host's services.</param>
    /// <param name="installation">The library's presence on the host's builder.</param>
    /// <param name="configuration">The host's configuration.</param>
    /// <param name="bindsFirst">Binding goes before every <c>Configure</c> callback, and not after those registered so far.</param>
    public static void Add(IServiceCollection services, Installation installation, IConfiguration configuration, bool bindsFirst = false)
    {
        if (!services.Any(service => service.ServiceType == typeof(ContainerOptions))) AddShared(services, installation, configuration);
        var setup = installation.Setup;
        foreach (OptionsBinding binding in setup.Plan.Bindings) binding.Register(services, setup.Plan, bindsFirst);
        if (setup.Plan.Schema.Commands is not null) CommandOptions.Register(services, setup.Plan);
        if (setup.Plan.Options.Length > 0) UnboundSections.Watch(services, setup.Plan);
        StartWatch.ArmIfWanted(services);
        if (setup.Facts.CorrectedEnvironment is { } name) CorrectEnvironments(services, name);
    }

    private static void AddShared(IServiceCollection services, Installation installation, IConfiguration configuration)
    {
        var root = installation.RootOf(configuration);
        var watch = new StartWatch(root.Reads, () => installation.Setup, () => root.Loader.Latest(withAllWrites: false));
        var isHookedToBuild = CheckedHost.TryHook(services, watch, provider => Prepare(provider, installation, configuration, root));
        services.AddSingleton(watch);
        services.AddOptions();
        services.AddSingleton(provider =>
        {
            var container = new ContainerOptions(root, services, provider);
            if (!isHookedToBuild) root.Show(container.Coordinator);
            return container;
        });
        services.AddSingleton(provider => new ConfigMonitor(provider.GetRequiredService<ContainerOptions>().Coordinator));
        services.AddTransient(provider => provider.GetRequiredService<ConfigMonitor>().Current);

        // A host makes all its services before it starts any, so the first to be made is the earliest place to fail.
        if (!isHookedToBuild) services.Insert(0, ServiceDescriptor.Singleton<IHostedService, CheckingService>(provider => CheckingService.Run(provider, root)));
    }

    private static ReloadCoordinator Prepare(IServiceProvider provider, Installation installation, IConfiguration configuration, RootState root)
    {
        installation.TakeOverFileErrors();
        installation.CoverLaterProviders(configuration);
        var coordinator = provider.GetRequiredService<ContainerOptions>().Coordinator;
        root.Show(coordinator);
        coordinator.Wrapped = installation.WrappedCoordinators();
        coordinator.LookForSilentChanges();
        return coordinator;
    }

    // A web host keeps a second environment object, which must follow a corrected name too.
    private static void CorrectEnvironments(IServiceCollection services, string name)
    {
        foreach (var service in services)
        {
            if (service is { IsKeyedService: false, ImplementationInstance: IHostEnvironment environment }) environment.EnvironmentName = name;
        }
    }

    /// <summary>Checks the configuration for a builder whose <see cref="IHost"/> is out of reach.</summary>
    private sealed class CheckingService : IHostedService
    {
        public static CheckingService Run(IServiceProvider services, RootState root)
        {
            var coordinator = services.GetRequiredService<ContainerOptions>().Coordinator;
            CheckedHost.StartLogging(coordinator, services);
            coordinator.CheckBeforeStart();
            root.Reads.EndStart();
            return new CheckingService();
        }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
