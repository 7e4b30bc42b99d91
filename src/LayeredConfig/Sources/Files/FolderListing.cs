using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>The outcome of listing one folder: its files in ordinal order, or why there are none.</summary>
internal sealed record FolderListing(string[] Files, Problem? Problem, bool IsMissing = false) : PathContent(Problem, IsMissing)
{
    public string[] Folders { get; private init; } = [];

    public override PathContent ReadAgain(string fullPath) => Read(fullPath);

    public override bool SameAs(PathContent other) =>
        other is FolderListing listing && Problem == listing.Problem && Files.SequenceEqual(listing.Files) && Folders.SequenceEqual(listing.Folders);

    public static FolderListing Read(string fullPath)
    {
        try
        {
            if (File.Exists(fullPath)) return new FolderListing([], Problem.IsFile(fullPath));
            if (!Directory.Exists(fullPath)) return new FolderListing([], Problem.FolderMissing(fullPath), IsMissing: true);
            return new FolderListing([.. Directory.GetFiles(fullPath).Order(StringComparer.Ordinal)], null)
            {
                Folders = [.. Directory.GetDirectories(fullPath).Order(StringComparer.Ordinal)],
            };
        }
        catch (Exception e) when (FileErrors.IsRefusal(e))
        {
            return new FolderListing([], Problem.Unreadable(fullPath, e));
        }
    }
}
