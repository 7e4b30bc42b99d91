using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Changes bound settings in a JSON file, keeping its comments, order and indentation.</summary>
internal sealed class JsonSettingsEditor(SourceText file, ConfigTree tree) : SettingsEditor(file, tree)
{
    private readonly JsonTextChanges _changes = new(file.Text);

    // For each object that gets new keys, a section of them.
    private readonly Dictionary<JsonOutline, Setting> _additions = [];

    // The text is read only once something is asked of it.
    private JsonOutline Outline => field ??= JsonOutline.Of(FileName, Text);

    public override bool StandsAlone(Entry entry) => !entry.SharesLine && At(entry) is { Parent: not null } value && value.Entry.ValueStart == entry.ValueStart;

    public override bool CanEditElements(Setting list, Setting wanted)
    {
        var own = list.Children.Select(element => element.Node).Where(IsOwn).ToList();
        if (own.Count == 0) return false;
        return own.TrueForAll(element => IsElement(element!.Start));
    }

    protected override void WriteAsNamed(Setting[] path, Setting value)
    {
        var (found, depth) = Find(path);
        var written = WrittenParts(path);
        if (depth == path.Length && !value.NeedsClearing)
        {
            Replace(found, value);
            written.RemoveAll(part => part.IsWithin(found));
        }
        else if (depth == path.Length)
        {
            Add(found.Parent!, path, depth - 1, value);
        }
        else
        {
            Add(found, path, depth, value);
        }

        foreach (var part in written) _changes.Remove(part);
    }

    public override void Remove(Setting[] path)
    {
        foreach (var part in WrittenParts(path)) _changes.Remove(part);
    }

    public override void RemoveButComments(Setting[] path) => WrittenParts(path).ForEach(_changes.RemoveButComments);

    protected override void InsertAsNamed(Setting[] path, List<Setting> elements, Setting? before)
    {
        var last = path[^1].Children.Where(IsOwnElement).Select(ValueOf).MaxBy(value => value.Start)!;
        var added = path[^1].WithChildren(elements);
        if (before is null) Append(last.Parent!, added);
        else _changes.InsertBefore(At(before.Node!.Start), JsonWriter.Members(added, _changes.Layout.StyleOf(At(before.Node.Start).Parent!)));
    }

    public override void Reorder(List<Setting> places, List<Setting> moved)
    {
        foreach (var (place, element) in places.Zip(moved).Where(pair => pair.First != pair.Second)) _changes.Move(ValueOf(element), to: ValueOf(place));
    }

    public override bool TryRename(Setting[] path, Setting renamed)
    {
        if (WrittenParts(path) is not [var member] || !member.Name.Equals(path[^1].Name, StringComparison.OrdinalIgnoreCase)) return false;
        _changes.Rename(member, JsonWriter.Name(path.Length == 1 ? Root.Shape : path[^2].Shape, renamed.Name));
        return true;
    }

    public override bool TryMakeWhole(Setting[] path, List<Setting> elements, bool mustClear)
    {
        var starts = elements.ConvertAll(element => OwnStart(element.Node)!);
        if (!starts.TrueForAll(start => start.Kind == EntryKind.BeginObject && StandsAlone(start))) return false;
        var (values, parts) = (starts.ConvertAll(At), WrittenParts(path));
        var hasComment = parts.Exists(part => JsonComments.In(Text, part).Any());
        var isWholeAlready = !mustClear && parts is [{ IsArray: true }];
        if (!hasComment || isWholeAlready) return false;

        // A part may be one element, as "slave:1" is.
        var place = parts.MinBy(part => part.Start)!;
        var name = values.Contains(place) ? place.Name[..Math.Max(0, place.Name.LastIndexOf(':'))] : place.Name.TrimEnd('[', ']');
        if (name.Length == 0) return false;
        _changes.Gather(values, place, name, mustClear);
        foreach (var part in parts.Where(part => part != place)) _changes.Remove(part);
        return true;
    }

    protected override bool IsElement(Entry start) => start.IsArrayElement && StandsAlone(start) && !start.Has(EntryFlags.Copied);

