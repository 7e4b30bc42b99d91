using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>Tells an editor the smallest changes that bring what the files say to what they should say.</summary>
/// <param name="editor">Of the writable file.</param>
/// <param name="secrets">The secret texts that the files hold.</param>
internal sealed class SettingChanges(SettingsEditor editor, HashSet<string> secrets)
{
    /// <summary>The dotted key of a path.</summary>
    public static string KeyOf(IEnumerable<Setting> path) => string.Join('.', path.Select(step => step.Part));

    /// <summary>For a section, at the end of the path unless it is the root.</summary>
    public void ChangeKeys(Setting[] path, Setting stored, Setting wanted)
    {
        var storedByName = stored.ChildrenByName();
        foreach (var key in wanted.Children)
        {
            storedByName.Remove(key.Name, out var old);
            if (old is null) Write([.. path, key.AsAbsent()], key);
            else Change([.. path, old], key);
        }

        foreach (var old in storedByName.Values) editor.Remove([.. path, old]);
    }

    /// <summary>For the setting at the end of the path.</summary>
    public void Change(Setting[] path, Setting wanted)
    {
        var stored = path[^1];
        if (IsAsWanted(stored, wanted)) return;
        if (stored.Kind != wanted.Kind || IsOneValue(stored)) Write(path, wanted);
        else if (stored.Kind == SettingKind.List) ChangeList(path, wanted);
        else if (IsGivenWhole(stored)) Write(path, wanted);
        else ChangeKeys(path, stored, wanted);
    }

    private static bool IsOneValue(Setting setting) => setting.IsLeaf || setting.Shape?.Kind == ShapeKind.Any;

    private static bool ExtendsLower(Setting list) => list.Member?.ListMerge is { Mode: not ListMergeMode.Replace };

    // What a layer need not say is left out. A list's elements all stay, to keep their places.
    private static Setting WithoutDefaults(Setting setting)
    {
        if (setting.IsLeaf) return setting;
        var needed = setting.Children.Where(child => setting.Kind == SettingKind.List || !child.IsDefault || child.HasChosenPart);
        return setting.WithChildren([.. needed.Select(WithoutDefaults)]);
    }

    private bool HasOwnPart(Setting stored) => editor.OwnEntries(stored.Node).Any();

    private bool IsGivenWhole(Setting section)
    {
        if (editor.IsInline(section.Node)) return true;
        return section.Member is { ReplacesDictionary: true } && !editor.IsOwn(section.Node);
    }

    private bool IsAsWanted(Setting stored, Setting wanted)
    {
        if (stored.Kind != wanted.Kind) return false;
        if (IsOneValue(stored) || wanted.IsFlatList) return IsValueAsWanted(stored, wanted);
        if (stored.Kind == SettingKind.List) return AreElementsAsWanted(stored.Children, wanted.Children);
        return AreKeysAsWanted(stored, wanted);
    }

    private bool IsValueAsWanted(Setting stored, Setting wanted)
    {
        if (!stored.SameAs(wanted)) return false;

        // A chosen value must be in this file, even where a lower one happens to give the same.
        return HasOwnPart(stored) || !wanted.HasChosenPart;
    }

    private bool AreElementsAsWanted(List<Setting> stored, List<Setting> wanted)
    {
        if (stored.Count != wanted.Count) return false;
        return stored.Zip(wanted).All(pair => IsAsWanted(pair.First, pair.Second));
    }

    private bool AreKeysAsWanted(Setting stored, Setting wanted)
    {
        var others = stored.ChildrenByName();
        foreach (var key in wanted.Children)
        {
            if (!others.Remove(key.Name, out var old) || !IsAsWanted(old, key)) return false;
        }

        return stored.IsObject ? !others.Values.Any(HasOwnPart) : others.Count == 0;
    }

    private void ChangeList(Setting[] path, Setting wanted)
    {
        var list = path[^1];
        var pairs = ListAlignment.Of(list.Children, wanted.Children);
        if (OnlyChangesKeys(list, pairs) || CanEditElements(list, wanted, pairs)) EditElements(path, pairs);
        else if (OnlyAppends(list, pairs)) Append(path, wanted.WithChildren(wanted.Children[list.Children.Count..]));
        else Write(path, wanted);
    }

    private bool OnlyChangesKeys(Setting list, List<ElementPair> pairs)
    {
        // The elements of a set are not where their indexes say.
        var hasUnknownPlaces = list.Node is not null && list.Children.TrueForAll(element => element.Node is null);
        if (hasUnknownPlaces || pairs.Count == 0) return false;
        return pairs.TrueForAll(pair => pair.IsKept && IsSectionApart(pair.Before!));
    }

    // Its keys can be changed one by one: in its own lines or, if it is another layer's, by its index.
    private bool IsSectionApart(Setting element)
    {
        if (element.Kind != SettingKind.Section || IsOneValue(element)) return false;
        return !editor.IsInline(element.Node);
    }

    private bool CanEditElements(Setting list, Setting wanted, List<ElementPair> pairs)
    {
        if (!editor.CanEditElements(list, wanted)) return false;

        // Another layer's elements come first, and nothing here can remove them or go between them.
        var ofOthers = list.Children.Count(element => !editor.IsOwn(element.Node));
        var keepsOthers = pairs.Take(ofOthers).All(pair => pair.IsKept && IsAsWanted(pair.Before!, pair.After!));
        return keepsOthers && (ofOthers == 0 || ExtendsLower(list));
    }

    private bool OnlyAppends(Setting list, List<ElementPair> pairs)
    {
        if (!ExtendsLower(list) || HasOwnPart(list) || pairs.Count == list.Children.Count) return false;
        return pairs.Take(list.Children.Count).All(pair => pair.Before?.SameAs(pair.After) == true);
    }

    private void EditElements(Setting[] path, List<ElementPair> pairs)
    {
        var added = new List<Setting>();
        foreach (var (before, after) in pairs)
        {
            if (before is null)
            {
                added.Add(Writable(path, after!));
            }
            else if (after is null)
            {
                editor.Remove([.. path, before]);
            }
            else
            {
                if (added.Count > 0) editor.Insert(path, added, before);
                added = [];
                Change([.. path, before], after);
            }
        }

        if (added.Count > 0) editor.Insert(path, added, before: null);
    }

    private void Append(Setting[] path, Setting elements)
    {
        var value = Writable(path, elements);
        value.ExtendsList = true;
        value.NeedsClearing = false;
        editor.Write(path, value);
    }

    private void Write(Setting[] path, Setting wanted)
    {
        var value = Writable(path, wanted);
        value.NeedsClearing = ExtendsLower(value);
        editor.Write(path, value);
    }

    /// <exception cref="ConfigException">It holds what keys cannot say, or a secret from another file.</exception>
    private Setting Writable(Setting[] path, Setting wanted)
    {
        var value = WithoutDefaults(wanted);
        var parts = value.Descendants().ToList();
        if (parts.Exists(part => part.PartlyReadType is not null))
            throw EditRefusal.Of(KeyOf(path), "it holds an object that keys cannot make; declare its type with [JsonDerivedType]");
        if (parts.Exists(IsOthersSecret))
            throw EditRefusal.Of(KeyOf(path), "it would have to be written whole, with a secret that is not this file's");
        return value;
    }

    private bool IsOthersSecret(Setting part)
    {
        if (part.IsChosen || editor.IsOwn(part.Node)) return false;
        return secrets.Contains(part.Text);
    }
}
