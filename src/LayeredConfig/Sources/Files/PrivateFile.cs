using System.Collections.Concurrent;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>Files that nobody but their owner can open, as those with secrets should be.</summary>
internal static class PrivateFile
{
    public const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    // Holds the mode that the library made a file with. While the file still has that, nobody has chosen who may read it.
    private const string MadeWithMode = "user.layeredconfig.mode";

    // The same for this process's files, where there are no extended attributes.
    private static readonly ConcurrentDictionary<string, UnixFileMode> Made = new();

    public static bool IsReadableByAll(string path) =>
        !OperatingSystem.IsWindows() && File.Exists(path) && File.GetUnixFileMode(path).HasFlag(UnixFileMode.OtherRead);

    [UnsupportedOSPlatform("windows")]
    public static void NoteMade(string path, SafeFileHandle file)
    {
        var mode = File.GetUnixFileMode(file);
        if (!FileAccessRules.TrySetAttribute(file, MadeWithMode, Encoding.ASCII.GetBytes($"{(int)mode}"))) Made[path] = mode;
    }

    /// <summary>The library made the file, and nobody has changed who may use it.</summary>
    [UnsupportedOSPlatform("windows")]
    public static bool IsAsMade(string path)
    {
        var mode = File.GetUnixFileMode(path);
        if (FileAccessRules.HasAccessList(path)) return false;
        if (FileAccessRules.AttributeOf(path, MadeWithMode) is { } noted) return Encoding.ASCII.GetString(noted) == $"{(int)mode}";
        return Made.TryGetValue(path, out var made) && made == mode;
    }

    /// <summary>Creates one that is so from its first moment.</summary>
    public static FileStream Create(string path)
    {
        if (OperatingSystem.IsWindows()) return CreateWithAccessList(path);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
            UnixCreateMode = Mode,
        };
        return new FileStream(path, options);
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateWithAccessList(string path)
    {
        const int UsualBuffer = 4096;
        using var identity = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(identity.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, UsualBuffer, FileOptions.None, security);
    }

    /// <summary>Makes each missing folder of a path for its owner only, as the XDG specification asks. The write that follows reports a failure.</summary>
    public static void MakeFolder(string? folder)
    {
        if (OperatingSystem.IsWindows() || FileErrors.IsWebAssembly || folder is null || Path.Exists(folder)) return;
        MakeFolder(Path.GetDirectoryName(folder));
        _ = Libc.MakeFolder(folder, (uint)(Mode | UnixFileMode.UserExecute));
    }
}
