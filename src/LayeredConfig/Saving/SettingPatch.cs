using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// Carries an update over to another reading of the same options, such as what the files alone say. What the update did not change stays as
/// that reading has it, so no value of a variable, a provider or a callback comes along.
/// </summary>
/// <param name="formers">What each part of the updated options was before.</param>
/// <param name="counterpartOf">Gives the part of the other reading that stands for a part of the options as they were; null if it has none.</param>
/// <param name="isGiven">Picks out values that are to be stored even if they did not change.</param>
internal sealed class SettingPatch(IdentityMap formers, Func<Setting, Setting?> counterpartOf, Predicate<Setting> isGiven)
{
    /// <summary>The other reading as the update wants it; null for nothing. The values that the update decided are marked as chosen.</summary>
    public Setting? Apply(Setting after)
    {
        var former = formers.Of(after);
        var basis = former is null ? null : counterpartOf(former);
        if (after.SameAs(former) && !after.HasPart(isGiven)) return basis is null ? null : InPlaceOf(after, basis);
        if (after.Notes.IsUnset) return after;
        if (after.IsLeaf) return Chosen(after);
        if (!after.IsOfSameType(former) || basis is { Notes.HasFailed: true }) return Chosen(after.WithChildren(after.Children.ConvertAll(InNewParent)));
        if (!after.IsOfSameType(basis)) basis = after.WithChildren([]);
        var children = after.Kind == SettingKind.Section ? Keys(basis!, former!, after) : Elements(basis!, former!, after);
        var result = InPlaceOf(after, basis!.WithChildren(children));
        return result with { Notes = result.Notes with { IsChosen = result.IsFlatList } };
    }

    private static Setting InPlaceOf(Setting after, Setting basis) =>
        basis with { Name = after.Name, Member = after.Member, IsCaseVariant = after.IsCaseVariant, IsDefault = basis.IsDefault && after.IsDefault };

    private static Setting Chosen(Setting setting) => setting with { Notes = setting.Notes with { IsChosen = true } };

    private static Setting Unset(Setting after) => after.AsAbsent() with { Notes = SaveNotes.None with { IsUnset = true } };

    // Inside a new object, what equals its default need not be written.
    private Setting InNewParent(Setting child) => child.IsDefault && !isGiven(child) ? child : Apply(child) ?? Chosen(child);

    private List<Setting> Keys(Setting basis, Setting before, Setting after)
    {
        var keys = new List<Setting>();
        var unclaimed = basis.Children.ToHashSet();
        foreach (var child in after.Children)
        {
            if (after.IsObject) keys.Add(Apply(child) ?? Unset(child));
            else if (WithFormerPlace(child, unclaimed) is { } entry) keys.Add(entry);
        }

        // What the program never held was not the update's to remove.
        var held = before.Children.Concat(after.Children).Select(child => child.Name).ToHashSet();
        return [.. keys, .. basis.Children.Where(child => !held.Contains(child.Name))];
    }

    private List<Setting> Elements(Setting basis, Setting before, Setting after)
    {
        var unclaimed = basis.Children.ToHashSet();
        var elements = after.Children.Select(child => WithFormerPlace(child, unclaimed)).OfType<Setting>().ToList();
        unclaimed.ExceptWith(before.Children.Select(counterpartOf).OfType<Setting>());
        foreach (var (index, unheld) in basis.Children.Index().Where(each => unclaimed.Count > 0 && unclaimed.Contains(each.Item)))
            elements.Insert(Math.Min(index, elements.Count), unheld.WithName(unheld.Name));

        // A set keeps the order that it has in the file.
        if (after.IsUnordered) elements = [.. elements.OrderBy(element => element.Notes.IsNew ? int.MaxValue : element.StoredIndex())];
        foreach (var (index, element) in elements.Index())
        {
            var storedAt = element.Notes.IsNew ? null : element.Notes.MovedFrom ?? element.Name;
            element.Name = Setting.NameOfIndex(index);
            element.NoteStoredAt(storedAt);
        }

        return elements;
    }

    // Only the first to claim an element's text gets it. A copy is new.
    private Setting? WithFormerPlace(Setting child, HashSet<Setting> unclaimed)
    {
        if (Apply(child) is not { } result) return null;
        var basis = formers.Of(child) is { } former ? counterpartOf(former) : null;
        result.NoteStoredAt(basis is not null && unclaimed.Remove(basis) ? basis.Name : null);
        return result;
    }
}
