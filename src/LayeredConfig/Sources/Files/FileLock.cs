using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Win32.SafeHandles;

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

    private static FileLock ByMutex(string realPath)
    {
        var name = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(realPath.ToUpperInvariant())));
        var mutex = new Mutex(initiallyOwned: false, $@"Global\LayeredConfig-{name}");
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
        var closeOnExec = OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;
        var descriptor = Open(Encoding.UTF8.GetBytes(folder + "\0"), closeOnExec);
        if (descriptor < 0) return new FileLock(() => { });

        var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        var deadline = Environment.TickCount64 + (long)LongestWait.TotalMilliseconds;
        while (Flock(descriptor, ExclusiveWithoutWaiting) != 0 && Marshal.GetLastPInvokeError() == FileErrors.WouldBlock)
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
            _ = Flock(descriptor, Unlock);
            handle.Dispose();
        });
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static extern int Flock(int descriptor, int operation);
}
