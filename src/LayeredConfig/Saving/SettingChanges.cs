using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// Tells an editor the smallest changes that bring what the files say to what they should say. Where text moves, only that is done, and a
/// further pass over the new text does the rest.
/// </summary>
/// <param name="editor">Of the writable file.</param>
/// <param name="guard">Sees every value that is written.</param>
internal sealed class SettingChanges(SettingsEditor editor, WriteGuard guard)
{
    /// <summary>So far values have only been given other texts, which leaves nothing for a further pass.</summary>
    public bool OnlyReplacesValues { get; set; } = true;

    public static bool IsOneValue(Setting setting) => setting.IsLeaf || setting.IsUntyped;

    /// <summary>For a section, at the end of the path unless it is the root.</summary>
    public void ChangeKeys(Setting[] path, Setting stored, Setting wanted)
    {
        OnlyReplacesValues &= HaveSameForm(stored, wanted);
        if (RenameEntries(path, stored, wanted)) return;

        foreach (var (key, old) in wanted.PairChildren(stored))
        {
            if (key is null) editor.Remove([.. path, old!]);
            else if (old is not null) Change([.. path, old], key);
            else if (WriteGuard.MustBeSaid(key, wanted)) Write([.. path, key.AsAbsent()], key);
        }
    }

    /// <summary>For the setting at the end of the path.</summary>
    public void Change(Setting[] path, Setting wanted)
    {
        var stored = path[^1];
        if (IsAsWanted(stored, wanted)) return;
        OnlyReplacesValues &= HaveSameForm(stored, wanted);
        if (wanted.Notes.IsUnset) editor.Remove(path);
        else if (stored.Kind != wanted.Kind || (IsOneValue(stored) && !IsOwnKeyByKey(stored))) Write(path, wanted);
        else if (stored.Kind == SettingKind.List) new ListChanges(this, editor, guard, path, wanted).Make();
        else if (IsGivenWhole(stored)) Write(path, wanted);
        else ChangeKeys(path, stored, wanted);
    }

    /// <summary>Gives the setting its value, in place of all that the file says of it.</summary>
    public void Write(Setting[] path, Setting wanted)
    {
        OnlyReplacesValues &= wanted.IsLeaf;
        var value = guard.Pass(path, wanted);
        value.NeedsClearing = value.Kind == SettingKind.List && ListChanges.Merges(value);
        editor.Write(path, value);
        wanted.Descendants().Skip(1).Settle();
    }

    public bool IsAsWanted(Setting stored, Setting wanted)
    {
        if (wanted.Notes.IsUnset) return !HasOwnPart(stored);
        if (stored == wanted || (!stored.IsLeaf && stored.Children == wanted.Children && !wanted.Notes.IsChosen)) return true;
        if (stored.Kind != wanted.Kind) return false;
        if (SavedResult.IsUntouchedCopy(wanted, stored)) return true;
        if (IsOneValue(stored) || wanted.IsFlatList) return IsValueAsWanted(stored, wanted);
        if (stored.Kind == SettingKind.Section) return AreKeysAsWanted(stored, wanted);
        return stored.Children.Count == wanted.Children.Count && stored.Children.Zip(wanted.Children).All(pair => IsAsWanted(pair.First, pair.Second));
    }

    public bool HasOwnPart(Setting stored) => editor.OwnEntries(stored.Node).Count > 0;

    // A value, or an object or a list of them in which every part stays in its place.
    private static bool HaveSameForm(Setting stored, Setting wanted) =>
        stored.IsOfSameType(wanted) && stored.HasSameNames(wanted) && !wanted.IsFlatList && !wanted.Notes.IsUnset && wanted.Children.TrueForAll(NotedSettings.IsSettled);

    private static bool IsReference(Setting setting) => setting.Notes.AsWritten is { IsReference: true };

    private static IEnumerable<string> ReferencesIn(Setting setting) => setting.Descendants().Where(IsReference).Select(part => part.Notes.AsWritten!.Text).Order();

    // Then the parts of an untyped value can be changed one by one, and so keep their comments.
    private bool IsOwnKeyByKey(Setting stored)
    {
        if (stored.Node is not Branch branch || editor.IsInline(branch)) return false;
        return (branch.Start.IsStructured || editor.HasOwnHeader(branch)) && stored.Descendants().All(part => editor.IsOwn(part.Node));
    }

    private bool IsGivenWhole(Setting section)
    {
        if (editor.IsInline(section.Node)) return true;
        return section.Member is { ReplacesDictionary: true } && !editor.IsOwn(section.Node);
    }

    private bool IsValueAsWanted(Setting stored, Setting wanted)
    {
        if (!stored.SameAs(wanted) || (stored.Notes.HasFailed && wanted.Notes.IsChosen)) return false;

        // A chosen value must be in this file, even where a lower one happens to give the same.
        if (wanted.HasChosenPart()) return HasOwnPart(stored);
        return !(stored.HasPart(IsReference) || wanted.HasPart(IsReference)) || ReferencesIn(stored).SequenceEqual(ReferencesIn(wanted));
    }

    private bool AreKeysAsWanted(Setting stored, Setting wanted)
    {
        foreach (var (key, old) in wanted.PairChildren(stored))
        {
            var isLeftOver = key is null && (!stored.IsObject || HasOwnPart(old!));
            if (isLeftOver || (key is not null && !(old is null ? key.Notes.IsUnset : IsAsWanted(old, key)))) return false;
        }

        return true;
    }

    // True if any text has moved.
    private bool RenameEntries(Setting[] path, Setting section, Setting wanted)
    {
        if (!wanted.Children.Exists(NotedSettings.HasMoved)) return false;

        var stored = section.Children.DistinctBy(entry => entry.Name).ToDictionary(entry => entry.Name);
        var renamed = new Dictionary<string, string>();
        foreach (var entry in wanted.Children.Where(NotedSettings.HasMoved))
        {
            var old = stored.GetValueOrDefault(entry.Notes.MovedFrom!);
            if (old is not null) guard.PassKeys([.. path, entry]);
            if (old is not null && editor.IsOwn(old.Node) && editor.TryRename([.. path, old], entry)) renamed[old.Name] = entry.Name;
            entry.NoteStoredAt(entry.Name);
        }

        foreach (var overwritten in renamed.Values.Except(renamed.Keys).Where(stored.ContainsKey)) editor.Remove([.. path, stored[overwritten]]);
        return renamed.Count > 0;
    }
}
