using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Arranges one layer's entries as a tree. This is where the bound type decides what repetition means.</summary>
internal sealed class LayerTree
{
    private readonly MergeContext _context;
    private readonly Layer _layer;
    private readonly KeyPathStack _keyPath;
    private readonly KeyLocator _locator;
    private readonly Branch _root;
    private readonly Inheritance? _inheritance;
    private bool _hasRepeats;

    public LayerTree(MergeContext context, Layer layer)
    {
        (_context, _layer, _keyPath) = (context, layer, context.KeyPath);
        _locator = new KeyLocator(context, layer);
        _root = new Branch(context.Schema.Root, layer.Entries[0]);
        if (layer.Rules.InheritedSection is { } name) _inheritance = new Inheritance(name, context);
    }

    public bool NeedsSettling => _locator.NeedsSettling;

    private KeyStyle Style => _layer.Rules.KeyStyle;

    public Branch Build()
    {
        var at = 0;
        Read(_layer.Entries, ref at, _root, Style);
        _inheritance?.Apply((section, entry) => Place(section, entry, Style));
        if (_hasRepeats) RepeatedSections.Resolve(_root);
        _keyPath.Clear();
        return _root;
    }

    // Reads up to the end of the object, array or include that is open. A null section swallows what belongs to a reported mistake.
    private void Read(List<Entry> entries, ref int at, Branch? section, KeyStyle style)
    {
        while (at < entries.Count)
        {
            var entry = entries[at++];
            var depth = _keyPath.Depth;
            switch (entry.Kind)
            {
                case EntryKind.Value or EntryKind.FailedValue:
                    if (_inheritance?.Takes(entry) != true && section is not null) Place(section, entry, style);
                    break;
                case EntryKind.Header or EntryKind.FailedHeader:
                    _keyPath.Clear();
                    section = _inheritance?.Begins(entry) == true || entry.Kind == EntryKind.FailedHeader
                        ? null
                        : OpenSection(entry, at < entries.Count ? entries[at] : null);
                    if (section is not null) _inheritance?.Note(section);
                    if (section is { Count: 0, Shape.Kind: ShapeKind.Dictionary }) section.Reserve(CountValues(entries, at));
                    break;
                case EntryKind.BeginObject or EntryKind.BeginArray:
                    var inner = section is null ? null : OpenJson(Locate(section, entry, KeyStyle.Plain, out var adds), entry, adds);
                    if (entry.Kind == EntryKind.BeginArray && at < entries.Count && entries[at].Kind == EntryKind.End) inner?.IsCleared = true;
                    Read(entries, ref at, inner, KeyStyle.Plain);
                    _keyPath.PopTo(depth);
                    break;
                case EntryKind.BeginInclude:
                    var outer = _keyPath.Steps;
                    var resume = _inheritance?.Suspend();
                    _keyPath.Clear();
                    Read(entries, ref at, _root, style);
                    _keyPath.Restore(outer);
                    resume?.Invoke();
                    break;
                default:
                    return;
            }
        }
    }

    private static int CountValues(List<Entry> entries, int start) =>
        (entries.FindIndex(start, entry => entry.Kind != EntryKind.Value) is var end and >= 0 ? end : entries.Count) - start;

    private void ReadInline(List<Entry> entries, Branch? section, KeyStyle style)
    {
        var at = 0;
        Read(entries, ref at, section, style);
    }

    private ChildRef Locate(Branch section, Entry entry, KeyStyle style, out bool adds)
    {
        adds = false;
        if (entry.IsArrayElement) return _locator.Append(section);
        var key = entry.Key;
        adds = key is [_, .., '[', ']'] && (entry.IsStructured ? section.Shape?.Kind == ShapeKind.Object : (style & KeyStyle.Quotes) != 0);
        return _locator.Locate(section, adds ? key[..^2].TrimEnd() : key, entry, style);
    }

