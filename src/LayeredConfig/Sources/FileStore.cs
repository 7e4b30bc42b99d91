using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>How to treat one file, and the files that it includes.</summary>
internal sealed record FileRequest(string Name, string FullPath, SourceRole Role)
{
    public bool IsOptional;

    public bool IsWatched;

    public bool IsSecret;

    /// <summary>Null to choose by the file's extension.</summary>
    public LayerKind? Format;

    public IniDialect? Dialect;

    /// <summary>Where the file was asked for, if that was in another source.</summary>
    public Place NamedAt;
}

/// <summary>The files of one load. Each is read once, and one that nobody asked to watch keeps its first text through reloads.</summary>
internal sealed class FileStore(FileStore? previous = null, bool rereadsAll = false)
{
    private readonly Dictionary<string, TextFile> _files = [];
    private readonly Dictionary<string, string[]> _folders = [];
    private FileStore? _previous = previous;
    private int _order;

    /// <summary>Every watched path, present or not, as it was just before it was read.</summary>
    public readonly Dictionary<string, FileStamp> Watched = [];

    /// <summary>Nothing that the load before has read is read again, watched or not.</summary>
    public bool KeepsAll;

    public int NextOrder() => ++_order;

    /// <summary>Lets go of the load before, so that reloads do not form a chain in memory.</summary>
    public void Complete() => _previous = null;

    public SourceText? Read(FileRequest request, Report report)
    {
        var path = request.FullPath;
        var before = _previous?._files.GetValueOrDefault(path);
        Watch(request);
        if (!_files.TryGetValue(path, out var file))
            _files[path] = file = before is not null && (KeepsAll || !request.IsWatched) && !rereadsAll ? before : TextFile.Read(path);
        var problem = file.Text is "" && before?.Text is { Length: > 0 } ? Problem.FileEmptied(path) : file.Problem;
        if (problem is not null)
        {
            if (!(file.IsMissing && request.IsOptional)) report.Add(problem, PlaceOf(request));
            return null;
        }

        var source = new SourceText(request.Name, file.Text!.TrimEnd('\x1A'), request.Role)
        {
            HasLines = true,
            Directory = Path.GetDirectoryName(path),
            IsSecret = request.IsSecret,
            Order = NextOrder(),
        };

        // The line may hold a secret, and nothing is known yet about its key.
        if (file.Encoding!.LegacyAt >= 0) report.Add(Problem.LegacyEncoding(), Place.Unparsed(source, file.Encoding.LegacyAt, 1));
        return source;
    }

    /// <summary>The files of a folder with these extensions, in ordinal order. Hidden ones, such as editors' lock files, are passed over.</summary>
    public IEnumerable<FileRequest> List(FileRequest folder, string[] extensions, Report report)
    {
        var path = folder.FullPath;
        Watch(folder);
        var paths = folder.IsWatched || rereadsAll ? null : _previous?._folders.GetValueOrDefault(path);
        try
        {
            if (paths is null && File.Exists(path)) report.Add(Problem.IsFile(path), PlaceOf(folder));
            else if (paths is not null || Directory.Exists(path)) _folders[path] = paths ??= Directory.GetFiles(path);
            else if (!folder.IsOptional) report.Add(Problem.FileMissing("folder", path), PlaceOf(folder));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            report.Add(Problem.Unreadable(path, e), PlaceOf(folder));
        }

        return (paths ?? [])
            .Where(file => Path.GetFileName(file)[0] != '.' && extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal)
            .Select(file => folder with { Name = Path.Join(folder.Name, Path.GetFileName(file)), FullPath = file, IsOptional = false });
    }

    private void Watch(FileRequest request)
    {
        if (request.IsWatched && !Watched.ContainsKey(request.FullPath))
            Watched[request.FullPath] = (KeepsAll ? _previous?.Watched.GetValueOrDefault(request.FullPath) : null) ?? FileStamp.Of(request.FullPath);
    }

    private Place PlaceOf(FileRequest request) =>
        request.NamedAt.Source is not null ? request.NamedAt : Place.Whole(new SourceText(request.Name, "", request.Role) { Order = NextOrder() });
}
