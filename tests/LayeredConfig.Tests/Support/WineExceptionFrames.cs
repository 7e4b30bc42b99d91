using System.Runtime.InteropServices;

namespace LayeredConfig.Tests.Support;

/// <summary>
/// Wine 8 links a frame of its own into a thread's list while it calls an exception handler. When an exception passes through native code,
/// as in a call by reflection, .NET resumes at the catch and never returns from that handler. The next such exception would find the dead
/// frame, and the process would hang.
/// </summary>
internal static class WineExceptionFrames
{
    private const nint CurrentThread = -2;
    private const nint EndOfList = -1;

    /// <summary>Empties the list whenever an exception is thrown. On Windows itself, x64 code has no such list.</summary>
    public static void DropAtEachThrow()
    {
        if (!OperatingSystem.IsWindows() || !NativeLibrary.TryGetExport(NativeLibrary.Load("ntdll.dll"), "wine_get_version", out _)) return;
        AppDomain.CurrentDomain.FirstChanceException += (_, _) => Marshal.WriteIntPtr(AddressOfList(), EndOfList);
    }

    // The second field of THREAD_BASIC_INFORMATION is the address of the thread's environment block, which starts with the list.
    private static nint AddressOfList()
    {
        var information = new nint[6];
        _ = NtQueryInformationThread(CurrentThread, informationClass: 0, information, information.Length * nint.Size, returnedLength: 0);
        return information[1];
    }

    [DllImport("ntdll.dll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern int NtQueryInformationThread(nint thread, int informationClass, [Out] nint[] information, int length, nint returnedLength);
}
