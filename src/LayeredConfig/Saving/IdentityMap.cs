using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// For each part of some changed options, what it was before. An object is itself wherever it has moved. Anything else is what stood
/// under its name or, in a list or under a new key, what <see cref="ElementMatching"/> finds. Failing that, it is an equal object that
/// has gone from elsewhere.
/// </summary>
internal sealed class IdentityMap
{
    private readonly Dictionary<object, Setting> _objects;
    private readonly Dictionary<object, Setting> _objectsAfter;
    private readonly Dictionary<Setting, Setting> _formers = [];

    public IdentityMap(Setting? before, Setting after)
    {
        _objects = ObjectsIn(before);
        _objectsAfter = ObjectsIn(after);
        Link(after, before);
        if (before is not null) LinkCopiesOfRemoved(before, after);
    }

    /// <summary>The setting of each object that stands in one place only. Equal texts and numbers may be one object by chance.</summary>
    public static Dictionary<object, Setting> ObjectsIn(Setting? settings) => (settings?.Descendants() ?? [])
        .Where(part => part.Instance is not (null or string or ValueType))
        .GroupBy(part => part.Instance!, ReferenceEqualityComparer.Instance)
        .Where(places => places.Count() == 1)
        .ToDictionary(places => places.Key!, places => places.First(), (IEqualityComparer<object>)ReferenceEqualityComparer.Instance);

    /// <summary>Null for what is new.</summary>
    public Setting? Of(Setting after) => _formers.GetValueOrDefault(after);

    private void Link(Setting after, Setting? inSamePlace)
    {
        var former = (after.Instance is null || after.IsLeaf ? null : _objects.GetValueOrDefault(after.Instance)) ?? inSamePlace;
        if (former is not null) _formers[after] = former;
        var children = after.IsOfSameType(former) ? MatchChildren(former!, after) : [];
        foreach (var child in after.Children) Link(child, children.GetValueOrDefault(child));
    }

    private static IEnumerable<Setting> ElementsIn(Setting settings) =>
        settings.Descendants().Where(part => !part.IsObject).SelectMany(collection => collection.Children).Where(element => element.IsObject);

    private void LinkCopiesOfRemoved(Setting before, Setting after)
    {
        static string Digest(Setting element) => string.Join('\n', element.Descendants().Select(part => part.Text));
        var claimed = _formers.Values.ToHashSet();
        var removed = ElementsIn(before).Where(element => !claimed.Contains(element)).ToLookup(Digest);
        if (removed.Count == 0) return;
        foreach (var copy in ElementsIn(after).Where(element => !_formers.ContainsKey(element)))
        {
            if (removed[Digest(copy)].FirstOrDefault(old => old.IsOfSameType(copy) && old.SameAs(copy) && claimed.Add(old)) is { } former) Link(copy, former);
        }
    }

    // An element that has gone to another list is no former self of the one that took its place.
    private List<Setting> WithoutMovedAway(List<Setting> before, List<Setting> after)
    {
        var here = after.ToHashSet();
        return before.FindAll(element => element.Instance is null || !_objectsAfter.TryGetValue(element.Instance, out var now) || here.Contains(now));
    }

    private Dictionary<Setting, Setting> MatchChildren(Setting before, Setting after)
    {
        if (after.Kind == SettingKind.List)
            return ElementMatching.Of(WithoutMovedAway(before.Children, after.Children), after.Children, after.Member, isOrdered: !after.IsUnordered);

        var removed = before.ChildrenByName();
        var matches = new Dictionary<Setting, Setting>();
        foreach (var child in after.Children)
        {
            if (removed.Remove(child.Name, out var namesake)) matches[child] = namesake;
        }

        if (after.IsObject || removed.Count == 0) return matches;
        var added = after.Children.FindAll(child => !matches.ContainsKey(child));
        foreach (var (entry, former) in ElementMatching.Of(WithoutMovedAway([.. removed.Values], added), added, list: null, isOrdered: false)) matches[entry] = former;
        return matches;
    }
}
