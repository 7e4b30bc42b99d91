using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>The outcome of reading one file: its text, or why there is none.</summary>
internal sealed record TextFile(string? Text, FileEncoding? Encoding, Problem? Problem, bool IsMissing = false) : PathContent(Problem, IsMissing)
{
    private const FileAttributes NoSuchFile = (FileAttributes)(-1);

    /// <summary>It came from a pipe, which has nothing more to give.</summary>
    public bool IsFromPipe { get; private init; }

    /// <summary>A writer had it locked, so another try may succeed though the file does not change.</summary>
    public bool WasLocked { get; private init; }

    /// <summary>Its content, unless that is printable ASCII in some encoding.</summary>
    public byte[]? Bytes { get; private init; }

    public static TextFile Read(string fullPath)
    {
        try
        {
            // Optional files are mostly absent, and an exception would cost more than all the rest of start-up.
            // Unlike File.Exists, this still throws for a file in a folder that may not be entered.
            var attributes = new FileInfo(fullPath).Attributes;
            if (attributes == NoSuchFile) return Missing(fullPath);
            if ((attributes & FileAttributes.Directory) != 0) return Failed(Problem.IsFolder(fullPath));
            return ReadExisting(fullPath);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return Missing(fullPath);
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            return Failed(Problem.Unreadable(fullPath, e)) with { WasLocked = FileErrors.IsLock(e) };
        }
    }

    public override PathContent ReadAgain(string fullPath) => Read(fullPath);

    public override bool SameAs(PathContent other) => other is TextFile file && Text == file.Text && Problem == file.Problem && Bytes.AsSpan().SequenceEqual(file.Bytes);

    /// <summary>The full path, or the nearest thing to it for a path that the system refuses; reading it then says why.</summary>
    public static string FullPath(string path, string? directory)
    {
        var combined = UserPaths.Resolve(path, directory);
        var isRefused = combined.Length == 0 || combined.Contains('\0');
        return isRefused ? combined : Path.GetFullPath(WithParentsResolved(combined));
    }

    // On Unix, "link/.." is the parent of where the link leads. The rest of the path keeps its links, which may be swapped later.
    private static string WithParentsResolved(string path)
    {
        var lastParent = path.AsSpan().LastIndexOf("/../");
        if (lastParent < 0 || OperatingSystem.IsWindows()) return path;
        try
        {
            return Path.Join(RealPath.Of(path[..(lastParent + "/..".Length)]), path.AsSpan(lastParent + "/../".Length));
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            // Reading the file says what is wrong.
            return path;
        }
    }

    private static TextFile ReadExisting(string fullPath)
    {
        using var stream = LockedFiles.OpenRead(fullPath);
        if (ReadBounded(stream, out var length) is not { } bytes) return Failed(Problem.FileTooLarge(fullPath));
        var text = FileEncoding.Decode(bytes.AsSpan(0, length), fullPath, out var encoding, out var problem);
        var isPlainText = text is not null && !text.AsSpan().ContainsAnyExceptInRange('\t', '~');
        return new TextFile(text, encoding, problem) { IsFromPipe = !stream.CanSeek, Bytes = isPlainText ? null : bytes[..length] };
    }

    private static TextFile Failed(Problem problem) => new(null, null, problem);

    private static TextFile Missing(string fullPath) => new(null, null, Problem.FileMissing(fullPath), IsMissing: true);

    // A pipe or a device has no length, so the limit is kept while reading.
    private static byte[]? ReadBounded(FileStream stream, out int length)
    {
        length = 0;
        var expected = stream.CanSeek ? stream.Length : 0;
        if (expected > Limits.FileBytes) return null;

        // One byte more, so that the read that finds the end needs no larger buffer.
        var bytes = new byte[expected + 1];
        while (true)
        {
            var read = stream.Read(bytes, length, bytes.Length - length);
            if (read == 0) return bytes;
            length += read;
            if (length > Limits.FileBytes) return null;
            if (length == bytes.Length) Array.Resize(ref bytes, Math.Clamp(length * 2, 4096, Limits.FileBytes + 1));
        }
    }
}
