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
    private readonly CurrentSnapshot _snapshot;

    public CheckedHost(IHost host, CurrentSnapshot snapshot, IServiceProvider services)
    {
        _host = host;
        _snapshot = snapshot;

        // Not before the host is made: a logging provider may need options, and would then be made twice.
        StartLogging(snapshot, services);
    }

    public IServiceProvider Services => _host.Services;

    public static void StartLogging(CurrentSnapshot snapshot, IServiceProvider services)
    {
        snapshot.LogTo(services.GetService<ILoggerFactory>()?.CreateLogger(ConfigLog.Category) ?? NullLogger.Instance);
    }

    public static void Check(CurrentSnapshot snapshot)
    {
        snapshot.LookForSilentChanges();
        snapshot.Finish();
    }

    public Task StartAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            Check(_snapshot);
        }
        catch (ConfigException refusal)
        {
            // A service may have no console for the exception to be printed to.
            _snapshot.Log.StartRefused(refusal);
            return Task.FromException(refusal);
        }

        return _host.StartAsync(cancellationToken);
    }

    public Task StopAsync(CancellationToken cancellationToken = default) => _host.StopAsync(cancellationToken);

    public void Dispose() => _host.Dispose();

    public ValueTask DisposeAsync()
    {
        if (_host is IAsyncDisposable disposable) return disposable.DisposeAsync();
        _host.Dispose();
        return default;
    }
}
