namespace LayeredConfig.Settings;

/// <summary>An element before and after a change to its list. It is null on the side that does not have it.</summary>
internal sealed record ElementPair(Setting? Before, Setting? After)
{
    public bool IsKept => Before is not null && After is not null;
}

/// <summary>Tells which elements of a list were kept, changed, added and removed, by pairing those that are most alike.</summary>
internal static class ListAlignment
{
    // Past this many comparisons, what lies between the equal ends is paired by position.
    private const int MostComparisons = 250_000;
    private const int NoMatch = int.MinValue / 2;

    public static List<ElementPair> Of(List<Setting> before, List<Setting> after)
    {
        var start = CountSame(before, after);
        var end = CountSame(Enumerable.Reverse(before[start..]), Enumerable.Reverse(after[start..]));
        return
        [
            .. ByPosition(before[..start], after[..start]),
            .. ByLikeness(before[start..^end], after[start..^end]),
            .. ByPosition(before[^end..], after[^end..]),
        ];
    }

    private static int CountSame(IEnumerable<Setting> before, IEnumerable<Setting> after) =>
        before.Zip(after).TakeWhile(pair => pair.First.SameAs(pair.Second)).Count();

    private static IEnumerable<ElementPair> ByPosition(List<Setting> before, List<Setting> after) => Enumerable
        .Range(0, Math.Max(before.Count, after.Count))
        .Select(index => new ElementPair(before.ElementAtOrDefault(index), after.ElementAtOrDefault(index)));

    // The usual table of a longest common subsequence, with a weight for each pair.
    private static IEnumerable<ElementPair> ByLikeness(List<Setting> before, List<Setting> after)
    {
        if ((long)before.Count * after.Count > MostComparisons) return ByPosition(before, after);
        var best = new int[before.Count + 1, after.Count + 1];
        for (var i = before.Count - 1; i >= 0; i--)
        {
            for (var j = after.Count - 1; j >= 0; j--)
            {
                var unpaired = Math.Max(best[i + 1, j], best[i, j + 1]);
                best[i, j] = Math.Max(unpaired, Likeness(before[i], after[j]) + best[i + 1, j + 1]);
            }
        }

        return Trace(best, before, after);
    }

    private static List<ElementPair> Trace(int[,] best, List<Setting> before, List<Setting> after)
    {
        var pairs = new List<ElementPair>();
        var i = 0;
        var j = 0;
        while (i < before.Count && j < after.Count)
        {
            if (best[i, j] == Likeness(before[i], after[j]) + best[i + 1, j + 1]) pairs.Add(new ElementPair(before[i++], after[j++]));
            else if (best[i, j] == best[i + 1, j]) pairs.Add(new ElementPair(before[i++], null));
            else pairs.Add(new ElementPair(null, after[j++]));
        }

        return [.. pairs, .. ByPosition(before[i..], after[j..])];
    }

    // An equal element outweighs any that only shares some keys.
    private static int Likeness(Setting before, Setting after)
    {
        const int Equal = 1000;
        if (before.Kind != after.Kind) return NoMatch;
        if (before.SameAs(after)) return Equal;
        return 1 + (2 * before.Children.Zip(after.Children).Count(pair => pair.First.SameAs(pair.Second)));
    }
}
