using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// The changes to one list. Another layer's elements stay where they are if they can, and are changed by key or by index. Otherwise the
/// file gives the whole list.
/// </summary>
internal sealed class ListChanges(SettingChanges changes, SettingsEditor editor, WriteGuard guard, Setting[] path, Setting wantedList)
{
    // For each wanted element that has one, the stored element whose text it keeps.
    private readonly Dictionary<Setting, Setting> _storedOf = ClaimTexts(wantedList, path[^1]);

    // Where the file has no element to put them beside, new ones go in together.
    private readonly List<Setting> _firstOwn = [];

    // Other files' elements stand before this file's own and, if they are included later, after them.
    private readonly int _othersBefore = path[^1].Children.TakeWhile(element => !editor.IsOwn(element.Node)).Count();
    private readonly int _othersAfter = path[^1].Children.SkipWhile(element => !editor.IsOwn(element.Node)).Reverse().TakeWhile(element => !editor.IsOwn(element.Node)).Count();

    private Setting Stored => path[^1];

    private List<Setting> OwnStored => Stored.Children[_othersBefore..^_othersAfter];

    private List<Setting> OwnWanted => wantedList.Children[_othersBefore..^_othersAfter];

    private bool HasOthers => _othersBefore + _othersAfter > 0;

    // What the file adds to such a list follows the other elements, and does not replace them.
    private bool AddsToOthers => Merges(Stored) || Stored.Children.Exists(IsIncluded);

    private bool KeepsEveryPlace => Stored.Children.SequenceEqual(wantedList.Children.Select(_storedOf.GetValueOrDefault));

    public static bool Merges(Setting list) => list.Member?.ListMerge is { Mode: not ListMergeMode.Replace };

    public void Make()
    {
        changes.OnlyReplacesValues &= !HasOthers;
        if (!TryKeepOthers() && !TryAddByIndex() && !TryMakeWhole()) changes.Write(path, wantedList);
        if (_firstOwn.Count > 0) editor.Extend(path, _firstOwn);
    }

    private static Dictionary<Setting, Setting> ClaimTexts(Setting wanted, Setting stored)
    {
        var (storedOf, isClaimed) = (new Dictionary<Setting, Setting>(wanted.Children.Count), new bool[stored.Children.Count]);
        foreach (var element in wanted.Children.Where(element => !element.Notes.IsNew))
        {
            if (element.StoredIndex() is var index && index < isClaimed.Length && !isClaimed[index]) (storedOf[element], isClaimed[index]) = (stored.Children[index], true);
        }

        return storedOf;
    }

    private bool TryKeepOthers()
    {
        if (HasUnknownPlaces() || OthersInPlace() is not { } others || !others.TrueForAll(CanChangeOthers)) return false;
        if (!KeepsEveryPlace || !OwnWanted.TrueForAll(element => IsUntouched(element) || IsSectionApart(_storedOf[element]))) return (!HasOthers || AddsToOthers) && TryChangeOwn(others);
        ChangeInPlace(wantedList.Children);
        return true;
    }

    // The whole list would have another file's secret in it, or lack a key that is never saved. Each added element gets all its keys, in case that file gains one at its index.
    private bool TryAddByIndex()
    {
        if (HasUnknownPlaces() || _othersAfter > 0 || OthersInPlace() is not { } others || !others.TrueForAll(CanChangeOthers)) return false;
        if (others.TrueForAll(element => guard.Allows(path, element) && !UnsavedKeys.In(element).Any())) return false;
        ChangeInPlace(others);
        foreach (var stored in Stored.Children.Skip(wantedList.Children.Count)) editor.Remove([.. path, stored]);
        foreach (var (index, element) in wantedList.Children.Index().Skip(others.Count))
        {
            var stored = Stored.Children.ElementAtOrDefault(index);
            if (stored is not null && _storedOf.GetValueOrDefault(element) == stored) changes.Change([.. path, stored], element);
            else changes.Write([.. path, stored ?? element.AsAbsent()], WithEveryKey(element));
        }

        wantedList.Descendants().Settle();
        return true;
    }

    private static Setting WithEveryKey(Setting setting) => setting.WithChildren(setting.Children.ConvertAll(WithEveryKey));

    private bool IsUntouched(Setting wanted) => wanted.IsObject && wanted.Children == _storedOf[wanted].Children;

    private bool IsOthers(Setting element) => !editor.IsOwn(element.Node);

    private bool IsIncluded(Setting element) => element.Node is { } node && editor.IsIncluded(node.Start);

    // The elements of a set may not be where their indexes say.
    private bool HasUnknownPlaces() => Stored is { IsUnordered: true, Node: not null } && Stored.Children.Exists(element => element.Node is null);

    // Its keys can be changed one by one.
    private bool IsSectionApart(Setting element) => element.Kind == SettingKind.Section && !SettingChanges.IsOneValue(element) && !editor.IsInline(element.Node);

    // The wanted elements that are other files'; null if one of those has been moved or removed.
    private List<Setting>? OthersInPlace()
    {
        if (wantedList.Children.Count < _othersBefore + _othersAfter || OwnStored.Exists(IsOthers)) return null;
        List<Setting> wanted = [.. wantedList.Children[.._othersBefore], .. wantedList.Children[^_othersAfter..]];
        return Stored.Children.Where(IsOthers).SequenceEqual(wanted.Select(_storedOf.GetValueOrDefault)) ? wanted : null;
    }

