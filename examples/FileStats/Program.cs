using FileStats;
using LayeredConfig;

var options = EffectiveConfig.Load(args, config => config
    .AddStandardFiles("filestats")
    .AddEnvironment("FILESTATS_")
    .Bind<FileStatsOptions>()
    .UseConsole()).Get<FileStatsOptions>();

var listing = new EnumerationOptions { IgnoreInaccessible = false, AttributesToSkip = FileAttributes.ReparsePoint | (options.All ? 0 : FileAttributes.Hidden) };
var exitCode = 0;
foreach (var directory in options.Directories)
{
    if (Count(directory) is var (files, bytes)) Console.WriteLine($"{directory}: {files} {(files == 1 ? "file" : "files")}, {bytes} bytes");
}

return exitCode;

// A folder that cannot be read is reported, and the others are still counted.
(long Files, long Bytes)? Count(DirectoryInfo directory)
{
    try
    {
        long files = 0, bytes = 0;
        foreach (var entry in directory.GetFileSystemInfos("*", listing))
        {
            if (entry is DirectoryInfo inner && Count(inner) is var (innerFiles, innerBytes))
            {
                (files, bytes) = (files + innerFiles, bytes + innerBytes);
            }
            else if (entry is FileInfo file && file.Length >= options.MinSize.Bytes && !(DateTime.UtcNow - file.LastWriteTimeUtc > options.NewerThan))
            {
                if (options.Verbose) Console.WriteLine(file.FullName);
                (files, bytes) = (files + 1, bytes + file.Length);
            }
        }

        return (files, bytes);
    }
    catch (Exception e) when (e is IOException or UnauthorizedAccessException)
    {
        var cause = e is UnauthorizedAccessException ? "permission denied"
            : File.Exists(directory.FullName) ? "it is a file, not a folder"
            : e is DirectoryNotFoundException ? "there is no such folder"
            : e.Message;
        Console.Error.WriteLine($"cannot read {directory}: {cause}");
        exitCode = 1;
        return null;
    }
}
