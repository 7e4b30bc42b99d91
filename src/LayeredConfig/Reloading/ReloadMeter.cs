using System.Diagnostics.Metrics;

namespace LayeredConfig.Reloading;

/// <summary>
/// The meter <c>LayeredConfig</c> of one host. Making a meter takes milliseconds, so that waits for the first reload, or until the host
/// has lived for a second.
/// </summary>
internal sealed class ReloadMeter : IDisposable
{
    private const int DelayMilliseconds = 1000;

    private readonly Lock _gate = new();
    private readonly IServiceProvider _services;
    private readonly Timer _timer;
    private volatile Reading _last = new(IsAccepted: true, PendingRestart: 0, DateTime.UtcNow);
    private Instruments? _instruments;
    private bool _isDisposed;

    public ReloadMeter(IServiceProvider services)
    {
        _services = services;
        _timer = new Timer(_ => Published(), null, DelayMilliseconds, Timeout.Infinite);
    }

    public void Note(ReloadStatus status)
    {
        _last = new Reading(status.Rejection is null, status.PendingRestart.Count, DateTime.UtcNow);
        Published()?.Count(status.Rejection is null, 1);
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_gate)
        {
            _isDisposed = true;
            _instruments?.Dispose();
        }
    }

    private Instruments? Published()
    {
        lock (_gate)
        {
            try
            {
                return _isDisposed ? null : _instruments ??= new Instruments(_services, () => _last);
            }
            catch (ObjectDisposedException)
            {
                // The container is being disposed, and has not come to this yet.
                return null;
            }
        }
    }

    private sealed record Reading(bool IsAccepted, int PendingRestart, DateTime Time);

    private sealed class Instruments : IDisposable
    {
        private readonly Meter _meter;
        private readonly Counter<long> _reloads;

        public Instruments(IServiceProvider services, Func<Reading> last)
        {
            _meter = (services.GetService(typeof(IMeterFactory)) as IMeterFactory)?.Create(ConfigLog.Category) ?? new Meter(ConfigLog.Category);
            _reloads = _meter.CreateCounter<long>("layeredconfig.reloads", "{reload}", "Changes to the configuration, by result.");
            _meter.CreateObservableGauge("layeredconfig.last_reload.accepted", () => last().IsAccepted ? 1 : 0, null, "1 unless the latest change stands refused.");
            _meter.CreateObservableGauge(
                "layeredconfig.last_reload.time", () => (last().Time - DateTime.UnixEpoch).TotalSeconds, "s", "When the latest change or the start was, in Unix time.");
            _meter.CreateObservableGauge("layeredconfig.restart.pending", () => last().PendingRestart, "{setting}", "Settings that wait for a restart.");

            // An alert on a rate misses the first step of a series that was not there before.
            Count(isAccepted: true, 0);
            Count(isAccepted: false, 0);
        }

        public void Count(bool isAccepted, int reloads) =>
            _reloads.Add(reloads, new KeyValuePair<string, object?>("layeredconfig.reload.result", isAccepted ? "accepted" : "refused"));

        // A factory's meter ignores this, and ends with its factory.
        public void Dispose() => _meter.Dispose();
    }
}
