using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Changes bound settings in a JSON file, keeping its comments, order and indentation.</summary>
internal sealed class JsonSettingsEditor : SettingsEditor
{
    private readonly JsonOutline _root;
    private readonly Dictionary<int, JsonOutline> _byValueStart;
    private readonly JsonTextChanges _changes;

    // For each object that gets new keys, a section of them.
    private readonly Dictionary<JsonOutline, Setting> _additions = [];

    /// <exception cref="ConfigException">The text is not one JSON object.</exception>
    public JsonSettingsEditor(SourceText file, ConfigTree tree)
        : base(file, tree)
    {
        _root = JsonOutline.Of(file.Name, file.Text);
        _byValueStart = _root.Descendants().ToDictionary(value => value.Entry.ValueStart);
        _changes = new JsonTextChanges(file.Name, file.Text);
    }

    public override bool StandsAlone(Entry entry) => !entry.SharesLine && _byValueStart.ContainsKey(entry.ValueStart);

    public override bool CanEditElements(Setting list, Setting wanted)
    {
        var own = list.Children.Select(element => element.Node).Where(IsOwn).ToList();
        if (own.Count == 0) return false;
        return own.TrueForAll(element => StandsAlone(element!.Start) && element.Start.IsArrayElement);
    }

    protected override void WriteAsNamed(Setting[] path, Setting value)
    {
        var (found, depth) = Find(path);
        var written = WrittenParts(path);
        if (depth == path.Length && !value.NeedsClearing)
        {
            _changes.Replace(found, value);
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

    protected override void InsertAsNamed(Setting[] path, List<Setting> elements, Setting? before)
    {
        var last = At(path[^1].Children.FindLast(element => IsOwn(element.Node))!.Node!.Start);
        var added = path[^1].WithChildren(elements);
        if (before is null) _changes.Append(last.Parent!, added);
        else _changes.InsertBefore(At(before.Node!.Start), added);
    }

    public override string Result()
    {
        foreach (var (parent, added) in _additions) _changes.Append(parent, added);
        return _changes.Apply();
    }

    private JsonOutline At(Entry entry) => _byValueStart[entry.ValueStart];

    private void Add(JsonOutline parent, Setting[] path, int depth, Setting value)
    {
        var section = depth == 0 ? new Setting("", SettingKind.Section) { Shape = Root.Shape } : path[depth - 1].AsEmptySection();
        _additions.TryAdd(parent, section);
        Place(_additions[parent], path[depth..], value);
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

    private IEnumerable<JsonOutline> ArraysOf(Setting list) => list.Children
        .Select(element => element.Node)
        .Where(IsOwnElement)
        .Select(node => At(node!.Start).Parent!);

    private bool IsOwnElement(Node? node) => IsOwn(node) && node!.Start is { IsArrayElement: true, SharesLine: false };

    // The deepest value on the way down a path, and how many steps lead to it. Only the last may be no object.
    private (JsonOutline Found, int Depth) Find(Setting[] path)
    {
        if (path[^1].Node is Entry value && IsOwn(value) && StandsAlone(value)) return (At(value), path.Length);
        var found = _root;
        for (var depth = 0; depth < path.Length; depth++)
        {
            if (ChildFor(found, path[depth]) is not { } child) return (found, depth);
            if (child.IsValue && depth < path.Length - 1) return (found, depth);
            found = child;
        }

        return (found, path.Length);
    }

    private JsonOutline? ChildFor(JsonOutline parent, Setting step)
    {
        if (parent.IsArray) return IsOwnElement(step.Node) ? At(step.Node!.Start) : null;
        return parent.Child(step.Name) ?? parent.Children.Find(child => step.AnswersTo(child.Name));
    }
}
