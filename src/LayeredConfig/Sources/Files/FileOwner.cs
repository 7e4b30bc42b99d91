using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>The owner and the group of a file. .NET has no call for either, so this is for Linux only.</summary>
internal sealed record FileOwner(uint User, uint Group)
{
    private const int WorkingFolder = -100;
    private const int OwnerAndGroup = 0x8 | 0x10;
    private const uint Unchanged = uint.MaxValue;

    // struct statx is the same on every architecture: 256 bytes, with the owner and the group as its sixth and seventh 32-bit words.
    private const int StatusWords = 64;
    private const int OwnerWord = 5;
    private const int GroupWord = 6;

    private static int StatusCall => RuntimeInformation.ProcessArchitecture switch
    {
        Architecture.X64 => 332,
        Architecture.X86 or Architecture.Ppc64le => 383,
        Architecture.Arm or Architecture.Armv6 => 397,
        Architecture.S390x => 379,
        _ => 291,
    };

    /// <summary>Null where it cannot be learnt.</summary>
    public static FileOwner? Of(string path)
    {
        if (!OperatingSystem.IsLinux()) return null;
        var status = new uint[StatusWords];
        var isKnown = Libc.Status(StatusCall, WorkingFolder, Libc.Text(path), 0, OwnerAndGroup, status) == 0;
        return isKnown ? new FileOwner(status[OwnerWord], status[GroupWord]) : null;
    }

    /// <summary>False where the owner cannot be learnt.</summary>
    public static bool IsAnothers(string path) => Of(path) is { } owner && owner.User != Libc.EffectiveUser();

    /// <summary>Only root may give a file away. Another writer keeps the group if it is one of that writer's own; if not, this gives false.</summary>
    public bool TryGiveTo(SafeFileHandle file)
    {
        var descriptor = Libc.DescriptorOf(file);
        return Libc.ChangeOwner(descriptor, User, Group) == 0 || Libc.ChangeOwner(descriptor, Unchanged, Group) == 0;
    }
}
