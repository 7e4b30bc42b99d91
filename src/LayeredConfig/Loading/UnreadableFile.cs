using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>For <c>RecoverWritableFile</c>: at the start, moves a writable file that cannot be read out of the way.</summary>
internal static class UnreadableFile
{
    /// <summary>The plan, with a warning about the file if it cannot be read.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="file">Its writable file.</param>
    /// <param name="mayMove">False where the program is only asked about its configuration, and so changes nothing.</param>
    public static LoadPlan SetAside(LoadPlan plan, FileRequest file, bool mayMove)
    {
        var cache = new SourceCache();
        if (WhyUnreadable(file, new FileStore(cache)) is not { } cause) return plan;

        // A file that another program holds, or a folder, is not the library's to move.
        var read = cache.File(file.FullPath);
        var newPath = mayMove && !read.WasLocked && File.Exists(file.FullPath) ? FileChange.TrySetAside(file.FullPath, read) : null;
        return plan with { Recovery = Problem.SetAside(file.FullPath, newPath, cause.Message), SkipsUnreadableFile = newPath is null };
    }

    /// <summary>Null if its text is well formed.</summary>
    public static Problem? WhyUnreadable(FileRequest file, FileStore files)
    {
        var report = new Report();
        if (files.Read(file, report) is { } text) file.Format!.Read(text, file, files, report);
        return report.Problems.FirstOrDefault(problem => problem.Severity == ConfigSeverity.Error);
    }
}
