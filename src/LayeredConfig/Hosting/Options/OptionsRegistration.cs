using LayeredConfig.Reloading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Hosting;

/// <summary>Puts a configuration's options into a host's services.</summary>
internal static class OptionsRegistration
{
    /// <param name="services">The host's services.</param>
    /// <param name="session">The host's configuration.</param>
    /// <param name="bindsFirst">Binding goes before every <c>Configure</c> callback, and not after those registered so far.</param>
    public static void Add(IServiceCollection services, RootState session, bool bindsFirst = false)
    {
        if (!services.Any(service => service.ServiceType == typeof(CurrentSnapshot))) AddFollower(services, session);
        var plan = session.Installation.Plan;
        foreach (OptionsBinding binding in plan.Bindings)
        {
            binding.Register(services, bindsFirst);
            if (plan.Schema.CanSave) binding.RegisterWritable(services);
        }

        if (session.Installation.Facts.CorrectedEnvironment is { } name) CorrectEnvironments(services, name);
    }

    private static void AddFollower(IServiceCollection services, RootState session)
    {
        var isHookedToBuild = TryHookToBuild(services, session);
        services.AddOptions();
        services.AddSingleton(provider => new CallbackScope(provider));
        services.AddSingleton(provider =>
        {
            var follower = new CurrentSnapshot(session, new ContainerOptions(provider.GetRequiredService<CallbackScope>().Services));
            if (!isHookedToBuild) session.Govern(follower);
            return follower;
        });
        services.AddSingleton(provider => new ConfigMonitor(provider.GetRequiredService<CurrentSnapshot>()));
        services.AddTransient(provider => provider.GetRequiredService<ConfigMonitor>().Current);

        // A host makes all its services before it starts any, so the first to be made is the earliest place to fail.
        services.Insert(0, ServiceDescriptor.Singleton<IHostedService, StartupCheck>(StartupCheck.Run));
    }

    // Only the host's own container makes an IHost, which tells it from those that the app builds early.
    private static bool TryHookToBuild(IServiceCollection services, RootState session)
    {
        var stock = services.LastOrDefault(service => service.ServiceType == typeof(IHost) && !service.IsKeyedService);
        if (stock?.ImplementationFactory is not { } createHost) return false;
        services[services.IndexOf(stock)] = ServiceDescriptor.Describe(typeof(IHost), BuildHost, stock.Lifetime);
        return true;

        object BuildHost(IServiceProvider provider)
        {
            CoverLaterProviders(session);
            var follower = provider.GetRequiredService<CurrentSnapshot>();
            session.Govern(follower);
            var host = createHost(provider);
            StartLogging(follower, provider);
            return host;
        }
    }

    // From above the later providers, the merged tree shows their values only once those have been validated.
    private static void CoverLaterProviders(RootState session)
    {
        var installation = session.Installation;
        if (installation.Builder is not IConfigurationRoot || installation.Plan.Bindings.Length == 0) return;
        if (installation.Builder.Sources.LastOrDefault() is not MergedProviderSource)
            installation.Builder.Add(new MergedProviderSource(installation, isFromCall: false));
    }

    // Not before the host is made: a logging provider may need options, and would then be made twice.
    private static void StartLogging(CurrentSnapshot follower, IServiceProvider provider)
    {
        if (provider.GetService<ILoggerFactory>() is { } loggers) follower.Log.SendTo(loggers.CreateLogger(ConfigLog.Category));
        follower.Announce();
    }

    // A web host keeps a second environment object, which must follow a corrected name too.
    private static void CorrectEnvironments(IServiceCollection services, string name)
    {
        foreach (var service in services)
        {
            if (service is { IsKeyedService: false, ImplementationInstance: IHostEnvironment environment }) environment.EnvironmentName = name;
        }
    }

    private sealed class StartupCheck : IHostedService
    {
        public static StartupCheck Run(IServiceProvider services)
        {
            var follower = services.GetRequiredService<CurrentSnapshot>();
            if (!follower.Log.IsOpen) StartLogging(follower, services);
            follower.Finish();
            return new StartupCheck();
        }

        public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