    private Branch? OpenSection(Entry header, Entry? next)
    {
        var slot = _locator.Locate(_root, header.Key, header, _layer.Rules.HeaderStyle!.Value);
        if (!slot.Exists) return null;
        if (slot.Shape is null && (slot.Node is Branch { HasHeader: true } || IsListSection()))
        {
            _hasRepeats = true;
            var repeats = RepeatedSections.Group(slot, header, isCertain: IsListSection());
            _keyPath.LastNode = repeats;
            slot = _locator.Append(repeats);
        }

        var branch = _locator.Open(slot, header);

        // Under [slave], "0:port = 1" names its own element.
        if (branch is { Shape: { Kind: ShapeKind.List, Element.Kind: not (ShapeKind.Scalar or ShapeKind.List) } list }
            && !(list.Element.Kind == ShapeKind.Object && StartsWithIndex(next)))
        {
            branch.IsGiven = true;
            branch = _locator.Open(_locator.Append(branch), header);
        }

        branch?.HasHeader = true;
        return branch;
    }

    private static bool StartsWithIndex(Entry? entry) =>
        entry is { Kind: EntryKind.Value, Key: [>= '0' and <= '9', ..] key } && key.TrimStart("0123456789") is [] or ['.' or ':', ..];

    private bool IsListSection() => _context.Schema.Lists.Count > 0 && _context.Schema.IsList(_keyPath.Names());

    private Branch? OpenJson(ChildRef slot, Entry entry, bool adds)
    {
        if (!slot.Exists) return null;
        if (entry.Kind == EntryKind.BeginObject) return _locator.Open(slot, entry);
        if (slot.Shape is { Kind: ShapeKind.Object or ShapeKind.Dictionary })
        {
            _context.Fail(Problem.NotAList(_keyPath.Key), entry);
            slot.Node ??= entry.As(EntryKind.FailedValue);
            return null;
        }

        if (slot.Node is Branch { IsGiven: true } earlier && !adds && _layer.Rules.HasOwnArrays) return Duplicate(earlier.Start, entry);
        var isNew = slot.Node is not Branch;
        if (_locator.Open(slot, entry) is not { } list) return null;
        if (!list.IsList && !isNew) return Duplicate(list.Start, entry);
        list.IsList = list.IsGiven = true;
        return list;
    }

    private void Place(Branch section, Entry entry, KeyStyle style)
    {
        if (_locator.TryPlaceNext(section, entry)) return;
        var depth = _keyPath.Depth;
        var slot = Locate(section, entry, style, out var adds);
        if (slot.Exists && !(entry.IsInherited && slot.Node?.Start.IsInherited == false)) Assign(slot, entry, adds);
        _keyPath.PopTo(depth);
    }

    private void Assign(ChildRef slot, Entry entry, bool adds)
    {
        var shape = slot.Shape;
        if (shape?.Kind == ShapeKind.Scalar && !adds && slot.Node is null) slot.Node = entry;
        else if (shape is null) AssignUnbound(slot, entry, adds);
        else if (entry.IsNull && entry.Source.Role == SourceRole.Provider && shape.Converter is null)
            return; // A provider lists its sections so.
        else if (shape.Kind == ShapeKind.List && (adds || (shape.Converter is null && !entry.IsNull && entry.Kind == EntryKind.Value)))
            AddToList(slot, entry, adds);
        else if (adds) _context.Fail(shape.Kind == ShapeKind.Scalar ? Problem.NotASection(_keyPath.Key) : Problem.NotAList(_keyPath.Key), entry);
        else if (shape.Kind == ShapeKind.Scalar || entry.IsNull || entry.Kind == EntryKind.FailedValue) Set(slot, entry);
        else AssignToSection(slot, entry);
    }

    private void AssignToSection(ChildRef slot, Entry entry)
    {
        var shape = slot.Shape!;
        if (_context.Inline.ReadSection(entry, shape, _context) is { } inner)
        {
            ReadInline(inner, _locator.Open(slot, entry), entry.Text.TrimStart()[0] == '{' ? KeyStyle.Plain : FlagLookup.Style);
        }
        else if (shape.Converter is not null)
        {
            Set(slot, entry);
        }
        else if (entry.Text.IsWhiteSpace())
        {
            _locator.Open(slot, entry);
        }
        else
        {
            _context.Fail(Problem.NotAValue(_keyPath.Key, shape.Members.FirstOrDefault()?.Name ?? "name"), entry, hideValue: true);
            slot.Node ??= entry.As(EntryKind.FailedValue);
        }
    }

