using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>
/// Collects changes to bound settings, and makes them in the text of one file. The merged tree says where each setting is written, so
/// any spelling that loads is found. A path is the settings from the root down, as they are before any change.
/// </summary>
internal abstract class SettingsEditor(SourceText file, ConfigTree tree)
{
    private bool? _hasCapitalisedKeys;

    /// <summary>Whether an entry is from a file that this one includes.</summary>
    public required Predicate<Entry> IsIncluded { get; init; }

    protected string FileName => file.Name;

    protected string Text => file.Text;

    protected Branch Root => tree.Root;

    // As in appsettings.json, where MaxBody is at home and max-body is not.
    private bool HasCapitalisedKeys => _hasCapitalisedKeys ??= AreMostCapitalised(OwnEntries(Root, enough: 1000));

    /// <summary>The node starts in this file.</summary>
    public bool IsOwn(Node? node) => node?.Start.Source == file;

    /// <summary>Where this file starts a node, though a lower layer may have given it first; null if it does not.</summary>
    public Entry? OwnStart(Node? node) => node is null ? null : IsOwn(node) ? node.Start : tree.StartsOf(node).FirstOrDefault(IsOwn);

    /// <summary>This file has the element as one of a list, and not under its index.</summary>
    public bool IsOwnElement(Setting element) => OwnStart(element.Node) is { } start && IsElement(start);

    /// <summary>What this file says at and below a node, whether that won or not. It stops soon after it has found enough.</summary>
    public List<Entry> OwnEntries(Node? node, int enough = int.MaxValue)
    {
        var entries = new List<Entry>();
        Collect(node);
        return entries;

        void Collect(Node? version)
        {
            if (version is Entry entry && IsOwn(entry)) entries.Add(entry);
            if (version is Branch branch)
            {
                for (var position = 0; position < branch.Count && entries.Count < enough; position++) Collect(branch[position]);
                Collect(branch.Value);
                entries.AddRange(tree.StartsOf(branch).Where(IsOwn));
            }

            if (version is not null && tree.Overrides(version)) Collect(tree.Beneath(version).First());
        }
    }

    /// <summary>Its keys stand inside one value, as in <c>slave = --address a</c>, and so cannot be changed one by one.</summary>
    public bool IsInline(Node? node)
    {
        if (node is not Branch branch) return false;
        for (var position = 0; position < branch.Count; position++)
        {
            if (branch[position]?.Start is { } key && IsOwn(key) && (key.Has(EntryFlags.Copied) || !StandsAlone(key))) return true;
        }

        return false;
    }

    /// <summary>The entry is a key or an element in the file's own syntax, and not part of a value.</summary>
    public abstract bool StandsAlone(Entry entry);

    /// <summary>The section has a header of its own in this file, in a format that has headers.</summary>
    public virtual bool HasOwnHeader(Branch section) => false;

    /// <summary>This file writes the list's elements so that each can be added, replaced or removed by itself.</summary>
    public abstract bool CanEditElements(Setting list, Setting wanted);

    /// <summary>Gives the setting this value, in place of all that the file says of it.</summary>
    public void Write(Setting[] path, Setting value) => WriteAsNamed(Array.ConvertAll(path, NamedAsInFile), AllNamedAsInFile(value));

    public abstract void Remove(Setting[] path);

    /// <summary>The same, but the comments on its lines and inside it stay too.</summary>
    public abstract void RemoveButComments(Setting[] path);

    /// <summary>Adds elements to a list, before one that stays or else at the end.</summary>
    public void Insert(Setting[] path, List<Setting> elements, Setting? before) => InsertAsNamed(path, elements.ConvertAll(AllNamedAsInFile), before);

    /// <summary>Adds elements to a list of which this file has none, and keeps whatever else the file says of the list.</summary>
    public void Extend(Setting[] path, List<Setting> elements) =>
        ExtendAsNamed(Array.ConvertAll(path, NamedAsInFile), AllNamedAsInFile(path[^1].WithChildren(elements) with { ExtendsList = true, NeedsClearing = false }));

    /// <summary>Puts the text of each of <paramref name="moved"/>, with its comments, where that of the element beside it in <paramref name="places"/> is.</summary>
    public abstract void Reorder(List<Setting> places, List<Setting> moved);

    /// <summary>Gives the dictionary entry at the end of the path another key, and keeps the rest of its text. False if that cannot be done.</summary>
    public abstract bool TryRename(Setting[] path, Setting renamed);

    /// <summary>
    /// Makes what this file says of some elements into a list of its own, which hides the others. False if that cannot be done, or if
    /// their text has no comment that would be worth it.
    /// </summary>
    /// <param name="path">The list.</param>
    /// <param name="elements">Those that the file starts, in the order of its text.</param>
    /// <param name="mustClear">A list would be added to those beneath it.</param>
    public abstract bool TryMakeWhole(Setting[] path, List<Setting> elements, bool mustClear);

    /// <summary>The text with every change made.</summary>
    public abstract string Result();

    /// <summary>Puts a value below a new section, making the sections on the way to it. Gives the last of those.</summary>
    protected static Setting Place(Setting section, Setting[] path, Setting value)
    {
        foreach (var step in path[..^1])
        {
            // Changes come in the order of the tree, so a section that is there already is the last.
            if (section.Children.LastOrDefault()?.Name != step.Name) section.Children.Add(step.AsEmptySection());
            section = section.Children[^1];
        }

        section.Children.Add(value);
        return section;
    }

    /// <summary>It stands under an old key, and so says nothing of where its new section is.</summary>
    protected bool HasMoved(Entry entry) => tree.Notes.MovedKeys.Exists(move => move.Entry.Source == entry.Source && move.Entry.KeyStart == entry.KeyStart);

    protected IEnumerable<Entry> StartsOf(Node node) => tree.StartsOf(node);

    protected virtual Setting Spelt(Setting value) => value;

    /// <summary>The entry is an element as the format writes one, with no index.</summary>
    protected abstract bool IsElement(Entry start);

    protected abstract void ExtendAsNamed(Setting[] path, Setting added);

    protected abstract void WriteAsNamed(Setting[] path, Setting value);

    protected abstract void InsertAsNamed(Setting[] path, List<Setting> elements, Setting? before);

    private static bool AreMostCapitalised(IEnumerable<Entry> entries)
    {
        var initials = entries.Where(entry => !entry.Key.IsEmpty).Select(entry => entry.Key[0]).ToList();
        return initials.Count(char.IsUpper) > initials.Count(char.IsLower);
    }

    private Setting NamedAsInFile(Setting setting)
    {
        if (setting.Member is null || !HasCapitalisedKeys) return setting;
        return setting.WithName(setting.Member.Key);
    }

    private Setting AllNamedAsInFile(Setting setting)
    {
        if (setting.IsLeaf) return Spelt(NamedAsInFile(setting));
        return NamedAsInFile(setting).WithChildren(setting.Children.ConvertAll(AllNamedAsInFile));
    }
}
