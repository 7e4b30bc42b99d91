using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>The outcome of reading one file: its text, or why there is none.</summary>
internal sealed record TextFile(string? Text, FileEncoding? Encoding, Problem? Problem, bool IsMissing = false)
{
    public static TextFile Read(string fullPath)
    {
        try
        {
            // Optional files are mostly absent, and an exception would cost more than all the rest of start-up.
            // Unlike File.Exists, this still throws for a file in a folder that may not be entered.
            var attributes = new FileInfo(fullPath).Attributes;
            if ((int)attributes == -1) return Missing(fullPath);
            if ((attributes & FileAttributes.Directory) != 0) return new TextFile(null, null, Problem.IsFolder(fullPath));
            using var stream = new FileStream(fullPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (ReadBounded(stream, out var length) is not { } bytes) return new TextFile(null, null, Problem.FileTooLarge(fullPath));
            var text = FileEncoding.Decode(bytes.AsSpan(0, length), fullPath, out var encoding, out var problem);
            return new TextFile(text, encoding, problem);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return Missing(fullPath);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new TextFile(null, null, Problem.Unreadable(fullPath, e));
        }
    }

    /// <summary>The full path, or the nearest thing to it for a path that the system refuses; reading it then says why.</summary>
    public static string FullPath(string path, string? directory)
    {
        var combined = BuiltInConverters.ResolvePath(path, directory);
        return combined.Length == 0 || combined.Contains('\0') ? combined : Path.GetFullPath(combined);
    }

    private static TextFile Missing(string fullPath) => new(null, null, Problem.FileMissing("file", fullPath), IsMissing: true);

    // A pipe or a device has no length, so the limit is kept while reading.
    private static byte[]? ReadBounded(FileStream stream, out int length)
    {
        length = 0;
        var expected = stream.CanSeek ? stream.Length : 0;
        if (expected > Limits.FileBytes) return null;
        var bytes = new byte[expected + 1];
        while (stream.Read(bytes, length, bytes.Length - length) is var read and > 0)
        {
            length += read;
            if (length > Limits.FileBytes) return null;
            if (length == bytes.Length) Array.Resize(ref bytes, Math.Min(Math.Max(4096, length * 2), Limits.FileBytes + 1));
        }

        return bytes;
    }
}
