using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>A change to one key, given as text. It is read as a flag above every layer, and what that gives is saved as any update is.</summary>
internal sealed class KeyUpdate(WritableFile file, OptionsMaker make, string key, string text)
{
    private readonly SourceText _given = new(key, text, SourceKind.Argument);

    /// <summary>Changes the file, and gives the check to make of the next load.</summary>
    /// <exception cref="ConfigException">There is no such key, or the text is not a valid value for it.</exception>
    public Action<Evaluation> Write()
    {
        var schema = file.Load.Plan.Schema;
        if (TreeSearch.Find(file.Load.Tree.Root, key, schema) is not { LastShape: not null } keyPath) throw WritableFile.NoSuchKey(key, schema);

        if (keyPath.IsCommandLineOnly()) throw EditRefusal.Of(key, "it can be given only on the command line");
        if (keyPath.Steps.Any(step => step.Member is { IsSaved: false })) throw EditRefusal.Of(key, "the program marks it as never to be saved");

        // Otherwise the new elements would be added to the saved ones.
        if (keyPath.Last.Member?.ListMerge is not null) file.Remove("", key);

        var flags = text == IniText.Null ? EntryFlags.Null : EntryFlags.Literal;
        var before = file.Load.Tree;
        var after = file.Load.WithLayers(file.Load.Layers.Select(loaded => loaded.Layer).Append(new Layer(LayerRules.Arguments, [Entry.Whole(_given, key, flags)])));
        Check(after);

        var given = after.Options.Select(options => StoredSettings.Read(options.BoundSection, after.Tree)).OfType<Setting>();
        if (given.SelectMany(UnsavedKeys.In).Any(node => node.Start.Source == _given)) throw EditRefusal.Of(key, "the program marks a key in it as never to be saved");

        var updates = SectionUpdate.WriteGivenValues(file, before, (after.Tree, after.Options), IsGiven, secretsOfObjects: []);

        if (updates.Count == 0) throw EditRefusal.Of(key, "it is not one value; set the keys in it");
        return evaluation => updates.ForEach(update => update.Check(evaluation.Merged.Tree));
    }

    private void Check(MergedConfig after)
    {
        var evaluation = new Evaluation(after, make);
        if (evaluation.AllProblems().Items.Any(item => item.Problem.IsOfIndexGap && item.Span.Source == _given))
            throw EditRefusal.Of(key, "the list has no such element, and a new one takes the index after the last");

        // A list may be written whole, and an element that could not be read would then be replaced by its default.
        var list = TreeSearch.Find(after.Tree.Root, key, after.Plan.Schema)?.Steps.FirstOrDefault(step => step.Node is Branch { IsList: true }).Node;
        evaluation.ReportOf(evaluation.Mistakes().Where(item => item.Span.Source == _given || list.HasValueAt(item.Span))).ThrowIfFailed();
    }

    private bool IsGiven(Setting setting) => setting.IsFlat && setting.Node?.Start.Source == _given;
}
