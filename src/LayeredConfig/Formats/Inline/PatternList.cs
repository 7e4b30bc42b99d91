using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Splits a list of regular expressions, whose brackets, braces and escaped commas are their own.</summary>
internal static class PatternList
{
    /// <summary><paramref name="start"/> and <paramref name="end"/> are offsets into the entry's text.</summary>
    public static List<Entry> Split(Entry entry, int start, int end)
    {
        var text = entry.Text[..end];
        var patterns = new List<Entry>();
        while (start < end)
        {
            var separator = FindSeparator(text, start);
            var pattern = text[start..separator].TrimEnd();
            patterns.Add(entry.Part(start, pattern.Length, ListText.MeaningOf(pattern)));
            start = separator + 1;
            while (start < end && char.IsWhiteSpace(text[start])) start++;
        }

        return patterns;
    }

    private static int FindSeparator(ReadOnlySpan<char> text, int start)
    {
        var depth = 0;
        var isInClass = false;
        for (var at = Punctuation.IsQuote(text[start]) ? ListText.FindClose(text, start) : start; at < text.Length; at++)
        {
            var c = text[at];
            if (c == '\\') at++;
            else if (isInClass) isInClass = c != ']';
            else if (c == '[') isInClass = true;
            else if (c == '{') at += LengthOfCount(text[(at + 1)..]);
            else if (c == '(') depth++;
            else if (c == ')') depth = Math.Max(0, depth - 1);
            else if (c is ',' or '\n' && depth == 0) return at;
        }

        return text.Length;
    }

    // The "1,3}" of a quantifier. Any other brace is a plain character.
    private static int LengthOfCount(ReadOnlySpan<char> afterBrace)
    {
        var end = afterBrace.IndexOfAnyExcept("0123456789, ");
        return end > 0 && afterBrace[end] == '}' ? end + 1 : 0;
    }
}
