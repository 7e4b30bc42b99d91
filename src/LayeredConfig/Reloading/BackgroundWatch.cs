using LayeredConfig.Sources;

namespace LayeredConfig.Reloading;

/// <summary>Sets up a <see cref="FileWatch"/> on the thread pool, so that a start does not wait for watchers and timers to be made.</summary>
internal sealed class BackgroundWatch(Action changed) : IDisposable
{
    private readonly Lock _gate = new();
    private volatile Dictionary<string, FileStamp>? _latest;
    private FileWatch? _watch;
    private bool _isDisposed;

    /// <summary>Watches these paths from now on, as they were when last read.</summary>
    public void Follow(Dictionary<string, FileStamp> stamps)
    {
        if (stamps.Count == 0 || stamps == _latest) return;
        _latest = stamps;

        // Not with the caller's context, which would make the watch's timer look like part of a callback for good.
        ThreadPool.UnsafeQueueUserWorkItem(_ => FollowLatest(), null);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _watch?.Dispose();
        }
    }

    private void FollowLatest()
    {
        lock (_gate)
        {
            if (!_isDisposed) (_watch ??= new FileWatch(changed)).Follow(_latest!);
        }
    }
}