    private bool CanChangeOthers(Setting wanted)
    {
        var stored = _storedOf[wanted];
        if (changes.IsAsWanted(stored, wanted)) return true;
        if (!IsSectionApart(stored) || !stored.IsOfSameType(wanted) || LosesOthersEntry(stored, wanted)) return false;
        if (Stored.Member?.ListMerge is { Mode: ListMergeMode.ByKey } && !IsIncluded(stored)) return KeyOf(stored)?.SameAs(KeyOf(wanted)) == true;

        // Saved by index, a secret would belong to a neighbour once the other file gained an element.
        return !guard.WithSecretsMarked(path, wanted).HasPart(part => part.IsSecret && (part.Notes.IsChosen || IsMovedWithin(part, stored)));
    }

    // A file cannot take an entry out of another's dictionary, but it can give the whole list without it.
    private bool LosesOthersEntry(Setting stored, Setting wanted)
    {
        if (stored.Kind != SettingKind.Section || wanted.Kind != SettingKind.Section) return false;
        var pairs = stored.PairChildren(wanted).Where(pair => pair.Own is not null);
        return pairs.Any(pair => pair.Other is { } kept ? LosesOthersEntry(pair.Own!, kept) : !stored.IsObject && IsOthers(pair.Own!));
    }

    private static bool IsMovedWithin(Setting secret, Setting stored) => secret.Node is { } node && !stored.HasPart(part => part.Node?.Start.Origin == node.Start.Origin);

    private Setting? KeyOf(Setting element) => ElementMatching.KeyOf(element, Stored.Member!);

    private bool NeedsOverride(Setting wanted)
    {
        var stored = _storedOf[wanted];
        if (Stored.Member?.ListMerge is not { Mode: ListMergeMode.ByKey } || !IsOthers(stored) || IsIncluded(stored)) return false;
        return !editor.IsOwnElement(stored) && !changes.IsAsWanted(stored, wanted);
    }

    // An override starts as the element's key alone, and the next pass gives it the rest.
    private void ChangeInPlace(List<Setting> elements)
    {
        var overrides = new List<Setting>();
        foreach (var element in elements.Where(element => !IsUntouched(element)))
        {
            if (!NeedsOverride(element))
            {
                changes.Change([.. path, _storedOf[element]], element);
                continue;
            }

            var key = KeyOf(_storedOf[element])! with { Name = KeyOf(element)!.Name, IsDefault = false };
            overrides.Add(element.WithChildren([key]));
            if (changes.HasOwnPart(_storedOf[element])) editor.Remove([.. path, _storedOf[element]]);
        }

        Add(overrides, before: null);
    }

    private bool TryChangeOwn(List<Setting> others)
    {
        if (OwnStored.Count > 0 && !editor.CanEditElements(Stored, wantedList)) return TryRewriteOwn(others);
        if (Reorder()) return true;
        var leavesNothing = HasOthers && OwnWanted.Count == 0 && !others.Exists(element => changes.HasOwnPart(_storedOf[element]) || NeedsOverride(element));
        if (leavesNothing) editor.Remove(path);
        else EditOwn();
        ChangeInPlace(others);
        wantedList.Children.Settle();
        return true;
    }

    // A line such as "paths = c, d" is written again, still without the elements that it adds to.
    private bool TryRewriteOwn(List<Setting> others)
    {
        var isOnlyOwnPart = others.TrueForAll(element => !changes.HasOwnPart(_storedOf[element]) && changes.IsAsWanted(_storedOf[element], element));
        if (!isOnlyOwnPart || _othersAfter > 0 || !AddsToOthers || Stored.Node is Branch { IsCleared: true } || !wantedList.IsFlatList) return false;
        var own = guard.Pass(path, wantedList.WithChildren(OwnWanted)) with { ExtendsList = true, NeedsClearing = false };
        if (own.Children.Count == 0 && HasOthers) editor.Remove(path);
        else editor.Write(path, own);
        wantedList.Children.Settle();
        return true;
    }

    // True if any text has moved.
    private bool Reorder()
    {
        var kept = OwnWanted.FindAll(_storedOf.ContainsKey);
        var moved = kept.ConvertAll(element => _storedOf[element]);
        var places = moved.OrderBy(NotedSettings.StoredIndex).ToList();
        if (Stored.IsUnordered || moved.SequenceEqual(places)) return false;
        editor.Reorder(places, moved);
        foreach (var (element, place) in kept.Zip(places)) element.NoteStoredAt(place.Name);
        return true;
    }

    private void EditOwn()
    {
        foreach (var removed in OwnStored.Except(_storedOf.Values)) editor.Remove([.. path, removed]);
        var added = new List<Setting>();
        foreach (var element in OwnWanted)
        {
            if (!_storedOf.TryGetValue(element, out var stored))
            {
                added.Add(element);
                continue;
            }

            Add(added, before: stored);
            added = [];
            changes.Change([.. path, stored], element);
        }

        Add(added, before: null);
    }

    private void Add(List<Setting> elements, Setting? before)
    {
        if (elements.Count == 0) return;
        var passed = elements.ConvertAll(element => guard.Pass(path, element));
        if (Stored.Children.Exists(editor.IsOwnElement)) editor.Insert(path, passed, before);
        else _firstOwn.AddRange(passed);
        elements.SelectMany(element => element.Descendants().Skip(1)).Settle();
    }

    // The file's overrides and numbered elements become plain elements, with their comments. The next pass fills them in.
    private bool TryMakeWhole()
    {
        var started = Stored.Children.Where(element => editor.OwnStart(element.Node) is not null).OrderBy(element => editor.OwnStart(element.Node)!.KeyStart).ToList();
        var mustClear = AddsToOthers && HasOthers;
        if (started.Count == 0 || !editor.TryMakeWhole(path, started, mustClear)) return false;
        foreach (var element in wantedList.Children)
        {
            var index = _storedOf.TryGetValue(element, out var stored) ? started.IndexOf(stored) : -1;
            element.NoteStoredAt(index < 0 ? null : Setting.NameOfIndex(index));
        }

        return true;
    }
}
