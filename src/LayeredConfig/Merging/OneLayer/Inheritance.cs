using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Gives every section of a file the keys of one, such as <c>[DEFAULT]</c>, where it does not set them itself.</summary>
internal sealed class Inheritance(string name, bool isExact, MergeContext context)
{
    private readonly List<Entry> _defaults = [];
    private readonly Dictionary<Branch, KeyStep[]> _heirs = [];

    // The inherited section is also a section like any other, unless the bound types have no such member.
    private readonly bool _hasOwnPlace = context.Schema.Root is not { } root || root.Find(name) is not null;
    private bool _isInside;

    /// <summary>The latest header opened the inherited section, and that has no place of its own in the tree.</summary>
    public bool IsInSectionWithNoPlace => _isInside && !_hasOwnPlace;

    public void NoteHeader(Entry header) =>
        _isInside = header.Key.Equals(name, isExact ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    public void NoteSection(Branch section)
    {
        if (!_isInside) _heirs.TryAdd(section, context.KeyPath.Steps);
    }

    /// <summary>Keys that were found inside another value are not inherited, since that value is.</summary>
    public void NoteValue(Entry entry)
    {
        if (_isInside && !entry.SharesLine) _defaults.Add(entry);
    }

    /// <summary>For an include, which starts outside any section. The result goes back to where things were.</summary>
    public Action Suspend()
    {
        var wasInside = _isInside;
        _isInside = false;
        return () => _isInside = wasInside;
    }

    public void Apply(Action<Branch, Entry> place)
    {
        if ((long)_defaults.Count * _heirs.Count > Limits.InheritedKeys)
        {
            context.Report.Add(Problem.TooMuchInherited(), _defaults[0].KeySpan);
            return;
        }

        foreach (var entry in _defaults)
        {
            var isUsed = PassOn(entry, place) || _hasOwnPlace;
            if (!isUsed && _heirs.Count > 0) ReportUnused(entry);
        }
    }

    // A section takes the defaults that its type knows; the rest are for other sections.
    private static bool Accepts(Shape? shape, Entry entry)
    {
        if (shape is null) return true;
        if (shape.Kind == ShapeKind.Dictionary) return shape.Element.IsFlat;
        if (shape.Kind != ShapeKind.Object) return false;
        var parts = KeySyntax.Split(entry.Key.TrimEnd("[]").ToString(), shape, KeyStyle.Quotes);
        return shape.Find(parts[0].Name) is not null;
    }

    // False if no section takes it.
    private bool PassOn(Entry entry, Action<Branch, Entry> place)
    {
        var inherited = entry.As(entry.Kind, EntryFlags.Inherited);
        var isTaken = false;
        foreach (var (section, steps) in _heirs)
        {
            if (!Accepts(section.Shape, entry)) continue;
            isTaken = true;
            context.KeyPath.Restore(steps);
            place(section, inherited);
        }

        return isTaken;
    }

    private void ReportUnused(Entry entry)
    {
        context.KeyPath.Clear();
        context.KeyPath.PushName(name);
        context.KeyNames.ReportUnknown(_heirs.Keys.First().Shape!, entry.Key.ToString(), rest: [], entry);
    }
}
