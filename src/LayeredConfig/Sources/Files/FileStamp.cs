namespace LayeredConfig.Sources;

/// <summary>Enough about a file or folder to tell, without reading it, that it may have changed.</summary>
/// <param name="Identity">Which file its links lead to. Writing to a file keeps this, and putting another in its place does not.</param>
/// <param name="State">Its length and times, or the names in it.</param>
/// <param name="Written">When a file was last written.</param>
internal sealed record FileStamp(string Identity, string State, DateTime Written = default)
{
    /// <summary>A save is often several writes, so a file is read only once it has been quiet for this long.</summary>
    public static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(200);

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

    /// <summary>A time in the future is another machine's, and says nothing.</summary>
    public bool MayBeHalfWritten(TimeProvider time) => time.GetUtcNow().UtcDateTime - Written is var age && age >= TimeSpan.Zero && age < Quiet;

    private static FileStamp OfFolder(string fullPath) =>
        new(fullPath, string.Join('\n', Directory.GetFileSystemEntries(fullPath).Order(StringComparer.Ordinal)));

    private static FileStamp OfFile(string fullPath)
    {
        var file = new FileInfo(fullPath);
        if (!file.Exists) return new FileStamp(fullPath, "missing");

        var status = FileStatus.Of(fullPath);
        var identity = $"{fullPath} {status?.Inode ?? (ulong)file.CreationTimeUtc.Ticks}";
        return new FileStamp(identity, $"{file.Length} {status?.Changed} {(int)file.UnixFileMode}", file.LastWriteTimeUtc);
    }
}
