using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>Holds an update against what a load of the changed file gives, key by key, and says why wherever the two differ.</summary>
/// <param name="file">The writable file.</param>
/// <param name="movesElements">The update gives some element another index.</param>
internal sealed class SavedResult(WritableFile file, bool movesElements)
{
    /// <summary>Compares with no callback run on either side. The only excuse is a reference to a key that has changed.</summary>
    /// <param name="key">The dotted key of both.</param>
    /// <param name="wanted">What the layers gave, with the update carried over to it.</param>
    /// <param name="loaded">What they give now.</param>
    /// <param name="hasMoved">It is in an element that has another index now.</param>
    /// <exception cref="ConfigException">The update would not take effect.</exception>
    public void CheckLayers(string key, Setting? wanted, Setting? loaded, bool hasMoved = false)
    {
        if (wanted is { Notes.IsUnset: true } ? loaded?.Node is null : wanted is null && loaded is null) return;
        if (wanted is not null && wanted.SameAs(loaded) && !wanted.HasPart(part => part.Notes.IsChosen || part.Notes.IsUnset)) return;

        hasMoved |= wanted?.HasMoved() == true;
        if (HaveSameKeys(wanted, loaded))
        {
            var isOneKey = wanted!.IsFlatList;
            foreach (var (want, have) in wanted.PairChildren(loaded!)) CheckLayers(isOneKey ? key : (want ?? have)!.KeyUnder(key), want, have, hasMoved);
            return;
        }

        // "The first account's name" may follow the order, but no secret may, and no element's reference to itself.
        var hasFollowedIndex = wanted is not null && !wanted.SameAs(loaded) && wanted.HasPart(RefersByIndex);
        var nowMeansNeighbour = hasFollowedIndex && (hasMoved || (movesElements && loaded?.HasPart(part => file.Load.Tree.Redaction.Withholds(part.Node)) == true));
        if (nowMeansNeighbour) throw EditRefusal.Of(key, "it refers to an element by its index, and another element would be there");
        CheckValue(key, wanted, loaded);
    }

    /// <summary>Compares what the program would hold. A callback may tidy a new value, but not put the old one back.</summary>
    /// <exception cref="ConfigException">The update would not take effect.</exception>
    public static void CheckCallbacks(string key, Setting? before, Setting? wanted, Setting? loaded, IdentityMap formers, UnsavedMembers unsaved)
    {
        if (loaded is null || (loaded.SameAs(wanted) && !loaded.HasPart(unsaved.AreIn))) return;
        if (!HaveSameKeys(wanted, loaded))
        {
            if (loaded.SameAs(before) && !loaded.SameAs(wanted)) throw Report.Failure(Problem.ChangeUndone(key), key: key);
            return;
        }

        unsaved.Check(key, before, wanted!, loaded);
        foreach (var (want, have) in wanted!.PairChildren(loaded))
        {
            var former = want is null ? before?.Children.Find(child => child.Name == have!.Name) : formers.Of(want);
            CheckCallbacks((want ?? have)!.KeyUnder(key), former, want, have, formers, unsaved);
        }
    }

    /// <summary>Both come from a reference to a list or a section, and the update has left it alone, so it follows its source.</summary>
    public static bool IsUntouchedCopy(Setting? wanted, Setting? loaded) => IsCopy(wanted) && IsCopy(loaded) && !wanted!.HasChosenPart();

    private static bool HaveSameKeys(Setting? wanted, Setting? loaded)
    {
        if (wanted is not { IsLeaf: false } || !wanted.IsOfSameType(loaded) || wanted is { IsUnordered: true, IsFlatList: true }) return false;
        return wanted.Kind == SettingKind.Section || wanted.Children.Count == loaded!.Children.Count;
    }

    // The variables are the same in both loads, so the same reference gives another text only if a key that it names has changed.
    private static bool FollowsChangedKey(Setting? wanted, Setting? loaded)
    {
        if (IsUntouchedCopy(wanted, loaded)) return true;
        if (wanted is null || loaded is null || wanted.HasChosenPart() || wanted.Children.Count != loaded.Children.Count) return false;
        var differsOnlyInType = wanted.Descendants().Select(part => part.Text).SequenceEqual(loaded.Descendants().Select(part => part.Text));
        if (differsOnlyInType) return false;
        var templates = wanted.Descendants().Select(TemplateOf).OfType<string>().Order().ToList();
        return templates.Count > 0 && templates.SequenceEqual(loaded.Descendants().Select(TemplateOf).OfType<string>().Order());
    }

    private static bool RefersByIndex(Setting value) => TemplateOf(value) is { } template && Regex.IsMatch(template, @"\$\{[^{}]*?[.:]\d+[.:}]");

    private static bool IsCopy(Setting? setting) => setting?.Node?.Start.Has(EntryFlags.Copied) == true;

    private static string? TemplateOf(Setting value) => (value.Node as Entry)?.Template;

    private static string WhyNotRemoved(Setting loaded)
    {
        if (loaded.Node is null) return "it is among the defaults, and a file cannot remove it";
        return $"{loaded.Node.Start.Origin} gives it, and a file cannot remove it";
    }

    private void CheckValue(string key, Setting? wanted, Setting? loaded)
    {
        var isSame = wanted?.SameAs(loaded) == true;
        if (!isSame && FollowsChangedKey(wanted, loaded)) return;

        // A chosen value may equal what a higher layer gives today, and still not follow the file.
        var higher = loaded?.Descendants().Select(part => part.Node?.Start).OfType<Entry>().FirstOrDefault(file.IsHiddenBy);
        if (isSame && (higher is null || !wanted!.HasChosenPart())) return;
        higher ??= wanted is { Notes.IsChosen: false, Node.Start: var given } && file.IsHiddenBy(given) ? given : null;
        if (higher is not null) throw Report.Failure(Problem.ChangeHidden(key, higher.Origin), key: key);
        var why = wanted is { IsUntyped: true } ? "it would come back as another type or value from a member of type object; store text, a plain number or a JsonNode" : "the file would not read back as meant";
        throw EditRefusal.Of(key, wanted is null ? WhyNotRemoved(loaded!) : why);
    }
}
