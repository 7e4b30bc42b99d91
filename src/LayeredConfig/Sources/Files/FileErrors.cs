namespace LayeredConfig.Sources;

/// <summary>Tells what the file system means by an exception.</summary>
internal static class FileErrors
{
    private const int SharingViolation = 32;
    private const int LockViolation = 33;

    /// <summary>The Unix error <c>EWOULDBLOCK</c>, which <c>flock</c> gives while another holds the lock.</summary>
    public static int WouldBlock => Libc.HasLinuxKernel ? 11 : 35;

    /// <summary>There are no locks or watchers there, and no disk that would last.</summary>
    public static bool IsWebAssembly => OperatingSystem.IsBrowser() || OperatingSystem.IsWasi();

    /// <summary>The system refused the path or the operation, which is no bug of the program's.</summary>
    public static bool IsRefusal(Exception exception) => exception is IOException or UnauthorizedAccessException or ArgumentException;

    public static bool IsLock(Exception exception)
    {
        if (exception is not IOException) return false;
        if (OperatingSystem.IsWindows()) return (exception.HResult & 0xFFFF) is SharingViolation or LockViolation;
        return exception.HResult == WouldBlock;
    }
}
