using System.Net;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads the structure inside one value: <c>a, b</c>, <c>[1 2 3]</c>, JSON, or <c>--address host --port=1</c>.</summary>
internal sealed class InlineValues : IInlineReader
{
    public List<Entry>? ReadSection(Entry entry, Shape? shape, MergeContext context)
    {
        var text = entry.Text.TrimStart();
        if (shape is null) return text.StartsWith("{") && !entry.IsQuoted ? TryReadJson(entry, out _) : null;
        if (text.StartsWith("{"))
        {
            // A type that parses may have braces in its own text.
            if (shape.Converter is null) return ReadJson(entry, context);
            return text.StartsWith("{\"") ? TryReadJson(entry, out _) : null;
        }

        return shape.Kind == ShapeKind.Object && StartsWithFlag(text) ? ReadFlags(entry, shape, context) : null;
    }

    public List<Entry> ReadList(Entry entry, Shape? element, MergeContext context)
    {
        // Quotes protect a comma, except where every text has them.
        if (entry.IsQuoted && !entry.IsStructured) return [entry];
        var text = TextOfList(entry, element);
        var start = text.Length - text.TrimStart().Length;
        var end = text.TrimEnd().Length;
        if (start >= end) return [];

        var list = text[start..end];
        if (IsOneRow(list, element) || IsBracketedAddress(list, element)) return [entry];
        if (element?.Converter is { IsPattern: true }) return ReadPatterns(entry, start, end);
        if (DigitGroups.MayBeIn(list, element?.Converter)) WarnOfDigitGroups(entry, context);
        if (list[0] == '[' && ReadArray(entry.Part(start, end - start, Meaning.None), element, context) is { } elements) return elements;
        return IsOneSection(list, element) ? [entry] : ListText.Split(entry, start, end);
    }

    // For a list of lists, "1, 2" and "[1, 2]" are each one row: they have too few brackets to be the whole.
    private static bool IsOneRow(ReadOnlySpan<char> text, Shape? element)
    {
        if (element is not { Kind: ShapeKind.List, Converter: null }) return false;
        if (text[0] != '[') return true;

        // "[1, 2], [3, 4]" lists rows.
        if (ListText.FindClose(text, 0) != text.Length - 1) return false;
        var first = text[1..].TrimStart();
        var fitsAnyDepth = first.StartsWith("]") || first.TrimStart('!').StartsWith("null");
        if (first.IsEmpty || fitsAnyDepth) return false;
        return first[0] != '[' || IsOneRow(first[..(ListText.FindClose(first, 0) + 1)], element.Element);
    }

    // In [::1] the brackets are the address's own, and would be missed in a text or a URL.
    private static bool IsBracketedAddress(ReadOnlySpan<char> text, Shape? element)
    {
        if (element?.Converter is { IsText: false } || !text.StartsWith("[") || !text.EndsWith("]")) return false;
        return text.Contains(':') && IPAddress.TryParse(text[1..^1], out _);
    }

    // [0] is a pattern, so only an array of quoted texts is taken as JSON.
    private static List<Entry> ReadPatterns(Entry entry, int start, int end)
    {
        var array = entry.Text[start] == '[' ? TryReadJson(entry.Part(start, end - start, Meaning.None), out _) : null;
        var isArrayOfTexts = array?.TrueForAll(element => element.IsQuoted || element.IsNull) == true;
        return isArrayOfTexts ? array! : PatternList.Split(entry, start, end);
    }

    private static void WarnOfDigitGroups(Entry entry, MergeContext context)
    {
        var keyPath = context.KeyPath;
        context.Report.Add(Problem.DigitsSplit(keyPath.Label(entry)), entry.ValueSpan(keyPath.IsSecret()), keyPath.Spell(entry));
    }

    private static bool StartsWithFlag(ReadOnlySpan<char> text)
    {
        if (text.Length < 2 || text[0] != '-') return false;
        return text[1] is '-' or (>= 'A' and <= 'z');
    }

    // What may be a comment is one, unless it could be part of a last element that is text.
    private static ReadOnlySpan<char> TextOfList(Entry entry, Shape? element)
    {
        var beforeComment = entry.TextBeforeComment;
        var isClosed = beforeComment.StartsWith("[") && beforeComment.TrimEnd().EndsWith("]");
        return isClosed || element?.Converter?.IsText == false ? beforeComment : entry.Text;
    }

    private static bool IsSection(Shape? element) => element is { Kind: ShapeKind.Object or ShapeKind.Dictionary };

    private static bool IsOneSection(ReadOnlySpan<char> text, Shape? element)
    {
        if (!IsSection(element)) return false;
        return element!.Converter is null || text.StartsWith("--") || text.StartsWith("{\"");
    }

    // Only JSON can list sections. For other elements, what is not JSON is read as plain text in brackets.
    private static List<Entry>? ReadArray(Entry array, Shape? element, MergeContext context)
    {
        var mustBeJson = IsSection(element) && element!.Converter is null;
        return mustBeJson ? ReadJson(array, context) : TryReadJson(array, out _);
    }

    private static List<Entry> ReadJson(Entry entry, MergeContext context)
    {
        if (TryReadJson(entry, out var problem) is { } entries) return entries;
        context.Report.Add(problem!, entry.ValueSpan(secret: true), context.KeyPath.Spell(entry));
        return [];
    }

    // The entries between the outer brackets; null if the value is not JSON.
    private static List<Entry>? TryReadJson(Entry entry, out Problem? problem)
    {
        var entries = new List<Entry>();
        problem = JsonReader.Read(new SourceText(entry.Source.Name, entry.Text.ToString(), entry.Source.Role), entries, out _);
        return problem is null ? entries.GetRange(1, entries.Count - 2).ConvertAll(entry.Nest) : null;
    }

    private static List<Entry>? ReadFlags(Entry entry, Shape shape, MergeContext context)
    {
        var problems = new Report();
        var tokens = Token.Split(new SourceText(entry.Source.Name, entry.Text.ToString(), SourceRole.Argument), out var unclosedAt);
        if (unclosedAt >= 0) problems.Add(Problem.Syntax(SyntaxFault.UnclosedQuote));
        var stream = new ArgumentStream(tokens, null, problems);
        var reader = new ArgumentReader(shape.KeyShape, null, stream, problems) { UnknownKeys = context.Schema.UnknownKeys };
        reader.Read();

        // For a type that parses, "-x" may be its own text.
        var mayBeText = shape.Converter is not null && !entry.Text.TrimStart().StartsWith("--");
        if (problems.Errors > 0 && mayBeText) return null;

        // The reader's report points into the value alone, so its problems are moved to the whole value.
        foreach (var problem in problems.Problems)
        {
            var span = entry.ValueSpan(shape.HasSecrets() || Secrets.IsMentioned(entry.Text));
            context.Report.Add(problem, span, context.KeyPath.Spell(entry));
        }

        return reader.Entries.ConvertAll(entry.Nest);
    }
}
