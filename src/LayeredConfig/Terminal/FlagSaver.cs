using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Saving;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Terminal;

/// <summary>Stores the bound settings that the command line gives as flags, for <c>--save-config</c>.</summary>
internal sealed class FlagSaver(Evaluation evaluation)
{
    private List<string> _keys = [];

    /// <summary>Saves them, and says which keys went into which file.</summary>
    /// <exception cref="ConfigException">A flag cannot be stored, or a higher layer would hide it on the next run.</exception>
    public string Save()
    {
        List<ConfigDiagnostic> warnings = [];
        new Saver(() => evaluation.Merged, evaluation.Maker) { LastGood = () => evaluation.Merged, Saved = (_, given) => warnings = given }.Save(Change);
        if (_keys.Count == 0 && UnboundFlags(evaluation.Merged) is [var first, ..])
            throw EditRefusal.Of(first, "no options type has such a key, so nothing was saved");
        var path = Display.Escape(WritableFile.RequestIn(evaluation.Merged).FullPath);
        return WhatWasSaved(path) + WhatWasNot() + WhatIsNeverSaved() + string.Concat(warnings.Select(warning => $"{warning}\n"));
    }

    private string WhatWasSaved(string path)
    {
        if (_keys.Count == 0) return $"No setting {(WhatIsNeverSaved().Length > 0 ? "that can be saved " : "")}was given as a flag, so {path} is unchanged.\n";
        return $"Saved {Display.List(_keys.ConvertAll(evaluation.Merged.Tree.Redaction.Scrub), "and")} in {path}.\n";
    }

    private string WhatWasNot()
    {
        var unbound = UnboundFlags(evaluation.Merged);
        if (unbound.Count == 0) return "";
        return $"Not saved, since no options type has such a key: {string.Join(", ", unbound)}.\n";
    }

    private string WhatIsNeverSaved()
    {
        var tree = TreeWithFlags(evaluation.Merged);
        var given = tree.Schema.MemberPaths.Where(flag => !flag.Member.IsSaved && TreeSearch.Find(tree.Root, flag.Path, tree.Schema)?.LastNode is { Start.Source.Kind.IsFlag: true }).ToList();
        return given.Count == 0 ? "" : $"Not saved, since it holds only for one run: {string.Join(", ", given.Select(flag => flag.Path))}.\n";
    }

    private static bool IsFlag(Setting setting) => setting.IsFlat && setting.Node is { Start.Source.Kind.IsFlag: true };

    private static List<string> UnboundFlags(MergedConfig load) => [.. load.Layers
        .Where(loaded => loaded.Source is ArgumentsSource)
        .SelectMany(loaded => loaded.Layer.Entries)
        .Select(entry => entry.Key.ToString())
        .Where(key => !load.Plan.Schema.Binds(string.Join(':', key.Split('.'))) && !ConfigSchema.IsHostIdentity(key))
        .Where(key => new FlagLookup(load.Plan.Schema.Root, load.Plan.Schema).ByOldKey(key)?.Shape is null)
        .Select(key => Display.Shorten(load.Tree.Redaction.Scrub(key)))
        .Distinct()];

    // Positionals say what this run works on, and are no preference.
    private static ConfigTree TreeWithFlags(MergedConfig load) => load.TreeOf(
        load.Layers.TakeWhile(loaded => loaded.Source.Level != Precedence.LaterProviders).Select(loaded => loaded.Layer.Without(EntryFlags.Positional)));

    private static ConfigTree TreeWithoutFlags(MergedConfig load) =>
        load.TreeOf(load.Layers.Where(loaded => loaded.Source is not ArgumentsSource).Select(loaded => loaded.Layer));

    private Action<Evaluation> Change(WritableFile file)
    {
        var updates = SectionUpdate.WriteGivenValues(file, TreeWithoutFlags(file.Load), (TreeWithFlags(file.Load), file.Load.Options), IsFlag, secretsOfObjects: null);
        _keys = [.. updates.SelectMany(update => update.GivenKeys).Distinct()];

        return _ => updates.ForEach(update => update.Check(TreeWithoutFlags(file.Load)));
    }
}
