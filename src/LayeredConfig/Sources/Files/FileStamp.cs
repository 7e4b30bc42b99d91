namespace LayeredConfig.Sources;

/// <summary>Enough about a file or folder to tell, without reading it, that it has changed.</summary>
/// <param name="Target">Where its links lead.</param>
/// <param name="State">Its length and time, or the names in it.</param>
internal sealed record FileStamp(string Target, string State)
{
    public static FileStamp Of(string fullPath)
    {
        try
        {
            return Directory.Exists(fullPath) ? OfFolder(fullPath) : OfFile(fullPath);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new FileStamp(fullPath, e.GetType().Name);
        }
    }

    private static FileStamp OfFolder(string fullPath) =>
        new(fullPath, string.Join('\n', Directory.GetFiles(fullPath).Order(StringComparer.Ordinal)));

    private static FileStamp OfFile(string fullPath)
    {
        var file = new FileInfo(fullPath);
        var isLink = file.Exists && file.LinkTarget is not null;
        if (isLink) file = (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        if (!file.Exists) return new FileStamp(file.FullName, "missing");

        var state = $"{file.Length} {file.LastWriteTimeUtc.Ticks} {file.CreationTimeUtc.Ticks} {(int)file.UnixFileMode}";
        return new FileStamp(file.FullName, state);
    }
}