    private void AssignUnbound(ChildRef slot, Entry entry, bool adds)
    {
        var isIni = _layer.Rules.RepeatsMakeList && !entry.IsStructured;
        var replacesList = !entry.Has(Meaning.Structured | Meaning.Null) && !_layer.Rules.HasOwnArrays
            && entry.Source.Role is not (SourceRole.Provider or SourceRole.Write)
            && (IsListSection() || TreeSearch.At(_context.Lower, _keyPath) is Branch { IsList: true, Value: null }
                || (entry.Text is ['[', .., ']'] && _keyPath.LastMember?.Shape.HoldsAny == true && !entry.IsQuoted));
        var repeats = isIni && slot.Node is Entry or Branch { IsList: true, IsTentative: false }
            && slot.Node.Start.Source == entry.Source && slot.Node.Start.KeyStart != entry.KeyStart;
        if (!adds && !replacesList && !repeats)
        {
            if (entry.Text is ['{', .., '}'] && _keyPath.LastMember?.Shape.HoldsAny == true
                && _context.Inline.ReadSection(entry, null, _context) is { } inner)
                ReadInline(inner, _locator.Open(slot, entry), KeyStyle.Plain);
            else Set(slot, entry);
            return;
        }

        if (slot.Node is not Branch { IsList: true } list)
        {
            if (slot.Node is Branch keyed)
            {
                Duplicate(keyed.Start, entry);
                return;
            }

            list = new Branch(null, slot.Node?.Start ?? entry) { IsList = true, IsGiven = true };
            if (slot.Node is not null) list.Append(slot.Node);
            slot.Node = list;
        }

        if (replacesList) AddToList(slot, entry, adds);
        else list.Append(entry);
        if (!adds && !replacesList && _layer.Rules.RepeatedKey == RepeatedKey.LastWins) list.Value = entry;
    }

    private void AddToList(ChildRef slot, Entry entry, bool adds)
    {
        var list = _locator.Open(slot, entry)!;
        var element = slot.Shape?.Element;
        list.IsGiven = true;
        if (entry.IsBare && element?.IsSwitch != true)
        {
            _context.Fail(Problem.NeedsValue(_keyPath.Key), entry);
            return;
        }

        if (element?.Kind == ShapeKind.Scalar && IsOneWord(entry))
        {
            list.Append(entry);
            return;
        }

        var items = adds || entry.IsOneElement ? [entry.As(entry.Kind, Meaning.OneElement)] : _context.Inline.ReadList(entry, element, _context);
        if (items.Count == 0)
        {
            list.Clear();
            list.IsCleared = true;
        }

        var depth = _keyPath.Depth;
        if (items is [{ } first, ..] && first.IsArrayElement)
        {
            ReadInline(items, list, KeyStyle.Plain);
            return;
        }

        list.Reserve(items.Count);
        foreach (var item in items)
        {
            var place = _locator.Append(list);
            if (place.Shape is null) place.Node = item;
            else Assign(place, item, adds: false);
            _keyPath.PopTo(depth);
        }
    }

    private static bool IsOneWord(Entry entry)
    {
        foreach (var c in entry.Text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('.' or '-' or '_' or '/' or ':')) return false;
        }

        return entry.Text.Length > 0 && !entry.IsNull;
    }

    private void Set(ChildRef slot, Entry entry)
    {
        var earlier = slot.Node is Branch branch && (slot.Shape is null || !entry.IsNull) ? branch.Value : slot.Node;
        if (earlier?.Start is { } first)
        {
            var lastWins = _layer.Rules.RepeatedKey == RepeatedKey.LastWins;
            if (lastWins || first.Source != entry.Source || first.KeyStart == entry.KeyStart) _context.History.Add(earlier, entry);
            else Duplicate(first, entry);
        }

        if (slot.Node is Branch holder && (slot.Shape is null || !entry.IsNull)) holder.Value = entry;
        else slot.Node = entry;
    }

    private Branch? Duplicate(Entry first, Entry second)
    {
        _context.Fail(Problem.Duplicate(_keyPath.Spell(second), first.Origin, second.Origin), second);
        return null;
    }
}