    // An empty array clears a list that merges, so that one must stay empty.
    protected override void ExtendAsNamed(Setting[] path, Setting added)
    {
        var (found, depth) = Find(path);
        var isClearing = found.Children.Count == 0 && added.Member?.ListMerge is { Mode: not ListMergeMode.Replace };
        if (depth < path.Length) Add(found, path, depth, added);
        else if (found.IsArray && !isClearing) Append(found, added);
        else if (path[^1].Children.Count == 0 && !isClearing) Replace(found, added);
        else Add(found.Parent!, path, depth - 1, added.WithName(found.Name.TrimEnd('[', ']') + "[]"));
    }

    public override string Result()
    {
        foreach (var (parent, added) in _additions) Append(parent, added);
        return _changes.Apply();
    }

    private void Replace(JsonOutline old, Setting value) => _changes.Replace(old, JsonWriter.Value(value, _changes.Layout.StyleOf(old.Parent!)));

    private void Append(JsonOutline parent, Setting added) => _changes.Append(parent, JsonWriter.Members(added, _changes.Layout.StyleOf(parent)));

    private JsonOutline At(Entry entry) => Outline.At(entry.ValueStart);

    private JsonOutline ValueOf(Setting element) => At(OwnStart(element.Node)!);

    private void Add(JsonOutline parent, Setting[] path, int depth, Setting value)
    {
        // An array has no place for another layer's element, so that is named beside it: "slave:1".
        if (parent.IsArray)
        {
            var name = $"{path[depth - 1].Name}:{path[depth].Name}";
            var isWholeElement = depth == path.Length - 1;
            Add(parent.Parent!, [.. path[..(depth - 1)], path[depth].WithName(name), .. path[(depth + 1)..]], depth - 1, isWholeElement ? value.WithName(name) : value);
            return;
        }

        var section = depth == 0 ? new Setting("", SettingKind.Section) { Shape = Root.Shape } : path[depth - 1].AsEmptySection();
        _additions.TryAdd(parent, section);
        var siblings = Place(_additions[parent], path[depth..], value).Children;

        // Changes by index have just been put under the list's own name.
        if (value.ExtendsList && siblings is [.., var previous, _] && previous.Name == value.Name) siblings[^1] = value.WithName(value.Name + "[]");
    }

    // The outermost values that give a setting. There may be several: "a:b" beside "a": {}, or "paths[]" after "paths".
    private List<JsonOutline> WrittenParts(Setting[] path)
    {
        var setting = path[^1];
        var parts = OwnEntries(setting.Node).Where(StandsAlone).Select(At).ToHashSet();
        if (setting.Kind == SettingKind.List) parts.UnionWith(ArraysOf(setting));

        var (found, depth) = Find(path);
        if (depth == path.Length) parts.Add(found);
        return [.. parts.Where(part => !part.Ancestors().Any(parts.Contains))];
    }

    private IEnumerable<JsonOutline> ArraysOf(Setting list) => list.Children.Where(IsOwnElement).Select(element => ValueOf(element).Parent!);

    // The deepest value on the way down a path, and how many steps lead to it. Only the last may be no object.
    private (JsonOutline Found, int Depth) Find(Setting[] path)
    {
        if (path[^1].Node is Entry value && IsOwn(value) && StandsAlone(value)) return (At(value), path.Length);
        var start = Array.FindLastIndex(path, HasOwnObject) + 1;
        var found = start == 0 ? Outline : ValueOf(path[start - 1]);
        for (var depth = start; depth < path.Length; depth++)
        {
            if (ChildFor(found, path[depth]) is not { } child) return (found, depth);
            if (child.IsValue && depth < path.Length - 1) return (found, depth);
            found = child;
        }

        return (found, path.Length);
    }

    // "a:b": {} starts the section a too, but is the object of b.
    private bool HasOwnObject(Setting step)
    {
        if (OwnStart(step.Node) is not { Kind: EntryKind.BeginObject } start || !StandsAlone(start)) return false;
        return start.IsArrayElement || step.AnswersTo(At(start).Name.Split(':')[^1]);
    }

    private JsonOutline? ChildFor(JsonOutline parent, Setting step)
    {
        if (parent.IsArray) return IsOwnElement(step) ? ValueOf(step) : null;

        // In a dictionary, a key in another case may be another entry.
        var isExact = step.Member is null && (step.IsCaseVariant || step.Node is null);
        return parent.Child(step.Name) ?? (isExact ? null : parent.Children.Find(child => step.AnswersTo(child.Name)));
    }
}
