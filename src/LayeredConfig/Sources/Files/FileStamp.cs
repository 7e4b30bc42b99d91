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
            var real = RealPath.Of(fullPath);
            return Directory.Exists(real) ? OfFolder(real) : OfFile(real);
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            return new FileStamp(fullPath, e.GetType().Name);
        }
    }

    /// <summary>For a file that could not be read for now. No file has this stamp, so the watch asks for it to be read again.</summary>
    public FileStamp AsUnread() => this with { State = "unread" };

    private static FileStamp OfFolder(string fullPath) =>
        new(fullPath, string.Join('\n', Directory.GetFileSystemEntries(fullPath).Order(StringComparer.Ordinal)));

    private static FileStamp OfFile(string fullPath)
    {
        var file = new FileInfo(fullPath);
        if (!file.Exists) return new FileStamp(file.FullName, "missing");

        var state = $"{file.Length} {file.LastWriteTimeUtc.Ticks} {file.CreationTimeUtc.Ticks} {(int)file.UnixFileMode}";
        return new FileStamp(file.FullName, state);
    }
}
