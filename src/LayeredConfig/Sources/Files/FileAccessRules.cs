using System.Runtime.Versioning;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>Gives a new file all that says who may use the one that it replaces: its mode and, on Linux, its owner, ACL and extended attributes.</summary>
[UnsupportedOSPlatform("windows")]
internal static class FileAccessRules
{
    private const string AccessList = "system.posix_acl_access";

    // The kernel's limit, for a value and for the list of names.
    private const int MostBytes = 65536;

    /// <exception cref="IOException">They cannot be kept, and the new file might be open to more users.</exception>
    public static void Copy(string from, SafeFileHandle to, UnixFileMode mode)
    {
        if (FileOwner.Of(from)?.TryGiveTo(to) == false && GivesGroupMoreThanOthers(mode))
            throw new IOException("its group cannot be kept, so another group would gain access");
        if (OperatingSystem.IsLinux()) CopyAttributes(from, to);
        File.SetUnixFileMode(to, mode);
    }

    /// <summary>Null if the file has none of that name.</summary>
    public static byte[]? AttributeOf(string path, string name)
    {
        if (!OperatingSystem.IsLinux()) return null;
        var value = new byte[MostBytes];
        var length = (int)Libc.GetAttribute(path, name, value, value.Length);
        return length < 0 ? null : value[..length];
    }

    public static bool TrySetAttribute(SafeFileHandle file, string name, byte[] value) =>
        OperatingSystem.IsLinux() && Libc.SetAttribute(Libc.DescriptorOf(file), name, value, value.Length, flags: 0) == 0;

    public static bool HasAccessList(string path) => AttributeOf(path, AccessList) is not null;

    private static bool GivesGroupMoreThanOthers(UnixFileMode mode) => (((int)mode >> 3) & ~(int)mode & 0b111) != 0;

    // The system gives a file its security labels, and some describe the old content.
    private static bool IsSystems(string name) => name.StartsWith("security.", StringComparison.Ordinal);

    private static void CopyAttributes(string from, SafeFileHandle to)
    {
        // The new file may have inherited a list from its folder.
        _ = Libc.RemoveAttribute(Libc.DescriptorOf(to), AccessList);
        var names = new byte[MostBytes];
        var length = (int)Math.Max(0, Libc.ListAttributes(from, names, names.Length));
        foreach (var name in Encoding.UTF8.GetString(names, 0, length).Split('\0', StringSplitOptions.RemoveEmptyEntries).OrderBy(name => name == AccessList))
        {
            if (IsSystems(name) && name != "security.selinux") continue;
            var isKept = AttributeOf(from, name) is { } value && TrySetAttribute(to, name, value);
            if (!isKept && !IsSystems(name)) throw new IOException($"its attribute {name} cannot be kept");
        }
    }
}
