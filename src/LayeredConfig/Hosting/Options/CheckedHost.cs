using LayeredConfig.Checking;
using LayeredConfig.Framework;
using LayeredConfig.Reloading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace LayeredConfig.Hosting;

/// <summary>The app's host, which first validates the configuration when it is started. No service of the app's has been made by then.</summary>
internal sealed class CheckedHost : IHost, IAsyncDisposable
{
    private readonly IHost _host;
    private readonly ILiveConfig _config;
    private readonly KeyReads _reads;

    private CheckedHost(IHost host, ILiveConfig config, KeyReads reads, IServiceProvider services)
    {
        _reads = reads;
        _host = host;
        _config = config;

        // Not before the host is made: a logging provider may need options, and would then be made twice.
        StartLogging(config, services);
    }

    public IServiceProvider Services => _host.Services;

    /// <summary>
    /// Has the host's own container make this in place of its <see cref="IHost"/>, which tells that container from those that the app builds
    /// early. False for a builder whose host is out of reach.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="watch">Watches the start.</param>
    /// <param name="prepare">Gives the container's configuration, just before the host is made.</param>
    public static bool TryHook(IServiceCollection services, StartWatch watch, Func<IServiceProvider, ILiveConfig> prepare)
    {
        if (Assumptions.HostRegistrationIn(services) is not { ImplementationFactory: { } createHost } stock) return false;
        services[services.IndexOf(stock)] = ServiceDescriptor.Describe(typeof(IHost), BuildHost, stock.Lifetime);
        return true;

        object BuildHost(IServiceProvider provider)
        {
            var config = prepare(provider);
            var host = watch.Guard(() => (IHost)createHost(provider), provider, services);

            // The app may do much between building its host and starting it, such as migrating a database.
            if (watch.Command is { Describes: true } or { ShowsValues: true }) config.Finish();
            return new CheckedHost(host, config, watch.Reads, provider);
        }
    }

    public static void StartLogging(ILiveConfig config, IServiceProvider services)
    {
        config.ReportTo(services.GetService<ILoggerFactory>()?.CreateLogger(ConfigLog.Category) ?? NullLogger.Instance, services);
    }

    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            _config.CheckBeforeStart();
        }
        catch (ConfigException refusal)
        {
            // A service may have no console for the exception to be printed to.
            _config.Log.StartRefused(refusal);
            return Task.FromException(refusal);
        }

        // An async method would have to be compiled at each start.
        var start = _host.StartAsync(cancellationToken);
        return start.IsCompleted ? EndStart(start) : start.ContinueWith(EndStart, default, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default).Unwrap();
    }

    public Task StopAsync(CancellationToken cancellationToken = default) => _host.StopAsync(cancellationToken);

    public void Dispose() => _host.Dispose();

    public ValueTask DisposeAsync()
    {
        if (_host is IAsyncDisposable disposable) return disposable.DisposeAsync();
        _host.Dispose();
        return default;
    }

    // A mistyped key may be why the start failed, so the near misses are logged then too.
    private Task EndStart(Task start)
    {
        _reads.EndStart();
        _config.EndStart(start.IsCompletedSuccessfully);
        return start;
    }
}
