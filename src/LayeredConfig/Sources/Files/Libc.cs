using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

// Only then can the calls be precompiled. The source generator does the marshalling instead.
[assembly: DisableRuntimeMarshalling]

namespace LayeredConfig.Sources;

/// <summary>The calls of Unix that .NET does not offer.</summary>
internal static partial class Libc
{
    /// <summary>Android has the kernel, and so the numbers, of Linux.</summary>
    public static bool HasLinuxKernel => OperatingSystem.IsLinux() || OperatingSystem.IsAndroid();

    private static int CloseOnExec => HasLinuxKernel ? 0x80000 : OperatingSystem.IsFreeBSD() ? 0x100000 : 0x1000000;

    /// <summary>Null if it cannot be opened.</summary>
    public static SafeFileHandle? OpenFolder(string folder)
    {
        var descriptor = Open(folder, CloseOnExec);
        return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
    }

    public static int DescriptorOf(SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    public static partial int Lock(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "fsync")]
    public static partial int Flush(int descriptor);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    public static partial uint EffectiveUser();

    /// <summary>Only macOS and the BSDs have it.</summary>
    [LibraryImport("libc", EntryPoint = "getprogname")]
    public static partial nint ProgramName();

    [LibraryImport("libc", EntryPoint = "mkdir", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int MakeFolder(string path, uint mode);

    [LibraryImport("libc", EntryPoint = "fchown")]
    public static partial int ChangeOwner(int descriptor, uint owner, uint group);

    /// <summary><c>statx</c> by its number, since musl before 1.2.5 has no function for it.</summary>
    [LibraryImport("libc", EntryPoint = "syscall", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Status(nint number, nint folder, string path, nint flags, nint mask, [Out] byte[] status);

    [LibraryImport("libc", EntryPoint = "listxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint ListAttributes(string path, [Out] byte[] names, nint size);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint GetAttribute(string path, string name, [Out] byte[] value, nint size);

    [LibraryImport("libc", EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetAttribute(int descriptor, string name, byte[] value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int RemoveAttribute(int descriptor, string name);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
