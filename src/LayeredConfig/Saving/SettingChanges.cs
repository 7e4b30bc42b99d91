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
    /// <summary>The dotted key of a path.</summary>
    public static string KeyOf(IEnumerable<Setting> path) => string.Join('.', path.Select(step => step.Part));

    public static bool IsOneValue(Setting setting) => setting.IsLeaf || setting.IsUntyped;

    /// <summary>For a section, at the end of the path unless it is the root.</summary>
    public void ChangeKeys(Setting[] path, Setting stored, Setting wanted)
    {
        var storedByName = stored.ChildrenByName();
        if (RenameEntries(path, storedByName, wanted)) return;
        foreach (var key in wanted.Children)
        {
            if (storedByName.Remove(key.Name, out var old)) Change([.. path, old], key);
            else if (!key.IsUnset) Write([.. path, key.AsAbsent()], key);
        }

        foreach (var old in storedByName.Values) editor.Remove([.. path, old]);
    }

    /// <summary>For the setting at the end of the path.</summary>
    public void Change(Setting[] path, Setting wanted)
    {
        var stored = path[^1];
        if (IsAsWanted(stored, wanted)) return;
        if (wanted.IsUnset) editor.Remove(path);
        else if (stored.Kind != wanted.Kind || (IsOneValue(stored) && !IsOwnKeyByKey(stored))) Write(path, wanted);
        else if (stored.Kind == SettingKind.List) new ListChanges(this, editor, guard, path, wanted).Make();
        else if (IsGivenWhole(stored)) Write(path, wanted);
        else ChangeKeys(path, stored, wanted);
    }

    /// <summary>Gives the setting its value, in place of all that the file says of it.</summary>
    public void Write(Setting[] path, Setting wanted)
    {
        var value = guard.Pass(path, wanted);
        value.NeedsClearing = value.Kind == SettingKind.List && ListChanges.Merges(value);
        editor.Write(path, value);
        foreach (var part in wanted.Descendants().Skip(1)) (part.IsNew, part.MovedFrom) = (false, null);
    }

    public bool IsAsWanted(Setting stored, Setting wanted)
    {
        if (wanted.IsUnset) return !HasOwnPart(stored);
        if (stored.Kind != wanted.Kind) return false;
        if (SavedResult.IsUntouchedCopy(wanted, stored)) return true;
        if (IsOneValue(stored) || wanted.IsFlatList) return IsValueAsWanted(stored, wanted);
        if (stored.Kind == SettingKind.Section) return AreKeysAsWanted(stored, wanted);
        return stored.Children.Count == wanted.Children.Count && stored.Children.Zip(wanted.Children).All(pair => IsAsWanted(pair.First, pair.Second));
    }

    public bool HasOwnPart(Setting stored) => editor.OwnEntries(stored.Node).Any();

    private static IEnumerable<string> ReferencesIn(Setting setting) =>
        setting.Descendants().Select(part => part.AsWritten).Where(written => written is { IsReference: true }).Select(written => written!.Text).Order();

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
        if (!stored.SameAs(wanted) || (stored.HasFailed && wanted.IsChosen)) return false;

        // A chosen value must be in this file, even where a lower one happens to give the same.
        return wanted.HasChosenPart ? HasOwnPart(stored) : ReferencesIn(stored).SequenceEqual(ReferencesIn(wanted));
    }

    private bool AreKeysAsWanted(Setting stored, Setting wanted)
    {
        var others = stored.ChildrenByName();
        foreach (var key in wanted.Children)
        {
            var isAsWanted = others.Remove(key.Name, out var old) ? IsAsWanted(old, key) : key.IsUnset;
            if (!isAsWanted) return false;
        }

        return stored.IsObject ? !others.Values.Any(HasOwnPart) : others.Count == 0;
    }

    // True if any text has moved.
    private bool RenameEntries(Setting[] path, Dictionary<string, Setting> stored, Setting wanted)
    {
        var renamed = new Dictionary<string, string>();
        foreach (var entry in wanted.Children.Where(entry => entry.MovedFrom is not null))
        {
            var old = entry.MovedFrom == entry.Name ? null : stored.GetValueOrDefault(entry.MovedFrom!);
            if (old is not null) guard.PassKeys([.. path, entry]);
            if (old is not null && editor.IsOwn(old.Node) && editor.TryRename([.. path, old], entry)) renamed[old.Name] = entry.Name;
            entry.MovedFrom = null;
        }

        foreach (var overwritten in renamed.Values.Except(renamed.Keys).Where(stored.ContainsKey)) editor.Remove([.. path, stored[overwritten]]);
        return renamed.Count > 0;
    }
}
