using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// Arranges one layer's entries as a tree. It follows the structure: headers go to <see cref="SectionOpener"/>, and values to
/// <see cref="ValuePlacer"/>. Those two are where the bound type decides what repetition means.
/// </summary>
internal sealed class LayerTreeBuilder
{
    private readonly MergeContext _context;
    private readonly KeyPathStack _keyPath;
    private readonly Layer _layer;
    private readonly Branch _root;
    private readonly KeyLocator _locator;
    private readonly SectionOpener _sections;
    private readonly ValuePlacer _values;
    private readonly Inheritance? _inheritance;

    /// <param name="context">What is bound, and where problems go.</param>
    /// <param name="layer">A layer with at least one entry.</param>
    /// <param name="lower">The layers beneath it, merged.</param>
    public LayerTreeBuilder(MergeContext context, Layer layer, Branch? lower)
    {
        _context = context;
        _keyPath = context.KeyPath;
        _layer = layer;
        _root = new Branch(context.Schema.Root, layer.Entries[0]);
        _locator = new KeyLocator(context, layer.Rules, lower);
        _sections = new SectionOpener(context, layer.Rules, _locator, _root);
        _values = new ValuePlacer(context, layer.Rules, _locator, lower, ReadInline);
        if (layer.Rules.InheritedSection is { } name) _inheritance = new Inheritance(name, layer.Rules.HasExactSections, context);
    }

    /// <summary>Some list is addressed by index or has a merge mode, so the tree is not final even with nothing beneath it.</summary>
    public bool HasUnresolvedLists => _locator.HasUnresolvedLists;

    public Branch Build()
    {
        var style = _layer.Rules.KeyStyle;
        ReadUntilEnd(new EntryCursor(_layer.Entries), _root, style);
        _inheritance?.Apply((section, entry) => _values.Place(section, entry, style));
        _locator.JoinRenamedKeys(_root);
        if (_sections.HasUnboundRepeats) RepeatedSections.Resolve(_root);
        _keyPath.Clear();
        return _root;
    }

    private void ReadInline(List<Entry> entries, Branch? section, KeyStyle style) => ReadUntilEnd(new EntryCursor(entries), section, style);

    // Reads to the end of the object, array or include that is open. A null section swallows what belongs to a reported mistake.
    private void ReadUntilEnd(EntryCursor entries, Branch? section, KeyStyle style)
    {
        while (entries.Take() is { } entry)
        {
            switch (entry.Kind)
            {
                case EntryKind.Value:
                case EntryKind.FailedValue:
                    ReadValue(entry, SectionFor(entry, section), style);
                    break;
                case EntryKind.Header:
                case EntryKind.FailedHeader:
                    section = ReadHeader(entry, entries);
                    break;
                case EntryKind.BeginObject:
                case EntryKind.BeginArray:
                    ReadContainer(entry, entries, SectionFor(entry, section), style);
                    break;
                case EntryKind.BeginInclude:
                    ReadInclude(entries, style);
                    break;
                default:
                    return;
            }
        }
    }

    private static Branch? SectionFor(Entry entry, Branch? section) =>
        entry.Has(EntryFlags.YieldsToNamesake) && section?.Shape?.Find(entry.Key) is not null ? null : section;

    private void ReadValue(Entry entry, Branch? section, KeyStyle style)
    {
        _inheritance?.NoteValue(entry);
        if (section is not null) _values.Place(section, entry, style);
    }

    private Branch? ReadHeader(Entry header, EntryCursor entries)
    {
        _keyPath.Clear();
        _inheritance?.NoteHeader(header);
        if (header.Kind == EntryKind.FailedHeader || _inheritance?.IsInSectionWithNoPlace == true) return null;
        if (_sections.Open(header, entries.Peek()) is not { } section) return null;

        _inheritance?.NoteSection(section);
        return section;
    }

    private void ReadContainer(Entry opening, EntryCursor entries, Branch? section, KeyStyle style)
    {
        var depth = _keyPath.Depth;
        var container = section is null ? null : OpenContainer(section, opening, style);
        var isEmptyArray = opening.Kind == EntryKind.BeginArray && entries.Peek()?.Kind == EntryKind.End;
        if (isEmptyArray) container?.IsCleared = true;
        ReadUntilEnd(entries, container, KeyStyle.Plain);
        _keyPath.PopTo(depth);
    }

    // An included file starts at the root, and afterwards the section that was open goes on.
    private void ReadInclude(EntryCursor entries, KeyStyle style)
    {
        var outer = _keyPath.Steps;
        var resumeInheritance = _inheritance?.Suspend();
        _keyPath.Clear();
        ReadUntilEnd(entries, _root, style);
        _keyPath.Restore(outer);
        resumeInheritance?.Invoke();
    }

    private Branch? OpenContainer(Branch section, Entry opening, KeyStyle style)
    {
        var child = _locator.LocateEntry(section, opening, style, out var appends);
        if (!child.Exists) return null;
        if (opening.Kind == EntryKind.BeginArray) return OpenArray(child, opening, appends);
        if (!appends || !opening.Has(EntryFlags.Copied)) return _locator.Open(child, opening);

        // As in slave[] = ${defaults}.
        return OpenArray(child, opening, appends) is { } list ? _locator.Open(_locator.Append(list), opening) : null;
    }

    private Branch? OpenArray(ChildRef child, Entry opening, bool appends)
    {
        if (child.Shape is { HasKeys: true })
        {
            _context.Fail(Problem.NotAList(_keyPath.Key), opening);
            child.MarkFailed(opening);
            return null;
        }

        if (child.Node is Branch earlier && !MayContinue(earlier, appends))
        {
            _context.FailDuplicate(earlier.Start, opening);
            return null;
        }

        var list = _locator.Open(child, opening);
        list?.IsList = true;
        list?.IsGiven = true;
        return list;
    }

    private bool MayContinue(Branch earlier, bool appends)
    {
        var isSecondArray = earlier.IsGiven && !appends && _layer.Rules.HasOwnArrays;
        return earlier.IsList && !isSecondArray;
    }

    private sealed class EntryCursor(List<Entry> entries)
    {
        private int _next;

        public Entry? Peek() => _next < entries.Count ? entries[_next] : null;

        public Entry? Take() => _next < entries.Count ? entries[_next++] : null;
    }
}
