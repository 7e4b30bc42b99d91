using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>A form that was filled from the running options has the old value of a setting that waits for a restart. Saving it is no wish to go back.</summary>
internal sealed class WaitingChanges
{
    /// <summary>The program has asked for the saved options, so its forms have the waiting values.</summary>
    public bool AreShown { get; set; }

    /// <summary>The update without such old values.</summary>
    /// <param name="after">The options as the update left them.</param>
    /// <param name="saved">As it got them.</param>
    /// <param name="section">Their section.</param>
    /// <param name="running">The load that is in use.</param>
    /// <param name="warnings">Gets one if any value is kept.</param>
    public Setting KeepIn(Setting after, Setting saved, BoundSection section, MergedConfig running, List<ConfigDiagnostic> warnings)
    {
        if (AreShown || running.AfterRestart is null) return after;
        var kept = Keep(after, saved, StoredSettings.Read(section, running.Tree), isMarked: false)!;

        // Code that changes nothing else in its copy, or in a record, means to go back.
        var isEdit = after.Instance == saved.Instance || Array.Exists(section.Shape.Members, member => member.IsArgument);
        if (kept.SameAs(after) || (isEdit && kept.SameAs(saved))) return after;
        warnings.AddRange(Report.Failure(Problem.WaitingChangeKept(running.PendingRestart)).Diagnostics);
        return kept;
    }

    private static Setting? Keep(Setting? after, Setting? saved, Setting? running, bool isMarked)
    {
        isMarked |= (after ?? saved) is { Member.RequiresRestart: true } or { Shape.RequiresRestart: true };
        if (isMarked && (after is null ? running is null : after.SameAs(running))) return saved;
        if (after is not { IsFlat: false } || !after.IsOfSameType(saved) || !after.IsOfSameType(running)) return after;
        var ofRunning = running!.Children.ToLookup(child => child.Name);
        var pairs = after.PairChildren(saved!).Where(pair => after.IsObject || pair.Own is not null);
        return after.WithChildren([.. pairs.Select(pair => Keep(pair.Own, pair.Other, ofRunning[(pair.Own ?? pair.Other)!.Name].FirstOrDefault(), isMarked && after.IsObject)).OfType<Setting>()]);
    }
}
