namespace LayeredConfig.Sources;

/// <summary>
/// What has been read from the machine: files, folders and variables. An answer never changes once it is given, so every load that
/// shares a cache sees the same text. To read something again, make a new cache <see cref="Without"/> it.
/// </summary>
/// <param name="pipes">The texts that came from pipes. A pipe can be read only once, so these pass from each cache to the next.</param>
internal sealed class SourceCache(Dictionary<string, TextFile>? pipes = null)
{
    private readonly Dictionary<string, TextFile> _pipes = pipes ?? [];
    private readonly Lock _gate = new();
    private readonly Dictionary<string, TextFile> _files = [];
    private readonly Dictionary<string, FolderListing> _folders = [];
    private readonly Dictionary<string, FileStamp> _stamps = [];
    private Dictionary<string, Lazy<Resolution>> _resolved = [];
    private List<Variable>? _variables;

    public TextFile File(string fullPath) => Remember(_files, fullPath, ReadFile);

    public FolderListing Folder(string fullPath) => Remember(_folders, fullPath, FolderListing.Read);

    /// <summary>Ask before reading the file, so that the stamp is no newer than the text.</summary>
    public FileStamp Stamp(string fullPath) => Remember(_stamps, fullPath, FileStamp.Of);

    /// <summary>The program's own code answers, so it is called under no lock.</summary>
    public Resolution Resolved(string reference, Func<Resolution> ask) => Remember(_resolved, reference, _ => new Lazy<Resolution>(ask)).Value;

    public List<Variable> ProcessVariables()
    {
        lock (_gate)
        {
            _variables ??= Variable.OfProcess();
            return _variables;
        }
    }

    /// <summary>A cache that reads everything again that can be.</summary>
    public SourceCache Emptied() => new(_pipes);

    public SourceCache Without(IEnumerable<string> fullPaths)
    {
        var forgotten = fullPaths.ToHashSet(FilePaths.Comparer);
        lock (_gate)
        {
            var cache = new SourceCache(_pipes) { _variables = _variables };
            Copy(_files, cache._files, forgotten);
            Copy(_folders, cache._folders, forgotten);
            Copy(_stamps, cache._stamps, forgotten);
            return cache;
        }
    }

    /// <summary>A cache that has these newer versions, and asks the program's resolvers again.</summary>
    public SourceCache With(List<WatchedFile> changed)
    {
        var cache = Without(changed.Select(file => file.FullPath));
        foreach (var (request, content) in changed)
        {
            if (content is TextFile file) cache._files[request.FullPath] = file;
            else cache._folders[request.FullPath] = (FolderListing)content;
        }

        return cache;
    }

    /// <summary>A cache in which one file has another text.</summary>
    public SourceCache With(string fullPath, TextFile file)
    {
        var cache = Without([fullPath]);
        cache._files[fullPath] = file;
        lock (_gate) cache._resolved = new(_resolved);
        return cache;
    }

    private static void Copy<T>(Dictionary<string, T> from, Dictionary<string, T> to, HashSet<string> forgotten)
    {
        foreach (var (path, answer) in from)
        {
            if (!forgotten.Contains(path)) to[path] = answer;
        }
    }

    private TextFile ReadFile(string fullPath)
    {
        lock (_pipes)
        {
            if (_pipes.TryGetValue(fullPath, out var kept)) return kept;
            var file = TextFile.Read(fullPath);
            if (file.IsFromPipe) _pipes[fullPath] = file;
            return file;
        }
    }

    private T Remember<T>(Dictionary<string, T> answers, string fullPath, Func<string, T> read)
    {
        lock (_gate)
        {
            if (answers.TryGetValue(fullPath, out var known)) return known;
            var answer = read(fullPath);
            answers[fullPath] = answer;
            return answer;
        }
    }
}
