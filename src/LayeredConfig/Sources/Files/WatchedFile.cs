using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>What one reading of a file or a folder gave.</summary>
/// <param name="Problem">Why it gave nothing.</param>
/// <param name="IsMissing">There is no such file or folder.</param>
internal abstract record PathContent(Problem? Problem, bool IsMissing)
{
    public abstract PathContent ReadAgain(string fullPath);

    public abstract bool SameAs(PathContent other);
}

/// <summary>A file or a folder that a reload must follow, present or not.</summary>
/// <param name="Request">How it was asked for.</param>
/// <param name="Content">The version that the load read.</param>
internal sealed record WatchedFile(FileRequest Request, PathContent Content)
{
    public string FullPath => Request.FullPath;

    /// <summary>For a secret, which file it was. An empty one means something else if it has been put in place whole.</summary>
    public string? Identity { get; init; }

    /// <summary>Reads it again. Null if it is as it was.</summary>
    public WatchedFile? IfChanged(FileStamp stamp)
    {
        var now = Content.ReadAgain(FullPath);
        var isReplaced = Identity is not null && Identity != stamp.Identity;
        return isReplaced || !now.SameAs(Content) ? this with { Content = now } : null;
    }
}
