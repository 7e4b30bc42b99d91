using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>Tells which element each one of a changed list was before: the same object, else the one with its key, else the most alike.</summary>
internal sealed class ElementMatching
{
    // Past this many comparisons, an element that is neither the same nor equal is paired by position.
    private const int MostComparisons = 250_000;

    private readonly List<Setting> _before;
    private readonly List<Setting> _after;
    private readonly Dictionary<Setting, Setting> _formers = [];
    private readonly HashSet<Setting> _taken = [];

    private ElementMatching(List<Setting> before, List<Setting> after) => (_before, _after) = (before, after);

    private List<Setting> LeftBefore => _before.FindAll(element => !_taken.Contains(element));

    private List<Setting> LeftAfter => _after.FindAll(element => !_formers.ContainsKey(element));

    /// <summary>From each element of <paramref name="after"/> that has a former self, to that. No two have the same one.</summary>
    /// <param name="before">The elements, or the entries of a dictionary, as they were.</param>
    /// <param name="after">As they are.</param>
    /// <param name="list">The member that holds the list; null for a dictionary, where position says nothing.</param>
    /// <param name="isOrdered">An element that is like no other may be a changed one in its place.</param>
    public static Dictionary<Setting, Setting> Of(List<Setting> before, List<Setting> after, Member? list, bool isOrdered)
    {
        var matching = new ElementMatching(before, after);
        matching.PairBy(element => element.IsLeaf && element.Instance is not string { Length: > 0 } ? null : element.Instance, ReferenceEqualityComparer.Instance);
        if (list?.ListMerge is { Mode: ListMergeMode.ByKey }) matching.PairBy(element => KeyOf(element, list)?.Text, EqualityComparer<object>.Default);
        var inOrder = ListAlignment.Of(matching.LeftBefore, matching.LeftAfter).FindAll(pair => pair.IsKept);
        matching.PairAll(inOrder.Where(pair => pair.Before!.SameAs(pair.After)));
        matching.PairByLikeness();
        if (isOrdered) matching.PairAll(inOrder.Where(pair => MayBeChangedInPlace(pair.Before!, pair.After!)));
        return matching._formers;
    }

    /// <summary>The setting that <c>[ListMerge]</c> names as the key of an element.</summary>
    public static Setting? KeyOf(Setting element, Member list) =>
        element.Shape?.FindByCodeName(list.ListMerge!.Key) is { } key ? element.Children.Find(child => child.Member?.Key == key.Key) : null;

    // Two objects that share only their defaults are not alike.
    private static int Likeness(Setting before, Setting after)
    {
        if (before.SameAs(after)) return int.MaxValue;
        if (!before.IsOfSameType(after)) return 0;
        return before.Children.Join(after.Children, child => child.Name, child => child.Name, SharedValues).Sum();
    }

    // Where several values have all gone, it is another element, which must not get keys that the program knows nothing of.
    private static bool MayBeChangedInPlace(Setting before, Setting after)
    {
        if (before.IsLeaf) return true;
        var isReplaced = before.Descendants().Any(HasUnknownKey) && SharedValues(before, before) > 1;
        return before.Name == after.Name && !isReplaced;
    }

    private static bool HasUnknownKey(Setting part) => part is { IsObject: true, Node: Branch section } && section.Count > section.MemberCount;

    // An element's first key, such as Name or Id, mostly says what it is.
    private static bool HaveSameFirstKey(Setting before, Setting after) => before.Children is [var first, ..] && first.SameAs(after.Children.FirstOrDefault());

    private static int SharedValues(Setting before, Setting after) =>
        before.SameAs(after) ? before.Descendants().Count(part => part is { IsLeaf: true, IsDefault: false }) : Likeness(before, after);

    private void PairBy(Func<Setting, object?> identityOf, IEqualityComparer<object> comparer)
    {
        var known = LeftBefore.Where(element => identityOf(element) is not null).ToLookup(element => identityOf(element)!, comparer);
        foreach (var element in LeftAfter)
        {
            if (identityOf(element) is { } identity && known[identity].FirstOrDefault(old => !_taken.Contains(old)) is { } former) Pair(former, element);
        }
    }

    private void PairByLikeness()
    {
        var (before, after) = (LeftBefore, LeftAfter);
        if ((long)before.Count * after.Count > MostComparisons) return;
        PairAll(before.SelectMany(_ => after, (old, element) => (Pair: new ElementPair(old, element), Likeness: Likeness(old, element)))
            .Where(each => each.Likeness > 0)
            .OrderByDescending(each => each.Likeness)
            .ThenByDescending(each => HaveSameFirstKey(each.Pair.Before!, each.Pair.After!))
            .ThenByDescending(each => each.Pair.Before!.Name == each.Pair.After!.Name)
            .Select(each => each.Pair));
    }

    private void PairAll(IEnumerable<ElementPair> pairs)
    {
        foreach (var (before, after) in pairs) Pair(before!, after!);
    }

    private void Pair(Setting before, Setting after)
    {
        if (!_formers.ContainsKey(after) && _taken.Add(before)) _formers[after] = before;
    }
}
