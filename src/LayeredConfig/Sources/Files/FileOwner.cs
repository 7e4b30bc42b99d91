using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>The owner and the group of a file. .NET has no call for either, so this is for Linux only.</summary>
internal sealed record FileOwner(uint User, uint Group)
{
    private const uint Unchanged = uint.MaxValue;

    /// <summary>Null where it cannot be learnt.</summary>
    public static FileOwner? Of(string path) => FileStatus.Of(path)?.Owner;

    /// <summary>Only root may give a file away. Another writer keeps the group if it is one of that writer's own; if not, this gives false.</summary>
    public bool TryGiveTo(SafeFileHandle file)
    {
        var descriptor = Libc.DescriptorOf(file);
        return Libc.ChangeOwner(descriptor, User, Group) == 0 || Libc.ChangeOwner(descriptor, Unchanged, Group) == 0;
    }
}
