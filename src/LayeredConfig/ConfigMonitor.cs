using LayeredConfig.Hosting;
using LayeredConfig.Reloading;

namespace LayeredConfig;

/// <summary>The state of reloading, for a health check or a status page. Injectable in a host.</summary>
public sealed class ConfigMonitor
{
    private readonly ILiveConfig? _live;
    private readonly ConfigException? _fixedRejection;
    private EffectiveConfig? _current;

    /// <summary>A monitor that never changes, for a unit test of a class that takes one.</summary>
    /// <param name="current">What <see cref="Current"/> gives.</param>
    /// <param name="lastRejection">What <see cref="LastRejection"/> gives.</param>
    public ConfigMonitor(EffectiveConfig current, ConfigException? lastRejection = null)
    {
        ArgumentNullException.ThrowIfNull(current);
        _current = current;
        _fixedRejection = lastRejection;
    }

    internal ConfigMonitor(ILiveConfig live) => _live = live;

    /// <summary>The last good configuration, which <c>IOptionsMonitor&lt;T&gt;</c> and <c>IConfiguration</c> show.</summary>
    public EffectiveConfig Current
    {
        get
        {
            if (_live is null) return _current!;
            var snapshot = _live.Finish();
            Coordinator?.WasHandedOut = true;
            var known = _current;
            var isSameLoad = known?.Instances == snapshot.Instances && known.Snapshot.Merged == snapshot.Merged;
            if (isSameLoad && known!.Snapshot.Catalog == snapshot.Catalog && known.Warnings.Count == snapshot.Warnings.Count) return known;
            return _current = new EffectiveConfig(snapshot) { HostsSaver = Coordinator is { } coordinator ? () => coordinator.Saver : null };
        }
    }

    /// <summary>Why the latest reload was refused; null when it was accepted, or there has been none.</summary>
    public ConfigException? LastRejection => _live is null ? _fixedRejection : _live.LastRejection;

    /// <summary>The keys marked <see cref="RequiresRestartAttribute"/> whose sources have changed, and that keep their running values.</summary>
    public IReadOnlyList<string> PendingRestart => [.. (Coordinator?.Current.Merged ?? Current.Snapshot.Merged).PendingRestart];

    // Null for a fixed configuration, and for one that is only observed.
    private ReloadCoordinator? Coordinator => _live as ReloadCoordinator;

    /// <summary>Calls back at the end of the host's start, which fails with whatever the callback throws.</summary>
    internal void OnStarted(Action check) => _live?.Started += check;
}
