using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>
/// The changes to one list. Another layer's elements stay where they are if they can, and are changed by key or by index. Otherwise the
/// file gives the whole list.
/// </summary>
internal sealed class ListChanges
{
    private readonly SettingChanges _changes;
    private readonly SettingsEditor _editor;
    private readonly WriteGuard _guard;
    private readonly Setting[] _path;
    private readonly Setting _list;
    private readonly Setting _wanted;

    // For each wanted element that has one, the stored element whose text it keeps.
    private readonly Dictionary<Setting, Setting> _storedOf;

    // Where the file has no element to put them beside, new ones go in together.
    private readonly List<Setting> _firstOwn = [];

    // Other files' elements stand before this file's own and, if they are included later, after them.
    private readonly int _othersBefore;
    private readonly int _othersAfter;

    public ListChanges(SettingChanges changes, SettingsEditor editor, WriteGuard guard, Setting[] path, Setting wanted)
    {
        (_changes, _editor, _guard, _path, _list, _wanted) = (changes, editor, guard, path, path[^1], wanted);
        _storedOf = new(wanted.Children.Count);
        var isClaimed = new bool[_list.Children.Count];
        foreach (var element in wanted.Children.Where(element => !element.Notes.IsNew))
        {
            var index = element.StoredIndex();
            if (index < isClaimed.Length && !isClaimed[index]) (_storedOf[element], isClaimed[index]) = (_list.Children[index], true);
        }

        _othersBefore = _list.Children.TakeWhile(IsOthers).Count();
        _othersAfter = _list.Children.Skip(_othersBefore).Reverse().TakeWhile(IsOthers).Count();
    }

    private List<Setting> OwnStored => _list.Children[_othersBefore..^_othersAfter];

    private List<Setting> OwnWanted => _wanted.Children[_othersBefore..^_othersAfter];

    private bool HasOthers => _othersBefore + _othersAfter > 0;

    // What the file adds to such a list follows the other elements, and does not replace them.
    private bool AddsToOthers => Merges(_list) || _list.Children.Exists(IsIncluded);

    private bool KeepsEveryPlace => _list.Children.SequenceEqual(_wanted.Children.Select(_storedOf.GetValueOrDefault));

    public static bool Merges(Setting list) => list.Member?.ListMerge is { Mode: not ListMergeMode.Replace };

    public void Make()
    {
        _changes.OnlyReplacesValues &= !HasOthers;
        if (!TryKeepOthers() && !TryAddByIndex() && !TryMakeWhole()) _changes.Write(_path, _wanted);
        if (_firstOwn.Count > 0) _editor.Extend(_path, _firstOwn);
    }

    private bool TryKeepOthers()
    {
        if (HasUnknownPlaces() || OthersInPlace() is not { } others || !others.TrueForAll(CanChangeOthers)) return false;
        if (!KeepsEveryPlace || !OwnWanted.TrueForAll(element => IsUntouched(element) || IsSectionApart(_storedOf[element]))) return (!HasOthers || AddsToOthers) && TryChangeOwn(others);
        ChangeInPlace(_wanted.Children);
        return true;
    }

    // The whole list would have another file's secret in it. Each added element gets all its keys, in case that file gains one at its index.
    private bool TryAddByIndex()
    {
        if (HasUnknownPlaces() || _othersAfter > 0 || OthersInPlace() is not { } others || !others.TrueForAll(CanChangeOthers)) return false;
        if (others.TrueForAll(element => _guard.Allows(_path, element))) return false;
        ChangeInPlace(others);
        foreach (var stored in _list.Children.Skip(_wanted.Children.Count)) _editor.Remove([.. _path, stored]);
        foreach (var (index, element) in _wanted.Children.Index().Skip(others.Count))
        {
            var stored = _list.Children.ElementAtOrDefault(index);
            if (stored is not null && _storedOf.GetValueOrDefault(element) == stored) _changes.Change([.. _path, stored], element);
            else _changes.Write([.. _path, stored ?? element.AsAbsent()], WithEveryKey(element));
        }

        _wanted.Descendants().Settle();
        return true;
    }

    private static Setting WithEveryKey(Setting setting) => setting.WithChildren(setting.Children.ConvertAll(WithEveryKey));

    private bool IsUntouched(Setting wanted) => wanted.IsObject && wanted.Children == _storedOf[wanted].Children;

    private bool IsOthers(Setting element) => !_editor.IsOwn(element.Node);

    private bool IsIncluded(Setting element) => element.Node is { } node && _editor.IsIncluded(node.Start);

    // The elements of a set may not be where their indexes say.
    private bool HasUnknownPlaces() => _list is { IsUnordered: true, Node: not null } && _list.Children.Exists(element => element.Node is null);

    // Its keys can be changed one by one.
    private bool IsSectionApart(Setting element) => element.Kind == SettingKind.Section && !SettingChanges.IsOneValue(element) && !_editor.IsInline(element.Node);

    // The wanted elements that are other files'; null if one of those has been moved or removed.
    private List<Setting>? OthersInPlace()
    {
        if (_wanted.Children.Count < _othersBefore + _othersAfter || OwnStored.Exists(IsOthers)) return null;
        List<Setting> wanted = [.. _wanted.Children[.._othersBefore], .. _wanted.Children[^_othersAfter..]];
        return _list.Children.Where(IsOthers).SequenceEqual(wanted.Select(_storedOf.GetValueOrDefault)) ? wanted : null;
    }

