using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// For each part of some changed options, what it was before. An object is itself wherever it has moved. Anything else is what stood
/// under its name or, in a list or under a new key, what <see cref="ElementMatching"/> finds.
/// </summary>
internal sealed class FormerSelves
{
    private readonly Dictionary<object, Setting> _objects;
    private readonly Dictionary<Setting, Setting> _formers = [];

    public FormerSelves(Setting? before, Setting after)
    {
        _objects = ObjectsIn(before);
        Link(after, before);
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

    private static Dictionary<Setting, Setting> MatchChildren(Setting before, Setting after)
    {
        if (after.Kind == SettingKind.List) return ElementMatching.Of(before.Children, after.Children, after.Member, isOrdered: !after.IsUnordered);
        var removed = before.ChildrenByName();
        var matches = new Dictionary<Setting, Setting>();
        foreach (var child in after.Children)
        {
            if (removed.Remove(child.Name, out var namesake)) matches[child] = namesake;
        }

        if (after.IsObject || removed.Count == 0) return matches;
        var added = after.Children.FindAll(child => !matches.ContainsKey(child));
        foreach (var (entry, former) in ElementMatching.Of([.. removed.Values], added, list: null, isOrdered: false)) matches[entry] = former;
        return matches;
    }
}
