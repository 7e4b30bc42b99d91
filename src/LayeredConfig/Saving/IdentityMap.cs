using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// For each part of some changed options, what it was before. An object is itself wherever it has moved. Anything else is what stood
/// under its name or, in a list or under a new key, what <see cref="ElementMatching"/> finds. Failing that, it is an equal object that
/// has gone from elsewhere.
/// </summary>
internal sealed class IdentityMap
{
    private readonly Setting? _before;
    private readonly Setting _after;
    private readonly Dictionary<Setting, Setting> _formers = [];
    private bool _hasNewElement;

    public IdentityMap(Setting? before, Setting after)
    {
        (_before, _after) = (before, after);
        Link(after, before);
        if (before is not null && _hasNewElement) LinkCopiesOfRemoved(before, after);
    }

    private Dictionary<object, Setting> Objects => field ??= ObjectsIn(_before);

    private Dictionary<object, Setting> ObjectsAfter => field ??= ObjectsIn(_after);

    /// <summary>The setting of each object that stands in one place only. Equal texts and numbers may be one object by chance.</summary>
    public static Dictionary<object, Setting> ObjectsIn(Setting? settings)
    {
        var objects = new Dictionary<object, Setting>(ReferenceEqualityComparer.Instance);
        var parts = (settings?.Descendants() ?? []).Where(part => part.Instance is not (null or string or ValueType));
        foreach (var shared in parts.Where(part => !objects.TryAdd(part.Instance!, part)).ToList()) objects.Remove(shared.Instance!);
        return objects;
    }

    /// <summary>Null for what is new.</summary>
    public Setting? Of(Setting after) => _formers.GetValueOrDefault(after);

    private void Link(Setting after, Setting? inSamePlace)
    {
        var isInItsPlace = after.Instance is null || after.IsLeaf || after.Instance == inSamePlace?.Instance;
        var former = (isInItsPlace ? null : Objects.GetValueOrDefault(after.Instance!)) ?? inSamePlace;
        if (former is not null) _formers[after] = former;
        else _hasNewElement |= after.IsObject;

        // An element that did not change shares the settings of its values with its former self.
        if (after.IsLeaf || (after.Children == former?.Children && after.Children.TrueForAll(child => child.IsLeaf))) return;
        foreach (var (child, formerChild) in MatchChildren(after.IsOfSameType(former) ? former! : after.AsAbsent(), after))
        {
            if (child is not null) Link(child, formerChild);
        }
    }

    private static IEnumerable<Setting> ElementsIn(Setting settings) =>
        settings.Descendants().Where(part => !part.IsObject).SelectMany(collection => collection.Children).Where(element => element.IsObject);

    private void LinkCopiesOfRemoved(Setting before, Setting after)
    {
        var copies = ElementsIn(after).Where(element => !_formers.ContainsKey(element)).ToList();
        if (copies.Count == 0) return;
        var claimed = _formers.Values.ToHashSet();
        var removed = ElementsIn(before).Where(element => !claimed.Contains(element)).ToLookup(element => element, ElementMatching.ByValue);
        foreach (var copy in copies.Where(element => !_formers.ContainsKey(element)))
        {
            if (removed[copy].FirstOrDefault(old => old.IsOfSameType(copy) && claimed.Add(old)) is { } former) Link(copy, former);
        }
    }

    // An element that has gone to another list is no former self of the one that took its place.
    private List<Setting> WithoutMovedAway(List<Setting> before, List<Setting> after)
    {
        var here = after.ToHashSet();
        return before.FindAll(element => element.Instance is null || !ObjectsAfter.TryGetValue(element.Instance, out var now) || here.Contains(now));
    }

    private (Setting? Child, Setting? Former)[] MatchChildren(Setting before, Setting after)
    {
        var isList = after.Kind == SettingKind.List;
        var pairs = after.PairChildren(before);
        if (after.IsObject || (isList && Array.TrueForAll(pairs, IsUnmoved))) return pairs;

        var added = isList ? after.Children : [.. pairs.Where(pair => pair.Other is null).Select(pair => pair.Own!)];
        var removed = isList ? before.Children : [.. pairs.Where(pair => pair.Own is null).Select(pair => pair.Other!)];
        var formers = new ElementMatching(WithoutMovedAway(removed, added), added).Match(isList ? after.Member : null, isOrdered: isList && !after.IsUnordered);
        return [.. pairs.Where(pair => pair.Own is not null).Select(pair => (pair.Own, formers.GetValueOrDefault(pair.Own!) ?? (isList ? null : pair.Other)))];
    }

    // The same object in the same place, or an equal one where neither has gone elsewhere.
    private bool IsUnmoved((Setting? After, Setting? Before) pair)
    {
        if (pair is not ({ Instance: { } now } after, { Instance: { } old } before)) return false;
        return ReferenceEquals(now, old) || (!after.IsLeaf && !Objects.ContainsKey(now) && !ObjectsAfter.ContainsKey(old) && after.SameAs(before));
    }
}
