using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>
/// Lays each layer over those beneath it: objects and dictionaries by key, lists whole unless an index or <see cref="ListMergeAttribute"/>
/// says otherwise.
/// </summary>
internal sealed class Merger
{
    private readonly MergeContext _context;
    private readonly KeyPathStack _keyPath;
    private bool _settles;

    private Merger(MergeContext context) => (_context, _keyPath) = (context, context.KeyPath);

    /// <param name="layers">Lowest first.</param>
    /// <param name="context">What is bound, and where problems go.</param>
    /// <param name="variables">What <c>${env:…}</c> reads; null to expand nothing.</param>
    public static ConfigTree Merge(List<Layer> layers, MergeContext context, List<Variable>? variables)
    {
        var schema = context.Schema;
        var merger = new Merger(context);
        foreach (var layer in layers)
        {
            if (layer.Entries.Count == 0) continue;
            var tree = new LayerTree(context, layer);
            var upper = tree.Build();
            merger._settles = tree.NeedsSettling;
            context.Lower = (Branch)merger.Merge(context.Lower, upper, null);
        }

        var root = context.Lower ?? new Branch(schema.Root, Entry.Whole(new SourceText("", "", SourceRole.Provider), ""));
        if (variables is not null) new Expander(root, context, variables).Run();
        return new ConfigTree(root, schema, context.History);
    }

    private Node Merge(Node? lower, Node upper, Member? member)
    {
        if (lower is not null && IsAccident(lower, upper)) return lower;
        if (upper is Entry value) return lower is null ? upper : MergeValue(lower, value);
        var branch = (Branch)upper;
        if (lower is null && !_settles) return upper;
        if (branch.Shape?.Kind == ShapeKind.List) return MergeList(lower, branch, member);
        if (lower is Branch { Shape: null, IsList: true } && branch.HasHeader && !branch.IsList && !HasOnlyIndexes(branch))
        {
            // One [slave] over a list of them is a list of one.
            var single = new Branch(null, branch.Start) { IsList = true, IsGiven = true };
            single.Append(branch);
            branch = single;
        }

        if (lower is Branch beneath && PatchesElements(beneath, branch)) return PatchElements(beneath, branch);
        if (lower is Branch target && !branch.IsList && !(branch.Value is not null && branch.Shape is not null)) return MergeChildren(target, branch);
        if (lower is Entry { Kind: EntryKind.Value } text && !text.IsNull && KeepsValueBeneath(branch)) branch.Value = text;
        else if (lower is not null) _context.History.Add(lower, branch);
        return _settles ? MergeChildren(branch, branch) : branch;
    }

    // With no bound type, JSON's {} takes the place of a value, as it does in the stock stack.
    private static bool KeepsValueBeneath(Branch section) =>
        section is { IsList: false, Value: null } and not { Shape: null, Count: 0, Start.Kind: EntryKind.BeginObject };

    // Files written for the stock stack change one element by giving only the keys that differ.
    private static bool PatchesElements(Branch lower, Branch upper)
    {
        if (upper is not { Shape: null, IsList: true, Start.Source.Role: SourceRole.SharedFile }) return false;
        return Enumerable.Range(0, upper.Count).Any(index => IsPartial(upper[index], ChildOf(lower, upper.NameAt(index))));
    }

    private static Node? ChildOf(Branch branch, string name) => branch.Find(name) is var slot and >= 0 ? branch[slot] : null;

    // An element's first key, such as Name or Id, says what it is. One that lacks it cannot stand alone.
    private static bool IsPartial(Node? element, Node? beneath) =>
        element is Branch { IsList: false } patch && beneath is Branch { IsList: false, Count: > 0 } whole && patch.Find(whole.NameAt(0)) < 0;

    private Branch PatchElements(Branch lower, Branch upper)
    {
        for (var index = 0; index < upper.Count; index++)
        {
            if (upper[index] is not { } element) continue;
            var slot = lower.FindOrAdd(upper.NameAt(index));
            if (lower[slot] is { } beneath && !IsPartial(element, beneath))
            {
                _context.History.Add(beneath, element);
                lower[slot] = null;
            }

            MergeAt(lower, slot, element);
        }

        return lower;
    }

    // USER or LANGUAGE is not an override of a value or a list that the program's own file happens to call so.
    private bool IsAccident(Node lower, Node upper) =>
        _keyPath.Depth == 1 && lower.Start.Source.Role == SourceRole.NamedFile && upper is Entry or Branch { IsList: true }
        && upper.Start is { Source: { Role: SourceRole.AmbientVariable, HasLines: false } } variable
        && !variable.Key.Contains(':') && !ConfigSchema.IsHostName(variable.Key);

    private static bool HasOnlyIndexes(Branch branch) => Enumerable.Range(0, branch.Count).All(slot => IntegerText.IsDigits(branch.NameAt(slot)));

    private Node MergeValue(Node lower, Entry upper)
    {
        if (lower is not Branch { Shape: null } section || ReplacesSection(upper, section))
        {
            _context.History.Add(lower, upper);
            return upper;
        }

        if (section.Value is not null) _context.History.Add(section.Value, upper);
        section.Value = upper;
        return section;
    }

    // Another provider has only single keys to give, so it takes none away.
    private static bool ReplacesSection(Entry value, Branch section)
    {
        if (value.Source.Role is SourceRole.Provider or SourceRole.Write) return false;
        return section.IsList || value.IsNull;
    }

