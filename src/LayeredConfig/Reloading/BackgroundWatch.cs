using LayeredConfig.Sources;

namespace LayeredConfig.Reloading;

/// <summary>
/// Sets up a <see cref="FileWatch"/> in the background, the first time a moment later: making watchers loads much code, and would
/// slow a start even from another thread. A change in that moment is not missed, since the watch begins by comparing stamps.
/// </summary>
internal sealed class BackgroundWatch(Action changed) : IDisposable
{
    private const int FirstDelayMilliseconds = 100;

    private readonly Lock _gate = new();
    private volatile Dictionary<string, FileStamp>? _latest;
    private FileWatch? _watch;
    private bool _isDisposed;

    /// <summary>Watches these paths from now on, as they were when last read.</summary>
    public void Follow(Dictionary<string, FileStamp> stamps)
    {
        if (stamps.Count == 0 || stamps == _latest) return;
        var isFirst = _latest is null;
        _latest = stamps;

        // Not with the caller's context, which would make the watch's timer look like part of a callback for good.
        if (isFirst) new Thread(FollowAfterDelay) { IsBackground = true }.UnsafeStart();
        else ThreadPool.UnsafeQueueUserWorkItem(_ => FollowLatest(), null);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _watch?.Dispose();
        }
    }

    private void FollowAfterDelay()
    {
        Thread.Sleep(FirstDelayMilliseconds);
        FollowLatest();
    }

    private void FollowLatest()
    {
        lock (_gate)
        {
            if (!_isDisposed) (_watch ??= new FileWatch(changed)).Follow(_latest!);
        }
    }
}
