using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>The quoted forms of a value: <c>"text"</c>, <c>'text'</c>, <c>e"escaped"</c> and <c>"""raw"""</c>.</summary>
internal static class IniQuotedValues
{
    private const string RawQuote = "\"\"\"";
    private const string EscapedQuote = "e\"";

    /// <summary>
    /// False if the value, which is not empty, is not in quotes. A quoted value with a fault makes the line a fault.
    /// </summary>
    public static bool TryRead(IniScanner scanner, ref IniLine line) => scanner.Dialect.Quotes switch
    {
        IniQuotes.Standard => TryReadStandard(scanner, ref line),
        IniQuotes.Outer => TryReadOuter(scanner.Text, ref line),
        _ => false,
    };

    private static bool TryReadOuter(string text, ref IniLine line)
    {
        if (line.RawValue(text) is not ['"', .., '"']) return false;
        line.Flags |= EntryFlags.Quoted;
        return true;
    }

    private static bool TryReadStandard(IniScanner scanner, ref IniLine line)
    {
        var value = line.RawValue(scanner.Text);
        if (value.StartsWith(RawQuote, StringComparison.Ordinal))
        {
            ReadRaw(scanner, ref line);
            return true;
        }

        if (value.StartsWith(EscapedQuote, StringComparison.Ordinal)) return TryReadEscaped(scanner, ref line);
        if (!Punctuation.IsQuote(value[0])) return false;

        var close = FindClosingQuote(scanner, line.ValueStart, line.ValueEnd);
        if (close < 0) return false;
        SetQuoted(ref line, close + 1, decoded: null, isLiteral: false);
        return true;
    }

    private static bool TryReadEscaped(IniScanner scanner, ref IniLine line)
    {
        var text = scanner.Text;
        var inside = line.ValueStart + EscapedQuote.Length;
        var close = Escapes.FindClose(text, inside, line.ValueEnd);
        if (close < 0)
        {
            line.Fail(SyntaxFault.UnclosedQuote, line.ValueStart, EscapedQuote.Length);
            return true;
        }

        if (!scanner.IsRestEmpty(close + 1, line.ValueEnd)) return false;

        // A ${ that appears only after decoding was escaped on purpose, and is not a reference.
        var hasReference = line.RawValue(text).Contains("${", StringComparison.Ordinal);
        var decoded = Escapes.Decode(text.AsSpan(inside, close - inside), out var badEscapeAt);
        if (decoded is null) line.Fail(SyntaxFault.BadEscape, inside + badEscapeAt, 2);
        else SetQuoted(ref line, close + 1, decoded, isLiteral: !hasReference);
        return true;
    }

    // These quotes have no escapes, so the same quote may appear inside. -1 if the first quote does not wrap the whole value.
    private static int FindClosingQuote(IniScanner scanner, int start, int end)
    {
        var text = scanner.Text;
        var isFirstInside = true;
        for (var at = start + 1; at < end; at++)
        {
            if (text[at] != text[start]) continue;
            if (EndsValue(scanner, at, end)) return at;
            if (isFirstInside && !IsNestedQuote(text, at, start, end)) return -1;
            isFirstInside = false;
        }

        return -1;
    }

    // Nothing but a comment follows the quote.
    private static bool EndsValue(IniScanner scanner, int quoteAt, int end)
    {
        var after = quoteAt + 1;
        if (after == end) return true;
        if (scanner.Dialect.InlineComments == IniInlineComments.None) return false;
        return char.IsWhiteSpace(scanner.Text[after]) && scanner.IsRestEmpty(after, end);
    }

    // In "say "hi" now" the second quote opens a quotation inside the value. In "a", "b" it closes the first of two values.
    private static bool IsNestedQuote(string text, int at, int start, int end)
    {
        var looksEscaped = text[at - 1] == '\\';
        if (!looksEscaped && EndsWord(text, at)) return false;

        var endsWithQuote = text[end - 1] == text[at];
        var mayEndWithComment = text.AsSpan(start, end - start).ContainsAny(';', '#');
        return endsWithQuote || mayEndWithComment;
    }

    private static bool EndsWord(string text, int quoteAt)
    {
        var after = text[quoteAt + 1];
        if (after == ',' || char.IsWhiteSpace(after)) return true;
        if (text[quoteAt - 1] == ' ') return false;
        return after != text[quoteAt] && !char.IsLetterOrDigit(after);
    }

    private static void ReadRaw(IniScanner scanner, ref IniLine line)
    {
        var text = scanner.Text;
        var inside = line.ValueStart + RawQuote.Length;
        var close = text.IndexOf(RawQuote, inside, StringComparison.Ordinal);
        if (close < 0)
        {
            // The lines that follow were meant as text, and may be a private key: none is read as a setting.
            line.End = text.Length;
            line.Fail(SyntaxFault.UnclosedQuote, line.ValueStart, RawQuote.Length);
            return;
        }

        // Of a longer run of quotes, the last three close the value.
        var end = close + RawQuote.Length;
        while (end < text.Length && text[end] == '"') end++;
        close = end - RawQuote.Length;

        line.End = Lines.End(text, close);
        if (!scanner.IsRestEmpty(end, line.End))
        {
            line.Fail(SyntaxFault.TextAfterQuote, close, RawQuote.Length);
            return;
        }

        var raw = text[inside..close].Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        SetQuoted(ref line, end, raw, isLiteral: true);
    }

    private static void SetQuoted(ref IniLine line, int end, string? decoded, bool isLiteral)
    {
        line.ValueEnd = end;
        line.Text = decoded;
        line.Flags = isLiteral ? EntryFlags.Quoted | EntryFlags.Literal : EntryFlags.Quoted;
    }
}
