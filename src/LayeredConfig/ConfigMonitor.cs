using LayeredConfig.Hosting;

namespace LayeredConfig;

/// <summary>The state of reloading, for a health check or a status page. Injectable in a host.</summary>
public sealed class ConfigMonitor
{
    private readonly CurrentSnapshot _follower;
    private EffectiveConfig? _current;

    internal ConfigMonitor(CurrentSnapshot follower) => _follower = follower;

    /// <summary>The last good configuration, which <c>IOptionsMonitor&lt;T&gt;</c> and <c>IConfiguration</c> show.</summary>
    public EffectiveConfig Current
    {
        get
        {
            var snapshot = _follower.Finish();
            var known = _current;
            if (ReferenceEquals(known?.Snapshot, snapshot)) return known!;
            return _current = new EffectiveConfig(snapshot) { HostsSaver = () => _follower.Saver };
        }
    }

    /// <summary>Why the latest reload was refused; null when it was accepted, or there has been none.</summary>
    public ConfigException? LastRejection => _follower.LastRejection;
}
