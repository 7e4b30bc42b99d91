using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Decides what a header opens: a section, the same section again, or a new element of a list.</summary>
internal sealed class SectionOpener(MergeContext context, LayerRules rules, KeyLocator locator, Branch root)
{
    /// <summary>Some header that no type is bound to was repeated, so <see cref="RepeatedSections"/> has work to do.</summary>
    public bool HasUnboundRepeats { get; private set; }

    /// <summary>The branch that the keys under the header go into; null if the header is wrong, which is then reported.</summary>
    /// <param name="header">The header.</param>
    /// <param name="next">The entry after it.</param>
    public Branch? Open(Entry header, Entry? next)
    {
        var child = locator.Locate(root, header.Key, header, rules.HeaderStyle ?? rules.KeyStyle);
        if (!child.Exists) return null;
        if (IsUnboundRepeat(child)) child = AddOccurrence(child, header);

        var section = locator.Open(child, header);
        if (section is not null && IsOneElementAHeader(section.Shape, next)) section = AddElement(section, header);
        section?.HasHeader = true;
        return section;
    }

    private static bool IsOneElementAHeader(Shape? shape, Entry? next)
    {
        if (shape?.Kind != ShapeKind.List) return false;
        return shape.Element.Kind switch
        {
            ShapeKind.Scalar or ShapeKind.List => false,
            ShapeKind.Object => !NamesOwnElement(next),
            _ => true,
        };
    }

    // Under [slave], "0:port = 1" says which element it is for.
    private static bool NamesOwnElement(Entry? entry)
    {
        if (entry?.Kind != EntryKind.Value) return false;
        var key = entry.Key;
        var digits = 0;
        while (digits < key.Length && char.IsAsciiDigit(key[digits])) digits++;
        if (digits == 0) return false;
        return digits == key.Length || Punctuation.IsKeySeparator(key[digits]);
    }

    private bool IsUnboundRepeat(ChildRef child)
    {
        if (child.Shape is not null) return false;
        if (context.IsAtListSection) return true;

        // Where the last key wins, a section that is opened again is the same section.
        return child.Node is Branch { HasHeader: true } && rules.RepeatedKey != RepeatedKey.LastWins;
    }

    private ChildRef AddOccurrence(ChildRef child, Entry header)
    {
        HasUnboundRepeats = true;
        var occurrences = RepeatedSections.Group(child, header, isCertainlyList: context.IsAtListSection);
        context.KeyPath.LastNode = occurrences;
        return locator.Append(occurrences);
    }

    private Branch? AddElement(Branch list, Entry header)
    {
        list.IsGiven = true;
        return locator.Open(locator.Append(list), header);
    }
}
