using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>Holds an update against what a load of the changed file gives, and says why wherever the two differ.</summary>
internal sealed class SavedResult(WritableFile file)
{
    /// <param name="key">The dotted key of all three.</param>
    /// <param name="before">What the program held.</param>
    /// <param name="wanted">What the update made of it.</param>
    /// <param name="loaded">What the program would hold now.</param>
    /// <exception cref="ConfigException">The update would not take effect.</exception>
    public void Check(string key, Setting? before, Setting? wanted, Setting? loaded)
    {
        if (wanted is null && loaded is null) return;
        if (HasTakenEffect(wanted, loaded)) return;
        if (HaveSameKeys(wanted, loaded))
        {
            CheckChildren(key, before, wanted!, loaded!);
            return;
        }

        if (!IsChangedByUpdate(before, wanted) && IsDerived(wanted, loaded)) return;
        if (HigherEntryIn(loaded) is { } higher) throw Report.Failure(Problem.ChangeHidden(key, higher.Origin), key: key);
        if (loaded is { IsFromCode: true })
        {
            // A callback may tidy the new value, but not put the old one back.
            if (!loaded.SameAs(before)) return;
            throw Report.Failure(Problem.ChangeUndone(key), key: key);
        }

        throw EditRefusal.Of(key, wanted is null ? WhyNotRemoved(loaded!) : "the file would not read back as meant");
    }

    private static string WhyNotRemoved(Setting loaded)
    {
        if (loaded.Node is null) return "it is among the defaults, and a file cannot remove it";
        return $"{loaded.Node.Start.Origin} gives it, and a file cannot remove it";
    }

    private static bool IsChangedByUpdate(Setting? before, Setting? wanted) => wanted is null ? before is not null : wanted.IsChosen;

    private static bool HaveSameKeys(Setting? wanted, Setting? loaded)
    {
        if (wanted is not { IsLeaf: false } || !wanted.IsOfSameType(loaded)) return false;
        if (wanted.Kind == SettingKind.Section) return true;
        return !wanted.IsFlatList && wanted.Children.Count == loaded!.Children.Count;
    }

    // A callback or a reference may follow the keys that did change.
    private static bool IsDerived(Setting? wanted, Setting? loaded)
    {
        if (wanted?.IsFromCode == true || loaded?.IsFromCode == true) return true;
        return loaded?.Descendants().Any(part => part.Node?.Start.RawValue.Contains("${", StringComparison.Ordinal) == true) == true;
    }

    private bool HasTakenEffect(Setting? wanted, Setting? loaded)
    {
        if (wanted?.SameAs(loaded) != true) return false;
        if (!wanted.HasChosenPart) return true;

        // A chosen value may equal what a higher layer gives today, and still not follow the file.
        return HigherEntryIn(loaded) is null;
    }

    private void CheckChildren(string key, Setting? before, Setting wanted, Setting loaded)
    {
        var wantedByName = wanted.ChildrenByName();
        var loadedByName = loaded.ChildrenByName();
        var beforeByName = before?.ChildrenByName() ?? [];
        foreach (var child in wanted.Children.UnionBy(loaded.Children, child => child.Name))
        {
            Check(
                child.KeyUnder(key),
                beforeByName.GetValueOrDefault(child.Name),
                wantedByName.GetValueOrDefault(child.Name),
                loadedByName.GetValueOrDefault(child.Name));
        }
    }

    private Entry? HigherEntryIn(Setting? loaded) =>
        loaded?.Descendants().Select(part => part.Node?.Start).OfType<Entry>().FirstOrDefault(file.IsHiddenBy);
}
