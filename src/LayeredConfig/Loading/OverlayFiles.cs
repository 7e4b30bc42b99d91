using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The files that are read after <c>app.ini</c>: that of the environment, those of the profiles, then <c>app.local.ini</c>.</summary>
/// <param name="environment">The environment's name; null to read no overlays.</param>
/// <param name="profiles">Null unless the program has called <c>UseProfiles</c>.</param>
internal sealed class OverlayFiles(string? environment, List<string>? profiles)
{
    private const string Local = "local";

    private static readonly string[] UsualEnvironments = ["Development", "Staging", "Production"];

    // For each profile, the first file that it could have had; null once it has one.
    private readonly Dictionary<string, string?> _lacking = [];

    public string? Environment => environment;

    private List<string> ProfileNames => profiles is null ? [] : [.. profiles.Distinct().Where(name => name != environment && name != Local), Local];

    /// <summary>All of them, whether they exist or not.</summary>
    public List<FileRequest> Of(FileRequest file) => environment is null ? [] : [Named(file, environment), .. OfProfiles([file])];

    /// <summary>Only those of the profiles, for files that the host has found the environment's for.</summary>
    public List<FileRequest> OfProfiles(List<FileRequest> bases)
    {
        if (profiles is null) return [];
        foreach (var profile in profiles.Where(IsName))
        {
            foreach (var overlay in bases.Select(file => Named(file, profile)))
            {
                if (File.Exists(overlay.FullPath)) _lacking[profile] = null;
                else _lacking.TryAdd(profile, overlay.Name);
            }
        }

        return [.. ProfileNames.Where(IsName).SelectMany(name => bases.Select(file => Named(file, name)))];
    }

    /// <summary>The files of a folder or a pattern, each followed by its overlays, and without those for other environments or profiles.</summary>
    public List<FileRequest> Arrange(List<FileRequest> listed)
    {
        if (environment is null || listed.Count == 0) return listed;
        var withBases = WithBasesOfProfiles(listed);
        var standIns = withBases.Except(listed).ToHashSet();
        return ArrangeBehindBases(withBases).FindAll(file => !standIns.Contains(file));
    }

    public void ReportProfilesWithNoFile(Report report)
    {
        foreach (var profile in profiles ?? [])
        {
            if (!_lacking.TryGetValue(profile, out var example) || example is not null) report.Add(Problem.NoFileForProfile(profile, example));
        }
    }

    // Once the profile eu is chosen, db.eu.ini shows that db.us.ini is a profile's too, though there is no db.ini.
    private List<FileRequest> WithBasesOfProfiles(List<FileRequest> listed)
    {
        if (profiles is not { Count: > 0 }) return listed;
        var stems = listed.Select(file => StemOf(file.FullPath)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var files = new List<FileRequest>();
        foreach (var file in listed)
        {
            var stem = StemOf(file.FullPath);
            var lacksBase = profiles.Contains(LabelOf(stem)) && stems.Add(StemOf(stem));
            if (lacksBase) files.Add(file with { Name = WithoutLabel(file.Name), FullPath = WithoutLabel(file.FullPath) });
            files.Add(file);
        }

        return files;
    }

    private List<FileRequest> ArrangeBehindBases(List<FileRequest> listed)
    {
        var byStem = listed.ToLookup(file => StemOf(file.FullPath), StringComparer.OrdinalIgnoreCase);
        var arranged = new List<FileRequest>();
        foreach (var file in listed)
        {
            var stem = StemOf(file.FullPath);
            var label = LabelOf(stem);
            var hasBase = label.Length > 0 && byStem.Contains(StemOf(stem));
            var isOwn = label.Equals(environment, StringComparison.OrdinalIgnoreCase);
            if (hasBase && profiles?.Contains(label) == true) _lacking[label] = null;
            if (hasBase && (isOwn || profiles is not null)) continue;
            if (!isOwn && UsualEnvironments.Contains(label, StringComparer.OrdinalIgnoreCase)) continue;

            // app.Production.ini follows both app.ini and app.json.
            var isLastBase = ReferenceEquals(file, byStem[stem].Last());
            arranged.Add(file);
            foreach (var overlay in Of(file))
            {
                var found = byStem[StemOf(overlay.FullPath)].ToList();
                if (isLastBase) arranged.AddRange(found);
                if (found.Count == 0 && environment == SourceOrder.NoEnvironment) arranged.Add(overlay with { IsWatched = false });
            }
        }

        return arranged;
    }

    private static string StemOf(string path) => Path.ChangeExtension(path, null);

    private static string LabelOf(string stem) => Path.GetExtension(stem).TrimStart('.');

    private static string WithoutLabel(string path) => StemOf(StemOf(path)) + Path.GetExtension(path);

    // It becomes part of a path.
    private static bool IsName(string profile) => profile.All(c => char.IsLetterOrDigit(c) || c is '-' or '_');

    private static FileRequest Named(FileRequest file, string label)
    {
        // A name such as .backuprc is all extension.
        string Labelled(string path) =>
            Path.GetFileNameWithoutExtension(path).Length == 0 ? $"{path}.{label}" : Path.ChangeExtension(path, label + Path.GetExtension(path));
        return file with { Name = Labelled(file.Name), FullPath = Labelled(file.FullPath), IsOptional = true };
    }
}
