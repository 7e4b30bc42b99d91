using LayeredConfig;

namespace FileStats;

public sealed class FileStatsOptions
{
    /// <summary>The folders to look under</summary>
    [Positional]
    public List<DirectoryInfo> Directories { get; set; } = [new(".")];

    /// <summary>Count hidden files and folders too</summary>
    [Option("-a")]
    public bool All { get; set; }

    /// <summary>Name each file counted</summary>
    [Option("-v")]
    public bool Verbose { get; set; }

    /// <summary>Count only files of at least this size, such as 10kB</summary>
    [Option("-s")]
    public ByteSize MinSize { get; set; }

    /// <summary>Count only files changed within this time, such as 2d or 1h30m</summary>
    [Option("-n")]
    public TimeSpan? NewerThan { get; set; }
}
