using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Puts each value of one layer into its tree: as it stands, as elements of a list, or as the keys of a section.</summary>
/// <param name="context">What is bound, and where problems go.</param>
/// <param name="rules">What a repeated key means in this layer.</param>
/// <param name="locator">Follows keys.</param>
/// <param name="lower">The layers beneath this one, merged.</param>
/// <param name="readInline">Puts the entries that were found inside one value into a branch.</param>
internal sealed class ValuePlacer(
    MergeContext context, LayerRules rules, KeyLocator locator, Branch? lower, Action<List<Entry>, Branch?, KeyStyle> readInline)
{
    private readonly KeyPathStack _keyPath = context.KeyPath;

    // The member's type is object, or a collection of them, so the text alone says what it is.
    private bool TakesAnything => _keyPath.LastMember?.Shape.HoldsAny == true;

    public void Place(Branch section, Entry entry, KeyStyle style)
    {
        if (locator.TryPlaceAtNextMember(section, entry)) return;
        var depth = _keyPath.Depth;
        var child = locator.LocateEntry(section, entry, style, out var appends);
        if (child.Exists && !IsInheritedButSetHere(entry, child)) Assign(child, entry, appends);
        _keyPath.PopTo(depth);
    }

    private static bool IsInheritedButSetHere(Entry entry, ChildRef child) => entry.IsInherited && child.Node is { Start.IsInherited: false };

    // Stock providers give a key with a null value for an empty section, which sets nothing.
    private static bool OnlyNamesSection(Entry entry, Shape shape) =>
        entry is { IsNull: true, Source.Kind: { GivesSingleKeys: true, FollowsStock: true } } && shape.Converter is null;

    private static bool IsText(Entry entry) => entry is { IsNull: false, HasFailed: false };

    // Each line of a repeated key is mostly one word, which need not be searched for separators and quotes.
    private static bool IsOneWord(Entry entry)
    {
        foreach (var c in entry.Text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && !".-_/:".Contains(c)) return false;
        }

        return entry.Text.Length > 0 && !entry.IsNull;
    }

    // "appends" is for a key written as "tag[]", whose value is one more element.
    private void Assign(ChildRef child, Entry entry, bool appends)
    {
        if (child.Shape is not { } shape) AssignUnbound(child, entry, appends);
        else if (OnlyNamesSection(entry, shape)) return;
        else if (appends) AppendElement(child, shape, entry);
        else if (shape.Kind == ShapeKind.Scalar || !IsText(entry)) Set(child, entry);
        else if (shape.IsPlainList) AddElements(child, entry, isOneElement: false);
        else AssignToSection(child, shape, entry);
    }

    private void AppendElement(ChildRef child, Shape shape, Entry entry)
    {
        if (shape.Kind == ShapeKind.List) AddElements(child, entry, isOneElement: true);
        else if (shape.Kind == ShapeKind.Scalar) context.Fail(Problem.NotASection(_keyPath.Key), entry);
        else context.Fail(Problem.NotAList(_keyPath.Key), entry);
    }

    private void AssignToSection(ChildRef child, Shape shape, Entry entry)
    {
        if (context.Inline.ReadSection(entry, shape, context) is { } settings)
        {
            var areFlags = !entry.Text.TrimStart().StartsWith("{");
            readInline(settings, locator.Open(child, entry), areFlags ? FlagLookup.Style : KeyStyle.Plain);
        }
        else if (shape.Converter is not null)
        {
            Set(child, entry);
        }
        else if (entry.Text.IsWhiteSpace())
        {
            locator.Open(child, entry);
        }
        else if (!locator.TrySetAsideValue(entry))
        {
            var example = shape.Members.FirstOrDefault()?.Name ?? "name";
            context.Fail(Problem.NotAValue(_keyPath.Key, example), entry);
            child.MarkFailed(entry);
        }
    }

    private void AssignUnbound(ChildRef child, Entry entry, bool appends)
    {
        if (GivesUnboundList(entry))
        {
            if (AsUnboundList(child, entry) is not null) AddElements(child, entry, appends);
        }
        else if (appends)
        {
            AsUnboundList(child, entry)?.Append(entry);
        }
        else if (IsRepeatedKey(child, entry))
        {
            AddRepeatedKey(child, entry);
        }
        else if (ReadUntypedSection(entry) is { } settings)
        {
            readInline(settings, locator.Open(child, entry), KeyStyle.Plain);
        }
        else
        {
            Set(child, entry);
        }
    }

    // With no bound type, "a, b" is a list only where something else says that the key holds one.
    private bool GivesUnboundList(Entry entry)
    {
        if (entry.IsStructured || rules.HasOwnArrays || rules.OnlyAddsKeys) return false;
        if (entry.IsNull || entry.Source.Kind.GivesSingleKeys) return false;
        if (context.IsAtListSection) return true;
        if (TreeSearch.At(lower, _keyPath, entry.HasLooseName) is Branch { IsList: true, Value: null } list) return !list.KeepsElementsUnder(entry);
        if (entry.IsQuoted) return false;
        return Punctuation.Encloses(entry.Text, '[', ']') && TakesAnything;
    }

    private bool IsRepeatedKey(ChildRef child, Entry entry)
    {
        if (!rules.RepeatsMakeList || entry.IsStructured) return false;
        if (child.Node is not (Entry or Branch { IsList: true, IsTentative: false })) return false;
        return IsElsewhereInSameSource(child.Node.Start, entry);
    }

    private static bool IsElsewhereInSameSource(Entry first, Entry second) =>
        first.Source == second.Source && first.KeyStart != second.KeyStart && !first.Has(EntryFlags.Copied);

    // Where the last key wins, the key has that value as well as the list of all.
    private void AddRepeatedKey(ChildRef child, Entry entry)
    {
        var list = AsUnboundList(child, entry)!;
        list.Append(entry);
        if (rules.RepeatedKey == RepeatedKey.LastWins) list.Value = entry;
    }

    private List<Entry>? ReadUntypedSection(Entry entry)
    {
        if (!Punctuation.Encloses(entry.Text, '{', '}') || !TakesAnything) return null;
        return context.Inline.ReadSection(entry, null, context);
    }

    // An earlier value becomes the first element. Null, and reported, if the key is a section already.
    private Branch? AsUnboundList(ChildRef child, Entry entry)
    {
        if (child.Node is Branch existing)
        {
            if (existing.IsList) return existing;
            context.FailDuplicate(existing.Start, entry);
            return null;
        }

        var list = Branch.UnboundList(child.Node?.Start ?? entry, child.Node);
        child.Node = list;
        return list;
    }

    private void AddElements(ChildRef child, Entry entry, bool isOneElement)
    {
        var list = locator.Open(child, entry)!;
        var element = child.Shape?.Element;
        list.IsGiven = true;
        if (entry.IsBare && element?.IsSwitch != true) context.Fail(Problem.NeedsValue(_keyPath.Key), entry);
        else if (element?.Kind == ShapeKind.Scalar && IsOneWord(entry)) list.Append(entry);
        else if (isOneElement || IsNeverSplit(entry)) AddElement(list, entry.As(entry.Kind, EntryFlags.OneElement));
        else AddElements(list, context.Inline.ReadList(entry, element, context));
    }

    private bool IsNeverSplit(Entry entry)
    {
        if (entry.IsOneElement) return true;

        // An empty value still empties the list.
        if (entry.Text.IsEmpty) return false;
        var isWholeLine = rules.NeverSplits && !entry.SharesLine;
        return isWholeLine || _keyPath.Last.Member is { NeverSplits: true };
    }

    private void AddElements(Branch list, List<Entry> elements)
    {
        if (elements.Count == 0)
        {
            list.Clear();
            list.IsCleared = true;
        }
        else if (elements[0].IsArrayElement)
        {
            readInline(elements, list, KeyStyle.Plain);
        }
        else
        {
            foreach (var element in elements) AddElement(list, element);
        }
    }

    private void AddElement(Branch list, Entry element)
    {
        var depth = _keyPath.Depth;
        var child = locator.Append(list);
        if (child.Shape is null) child.Node = element;
        else Assign(child, element, appends: false);
        _keyPath.PopTo(depth);
    }

    // A section keeps its keys beside the value. Only a null for a bound type takes the section's place.
    private void Set(ChildRef child, Entry entry)
    {
        var replacesSection = entry.IsNull && child.Shape is not null;
        if (child.Node is Branch section && !replacesSection)
        {
            NoteRepeat(section.Value, entry);
            section.Value = entry;
            return;
        }

        NoteRepeat(child.Node, entry);
        child.Node = entry;
    }

    // An included file may override the one that includes it, but a key that stands twice in one file is a mistake.
    private void NoteRepeat(Node? earlier, Entry entry)
    {
        if (earlier is null) return;
        var isMistake = rules.RepeatedKey == RepeatedKey.IsError && IsElsewhereInSameSource(earlier.Start, entry);
        if (isMistake && !CommentKeys.IsCommentAmongKeys(entry)) context.FailDuplicate(earlier.Start, entry);
        context.History.Add(earlier, entry);
    }
}
