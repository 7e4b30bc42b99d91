using LayeredConfig.Loading;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Reloading;

/// <summary>A host's configuration over its life, whether the library merges it or only observes it.</summary>
internal interface ILiveConfig
{
    /// <summary>The host's services have all started. What a listener throws fails the start.</summary>
    event Action? Started;

    ConfigLog Log { get; }

    /// <summary>Why the latest reload was refused; null if it was not.</summary>
    ConfigException? LastRejection { get; }

    /// <summary>The host has been built. From now on, changes are reported to its log.</summary>
    void ReportTo(ILogger logger, IServiceProvider services);

    /// <summary>The configuration that is in use. This answers a built-in flag, and so may end the process.</summary>
    /// <exception cref="ConfigException">The configuration has never been valid.</exception>
    Snapshot Finish();

    /// <summary>All that must hold before a host makes its hosted services.</summary>
    /// <exception cref="ConfigException">The configuration is not valid.</exception>
    void CheckBeforeStart();

    /// <summary>The host has started, or has failed to. Logs what is wrong in the keys that other code reads.</summary>
    void EndStart(bool hasSucceeded);
}