    // With the same branch on both sides, this only settles the lists inside it.
    private Branch MergeChildren(Branch target, Branch upper)
    {
        var isSelf = target == upper;
        if (!isSelf && upper.Value is { } value && !IsAccident(target, value)) MergeValue(target, value);
        var order = !isSelf && target.IsList ? upper.SlotsInNumericOrder() : null;
        for (var i = 0; i < upper.Count; i++)
        {
            var from = order?[i] ?? i;
            if (upper[from] is not { } child || (isSelf && child is Entry)) continue;
            var slot = isSelf || from < upper.MemberCount ? from : SlotFor(target, upper, from);
            _keyPath.PushChild(target, slot);
            target[slot] = Merge(isSelf ? null : target[slot], child, target.MemberAt(slot));
            _keyPath.Pop();
        }

        return target;
    }

    private int SlotFor(Branch target, Branch upper, int from)
    {
        var name = upper.NameAt(from);
        var slot = target.Count > Limits.Includes ? target.Find(name) : TreeSearch.PositionOf(target, name, _context.Schema);
        if (slot < 0) return target.Add(name);
        return upper.IsCaseVariant(from) && target.NameAt(slot) != name ? target.AddCaseVariant(name) : slot;
    }

    private Branch MergeList(Node? lower, Branch upper, Member? member)
    {
        if (upper.Numbered is { } numbered)
        {
            foreach (var slot in numbered.SlotsInNumericOrder()) upper.Append(numbered[slot]);
            upper.Numbered = null;
        }

        var mode = member?.ListMerge?.Mode ?? ListMergeMode.Replace;
        var replaces = upper.IsCleared || (upper.IsGiven && mode == ListMergeMode.Replace);
        var list = replaces ? upper : lower as Branch ?? FromDefaults(lower, upper);
        if (lower is not null && list != lower) _context.History.Add(lower, list);
        if (_keyPath.Depth > 0) _keyPath.LastNode = list;
        if (replaces) MergeChildren(upper, upper);
        else if (mode == ListMergeMode.ByKey) AddByKey(list, upper, member!);
        else for (var i = 0; i < upper.Count; i++) MergeAt(list, list.Append(null), upper[i]);
        if (upper.Patches is { } patches) Patch(list, patches);
        if (upper.Patches is not null) upper.Patches = null;
        return list;
    }

    private Branch FromDefaults(Node? lower, Branch upper)
    {
        var list = new Branch(upper.Shape, upper.Start);
        if (lower is not null || _keyPath.DefaultValue() is not { } defaults) return list;
        for (var count = _keyPath.LastShape!.List.Read(defaults).Count; count > 0; count--) list.Append(null);
        list.KeepsDefaults = list.Count > 0;
        return list;
    }

    private void MergeAt(Branch list, int index, Node? element)
    {
        if (element is null) return;
        _keyPath.PushChild(list, index);
        list[index] = Merge(list[index], element, null);
        _keyPath.Pop();
    }

    private void Patch(Branch list, Branch patches)
    {
        foreach (var slot in patches.SlotsInNumericOrder())
        {
            if (patches[slot] is not { } patch) continue;
            var index = patches.IsList
                ? slot
                : int.TryParse(patches.NameAt(slot), CultureInfo.InvariantCulture, out var number) ? number : int.MaxValue;
            if (index > list.Count)
                _context.Fail(Problem.IndexGap(_keyPath.Label(patch.Start), Display.Shorten(patches.NameAt(slot)), list.Count),
                    patch.Start, hideValue: true);
            MergeAt(list, index < list.Count ? index : list.Append(null), patch);
        }
    }

    private void AddByKey(Branch list, Branch upper, Member member)
    {
        var element = list.Shape!.Element;
        var key = MemberAttributes.Named(element, member.ListMerge!.Key)
            ?? throw ShapeBuilder.Refuse(member.ClrName, "[ListMerge] names a key that the element does not have");
        var defaults = list.KeepsDefaults && _keyPath.DefaultValue() is { } given ? _keyPath.LastShape!.List.Read(given) : [];
        var known = new Dictionary<object, int>();
        var added = new Dictionary<object, Entry>();
        for (var i = 0; i < list.Count; i++)
        {
            if ((KeyOf(list[i], key) ?? key.Accessor.TryGet(defaults.ElementAtOrDefault(i))) is { } identity) known.TryAdd(identity, i);
        }

        for (var i = 0; i < upper.Count; i++)
        {
            var identity = KeyOf(upper[i], key);
            if (identity is not null && !added.TryAdd(identity, upper[i]!.Start))
                _context.Fail(Problem.Duplicate($"{_keyPath.Key} with the same {key.Name}", added[identity].Origin, upper[i]!.Start.Origin),
                    upper[i]!.Start, hideValue: true);
            MergeAt(list, identity is not null && known.TryGetValue(identity, out var index) ? index : list.Append(null), upper[i]);
        }
    }

    private static object? KeyOf(Node? element, Member key)
    {
        var converter = key.Shape.Converter!;
        if (element is not Branch branch || branch.Find(key.Key) is not (>= 0 and var slot) || branch[slot] is not Entry entry) return null;
        return converter.TryParseObject(entry.TextFor(converter), out var value) ? value : null;
    }
}
