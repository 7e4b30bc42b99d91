using System.Diagnostics;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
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
        if (!Assumptions.HasBasePath(installation.Setup.Builder) || !LacksServices(installation)) return;
        if (Interlocked.Exchange(ref _isListening, 1) == 0) DiagnosticListener.AllListeners.Subscribe(new HostDiscovery());
    }

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == Assumptions.HostListener) value.Subscribe(this);
    }

    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (value is { Key: Assumptions.HostBuilding, Value: IHostBuilder builder }) builder.ConfigureServices(Register);
        if (value is { Key: Assumptions.HostBuilt, Value: IHost host }) WarnOfUnregistered(host.Services);
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    private static bool LacksServices(Installation installation) => installation.Setup is { HasServices: false, Plan.Bindings.Length: > 0 };

    private static Installation? InstallationWithoutServices(IConfiguration? configuration)
    {
        var provider = (configuration as IConfigurationRoot)?.Providers.OfType<OwnProvider>().LastOrDefault();
        return provider?.Source.Owner is Installation installation && LacksServices(installation) ? installation : null;
    }

    private static IEnumerable<OptionsBinding> BindingsOf(Installation installation) => installation.Setup.Plan.Bindings.Cast<OptionsBinding>();

    // An app that binds one of the types with the stock binder is left as it is.
    private static void Register(HostBuilderContext context, IServiceCollection services)
    {
        if (InstallationWithoutServices(context.Configuration) is not { } installation || installation.Setup.Builder != context.Configuration) return;
        if (BindingsOf(installation).Any(binding => services.Any(service => service.ServiceType == binding.ChangeTokenSourceType))) return;
        installation.HasServices = true;
        OptionsRegistration.Add(services, installation, context.Configuration, bindsFirst: true);
    }

    private static void WarnOfUnregistered(IServiceProvider services)
    {
        if (InstallationWithoutServices(services.GetService<IConfiguration>()) is not { } installation) return;
        var report = new Report();
        foreach (var binding in BindingsOf(installation).Where(binding => services.GetService(binding.ChangeTokenSourceType) is null))
            report.Add(Problem.OptionsNotRegistered(binding.Model.Type.Name));
        var log = new ConfigLog();
        log.SendTo(services.GetRequiredService<ILoggerFactory>().CreateLogger(ConfigLog.Category));
        log.Warn(report.ToDiagnostics());
    }
}
