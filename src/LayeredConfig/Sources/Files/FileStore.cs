using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>The files of one load. It reports those that cannot be read, and notes those that a reload must watch.</summary>
internal sealed class FileStore(SourceCache cache, Func<string, string>? nameOf = null)
{
    private readonly HashSet<string> _withText = [];
    private readonly Dictionary<string, SourceText> _texts = [];
    private readonly Dictionary<string, string> _secretsIdentities = [];
    private int _order;

    public List<WatchedFile> Watched { get; } = [];

    /// <summary>The files that had only white space in them, and the program's required folders that had no file to read.</summary>
    public List<FileRequest> Empty { get; } = [];

    /// <summary>The full paths of the files that were read.</summary>
    public IEnumerable<string> Paths => _texts.Keys;

    /// <summary>An empty file had text in an earlier load. A secret's file does not count if another has been put in its place, whole.</summary>
    public bool WasEmptiedSince(FileStore earlier, string fullPath) =>
        earlier._withText.Contains(fullPath) && earlier._secretsIdentities.GetValueOrDefault(fullPath) == _secretsIdentities.GetValueOrDefault(fullPath);

    /// <summary>The text of a file, as it was first read; null if it was not.</summary>
    public SourceText? TextOf(string fullPath) => _texts.GetValueOrDefault(fullPath);

    /// <summary>The position in a report of the next source.</summary>
    public int NextOrder() => ++_order;

    public SourceText? Read(FileRequest request, Report report)
    {
        var file = cache.File(request.FullPath);
        if (!file.IsFromPipe) Watch(request, file);
        if (file.Problem is not null)
        {
            ReportUnreadable(request, file.Problem, file.IsMissing, report);
            return null;
        }

        NoteContent(request, isEmpty: string.IsNullOrWhiteSpace(file.Text));

        // DOS editors end a file with Ctrl-Z.
        var source = new SourceText(NameOf(request), file.Text!.TrimEnd('\x1A'), request.Kind)
        {
            HasLines = true,
            Directory = Path.GetDirectoryName(request.FullPath),
            IsSecret = request.IsSecret,
            Order = NextOrder(),
        };
        _texts.TryAdd(request.FullPath, source);

        // The line may hold a secret, and nothing is known yet about its key.
        if (file.Encoding!.LegacyAt >= 0) report.Add(Problem.LegacyEncoding(), SourceSpan.Unparsed(source, file.Encoding.LegacyAt, 1));
        return source;
    }

    /// <summary>A file that holds one value, without its final line break. For a <c>byte[]</c>, a file that is not plain text gives its bytes as Base64.</summary>
    public string? ReadSecret(FileRequest request, Report report, Type? type = null)
    {
        _secretsIdentities[request.FullPath] = cache.Stamp(request.FullPath).Identity;
        var bytes = type == typeof(byte[]) ? cache.File(request.FullPath).Bytes : null;
        var text = Read(request with { IsSecret = true }, bytes is null ? report : new Report())?.Text;
        return bytes is not null ? Convert.ToBase64String(bytes) : text switch
        {
            [.. var line, '\r', '\n'] => line,
            [.. var line, '\n'] => line,
            _ => text,
        };
    }

    /// <summary>The files and the folders in a folder, whatever their names.</summary>
    public FolderListing Listing(FileRequest folder, Report report)
    {
        var listing = cache.Folder(folder.FullPath);
        Watch(folder, listing);
        if (listing.Problem is not null) ReportUnreadable(folder, listing.Problem, listing.IsMissing, report);
        return listing;
    }

    /// <summary>The files of a folder that have a wanted name, in ordinal order.</summary>
    public List<FileRequest> List(FileRequest folder, Func<string, bool> isWanted, Report report)
    {
        var listing = Listing(folder, report);
        var files = listing.Files
            .Where(file => isWanted(Path.GetFileName(file)))
            .Select(file => folder with { Name = Path.Join(folder.Name, Path.GetFileName(file)), FullPath = file, IsOptional = false })
            .ToList();
        NoteFolder(folder, isEmpty: files.Count == 0);
        return files;
    }

    /// <summary>Says whether a folder gave any file, since a required one that becomes empty is most likely being written.</summary>
    public void NoteFolder(FileRequest folder, bool isEmpty)
    {
        if (folder.IsRequiredByProgram && cache.Folder(folder.FullPath).Problem is null) NoteContent(folder, isEmpty);
    }

    /// <summary>Where a problem with a whole file is reported: at the line that names it, or else under its name.</summary>
    public SourceSpan SpanOf(FileRequest request)
    {
        if (request.NamedAt.Source is not null) return request.NamedAt;
        return SourceSpan.Whole(new SourceText(request.Name, "", request.Kind) { Order = NextOrder() });
    }

    private string NameOf(FileRequest request) => nameOf?.Invoke(request.FullPath) ?? request.Name;

    private void NoteContent(FileRequest request, bool isEmpty)
    {
        if (isEmpty) Empty.Add(request);
        else _withText.Add(request.FullPath);
    }

    private void ReportUnreadable(FileRequest request, Problem problem, bool isMissing, Report report)
    {
        if (isMissing && request.IsOptional) return;
        report.Add(problem, SpanOf(request));
    }

    private void Watch(FileRequest request, PathContent content)
    {
        if (request.IsWatched) Watched.Add(new WatchedFile(request, content) { Identity = _secretsIdentities.GetValueOrDefault(request.FullPath) });
    }
}
