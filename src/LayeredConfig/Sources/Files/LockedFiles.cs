namespace LayeredConfig.Sources;

/// <summary>Opens a file for reading, and waits a little for a writer that has it locked.</summary>
internal static class LockedFiles
{
    private const int MostAttempts = 30;
    private const int PauseMilliseconds = 50;

    /// <exception cref="IOException">It cannot be opened, or is still locked after a second and a half.</exception>
    public static FileStream OpenRead(string fullPath)
    {
        const FileShare LetOthersWrite = FileShare.ReadWrite | FileShare.Delete;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(fullPath, FileMode.Open, FileAccess.Read, LetOthersWrite, bufferSize: 0);
            }
            catch (IOException e) when (FileErrors.IsLock(e) && attempt < MostAttempts)
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }
}
