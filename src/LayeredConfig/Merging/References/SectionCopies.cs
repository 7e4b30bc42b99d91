using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// Writes out each value that is only a reference to a list or a section, in its own layer, as one reference to each value in that. So
/// <c>b = ${a}</c> becomes <c>b.port = ${a.port}</c>, and a higher layer can still change one key of the copy.
/// </summary>
internal sealed class SectionCopies(ConfigSchema schema, Report report)
{
    private const EntryFlags KeptFromReference = EntryFlags.Structured | EntryFlags.QuotedKey | EntryFlags.ArrayElement | EntryFlags.SharesLine | EntryFlags.Inherited;

    private long _characters;
    private int _keys;

    private bool IsPastLimit => _keys > Limits.CopiedKeys || _characters > Limits.ExpandedText;

    public static bool MayBeIn(List<Layer> layers) => layers.Exists(layer => layer.Entries.Exists(entry => NameIn(entry) is not null));

    /// <summary>Null if there is nothing more to copy. A reference whose target has yet to get copies of its own waits for the next round.</summary>
    /// <param name="layers">The layers so far.</param>
    /// <param name="root">What they merge to, or the tree that their references mean.</param>
    /// <param name="keys">Where each reference stands.</param>
    public List<Layer>? WriteOut(List<Layer> layers, Branch root, Dictionary<Entry, KeyStep[]> keys)
    {
        var targets = new Dictionary<Entry, KeyPathStack>();
        foreach (var entry in layers.SelectMany(layer => layer.Entries))
        {
            if (TargetOf(entry, root) is { } target) targets[entry] = target;
        }

        var copies = targets.Count == 0 ? FailUnknownSections(keys) : CopyWhatIsReady(targets, keys);
        if (copies.Count == 0) return null;
        return layers.ConvertAll(layer => new Layer(layer.Rules, [.. layer.Entries.SelectMany(entry => copies.GetValueOrDefault(entry) ?? [entry])]));
    }

    /// <summary>Null unless the value is one reference and nothing else.</summary>
    public static string? NameIn(Entry entry) => Expander.HasReferences(entry) && !entry.Has(EntryFlags.MayBeOthers) ? Reference.WholeName(entry.Text) : null;

    // The key, and each that leads to it.
    private static IEnumerable<string> KeysDownTo(KeyStep[] steps) =>
        Enumerable.Range(1, steps.Length).Select(depth => string.Join('\0', steps[..depth].Select(step => step.Text.ToUpperInvariant())));

    private Dictionary<Entry, List<Entry>> CopyWhatIsReady(Dictionary<Entry, KeyPathStack> targets, Dictionary<Entry, KeyStep[]> keys)
    {
        var waiting = targets.Keys.Where(keys.ContainsKey).Select(entry => KeysDownTo(keys[entry]).ToList()).ToList();
        var (atCopy, aboveCopy) = (waiting.Select(path => path[^1]).ToHashSet(), waiting.SelectMany(path => path).ToHashSet());
        bool Waits(KeyPathStack target) => aboveCopy.Contains(KeysDownTo(target.Steps).Last()) || KeysDownTo(target.Steps).Any(atCopy.Contains);

        var ready = targets.Where(pair => IsPastLimit || !Waits(pair.Value)).ToList();
        if (ready.Count > 0) return ready.ToDictionary(pair => pair.Key, pair => CopyOf(pair.Key, pair.Value));
        return targets.ToDictionary(pair => pair.Key, pair => Fail(Problem.ReferenceCycle([pair.Value.Key, pair.Key.Key.ToString(), pair.Value.Key]), pair.Key));
    }

    // Nothing but a section can give a section, so the name is not tried as a variable's.
    private Dictionary<Entry, List<Entry>> FailUnknownSections(Dictionary<Entry, KeyStep[]> keys) => keys
        .Where(pair => pair.Value[^1].Member is { Shape.IsSection: true })
        .ToDictionary(pair => pair.Key, pair =>
        {
            var name = NameIn(pair.Key)!;
            var meant = Spelling.Closest(name, schema.MemberPaths.Where(flag => flag.IsSection).Select(flag => flag.Path));
            return Fail(Problem.NoSectionToCopy(pair.Key.Key.ToString(), Display.Shorten(name), meant), pair.Key);
        });

    // Its braces and colons would otherwise be taken for the reference's own.
    private static string Spell(string name) => KeySyntax.IsPlain(name) && !name.AsSpan().ContainsAny("${}:+?")
        ? name
        : $"e\"{string.Concat(name.Select(c => $"\\u{(int)c:x4}"))}\"";

