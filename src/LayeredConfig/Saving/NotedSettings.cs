using LayeredConfig.Merging;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>What follows from the <see cref="SaveNotes"/> of settings.</summary>
internal static class NotedSettings
{
    public static bool HasMoved(this Setting setting) => setting.Notes.MovedFrom is { } former && former != setting.Name;

    /// <summary>Its text stands in the file where it is wanted.</summary>
    public static bool IsSettled(this Setting setting) => setting.Notes is { IsNew: false, MovedFrom: null };

    public static bool HasChosenPart(this Setting setting) => setting.HasPart(part => part.Notes.IsChosen);

    /// <summary>The index that an element's text has in the file so far.</summary>
    public static int StoredIndex(this Setting element) => TreeSearch.ParseIndex(element.Notes.MovedFrom ?? element.Name);

    /// <summary>Notes the name that its text has in the file; null if it has no text there.</summary>
    public static void NoteStoredAt(this Setting setting, string? name)
    {
        var isUnmoved = name == setting.Name && setting.IsSettled();
        if (!isUnmoved) setting.Notes = setting.Notes with { IsNew = name is null, MovedFrom = name };
    }

    /// <summary>Notes that the text of each now stands in the file where it is wanted.</summary>
    public static void Settle(this IEnumerable<Setting> settings)
    {
        foreach (var setting in settings.Where(each => !each.IsSettled()))
            setting.Notes = setting.Notes with { IsNew = false, MovedFrom = null };
    }
}
