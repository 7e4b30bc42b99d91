using LayeredConfig.Checking;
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
    private readonly ReloadCoordinator _coordinator;
    private readonly KeyReads _reads;

    public CheckedHost(IHost host, ReloadCoordinator coordinator, KeyReads reads, IServiceProvider services)
    {
        _reads = reads;
        _host = host;
        _coordinator = coordinator;

        // Not before the host is made: a logging provider may need options, and would then be made twice.
        StartLogging(coordinator, services);
    }

    public IServiceProvider Services => _host.Services;

    public static void StartLogging(ReloadCoordinator coordinator, IServiceProvider services)
    {
        coordinator.ReportTo(services.GetService<ILoggerFactory>()?.CreateLogger(ConfigLog.Category) ?? NullLogger.Instance, new ReloadMeter(services));
    }

    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            _coordinator.CheckBeforeStart();
        }
        catch (ConfigException refusal)
        {
            // A service may have no console for the exception to be printed to.
            _coordinator.Log.StartRefused(refusal);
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
        _coordinator.EndStart(start.IsCompletedSuccessfully);
        return start;
    }
}
