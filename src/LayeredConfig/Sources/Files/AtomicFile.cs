using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>
/// Replaces a file all at once, so that a reader, a full disk or a kill finds the old text or the new and never part of either.
/// </summary>
internal static class AtomicFile
{
    /// <param name="path">The file. A symbolic link is followed, and stays a link.</param>
    /// <param name="bytes">Its new content.</param>
    /// <param name="isPrivate">A new file is for its owner only. An existing one keeps its mode.</param>
    public static void Write(string path, byte[] bytes, bool isPrivate)
    {
        var fullPath = TextFile.FullPath(path, null);
        string? temporary = null;
        try
        {
            var target = FollowLinks(fullPath);
            var folder = Path.GetDirectoryName(target) ?? target;
            if (Directory.Exists(target)) throw new IOException("it is a folder, not a file");
            if (!Directory.Exists(folder)) throw new IOException($"the folder {folder} does not exist");
            var exists = File.Exists(target);
            if (exists) RequireWritable(target, folder);

            // In the same folder, since a rename is atomic only within one file system.
            temporary = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
            WriteNew(temporary, bytes, isPrivate, copyModeFrom: exists ? target : null);

            // On Windows only Replace keeps the file's access rules.
            if (exists && OperatingSystem.IsWindows()) File.Replace(temporary, target, null);
            else File.Move(temporary, target, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary)) File.Delete(temporary);
            throw Report.Failure(Problem.Unwritable(fullPath, e));
        }
    }

    private static string FollowLinks(string fullPath)
    {
        var file = new FileInfo(fullPath);
        return file.LinkTarget is null ? fullPath : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    private static void WriteNew(string path, byte[] bytes, bool isPrivate, string? copyModeFrom)
    {
        // The file that it replaces may be private, so nobody else may open this one before it has that file's mode.
        var startsPrivate = isPrivate || copyModeFrom is not null;
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && startsPrivate) options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        using var stream = new FileStream(path, options);
        stream.Write(bytes);
        if (!OperatingSystem.IsWindows() && copyModeFrom is not null)
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(copyModeFrom));
        stream.Flush(flushToDisk: true);
    }

    // A rename would go round a read-only mode, and would put a plain file in the place of a device or a pipe.
    private static void RequireWritable(string target, string folder)
    {
        const FileShare LetOthersWrite = FileShare.ReadWrite | FileShare.Delete;
        using var stream = new FileStream(target, FileMode.Open, FileAccess.ReadWrite, LetOthersWrite, bufferSize: 0);
        if (!stream.CanSeek || folder == "/dev") throw new IOException("it is not a regular file");
    }
}
