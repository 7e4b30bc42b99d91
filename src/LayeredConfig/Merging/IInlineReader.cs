using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// Reads the structure inside one value, such as <c>a, b</c> for a list. Only the merger knows that a key is bound to a list or a
/// section, and it knows no syntax, so it asks this.
/// </summary>
internal interface IInlineReader
{
    /// <summary>The settings in a value that was given for an object or a dictionary; null if the value is plain text.</summary>
    List<Entry>? ReadSection(Entry entry, Shape? shape, MergeContext context);

    /// <summary>The elements in a value that was given for a list. If they are array elements, they may nest.</summary>
    List<Entry> ReadList(Entry entry, Shape? element, MergeContext context);
}
