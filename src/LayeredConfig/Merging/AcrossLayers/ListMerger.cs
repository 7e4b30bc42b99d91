using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Lays a list over the one beneath it: whole, unless an index or <see cref="ListMergeAttribute"/> says otherwise.</summary>
internal sealed class ListMerger(MergeContext context, Merger merger)
{
    private readonly KeyPathStack _keyPath = context.KeyPath;

    // For each list that merges by key: where its elements are. It is kept from layer to layer, so many layers cost no more than their elements.
    private readonly Dictionary<Branch, Dictionary<object, int>> _byIdentity = [];

    /// <summary>Files written for the stock stack change one element of an unbound list by giving only the keys that differ.</summary>
    public static bool HasPartialElements(Branch lower, Branch upper)
    {
        if (upper is not { Shape: null, IsList: true, Start.Source.Kind: { IsFile: true, FollowsStock: true } }) return false;
        return Enumerable.Range(0, upper.Count).Any(index => IsPartial(upper[index], lower.Child(upper.NameAt(index))));
    }

    /// <summary>A partial element is laid over the one beneath it, a whole one replaces it, and the list keeps its length.</summary>
    public Branch MergePartialElements(Branch lower, Branch upper)
    {
        foreach (var (_, name, element) in upper.Given())
        {
            var position = lower.FindOrAdd(name);
            if (lower[position] is { } beneath && !IsPartial(element, beneath))
            {
                context.History.Add(beneath, element);
                lower[position] = null;
            }

            merger.MergeInto(lower, position, element);
        }

        return lower;
    }

    /// <summary>For a list that a type is bound to.</summary>
    public Branch Merge(Node? lower, Branch upper, Member? member)
    {
        TakeNumberedElements(upper);
        var mode = member?.ListMerge?.Mode ?? ListMergeMode.Replace;
        var replacesWhole = upper.IsCleared || (upper.IsGiven && mode == ListMergeMode.Replace);
        var list = replacesWhole ? upper : ListBeneath(lower, upper);
        if (lower is not null && list != lower) context.History.Add(lower, list);
        if (context.Schema.CanSave && list.Start != upper.Start) context.History.AddStart(list, upper.Start);
        if (!_keyPath.IsAtRoot) _keyPath.LastNode = list;

        if (replacesWhole) merger.ResolveListsIn(list);
        else if (mode == ListMergeMode.ByKey) MergeByKey(list, upper, member!);
        else AppendAll(list, upper);
        ChangeByIndex(list, upper);
        return list;
    }

    // An element's first key, such as Name or Id, says what it is. One that lacks it cannot stand alone.
    private static bool IsPartial(Node? element, Node? beneath)
    {
        if (element is not Branch { IsList: false } upper || beneath is not Branch { IsList: false, Count: > 0 } lower) return false;
        return upper.Find(lower.NameAt(0)) < 0;
    }

    private static void TakeNumberedElements(Branch list)
    {
        if (list.Numbered is not { } numbered) return;
        foreach (var position in numbered.PositionsInNumericOrder()) list.Append(numbered[position]);
        list.Numbered = null;
    }

    private static object? IdentityOf(Node? element, Member key)
    {
        if (element.Child(key.Key) is not Entry entry) return null;
        var converter = key.Shape.Converter!;
        return converter.TryParseObject(entry.TextFor(converter), out var value) ? value : null;
    }

    // With no layer beneath, the list starts as its default: an empty child for each element that the default has.
    private Branch ListBeneath(Node? lower, Branch upper)
    {
        if (lower is Branch existing) return existing;
        var list = new Branch(upper.Shape, upper.Start);
        var defaultCount = lower is null ? DefaultElements().Count : 0;
        for (var index = 0; index < defaultCount; index++) list.Append(null);
        list.KeepsDefaults = defaultCount > 0;
        return list;
    }

    private List<object?> DefaultElements() => _keyPath.DefaultValue() is { } list ? _keyPath.LastShape!.List.Read(list) : [];

    private void AppendAll(Branch list, Branch upper)
    {
        for (var index = 0; index < upper.Count; index++) merger.MergeInto(list, list.Append(null), upper[index]);
    }

    // An index changes one element. One past the end appends, and a gap is closed with a warning.
    private void ChangeByIndex(Branch list, Branch upper)
    {
        if (upper.Indexed is not { } indexed) return;
        upper.Indexed = null;

        // An index may change the key of an element.
        _byIdentity.Remove(list);
        foreach (var position in indexed.PositionsInNumericOrder())
        {
            if (indexed[position] is not { } element) continue;
            var index = indexed.IsList ? position : TreeSearch.ParseIndex(indexed.NameAt(position));
            if (index > list.Count) WarnOfGap(element.Start, indexed.NameAt(position), list.Count);
            merger.MergeInto(list, index < list.Count ? index : list.Append(null), element);
        }
    }

    private void WarnOfGap(Entry entry, string index, int count) =>
        context.Fail(Problem.IndexGap(_keyPath.Label(entry), Display.Shorten(index), count), entry);

    private void MergeByKey(Branch list, Branch upper, Member member)
    {
        var key = list.Shape!.Element.FindByCodeName(member.ListMerge!.Key)
            ?? throw ShapeBuilder.Refuse(member.ClrName, "[ListMerge] names a key that the element does not have");
        var known = _byIdentity.GetValueOrDefault(list) ?? IndexByIdentity(list, key);
        var countBefore = list.Count;
        var given = new Dictionary<object, Entry>();
        for (var index = 0; index < upper.Count; index++)
        {
            var element = upper[index];
            var identity = IdentityOf(element, key);
            if (identity is not null && !given.TryAdd(identity, element!.Start)) FailSameKey(key, given[identity], element.Start);
            var position = identity is null ? -1 : known.GetValueOrDefault(identity, -1);
            merger.MergeInto(list, position < 0 ? list.Append(null) : position, element);
        }

        for (var index = countBefore; index < list.Count; index++)
        {
            if (IdentityOf(list[index], key) is { } identity) known.TryAdd(identity, index);
        }

        _byIdentity[list] = known;
    }

    private Dictionary<object, int> IndexByIdentity(Branch list, Member key)
    {
        var defaults = list.KeepsDefaults ? DefaultElements() : [];
        var known = new Dictionary<object, int>();
        for (var index = 0; index < list.Count; index++)
        {
            var identity = IdentityOf(list[index], key) ?? key.Accessor.TryGet(defaults.ElementAtOrDefault(index));
            if (identity is not null) known.TryAdd(identity, index);
        }

        return known;
    }

    private void FailSameKey(Member key, Entry first, Entry second)
    {
        var problem = Problem.Duplicate($"{_keyPath.Key} with the same {key.Name}", first.Origin, second.Origin);
        context.Fail(problem, second);
    }
}
