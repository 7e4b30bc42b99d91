using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads a value whose text is a JSON object or array, into the entries between its outer brackets.</summary>
internal static class InlineJson
{
    /// <summary>For a value that must be JSON. If it is not, that is reported and there are no entries.</summary>
    public static List<Entry> Read(Entry entry, MergeContext context)
    {
        if (TryRead(entry, out var problem) is { } entries) return entries;
        context.Report.Add(problem!, entry.ValueSpan, context.KeyPath.Spell(entry));
        return [];
    }

    /// <summary>Null if the value is not JSON.</summary>
    public static List<Entry>? TryRead(Entry entry) => TryRead(entry, out _);

    private static List<Entry>? TryRead(Entry entry, out Problem? problem)
    {
        var entries = new List<Entry>();
        problem = JsonReader.Read(new SourceText(entry.Source.Name, entry.Text.ToString(), entry.Source.Kind), entries, out _);
        if (problem is not null) return null;
        return entries[1..^1].ConvertAll(entry.Nest);
    }
}