    private bool CanChangeOthers(Setting wanted)
    {
        var stored = _storedOf[wanted];
        if (_changes.IsAsWanted(stored, wanted)) return true;
        if (!IsSectionApart(stored) || !stored.IsOfSameType(wanted) || LosesOthersEntry(stored, wanted)) return false;
        if (_list.Member?.ListMerge is { Mode: ListMergeMode.ByKey } && !IsIncluded(stored)) return KeyOf(stored)?.SameAs(KeyOf(wanted)) == true;

        // Saved by index, a secret would belong to a neighbour once the other file gained an element.
        return !_guard.WithSecretsMarked(_path, wanted).HasPart(part => part.IsSecret && (part.Notes.IsChosen || IsMovedWithin(part, stored)));
    }

    // A file cannot take an entry out of another's dictionary, but it can give the whole list without it.
    private bool LosesOthersEntry(Setting stored, Setting wanted)
    {
        if (stored.Kind != SettingKind.Section || wanted.Kind != SettingKind.Section) return false;
        var pairs = stored.PairChildren(wanted).Where(pair => pair.Own is not null);
        return pairs.Any(pair => pair.Other is { } kept ? LosesOthersEntry(pair.Own!, kept) : !stored.IsObject && IsOthers(pair.Own!));
    }

    private static bool IsMovedWithin(Setting secret, Setting stored) => secret.Node is { } node && !stored.HasPart(part => part.Node?.Start.Origin == node.Start.Origin);

    private Setting? KeyOf(Setting element) => ElementMatching.KeyOf(element, _list.Member!);

    private bool NeedsOverride(Setting wanted)
    {
        var stored = _storedOf[wanted];
        if (_list.Member?.ListMerge is not { Mode: ListMergeMode.ByKey } || !IsOthers(stored) || IsIncluded(stored)) return false;
        return !_editor.IsOwnElement(stored) && !_changes.IsAsWanted(stored, wanted);
    }

    // An override starts as the element's key alone, and the next pass gives it the rest.
    private void ChangeInPlace(List<Setting> elements)
    {
        var overrides = new List<Setting>();
        foreach (var element in elements.Where(element => !IsUntouched(element)))
        {
            if (!NeedsOverride(element))
            {
                _changes.Change([.. _path, _storedOf[element]], element);
                continue;
            }

            var key = KeyOf(_storedOf[element])!.WithName(KeyOf(element)!.Name);
            key.IsDefault = false;
            overrides.Add(element.WithChildren([key]));
            if (_changes.HasOwnPart(_storedOf[element])) _editor.Remove([.. _path, _storedOf[element]]);
        }

        Add(overrides, before: null);
    }

    private bool TryChangeOwn(List<Setting> others)
    {
        if (OwnStored.Count > 0 && !_editor.CanEditElements(_list, _wanted)) return TryRewriteOwn(others);
        if (Reorder()) return true;
        var leavesNothing = HasOthers && OwnWanted.Count == 0 && !others.Exists(element => _changes.HasOwnPart(_storedOf[element]) || NeedsOverride(element));
        if (leavesNothing) _editor.Remove(_path);
        else EditOwn();
        ChangeInPlace(others);
        _wanted.Children.Settle();
        return true;
    }

    // A line such as "paths = c, d" is written again, still without the elements that it adds to.
    private bool TryRewriteOwn(List<Setting> others)
    {
        var isOnlyOwnPart = others.TrueForAll(element => !_changes.HasOwnPart(_storedOf[element]) && _changes.IsAsWanted(_storedOf[element], element));
        if (!isOnlyOwnPart || _othersAfter > 0 || !AddsToOthers || _list.Node is Branch { IsCleared: true } || !_wanted.IsFlatList) return false;
        var own = _guard.Pass(_path, _wanted.WithChildren(OwnWanted));
        (own.ExtendsList, own.NeedsClearing) = (true, false);
        if (own.Children.Count == 0 && HasOthers) _editor.Remove(_path);
        else _editor.Write(_path, own);
        _wanted.Children.Settle();
        return true;
    }

    // True if any text has moved.
    private bool Reorder()
    {
        var kept = OwnWanted.FindAll(_storedOf.ContainsKey);
        var moved = kept.ConvertAll(element => _storedOf[element]);
        var places = moved.OrderBy(NotedSettings.StoredIndex).ToList();
        if (_list.IsUnordered || moved.SequenceEqual(places)) return false;
        _editor.Reorder(places, moved);
        foreach (var (element, place) in kept.Zip(places)) element.NoteStoredAt(place.Name);
        return true;
    }

    private void EditOwn()
    {
        foreach (var removed in OwnStored.Except(_storedOf.Values)) _editor.Remove([.. _path, removed]);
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
            _changes.Change([.. _path, stored], element);
        }

        Add(added, before: null);
    }

    private void Add(List<Setting> elements, Setting? before)
    {
        if (elements.Count == 0) return;
        var passed = elements.ConvertAll(element => _guard.Pass(_path, element));
        if (_list.Children.Exists(_editor.IsOwnElement)) _editor.Insert(_path, passed, before);
        else _firstOwn.AddRange(passed);
        elements.SelectMany(element => element.Descendants().Skip(1)).Settle();
    }

    // The file's overrides and numbered elements become plain elements, with their comments. The next pass fills them in.
    private bool TryMakeWhole()
    {
        var started = _list.Children.Where(element => _editor.OwnStart(element.Node) is not null).OrderBy(element => _editor.OwnStart(element.Node)!.KeyStart).ToList();
        var mustClear = AddsToOthers && HasOthers;
        if (started.Count == 0 || !_editor.TryMakeWhole(_path, started, mustClear)) return false;
        foreach (var element in _wanted.Children)
        {
            var index = _storedOf.TryGetValue(element, out var stored) ? started.IndexOf(stored) : -1;
            element.NoteStoredAt(index < 0 ? null : Setting.NameOfIndex(index));
        }

        return true;
    }
}
