using LayeredConfig.Loading;
using LayeredConfig.Saving;
using LayeredConfig.Settings;

namespace LayeredConfig.Reloading;

/// <summary>Keeps the running values of the settings that are marked <see cref="RequiresRestartAttribute"/>.</summary>
internal static class RestartSettings
{
    /// <summary>The new load with those values; null if it changes none of them.</summary>
    public static MergedConfig? Keep(MergedConfig running, MergedConfig next)
    {
        var schema = next.Plan.Schema;
        var changes = new List<Change>();
        foreach (var section in schema.BoundSections.Where(section => section.Shape.HasRestartSettings()))
        {
            if (StoredSettings.Read(section, running.Tree) is not { } before || StoredSettings.Read(section, next.Tree) is not { } after) continue;
            changes.AddRange(ChangesIn(before, after, new Change(section.DottedKey(schema), section.Path), isMarked: false));
        }

        if (changes.Count == 0) return null;
        var kept = next.LoadAgain(next.Inputs);
        foreach (var change in changes) kept.Tree.Keep(running.Tree, change.Path);
        kept.PendingRestart = [.. changes.Select(change => next.Tree.Redaction.Scrub(running.Tree.Redaction.Scrub(change.Key))).Distinct()];
        kept.AfterRestart = next;
        return kept;
    }

    // They are compared as values, so 0x50 is no change from 80.
    private static IEnumerable<Change> ChangesIn(Setting before, Setting after, Change place, bool isMarked)
    {
        isMarked |= before.Member?.RequiresRestart == true || before.Shape?.RequiresRestart == true;
        var isLeftToDefault = before.Node is null && after.Node is null;
        if (isLeftToDefault || before.SameAs(after)) return [];

        var goesKeyByKey = place.Path.Length == 0 || (before.IsObject && before.IsOfSameType(after));
        if (isMarked && !goesKeyByKey) return [place];

        var inside = Counterparts(before, after).SelectMany(pair => ChangesIn(pair.Before, pair.After, place.Below(pair.Before), isMarked));

        // An index may mean another element now, so a list waits as a whole.
        return before.Kind == SettingKind.List && place.Path.Length > 0 && inside.Any() ? [place] : inside;
    }

    // An entry or an element that comes or goes has no running value to keep, but an object's member is always there.
    private static IEnumerable<(Setting Before, Setting After)> Counterparts(Setting before, Setting after)
    {
        if (!before.IsOfSameType(after)) return [];
        var (old, now) = (before.Children.ToLookup(IdOf), after.Children.ToLookup(IdOf));
        return before.Children.UnionBy(after.Children, IdOf)
            .Where(child => before.IsObject || (old.Contains(IdOf(child)) && now.Contains(IdOf(child))))
            .Select(child => (old[IdOf(child)].FirstOrDefault() ?? child.AsAbsent(), now[IdOf(child)].FirstOrDefault() ?? child.AsAbsent()));
    }

    // A key is the same in another case, unless one file has both.
    private static (string Name, bool IsCaseVariant) IdOf(Setting child) => (child.IsCaseVariant ? child.Name : child.Name.ToUpperInvariant(), child.IsCaseVariant);

    private sealed record Change(string Key, string[] Path)
    {
        public Change Below(Setting child) => new(child.KeyUnder(Key), [.. Path, child.Name]);
    }
}
