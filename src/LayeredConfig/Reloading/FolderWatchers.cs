using LayeredConfig.Sources;

namespace LayeredConfig.Reloading;

/// <summary>
/// The system's watchers for some paths: one for each folder, never recursive. None is put on the target of a link, because Kubernetes
/// deletes those at each update, and on Linux the watcher of a deleted folder keeps its thread for good.
/// </summary>
/// <param name="create">Makes a watcher.</param>
/// <param name="announce">Hears that one of the paths may have changed.</param>
internal sealed class FolderWatchers(Func<string, FileSystemWatcher> create, Action announce) : IDisposable
{
    private readonly Dictionary<string, FileSystemWatcher> _watchers = [];
    private volatile HashSet<string> _paths = [];

    private static bool OnlyPolls => Environment.GetEnvironmentVariable("DOTNET_USE_POLLING_FILE_WATCHER")?.ToLowerInvariant() is "1" or "true";

    /// <summary>Only one thread at a time may call this or <see cref="Dispose"/>.</summary>
    public void Follow(IEnumerable<string> fullPaths)
    {
        var paths = fullPaths.Select(Path.TrimEndingDirectorySeparator).ToHashSet(FilePaths.Comparer);
        var folders = new HashSet<string>();
        foreach (var path in paths.ToList())
        {
            // The swap of a link is seen in the folder that holds it.
            var folder = Directory.Exists(path) ? path : Path.GetDirectoryName(path);
            for (; folder is not null && IsLink(folder); folder = Path.GetDirectoryName(folder)) paths.Add(folder);
            if (Directory.Exists(folder) && !OnlyPolls) folders.Add(folder);
        }

        _paths = paths;
        foreach (var folder in _watchers.Keys.Except(folders).ToList())
        {
            _watchers[folder].Dispose();
            _watchers.Remove(folder);
        }

        foreach (var folder in folders.Except(_watchers.Keys).ToList()) TryWatch(folder);
    }

    public void Dispose()
    {
        foreach (var watcher in _watchers.Values) watcher.Dispose();
    }

    private static bool IsLink(string folder) => Directory.Exists(folder) && new DirectoryInfo(folder).Attributes.HasFlag(FileAttributes.ReparsePoint);

    private void TryWatch(string folder)
    {
        FileSystemWatcher? watcher = null;
        try
        {
            watcher = create(folder);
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
        if (MayAffectWatchedPath(change)) announce();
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
}
