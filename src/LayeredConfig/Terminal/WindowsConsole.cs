using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace LayeredConfig.Terminal;

/// <summary>
/// A Windows console shows escape sequences as text unless its mode says otherwise, and an old one has no such mode.
/// </summary>
/// <param name="readMode">Gives the console's mode, or null if there is no console.</param>
/// <param name="trySetMode">Says whether the console accepted a mode.</param>
internal sealed partial class WindowsConsole(Func<uint?> readMode, Func<uint, bool> trySetMode)
{
    private const int StandardErrorHandle = -12;
    private const uint ProcessedOutput = 0x1;
    private const uint VirtualTerminalProcessing = 0x4;
    private const uint TakesEscapes = ProcessedOutput | VirtualTerminalProcessing;

    [SupportedOSPlatform("windows")]
    public static WindowsConsole OfStandardError()
    {
        var handle = GetStdHandle(StandardErrorHandle);
        return new WindowsConsole(
            readMode: () => GetConsoleMode(handle, out var mode) != 0 ? mode : null,
            trySetMode: mode => SetConsoleMode(handle, mode) != 0);
    }

    /// <summary>Writes only if the console takes escapes. The shell shares the mode, so it is put back afterwards.</summary>
    public bool TryWithEscapes(Action write)
    {
        if (readMode() is not { } mode) return false;
        if (!trySetMode(mode | TakesEscapes)) return false;
        try
        {
            write();
            return true;
        }
        finally
        {
            trySetMode(mode);
        }
    }

    [LibraryImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial int GetConsoleMode(nint handle, out uint mode);

    [LibraryImport("kernel32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial int SetConsoleMode(nint handle, uint mode);
}
