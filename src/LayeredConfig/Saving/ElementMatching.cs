using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// Tells which element each one of a changed list was before: the same object, else the one with its key, else the one with its unsaved
/// values, else an equal one, else the most alike, else the one in its place.
/// </summary>
internal sealed class ElementMatching(List<Setting> before, List<Setting> after)
{
    // Past this many comparisons, an element that is neither the same nor equal is paired by position.
    private const int MostComparisons = 250_000;

    private readonly Dictionary<Setting, Setting> _formers = new(after.Count);
    private readonly HashSet<Setting> _taken = new(before.Count);

    private List<Setting> LeftBefore => before.FindAll(element => !_taken.Contains(element));

    private List<Setting> LeftAfter => after.FindAll(element => !_formers.ContainsKey(element));

    /// <summary>The setting that <c>[ListMerge]</c> names as the key of an element.</summary>
    public static Setting? KeyOf(Setting element, Member list) =>
        element.Shape?.FindByCodeName(list.ListMerge!.Key) is { } key ? element.Children.Find(child => child.Member?.Key == key.Key) : null;

    /// <summary>From each element that has a former self, to that. No two have the same one.</summary>
    /// <param name="list">The member that holds the list; null for the entries of a dictionary.</param>
    /// <param name="isOrdered">An element that is like no other may be a changed one in its place.</param>
    public Dictionary<Setting, Setting> Match(Member? list, bool isOrdered)
    {
        PairBy(element => element.IsLeaf && element.Instance is not string { Length: > 0 } ? null : element.Instance, ReferenceEqualityComparer.Instance);
        if (list?.ListMerge is { Mode: ListMergeMode.ByKey }) PairBy(element => KeyOf(element, list)?.Text, StringComparer.Ordinal);
        PairByUnsavedValues();

        // Of several equal elements, those at the ends are the ones that stayed.
        PairAll(LeftBefore.Zip(LeftAfter).TakeWhile(AreEqual));
        PairAll(Enumerable.Reverse(LeftBefore).Zip(Enumerable.Reverse(LeftAfter)).TakeWhile(AreEqual));
        PairBy(element => element, ByValue);
        PairByLikeness();
        if (isOrdered) PairInPlace();
        return _formers;
    }

    /// <summary>Compares settings by their values.</summary>
    public static IEqualityComparer<Setting> ByValue { get; } = EqualityComparer<Setting>.Create((first, second) => first!.SameAs(second), HashOf);

    // The order of the children plays no part, since it plays none in a section or a set.
    private static int HashOf(Setting setting) => setting.Children.Aggregate(setting.Text.GetHashCode(StringComparison.Ordinal), (hash, child) => hash + HashOf(child));

    private static bool AreEqual((Setting Before, Setting After) pair) => pair.Before.SameAs(pair.After);

    // The number of values that they share. Two objects that share only their defaults are not alike.
    private static int Likeness(Setting? old, Setting? now)
    {
        if (old is null || !old.IsOfSameType(now)) return 0;
        if (old.IsLeaf) return !old.IsDefault && old.SameAs(now) ? 1 : 0;
        return old.PairChildren(now!).Sum(pair => Likeness(pair.Own, pair.Other));
    }

    // Where several values have all gone, it is another element, which must not get keys that the program knows nothing of.
    private static bool IsReplaced(Setting old, Setting now) => (old.HasPart(HasUnknownKey) && Likeness(old, old) > 1) || UnsavedKeys.AreLeftBehind(old, now);

    private static bool HasUnknownKey(Setting part) => part is { IsObject: true, Node: Branch section } && section.Count > section.MemberCount;

    // An element's first key, such as Name or Id, mostly says what it is. A subtype's tag does not.
    private static Setting? FirstKey(Setting element) => element.Children.Find(child => child.Member is not { } member || member != member.Owner.Subtypes?.TagMember);

    private static bool HaveSameFirstKey(Setting old, Setting now) => FirstKey(old)?.SameAs(FirstKey(now)) == true;

    // One value in common, such as a port, is too little to be given another element's password.
    private static bool IsAlikeEnough(Setting old, Setting now, int likeness) =>
        likeness > 0 && (HaveSameFirstKey(old, now) || likeness * 2 > Likeness(old, old) || !UnsavedKeys.AreLeftBehind(old, now));

    private void PairBy<T>(Func<Setting, T?> identityOf, IEqualityComparer<T> comparer)
        where T : class
    {
        var waiting = LeftBefore.Where(old => identityOf(old) is not null).GroupBy(old => identityOf(old)!, comparer)
            .ToDictionary(alike => alike.Key, alike => new Queue<Setting>(alike), comparer);
        foreach (var element in LeftAfter)
        {
            if (identityOf(element) is { } identity && waiting.GetValueOrDefault(identity) is { Count: > 0 } alike) Pair(alike.Dequeue(), element);
        }
    }

    private void PairByUnsavedValues()
    {
        var onlyHolders = LeftBefore.Where(old => UnsavedKeys.In(old).Any()).GroupBy(UnsavedKeys.HeldBy).Where(holders => holders.Count() == 1);
        PairAll(onlyHolders.Join(LeftAfter, holders => holders.Key, UnsavedKeys.HeldBy, (holders, now) => (holders.Single(), now)));
    }

    private void PairByLikeness()
    {
        var (leftBefore, leftAfter) = (LeftBefore, LeftAfter);
        if ((long)leftBefore.Count * leftAfter.Count > MostComparisons) return;

        PairAll(leftBefore.SelectMany(_ => leftAfter, (old, now) => (Old: old, Now: now, Likeness: Likeness(old, now)))
            .Where(each => IsAlikeEnough(each.Old, each.Now, each.Likeness))
            .OrderByDescending(each => (each.Likeness, HaveSameFirstKey(each.Old, each.Now), each.Old.Name == each.Now.Name))
            .Select(each => (each.Old, each.Now)));
    }

    // An object's place is its index. A value's is after the element that it followed.
    private void PairInPlace()
    {
        var inSamePlace = LeftBefore.Where(old => !old.IsLeaf).Join(LeftAfter, old => (old.Name, old.Kind), now => (now.Name, now.Kind), (old, now) => (Old: old, Now: now));
        PairAll(inSamePlace.Where(pair => !IsReplaced(pair.Old, pair.Now)));
        if (!LeftBefore.Exists(old => old.IsLeaf)) return;

        var following = before.Zip(before.Skip(1)).ToDictionary();
        var next = before[0];
        foreach (var element in after)
        {
            if (next is { IsLeaf: true } && next.Kind == element.Kind) Pair(next, element);
            if (_formers.TryGetValue(element, out var former)) next = following.GetValueOrDefault(former);
        }
    }

    private void PairAll(IEnumerable<(Setting Before, Setting After)> pairs)
    {
        foreach (var (old, now) in pairs) Pair(old, now);
    }

    private void Pair(Setting old, Setting now)
    {
        if (!_formers.ContainsKey(now) && _taken.Add(old)) _formers[now] = old;
    }
}
