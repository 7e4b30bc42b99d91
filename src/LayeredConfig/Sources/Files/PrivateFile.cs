using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace LayeredConfig.Sources;

/// <summary>Creates a file that nobody but its owner can open, from its first moment.</summary>
internal static class PrivateFile
{
    public static FileStream Create(string path)
    {
        if (OperatingSystem.IsWindows()) return CreateWithAccessList(path);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
            UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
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
}
