using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Reloading;

/// <summary>
/// Notices changes to files. Watchers on their folders, never recursive, make that quick; a slow poll makes it certain,
/// for network mounts, folders that appear later and machines with no watches left.
/// </summary>
internal sealed class FileWatch : IDisposable
{
    // A save is often several writes, so a change is read only once it has been quiet for this long.
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    // A file that is never quiet is still read.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly Action _changed;
    private readonly Func<string, FileSystemWatcher> _createWatcher;
    private readonly Dictionary<string, FileSystemWatcher> _watchers = [];
    private readonly Timer _timer;
    private Dictionary<string, FileStamp> _stamps = [];
    private HashSet<string> _paths = [];
    private List<FileStamp>? _lastSeen;
    private long? _pendingSince;
    private bool _isDisposed;

    public FileWatch(Action changed, Func<string, FileSystemWatcher>? createWatcher = null)
    {
        (_changed, _createWatcher) = (changed, createWatcher ?? (folder => new FileSystemWatcher(folder)));
        _timer = new Timer(_ => Check(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Watches these paths from now on, as they were when last read.</summary>
    public void Follow(Dictionary<string, FileStamp> stamps)
    {
        List<FileSystemWatcher> stale = [];
        lock (_gate)
        {
            if (_isDisposed || stamps.Count == 0) return;
            if (_stamps.Count == 0) _timer.Change(PollInterval, PollInterval);
            _stamps = stamps;
            var linkTargets = stamps.Values.Select(stamp => stamp.Target);
            _paths = stamps.Keys.Concat(linkTargets).Select(Path.TrimEndingDirectorySeparator).ToHashSet(FilePaths.Comparer);
            var folders = _paths.Select(path => Directory.Exists(path) ? path : Path.GetDirectoryName(path))
                .OfType<string>().Where(Directory.Exists).ToHashSet();
            foreach (var folder in _watchers.Keys.Except(folders).ToList())
            {
                stale.Add(_watchers[folder]);
                _watchers.Remove(folder);
            }

            if (Environment.GetEnvironmentVariable("DOTNET_USE_POLLING_FILE_WATCHER")?.ToLowerInvariant() is not ("1" or "true"))
            {
                foreach (var folder in folders.Except(_watchers.Keys).ToList()) TryWatch(folder);
            }
        }

        stale.ForEach(watcher => watcher.Dispose());

        // No event tells of a change between reading a file and watching it.
        if (stamps.Keys.All(path => FileStamp.Of(path) == stamps[path])) return;
        lock (_gate) Postpone();
    }

    public void Dispose()
    {
        lock (_gate) _isDisposed = true;
        _timer.Dispose();
        foreach (var watcher in _watchers.Values) watcher.Dispose();
    }

    private void TryWatch(string folder)
    {
        FileSystemWatcher? watcher = null;
        try
        {
            watcher = _createWatcher(folder);
            watcher.NotifyFilter = NotifyFilters.FileName | NotifyFilters.DirectoryName | NotifyFilters.LastWrite | NotifyFilters.Size;
            watcher.Changed += OnEvent;
            watcher.Created += OnEvent;
            watcher.Deleted += OnEvent;
            watcher.Renamed += OnEvent;
            watcher.EnableRaisingEvents = true;
            _watchers[folder] = watcher;
        }
        catch (Exception e) when (FileErrors.IsRefusal(e) || e is PlatformNotSupportedException)
        {
            // The poll covers this folder.
            watcher?.Dispose();
        }
    }

    private void OnEvent(object sender, FileSystemEventArgs change)
    {
        lock (_gate)
        {
            if (MayAffectWatchedPath(change)) Postpone();
        }
    }

    private bool MayAffectWatchedPath(FileSystemEventArgs change)
    {
        if (_paths.Contains(change.FullPath)) return true;
        if (change is RenamedEventArgs renamed && _paths.Contains(renamed.OldFullPath)) return true;

        // Kubernetes swaps a link named ..data, and touches none of the files' own names.
        if (change.Name?.StartsWith("..", StringComparison.Ordinal) == true) return true;
        var changesListing = change.ChangeType != WatcherChangeTypes.Changed;
        return changesListing && _paths.Contains(Path.GetDirectoryName(change.FullPath)!);
    }

    // What only the poll has seen must be seen twice alike, to know that it is quiet.
    private bool IsQuiet(List<FileStamp> now)
    {
        if (_pendingSince is not { } since) return false;
        if (_lastSeen is null || now.SequenceEqual(_lastSeen)) return true;
        return Environment.TickCount64 - since >= LongestWait.TotalMilliseconds;
    }

    private void Postpone()
    {
        _pendingSince ??= Environment.TickCount64;
        if (!_isDisposed && Environment.TickCount64 - _pendingSince < LongestWait.TotalMilliseconds) _timer.Change(Quiet, PollInterval);
    }

    private void Check()
    {
        var stamps = _stamps;
        var now = stamps.Keys.Select(FileStamp.Of).ToList();
        lock (_gate)
        {
            if (_isDisposed || (_pendingSince is null && now.SequenceEqual(stamps.Values))) return;
            var isQuiet = IsQuiet(now);
            _lastSeen = isQuiet ? null : now;
            if (!isQuiet)
            {
                Postpone();
                return;
            }

            _pendingSince = null;
        }

        _changed();
    }
}
