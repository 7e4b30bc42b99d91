using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Finds a file in the working folder or above it, as Git finds its repository.</summary>
internal static class ProjectFile
{
    /// <summary>
    /// The nearest file of the user's own, after any that another user owns, which each load passes over with a warning. Anyone can put a
    /// file in a shared folder such as <c>/tmp</c>.
    /// </summary>
    public static IEnumerable<PlannedSource> Find(string name)
    {
        for (var folder = Environment.CurrentDirectory; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var path = Path.Combine(folder, name);
            if (!File.Exists(path)) continue;
            yield return new PlannedSource(PlannedKind.ProjectFile, path, format: null, isOptional: true);
            if (!FileOwner.IsAnothers(path)) yield break;
        }
    }
}