    private static bool IsCollection(KeyPathStack keyPath) => keyPath.LastNode switch
    {
        Branch branch => branch.Value is null,
        null => keyPath.LastShape is { Converter: null, Kind: not ShapeKind.Any } && keyPath.DefaultValue() is not null,
        _ => false,
    };

    // In "tags = ${TAGS}" the name is the variable's.
    private KeyPathStack? TargetOf(Entry entry, Branch root)
    {
        if (NameIn(entry) is not { Length: > 0 } name || TreeSearch.Find(root, name, schema) is not { } target || !IsCollection(target)) return null;
        var isItself = target.LastNode is Branch { IsList: true } list && list.Start.Source == entry.Source && list.Start.KeyStart == entry.KeyStart;
        return isItself ? null : target;
    }

    private List<Entry> Fail(Problem problem, Entry reference)
    {
        report.Add(problem, reference.ValueSpan, reference.Key.ToString());
        return [reference.As(EntryKind.FailedValue)];
    }

    private List<Entry> CopyOf(Entry reference, KeyPathStack target)
    {
        if (IsPastLimit) return [reference.As(EntryKind.FailedValue)];
        var entries = new List<Entry>();
        Add(entries, reference, target, reference.Key.ToString(), reference.Flags & KeptFromReference);
        return IsPastLimit ? Fail(_keys > Limits.CopiedKeys ? Problem.TooManyCopies() : Problem.ExpansionTooLarge(), reference) : entries;
    }

    private void Add(List<Entry> entries, Entry reference, KeyPathStack source, string key, EntryFlags flags)
    {
        if (IsPastLimit || source.Depth > Limits.Depth) return;
        if (IsCollection(source))
        {
            var isList = source.LastNode is Branch { IsList: true } || source.LastShape?.Kind == ShapeKind.List;
            AddEntry(isList ? EntryKind.BeginArray : EntryKind.BeginObject, flags, "");
            AddChildren(entries, reference, source, isList);
            AddEntry(EntryKind.End, EntryFlags.None, "");
        }
        else if (source.LastNode?.OwnValue is { } value)
        {
            var isOneText = value.IsQuoted && !value.IsStructured;
            AddEntry(EntryKind.Value, flags | (value.Flags & (EntryFlags.Quoted | EntryFlags.Null)) | (isOneText ? EntryFlags.OneElement : 0), value.IsNull ? "" : Template());
        }
        else if (source.LastShape?.Converter is not null && source.DefaultValue() is not null)
        {
            AddEntry(EntryKind.Value, flags, Template());
        }

        string Template() => $"${{{string.Join('.', source.Names().Select(Spell))}}}";

        void AddEntry(EntryKind kind, EntryFlags own, string text)
        {
            (_keys, _characters) = (_keys + 1, _characters + key.Length + text.Length);
            entries.Add(Entry.Create(
                reference.Source, kind, reference.KeyStart, reference.KeyLength, reference.ValueStart, reference.ValueLength, own | EntryFlags.Copied, key, text));
        }
    }

    // A default that the copy's own type has no key for is passed over, as an inherited key is.
    private void AddChildren(List<Entry> entries, Entry reference, KeyPathStack source, bool isList)
    {
        var flags = EntryFlags.Structured | (isList ? EntryFlags.ArrayElement : EntryFlags.None);
        foreach (var step in ChildrenOf(source))
        {
            source.Push(step);
            Add(entries, reference, source, isList ? "" : step.Text, step.Node is null && !isList ? flags | EntryFlags.Inherited : flags);
            source.Pop();
        }
    }

    private static List<KeyStep> ChildrenOf(KeyPathStack source)
    {
        var (shape, branch) = (source.LastShape, source.LastNode as Branch);
        var steps = new List<KeyStep>();
        for (var position = 0; position < branch?.Count; position++)
        {
            source.PushChild(branch, position);
            steps.Add(source.Last);
            source.Pop();
        }

        if (source.DefaultValue() is not { } byDefault) return steps;
        return shape!.Kind switch
        {
            ShapeKind.Object when branch is null => [.. shape.Members.Select(member => new KeyStep(member, null, 0, null))],
            ShapeKind.List when branch is null => [.. shape.List.Read(byDefault).Select((_, index) => new KeyStep(null, null, index, null))],
            ShapeKind.Dictionary =>
                [.. shape.Dictionary.KeysOf(byDefault).Select(shape.Key.FormatObject).Where(name => branch.Child(name) is null).Select(name => new KeyStep(null, name, 0, null)), .. steps],
            _ => steps,
        };
    }
}
