using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>Finds the part of a value that <see cref="EntryFlags.AmbiguousComment"/> speaks of.</summary>
internal static class TrailingComment
{
    /// <summary>Where a <c>;</c> or <c>#</c> follows white space, outside quotes; -1 if none does.</summary>
    public static int Find(ReadOnlySpan<char> value)
    {
        for (var at = 1; at < value.Length; at++)
        {
            if (Punctuation.IsCommentMarker(value[at]) && char.IsWhiteSpace(value[at - 1])) return at;
            at = SkipQuotedWord(value, at);
        }

        return -1;
    }

    /// <summary>The closing quote of a quoted word that opens at <paramref name="at"/>; else <paramref name="at"/> itself.</summary>
    public static int SkipQuotedWord(ReadOnlySpan<char> value, int at)
    {
        if (!Punctuation.IsQuote(value[at]) || !StartsWord(value, at)) return at;
        var close = FindClosingQuote(value, at);
        if (close < 0) return at;

        // In "'tis Ann's" the marks are apostrophes.
        var endsInsideWord = close + 1 < value.Length && char.IsLetterOrDigit(value[close + 1]);
        return endsInsideWord ? at : close;
    }

    private static bool StartsWord(ReadOnlySpan<char> value, int at) => at == 0 || " \t,[{:=(".Contains(value[at - 1]);

    private static int FindClosingQuote(ReadOnlySpan<char> value, int open)
    {
        var hasEscapes = value[0] is '[' or '{' && value[open] == '"';
        if (hasEscapes) return Escapes.FindClose(value, open + 1, value.Length);
        var length = value[(open + 1)..].IndexOf(value[open]);
        return length < 0 ? -1 : open + 1 + length;
    }
}
