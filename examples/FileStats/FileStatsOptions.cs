using System.ComponentModel;
using LayeredConfig;

namespace FileStats;

public sealed class FileStatsOptions
{
    [Positional, Description("The folders to look under")]
    public List<DirectoryInfo> Directories { get; set; } = [new(".")];

    [Option("-a"), Description("Count hidden files and folders too")]
    public bool All { get; set; }

    [Option("-v"), Description("Name each file counted")]
    public bool Verbose { get; set; }

    [Option("-s"), Description("Count only files of at least this size, such as 10kB")]
    public ByteSize MinSize { get; set; }

    [Option("-n"), Description("Count only files changed within this time, such as 2d or 1h30m")]
    public TimeSpan? NewerThan { get; set; }
}
