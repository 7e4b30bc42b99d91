using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Splits a value into elements, each with its own column: at commas, at line breaks or, within brackets, at spaces.</summary>
internal static class ListText
{
    // Stands for any white space.
    private const char Space = ' ';

    // A line of nothing but commas must not reserve without bound.
    private const int MostReserved = 1 << 20;

    /// <summary><paramref name="start"/> and <paramref name="end"/> are offsets into the entry's text.</summary>
    public static List<Entry> Split(Entry entry, int start, int end)
    {
        var text = entry.Text[..end];
        var isInBrackets = text[start] == '[' && IsEnclosed(text[start..]);
        if (!isInBrackets) return SplitAt(SeparatorOf(text[start..]), entry, text, start);

        var inside = text[..^1];
        var elements = SplitAt(SeparatorOf(inside[(start + 1)..]), entry, inside, start + 1);
        var hasSeparator = elements.Count != 1 || inside.TrimEnd().EndsWith(',');
        return hasSeparator ? elements : SplitAt(Space, entry, inside, start + 1);
    }

    // A value of several lines has one element a line, as in tox.ini, unless its lines end in commas.
    private static char SeparatorOf(ReadOnlySpan<char> text)
    {
        var hasOneElementALine = text.Trim().Contains('\n') && !text.Contains(",\n", StringComparison.Ordinal);
        return hasOneElementALine ? '\n' : ',';
    }

    private static List<Entry> SplitAt(char separator, Entry entry, ReadOnlySpan<char> text, int start)
    {
        var elements = new List<Entry>(Math.Min(text[start..].Count(separator) + 1, MostReserved));
        while (true)
        {
            while (start < text.Length && char.IsWhiteSpace(text[start])) start++;
            if (start >= text.Length) return elements;

            var close = FindClose(text, start);
            var end = close > start ? close + 1 : start;
            while (end < text.Length && !IsSeparator(text[end], separator)) end++;
            var element = text[start..end].TrimEnd();
            elements.Add(entry.Part(start, element.Length, MeaningOf(element)));
            start = end + 1;
        }
    }

    private static bool IsSeparator(char c, char separator) => separator == Space ? char.IsWhiteSpace(c) : c == separator;

    public static EntryFlags MeaningOf(ReadOnlySpan<char> element)
    {
        if (IsEnclosed(element) && Punctuation.IsQuote(element[0])) return EntryFlags.Quoted;
        if (QuotedText.HasCurlyQuotes(element)) return EntryFlags.AmbiguousQuote;
        return element is "!null" ? EntryFlags.Null : EntryFlags.None;
    }

    /// <summary>Where the quote or bracket at <paramref name="open"/> closes; the same offset if none opens there, or it never closes.</summary>
    public static int FindClose(ReadOnlySpan<char> text, int open)
    {
        if (text[open] == '[') return FindClosingBracket(text, open);
        if (!Punctuation.IsQuote(text[open])) return open;
        return open + 1 + text[(open + 1)..].IndexOf(text[open]);
    }

    // The quote or bracket that opens the text closes at its very end.
    private static bool IsEnclosed(ReadOnlySpan<char> text) => text.Length > 1 && FindClose(text, 0) == text.Length - 1;

    private static int FindClosingBracket(ReadOnlySpan<char> text, int open)
    {
        var depth = 0;
        for (var at = open; at < text.Length && depth <= Limits.Depth; at++)
        {
            if (text[at] == '"') at = FindClose(text, at);
            else if (text[at] == '[') depth++;
            else if (text[at] == ']') depth--;
            if (depth == 0) return at;
        }

        return open;
    }
}
