using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// Carries an update over to what the files alone say. What the update did not change stays as the files have it, so no value of a
/// variable, a provider or a callback comes along.
/// </summary>
/// <param name="isGiven">Picks out values that are to be stored even if they did not change.</param>
internal sealed class SettingPatch(Predicate<Setting> isGiven)
{
    /// <summary>What the files should say; null for nothing. The values that the update decided are marked as chosen.</summary>
    /// <param name="stored">What the files say now.</param>
    /// <param name="before">What the program held.</param>
    /// <param name="after">What it is to hold.</param>
    public Setting? Apply(Setting? stored, Setting? before, Setting? after)
    {
        if (after is null) return before is null ? stored : null;
        if (after.SameAs(before) && !after.Descendants().Any(isGiven.Invoke)) return stored;
        if (after.IsLeaf || !after.IsOfSameType(before)) return Choose(after);

        if (!after.IsOfSameType(stored)) stored = after.WithChildren([]);
        if (after.Kind == SettingKind.Section) return stored!.WithChildren(Keys(stored, before!, after));
        var list = stored!.WithChildren(Elements(stored, before!, after));
        list.IsChosen = list.IsFlatList;
        after.IsChosen = true;
        return list;
    }

    // Inside a new object, what equals its default need not be written.
    private Setting Choose(Setting setting)
    {
        setting.IsChosen = true;
        foreach (var child in setting.Children.Where(child => !child.IsDefault || isGiven(child))) Choose(child);
        return setting;
    }

    private List<Setting> Keys(Setting stored, Setting before, Setting after)
    {
        var storedByName = stored.ChildrenByName();
        var beforeByName = before.ChildrenByName();
        var afterByName = after.ChildrenByName();
        var keys = new List<Setting>();
        foreach (var name in after.Children.Concat(stored.Children).Select(child => child.Name).Distinct())
        {
            var key = Apply(storedByName.GetValueOrDefault(name), beforeByName.GetValueOrDefault(name), afterByName.GetValueOrDefault(name));
            if (key is not null) keys.Add(key);
        }

        return keys;
    }

    private List<Setting> Elements(Setting stored, Setting before, Setting after)
    {
        var storedOf = ListAlignment.Of(stored.Children, before.Children)
            .Where(pair => pair.IsKept)
            .ToDictionary(pair => pair.After!, pair => pair.Before);
        var pairs = ListAlignment.Of(before.Children, after.Children);
        var displaced = pairs.Where(pair => pair.Before?.SameAs(pair.After) == false).Select(pair => pair.Before!).ToList();
        var elements = new List<Setting>();
        foreach (var pair in pairs.Where(pair => pair.After is not null))
        {
            var old = FormerSelf(pair, displaced);
            var inFiles = old is null ? null : storedOf.GetValueOrDefault(old);
            if (Apply(inFiles, old, pair.After) is { } element) elements.Add(element);
        }

        return elements;
    }

    // An element that has only moved brings what the files say of it.
    private static Setting? FormerSelf(ElementPair pair, List<Setting> displaced)
    {
        if (pair.After!.SameAs(pair.Before)) return pair.Before;
        if (displaced.Find(pair.After.SameAs) is not { } moved) return pair.Before;
        displaced.Remove(moved);
        return moved;
    }
}
