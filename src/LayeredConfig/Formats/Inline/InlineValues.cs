using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads the structure inside one value: <c>a, b</c>, <c>[1 2 3]</c>, JSON, or <c>--address host --port=1</c>.</summary>
internal sealed class InlineValues : IInlineReader
{
    /// <summary>The settings in a value given for an object or a dictionary; null if it is plain text.</summary>
    public List<Entry>? ReadSection(Entry entry, Shape? shape, MergeContext context)
    {
        var text = entry.Text.TrimStart();
        if (text is ['{', ..] && (shape?.Converter is null || text is ['{', '"', ..]) && (shape is not null || !entry.IsQuoted))
            return ReadJson(entry, shape is null or { Converter: not null } ? null : context);
        if (shape?.Kind != ShapeKind.Object || text is not ['-', '-' or (>= 'A' and <= 'z'), ..]) return null;

        // The reader's own report would point into the value alone, so its problems are moved to the whole value.
        var problems = new Report();
        var tokens = Token.Split(new SourceText(entry.Source.Name, entry.Text.ToString(), SourceRole.Argument), out var unclosedAt);
        if (unclosedAt >= 0) problems.Add(Problem.Syntax(SyntaxFault.UnclosedQuote));
        var stream = new ArgumentStream(tokens, null, problems);
        var reader = new ArgumentReader(shape.KeyShape, null, stream, problems) { UnknownKeys = context.Schema.UnknownKeys };
        reader.Read();
        if (problems.Errors > 0 && shape.Converter is not null && text[1] != '-') return null;
        foreach (var problem in problems.Problems)
            context.Report.Add(problem, entry.ValueSpan(shape.HasSecrets() || Secrets.IsMentioned(text)), context.KeyPath.Spell(entry));
        return reader.Entries.ConvertAll(entry.Nest);
    }

    /// <summary>The elements in a value given for a list. Those of a JSON array are marked <see cref="Meaning.ArrayElement"/>, and may nest.</summary>
    public List<Entry> ReadList(Entry entry, Shape? element, MergeContext context)
    {
        if (entry.IsQuoted && !entry.IsStructured) return [entry];
        var text = entry.Text;
        if (entry.HasAmbiguousComment && TrailingComment.Find(text) is var comment and >= 0)
        {
            // It is a comment unless it could be part of a last element that is text.
            if (element?.Converter?.IsText == false || text[..comment].TrimEnd() is ['[', .., ']']) text = text[..comment];
        }

        var start = text.Length - text.TrimStart().Length;
        var end = text.TrimEnd().Length;
        if (start >= end) return [];
        var isFlat = element is null or { Converter: not null } or { Kind: ShapeKind.Any };
        var mustBeJson = !isFlat && element!.Kind != ShapeKind.List;
        if (text[start] == '[' && ReadJson(entry.Part(start, end - start, Meaning.None), mustBeJson ? context : null) is { } elements)
            return elements;
        if (element is { Kind: ShapeKind.Object or ShapeKind.Dictionary } && (!isFlat || text[start..] is ['-', '-', ..] or ['{', '"', ..]))
            return [entry];

        var isBracketed = text[start] == '[' && Skip(text, start, end) == end - 1 && end - start > 1;
        if (isBracketed) (start, end) = (start + 1, end - 1);
        else if (element?.Kind == ShapeKind.List && text[start] != '[') return [entry];
        var items = Split(entry, text, start, end, atSpaces: false);
        return isBracketed && items.Count == 1 && !text[start..end].TrimEnd().EndsWith(',') ? Split(entry, text, start, end, atSpaces: true) : items;
    }

    // The entries between the outer brackets. With no context to report to, bad JSON gives null, to be read some other way.
    private static List<Entry>? ReadJson(Entry entry, MergeContext? context)
    {
        var entries = new List<Entry>();
        var problem = JsonReader.Read(new SourceText(entry.Source.Name, entry.Text.ToString(), entry.Source.Role), entries, out _);
        if (problem is null) return entries.GetRange(1, entries.Count - 2).ConvertAll(entry.Nest);
        context?.Report.Add(problem, entry.ValueSpan(secret: true), context.KeyPath.Spell(entry));
        return context is null ? null : [];
    }

    private static List<Entry> Split(Entry entry, ReadOnlySpan<char> text, int start, int end, bool atSpaces)
    {
        // A value of several lines has one element a line, as in tox.ini.
        var separator = text[start..end].Trim().Contains('\n') && !text[start..end].Contains(",\n", StringComparison.Ordinal) ? '\n' : ',';
        var items = new List<Entry>(Math.Min(text[start..end].Count(separator) + 1, 1 << 20));
        while (true)
        {
            while (start < end && char.IsWhiteSpace(text[start])) start++;
            if (start >= end) return items;
            var firstEnd = Skip(text, start, end);
            var stop = firstEnd > start ? firstEnd + 1 : start;
            while (stop < end && (atSpaces ? !char.IsWhiteSpace(text[stop]) : text[stop] != separator)) stop++;
            var item = text[start..stop].TrimEnd();
            var isQuoted = item.Length > 1 && item[0] is '"' or '\'' && firstEnd == start + item.Length - 1;
            items.Add(entry.Part(start, item.Length, isQuoted ? Meaning.Quoted : item is "!null" ? Meaning.Null : Meaning.None));
            start = stop + 1;
        }
    }

    // Where the quote or bracket that opens at "start" closes; "start" itself if there is none or it never does.
    private static int Skip(ReadOnlySpan<char> text, int start, int end)
    {
        if (text[start] is '"' or '\'') return text[(start + 1)..end].IndexOf(text[start]) is var length and >= 0 ? start + 1 + length : start;
        if (text[start] != '[') return start;
        var depth = 0;
        for (var at = start; at < end && depth <= Limits.Depth; at++)
        {
            if (text[at] == '"') at = Skip(text, at, end);
            else if (text[at] == '[') depth++;
            else if (text[at] == ']' && --depth == 0) return at;
        }

        return start;
    }
}
