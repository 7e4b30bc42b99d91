using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>Gives a new file the owner and group of the one that it replaces. .NET has no call for either, so this is for Linux only.</summary>
internal static class FileOwner
{
    private const int WorkingFolder = -100;
    private const uint OwnerAndGroup = 0x8 | 0x10;
    private const uint Unchanged = uint.MaxValue;

    // struct statx is the same on every architecture: 256 bytes, with the owner and the group as its sixth and seventh 32-bit words.
    private const int StatusWords = 64;
    private const int OwnerWord = 5;
    private const int GroupWord = 6;

    /// <summary>Only root may give a file away. Another writer still keeps the group, if it is one of that writer's own.</summary>
    public static void Copy(string from, SafeFileHandle to)
    {
        if (!OperatingSystem.IsLinux() || StatusOf(from) is not { } status) return;
        var descriptor = (int)to.DangerousGetHandle();
        if (ChangeOwner(descriptor, status[OwnerWord], status[GroupWord]) != 0) _ = ChangeOwner(descriptor, Unchanged, status[GroupWord]);
    }

    private static uint[]? StatusOf(string path)
    {
        var status = new uint[StatusWords];
        try
        {
            return Status(WorkingFolder, Encoding.UTF8.GetBytes(path + "\0"), 0, OwnerAndGroup, status) == 0 ? status : null;
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library has no statx.
            return null;
        }
    }

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Status(int folder, byte[] path, int flags, uint mask, [Out] uint[] status);

    [DllImport("libc", EntryPoint = "fchown")]
    private static extern int ChangeOwner(int descriptor, uint owner, uint group);
}
