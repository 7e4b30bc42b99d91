using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace LayeredConfig.Sources;

/// <summary>The calls of Unix that .NET does not offer.</summary>
internal static class Libc
{
    /// <summary>Android has the kernel, and so the numbers, of Linux.</summary>
    public static bool HasLinuxKernel => OperatingSystem.IsLinux() || OperatingSystem.IsAndroid();

    private static int CloseOnExec => HasLinuxKernel ? 0x80000 : OperatingSystem.IsFreeBSD() ? 0x100000 : 0x1000000;

    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + "\0");

    /// <summary>Null if it cannot be opened.</summary>
    public static SafeFileHandle? OpenFolder(string folder)
    {
        var descriptor = Open(Text(folder), CloseOnExec);
        return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
    }

    public static int DescriptorOf(SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    [DllImport("libc", EntryPoint = "flock", SetLastError = true)]
    public static extern int Lock(int descriptor, int operation);

    [DllImport("libc", EntryPoint = "fsync")]
    public static extern int Flush(int descriptor);

    [DllImport("libc", EntryPoint = "geteuid")]
    public static extern uint EffectiveUser();

    /// <summary>Only macOS and the BSDs have it.</summary>
    [DllImport("libc", EntryPoint = "getprogname")]
    public static extern nint ProgramName();

    [DllImport("libc", EntryPoint = "mkdir")]
    public static extern int MakeFolder(byte[] path, uint mode);

    [DllImport("libc", EntryPoint = "fchown")]
    public static extern int ChangeOwner(int descriptor, uint owner, uint group);

    /// <summary><c>statx</c> by its number, since musl before 1.2.5 has no function for it.</summary>
    [DllImport("libc", EntryPoint = "syscall")]
    public static extern nint Status(nint number, nint folder, byte[] path, nint flags, nint mask, [Out] byte[] status);

    [DllImport("libc", EntryPoint = "listxattr")]
    public static extern nint ListAttributes(byte[] path, [Out] byte[] names, nint size);

    [DllImport("libc", EntryPoint = "getxattr")]
    public static extern nint GetAttribute(byte[] path, byte[] name, [Out] byte[] value, nint size);

    [DllImport("libc", EntryPoint = "fsetxattr")]
    public static extern int SetAttribute(int descriptor, byte[] name, byte[] value, nint size, int flags);

    [DllImport("libc", EntryPoint = "fremovexattr")]
    public static extern int RemoveAttribute(int descriptor, byte[] name);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
