using LayeredConfig.Hosting;

namespace LayeredConfig;

/// <summary>The state of reloading, for a health check or a status page. Injectable in a host.</summary>
public sealed class ConfigMonitor
{
    internal ConfigMonitor(LiveConfig live) => Live = live;

    /// <summary>The last good configuration, which <c>IOptionsMonitor&lt;T&gt;</c> and <c>IConfiguration</c> show.</summary>
    public EffectiveConfig Current => Live.Current;

    /// <summary>Why the latest reload was refused; null when it was accepted, or there has been none.</summary>
    public ConfigException? LastRejection => Live.LastRejection;

    internal LiveConfig Live { get; }
}
