namespace LayeredConfig.Loading;

/// <summary>What watching files takes from the machine. A test gives its own, to put a write between any two steps of a reload.</summary>
/// <param name="Clock">Null for the system's. It is not the container's, which an app's tests may have stopped.</param>
/// <param name="CreateWatcher">Makes the watcher of one folder; null for the usual one.</param>
internal sealed record WatchSettings(TimeProvider? Clock = null, Func<string, FileSystemWatcher>? CreateWatcher = null)
{
    public TimeProvider Time => Clock ?? TimeProvider.System;
}
