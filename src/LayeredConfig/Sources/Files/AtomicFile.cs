using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>Who may read a file that is written.</summary>
/// <param name="HoldsSecret">A new file is then for its owner only.</param>
/// <param name="FollowsSecrets">A file that the library made becomes so when it later gets a secret.</param>
internal sealed record Privacy(bool HoldsSecret, bool FollowsSecrets = false);

/// <summary>
/// Replaces a file all at once, so that a reader, a full disk or a kill finds the old text or the new and never part of either.
/// </summary>
internal static class AtomicFile
{
    private const int MountPointIsBusy = 16;

    // On Windows a file cannot be replaced while a provider or a virus scanner reads it. These attempts take about half a second.
    private const int MostReplacements = 10;

    /// <summary>Only for <see cref="FileChange"/>, which finds the real path and holds the lock.</summary>
    public static void Write(string target, byte[] bytes, Privacy privacy)
    {
        var folder = Path.GetDirectoryName(target) ?? target;
        if (Directory.Exists(target)) throw new IOException("it is a folder, not a file");
        if (!Directory.Exists(folder)) throw new IOException($"the folder {folder} does not exist");
        var exists = File.Exists(target);
        if (exists) RequireWritable(target);

        // In the same folder, since a rename is atomic only within one file system.
        var temporary = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            WriteNew(temporary, bytes, target, exists, privacy);
            if (exists && OperatingSystem.IsWindows()) ReplaceWithBackup(temporary, target, File.Replace);
            else Rename(temporary, target);
            FlushFolder(folder);
        }
        finally
        {
            if (File.Exists(temporary)) File.Delete(temporary);
        }
    }

    private static void Rename(string temporary, string target)
    {
        try
        {
            File.Move(temporary, target, overwrite: true);
        }
        catch (IOException e) when (e.HResult == MountPointIsBusy)
        {
            throw new IOException("it is mounted as a single file, which cannot be replaced; mount its folder instead", e);
        }
    }

    /// <summary>
    /// On Windows only <see cref="File.Replace(string, string, string)"/> keeps the file's access rules. It can fail after it has moved
    /// the old file away, so that gets a name to come back from.
    /// </summary>
    public static void ReplaceWithBackup(string temporary, string target, Action<string, string, string> replace)
    {
        var backup = temporary + ".old";
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                replace(temporary, target, backup);
                break;
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                if (!File.Exists(target)) File.Move(backup, target);
                if (attempt == MostReplacements || !File.Exists(temporary)) throw;
                Thread.Sleep(attempt * 10);
            }
        }

        try
        {
            File.Delete(backup);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The file has been saved. A reader that still has the old one open only leaves a hidden file behind.
        }
    }

    private static void WriteNew(string path, byte[] bytes, string target, bool exists, Privacy privacy)
    {
        // The file that it replaces may be private, so nobody else may open this one before it has that file's mode.
        var startsPrivate = privacy.HoldsSecret || exists;
        using var stream = startsPrivate ? PrivateFile.Create(path) : new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        stream.Write(bytes);
        stream.Flush();
        if (!OperatingSystem.IsWindows()) SetAccess(stream.SafeFileHandle, target, exists, privacy);
        stream.Flush(flushToDisk: true);
    }

    [UnsupportedOSPlatform("windows")]
    private static void SetAccess(SafeFileHandle file, string target, bool exists, Privacy privacy)
    {
        var becomesPrivate = exists && privacy is { HoldsSecret: true, FollowsSecrets: true } && PrivateFile.IsAsMade(target);
        if (exists) FileAccessRules.Copy(target, file, becomesPrivate ? PrivateFile.Mode : File.GetUnixFileMode(target));
        else if (privacy is { HoldsSecret: false, FollowsSecrets: true }) PrivateFile.NoteMade(target, file);
    }

    // Until then, a power cut can undo the rename. A file system that cannot flush a folder has nothing more to offer.
    private static void FlushFolder(string folder)
    {
        if (OperatingSystem.IsWindows()) return;
        using var handle = Libc.OpenFolder(folder);
        if (handle is not null) _ = Libc.Flush(Libc.DescriptorOf(handle));
    }

    /// <summary>A rename would go round a read-only mode, and would put a plain file in the place of a device or a pipe.</summary>
    public static void RequireWritable(string target)
    {
        const FileShare LetOthersWrite = FileShare.ReadWrite | FileShare.Delete;
        using var stream = new FileStream(target, FileMode.Open, FileAccess.ReadWrite, LetOthersWrite, bufferSize: 0);
        if (!stream.CanSeek || Path.GetDirectoryName(target) == "/dev") throw new IOException("it is not a regular file");
    }
}
