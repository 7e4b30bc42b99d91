using System.Diagnostics;
using LayeredConfig.Diagnostics;
using LayeredConfig.Reloading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Hosting;

/// <summary>
/// For types that were bound on a host's configuration instead of on its builder, where the services are out of reach. Hosts announce
/// their building to diagnostic listeners: at that point the options are registered or, if it is too late, a warning names the right call.
/// </summary>
internal sealed class HostDiscovery : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>
{
    private static int _isListening;

    public static void Listen(Installation installation)
    {
        // Every host gives its configuration a file provider.
        var mayBeOfHost = installation.Builder.Properties.ContainsKey("FileProvider");
        if (!mayBeOfHost || installation.HasServices || installation.Plan.Bindings.Length == 0) return;
        if (Interlocked.Exchange(ref _isListening, 1) == 0) DiagnosticListener.AllListeners.Subscribe(new HostDiscovery());
    }

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == "Microsoft.Extensions.Hosting") value.Subscribe(this);
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (value is { Key: "HostBuilding", Value: IHostBuilder builder }) builder.ConfigureServices(Register);
        if (value is { Key: "HostBuilt", Value: IHost host }) WarnOfUnregistered(host.Services);
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    private static RootState? SessionWithoutServices(IConfiguration? configuration)
    {
        var session = (configuration as IConfigurationRoot)?.Providers.OfType<OwnProvider>().FirstOrDefault()?.Session;
        return session?.Installation is { HasServices: false, Plan.Bindings.Length: > 0 } ? session : null;
    }

    private static IEnumerable<OptionsBinding> BindingsOf(RootState session) => session.Installation.Plan.Bindings.Cast<OptionsBinding>();

    // An app that binds one of the types with the stock binder is left as it is.
    private static void Register(HostBuilderContext context, IServiceCollection services)
    {
        if (context.Configuration is not IConfigurationBuilder || SessionWithoutServices(context.Configuration) is not { } session) return;
        if (BindingsOf(session).Any(binding => services.Any(service => service.ServiceType == binding.ChangeTokenSourceType))) return;
        session.Installation.HasServices = true;
        OptionsRegistration.Add(services, session, bindsFirst: true);
    }

    private static void WarnOfUnregistered(IServiceProvider services)
    {
        if (SessionWithoutServices(services.GetService<IConfiguration>()) is not { } session) return;
        var report = new Report();
        foreach (var binding in BindingsOf(session).Where(binding => services.GetService(binding.ChangeTokenSourceType) is null))
            report.Add(Problem.OptionsNotRegistered(binding.Model.Type.Name));
        var log = new ConfigLog();
        log.SendTo(services.GetRequiredService<ILoggerFactory>().CreateLogger(ConfigLog.Category));
        log.Warn(report.ToDiagnostics());
    }
}
