using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Gives every section of a file the keys of one, such as <c>[DEFAULT]</c>, where it does not set them itself.</summary>
internal sealed class Inheritance(string name, MergeContext context)
{
    private readonly List<Entry> _defaults = [];
    private readonly Dictionary<Branch, KeyStep[]> _sections = [];
    private bool _isInside;
    private bool _isOwnSection;

    /// <summary>True if the header opens the inherited section and that has no place of its own in the tree.</summary>
    public bool Begins(Entry header)
    {
        _isInside = header.Key.Equals(name, StringComparison.OrdinalIgnoreCase);
        _isOwnSection = context.Schema.Root is not { } root || root.Find(name) is not null;
        return _isInside && !_isOwnSection;
    }

    /// <summary>True if nothing more is to be done with the entry.</summary>
    public bool Takes(Entry entry)
    {
        if (!_isInside || entry.SharesLine) return false;
        _defaults.Add(entry);
        return !_isOwnSection;
    }

    public void Note(Branch section)
    {
        if (!_isInside) _sections.TryAdd(section, context.KeyPath.Steps);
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
        if ((long)_defaults.Count * _sections.Count > Limits.InheritedKeys)
        {
            context.Report.Add(Problem.TooMuchInherited(), _defaults[0].KeySpan(secret: true));
            return;
        }

        foreach (var entry in _defaults)
        {
            var inherited = entry.As(entry.Kind, Meaning.Inherited);
            var isUsed = _isOwnSection;
            foreach (var (section, steps) in _sections)
            {
                if (!Accepts(section.Shape, entry)) continue;
                isUsed = true;
                context.KeyPath.Restore(steps);
                place(section, inherited);
            }

            if (isUsed || _sections.Count == 0) continue;
            context.KeyPath.Clear();
            context.KeyPath.PushName(name);
            context.Judge.Unknown(_sections.Keys.First().Shape!, entry.Key.ToString(), null, entry);
        }
    }

    // A section takes the defaults that its type knows; the rest are for other sections.
    private static bool Accepts(Shape? shape, Entry entry) =>
        shape is null or { Kind: ShapeKind.Dictionary, Element.IsFlat: true }
        || (shape.Kind == ShapeKind.Object
            && shape.Find(KeySyntax.Split(entry.Key.TrimEnd("[]").ToString(), shape, KeyStyle.Quotes)[0].Name) is not null);
}
