using LayeredConfig.Loading;
using LayeredConfig.Sources;

namespace LayeredConfig.Reloading;

/// <summary>
/// Finds the files that differ from the versions that a load read, and hands over the new versions. Each is read once, when it is quiet,
/// between two equal stamps. Watchers make that quick; a slow poll makes it certain, for network mounts, folders that appear later and
/// machines with no watches left.
/// </summary>
internal sealed class FileWatch : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    // A file that is never quiet is still read.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly TimeProvider _time;
    private readonly Action<List<WatchedFile>> _changed;
    private readonly ITimer _timer;

    // Any thread may change these, under _gate, which is never held while a file is read.
    private readonly Lock _gate = new();
    private readonly FolderWatchers _watchers;
    private List<WatchedFile> _files = [];
    private long? _pendingSince;
    private bool _isAnnounced;
    private bool _isDisposed;

    // These belong to the one timer's callback that holds _checking.
    private readonly Lock _checking = new();
    private Dictionary<string, Sighting> _confirmed = [];
    private List<FileStamp> _lastStamps = [];

    public FileWatch(WatchSettings settings, Action<List<WatchedFile>> changed)
    {
        (_time, _changed) = (settings.Time, changed);
        _watchers = new FolderWatchers(settings.CreateWatcher ?? (folder => new FileSystemWatcher(folder)), OnAnnounced);

        // The caller's context would make the timer look like part of a callback for good.
        using var flow = ExecutionContext.SuppressFlow();
        _timer = _time.CreateTimer(_ => Check(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Watches these from now on. Even the watchers are made a moment later, since that loads much code.</summary>
    public void Follow(List<WatchedFile> files)
    {
        lock (_gate)
        {
            if (files == _files) return;
            _files = files;
            if (_pendingSince is null) Postpone();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _timer.Dispose();
            _watchers.Dispose();
        }
    }

    private static List<FileStamp> StampsOf(List<WatchedFile> files) => files.ConvertAll(file => FileStamp.Of(file.FullPath));

    private void OnAnnounced()
    {
        lock (_gate)
        {
            _isAnnounced = true;
            if (_pendingSince is null || _time.GetElapsedTime(_pendingSince.Value) < LongestWait) Postpone();
        }
    }

    // Looks again after a quiet moment. The result is how long a change has been pending.
    private TimeSpan Postpone()
    {
        lock (_gate)
        {
            _pendingSince ??= _time.GetTimestamp();
            if (!_isDisposed) _timer.Change(FileStamp.Quiet, PollInterval);
            return _time.GetElapsedTime(_pendingSince.Value);
        }
    }

    private void Check()
    {
        if (!_checking.TryEnter()) return;
        List<WatchedFile> changed;
        try
        {
            changed = FindChanges();
        }
        finally
        {
            _checking.Exit();
        }

        if (changed.Count > 0) _changed(changed);
    }

    private List<WatchedFile> FindChanges()
    {
        List<WatchedFile> files;
        bool wasAnnounced;
        lock (_gate)
        {
            if (_isDisposed) return [];
            (files, wasAnnounced, _isAnnounced) = (_files, _isAnnounced, false);
            _watchers.Follow(files.Select(file => file.FullPath));
        }

        // Where times are coarse, a write may leave a stamp as it was.
        if (wasAnnounced) _confirmed = [];

        // What only the poll has seen must be seen twice alike, to know that it is quiet.
        var stamps = StampsOf(files);
        var isStill = wasAnnounced || stamps.SequenceEqual(_lastStamps);
        _lastStamps = stamps;
        var doubtful = files.Zip(stamps, (file, stamp) => new Sighting(file, stamp)).Where(seen => !seen.IsLike(_confirmed.GetValueOrDefault(seen.File.FullPath))).ToList();
        if (doubtful.Count == 0) return Settle(files, []);

        var waited = Postpone();
        var isQuiet = isStill && !doubtful.Exists(seen => seen.Stamp.MayBeHalfWritten(_time));
        if (!isQuiet && waited < LongestWait) return [];

        var changed = doubtful.Select(seen => seen.File.IfChanged(seen.Stamp)).OfType<WatchedFile>().ToList();
        var isOneVersion = StampsOf(files).SequenceEqual(stamps);

        // A stock provider that watches its file is about to load it. Loading it here as well would tell its listeners twice.
        var isLeftToStock = changed.Exists(file => file.Request.StockWatcherDelay > TimeSpan.Zero && waited < file.Request.StockWatcherDelay + FileStamp.Quiet);
        if (!isOneVersion || isLeftToStock) return [];

        var latest = files.ConvertAll(file => changed.Find(other => other.Request == file.Request) ?? file);
        _confirmed = [];

        // A lock goes without a trace in the stamp.
        foreach (var (file, stamp) in latest.Zip(stamps).Where(seen => seen.First.Content is not TextFile { WasLocked: true })) _confirmed[file.FullPath] = new Sighting(file, stamp);
        return Settle(files, changed);
    }

    private List<WatchedFile> Settle(List<WatchedFile> checkedFiles, List<WatchedFile> changed)
    {
        lock (_gate)
        {
            _pendingSince = null;

            // A load has ended meanwhile, and what it read has not been compared.
            if (_files != checkedFiles) Postpone();
        }

        return changed;
    }

    /// <summary>A version that a load has, with the stamp that its path had at some moment.</summary>
    private sealed record Sighting(WatchedFile File, FileStamp Stamp)
    {
        public bool IsLike(Sighting? other) => Stamp == other?.Stamp && ReferenceEquals(File.Content, other.File.Content);
    }
}
