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
            if (Directory.Exists(fullPath))
                return new FileStamp(fullPath, string.Join('\n', Directory.GetFiles(fullPath).Order(StringComparer.Ordinal)));
            var file = new FileInfo(fullPath);
            var target = file.Exists && file.LinkTarget is not null ? (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)! : file;
            return new FileStamp(target.FullName, target.Exists
                ? $"{target.Length} {target.LastWriteTimeUtc.Ticks} {target.CreationTimeUtc.Ticks} {(int)target.UnixFileMode}"
                : "missing");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new FileStamp(fullPath, e.GetType().Name);
        }
    }
}
