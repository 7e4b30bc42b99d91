using System.Runtime.InteropServices;

namespace LayeredConfig.Sources;

/// <summary>What Linux knows of a file and .NET does not tell.</summary>
/// <param name="Owner">Its owner and group.</param>
/// <param name="Inode">Its number on its device.</param>
/// <param name="Changed">When it was last written, renamed or given other rights, in nanoseconds. No program can set this.</param>
internal sealed record FileStatus(FileOwner Owner, ulong Inode, ulong Changed)
{
    private const int WorkingFolder = -100;
    private const int BasicFields = 0x7FF;

    // struct statx is the same on every architecture. These are its size and the offsets of its fields, in bytes.
    private const int Size = 256;
    private const int UserAt = 20;
    private const int GroupAt = 24;
    private const int InodeAt = 32;
    private const int ChangedSecondsAt = 96;
    private const int ChangedNanosecondsAt = 104;

    private static int StatusCall => RuntimeInformation.ProcessArchitecture switch
    {
        Architecture.X64 => 332,
        Architecture.X86 or Architecture.Ppc64le => 383,
        Architecture.Arm or Architecture.Armv6 => 397,
        Architecture.S390x => 379,
        _ => 291,
    };

    /// <summary>Null where it cannot be learnt.</summary>
    public static FileStatus? Of(string path)
    {
        var status = new byte[Size];
        if (!OperatingSystem.IsLinux() || Libc.Status(StatusCall, WorkingFolder, path, 0, BasicFields, status) != 0) return null;
        var owner = new FileOwner(BitConverter.ToUInt32(status, UserAt), BitConverter.ToUInt32(status, GroupAt));
        var changed = (BitConverter.ToUInt64(status, ChangedSecondsAt) * 1_000_000_000) + BitConverter.ToUInt32(status, ChangedNanosecondsAt);
        return new FileStatus(owner, BitConverter.ToUInt64(status, InodeAt), changed);
    }
}
