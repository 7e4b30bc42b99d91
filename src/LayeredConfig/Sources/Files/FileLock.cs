using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Cryptography;
using System.Security.Principal;
using System.Text;

namespace LayeredConfig.Sources;

/// <summary>
/// Lets one writer at a time change a file, across threads and processes. The file itself cannot carry the lock, since each write
/// replaces it. On Unix its folder does, and on Windows a named mutex. The system frees either when its holder dies.
/// </summary>
internal sealed class FileLock : IDisposable
{
    private const int ExclusiveWithoutWaiting = 2 | 4;
    private const int Unlock = 8;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(1);

    private readonly Action _release;

    private FileLock(Action release) => _release = release;

    /// <exception cref="IOException">Another writer has held the lock for a minute.</exception>
    public static FileLock Take(string realPath) =>
        OperatingSystem.IsWindows() ? ByMutex(realPath) : ByFolder(Path.GetDirectoryName(realPath) ?? realPath);

    public void Dispose() => _release();

    private static IOException TimedOut() => new("another writer has kept it locked for a minute");

    [SupportedOSPlatform("windows")]
    private static FileLock ByMutex(string realPath)
    {
        var name = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(realPath.ToUpperInvariant())));

        // By default only the account that made a mutex may open it.
        var security = new MutexSecurity();
        security.AddAccessRule(new MutexAccessRule(new SecurityIdentifier(WellKnownSidType.WorldSid, null), MutexRights.FullControl, AccessControlType.Allow));
        var mutex = MutexAcl.Create(initiallyOwned: false, $@"Global\LayeredConfig-{name}", out _, security);
        try
        {
            if (!mutex.WaitOne(LongestWait)) throw TimedOut();
        }
        catch (AbandonedMutexException)
        {
            // Its holder died, and left the old file or the new. The mutex is now ours.
        }

        return new FileLock(() =>
        {
            mutex.ReleaseMutex();
            mutex.Dispose();
        });
    }

    // Where the folder cannot be opened or locked, as on some network mounts, the write goes ahead unlocked.
    private static FileLock ByFolder(string folder)
    {
        if (Libc.OpenFolder(folder) is not { } handle) return new FileLock(() => { });
        var descriptor = Libc.DescriptorOf(handle);
        var deadline = Environment.TickCount64 + (long)LongestWait.TotalMilliseconds;
        while (Libc.Lock(descriptor, ExclusiveWithoutWaiting) != 0 && Marshal.GetLastPInvokeError() == FileErrors.WouldBlock)
        {
            if (Environment.TickCount64 > deadline)
            {
                handle.Dispose();
                throw TimedOut();
            }

            Thread.Sleep(5);
        }

        return new FileLock(() =>
        {
            // A child process that is just starting may still share the descriptor, so closing it is not enough.
            _ = Libc.Lock(descriptor, Unlock);
            handle.Dispose();
        });
    }
}
