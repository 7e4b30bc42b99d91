using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads what follows the <c>=</c>: quotes, comments and continuation.</summary>
internal static class IniValues
{
    /// <summary>Fills in the value that starts after <paramref name="from"/>, and moves the line's end if the value goes on.</summary>
    public static void Read(IniScanner scanner, ref IniLine line, int from, int end, int indent)
    {
        var (text, dialect) = (scanner.Text, scanner.Dialect);
        var start = scanner.SkipSpace(from, end);
        (line.ValueStart, line.ValueLength) = (start, end - start);
        if (dialect.Quotes == IniQuotes.Git)
        {
            GitValues.Read(scanner, ref line);
            return;
        }

        if (dialect.Continuation == IniContinuation.Indentation) ContinueIndented(scanner, ref line, indent);
        if (start == end || line.Text is not null || IsPlain(text.AsSpan(start, end - start))) return;
        if (dialect.Quotes == IniQuotes.Standard && ReadQuoted(scanner, ref line, start, end)) return;
        if (dialect.Quotes == IniQuotes.Outer && end - start > 1 && text[start] == '"' && text[end - 1] == '"')
        {
            line.Meaning |= Meaning.Quoted;
            return;
        }

        end = CutComment(scanner, ref line, start, end);
        line.ValueLength = end - start;
        if (end > start && text[end - 1] == '\\') ContinueAfterBackslash(scanner, ref line);
        if (dialect.Quotes == IniQuotes.Standard) ReadUnquoted(text, ref line);
    }

    // Most values have nothing to interpret.
    private static bool IsPlain(ReadOnlySpan<char> value)
    {
        foreach (var c in value)
        {
            if (c is ';' or '#' or '"' or '\'' or '\\' or '!' or > '~') return false;
        }

        return true;
    }

    private static bool ReadQuoted(IniScanner scanner, ref IniLine line, int start, int end)
    {
        var text = scanner.Text;
        var value = text.AsSpan(start, end - start);
        if (value.StartsWith("\"\"\"")) return ReadRaw(scanner, ref line, start);
        if (value is ['e', '"', ..])
        {
            var close = Escapes.FindClose(text, start + 2, end);
            if (close < 0) line.Fail(SyntaxFault.UnclosedQuote, start, 2);
            else if (!scanner.IsRestEmpty(close + 1, end)) return false;
            else if (Escapes.Decode(text.AsSpan(start + 2, close - start - 2), out var fault) is { } decoded)
                SetQuoted(ref line, close + 1, decoded, !value.Contains("${", StringComparison.Ordinal));
            else line.Fail(SyntaxFault.BadEscape, start + 2 + fault, 2);
            return true;
        }

        var quote = value[0];
        if (quote is not ('"' or '\'')) return false;
        var firstInside = text.IndexOf(quote, start + 1, end - start - 1);
        for (var at = start + 1; at < end; at++)
        {
            if (text[at] != quote) continue;
            if (at + 1 == end || (char.IsWhiteSpace(text[at + 1]) && scanner.IsRestEmpty(at + 1, end)
                && scanner.Dialect.InlineComments != IniInlineComments.None))
            {
                SetQuoted(ref line, at + 1, null, isLiteral: false);
                return true;
            }

            // In "a", "b" the first quote is closed before the end; in "say "hi" now" it is not.
            if (at != firstInside) continue;
            var (before, after) = (text[at - 1], text[at + 1]);
            var endsWord = after == ',' || char.IsWhiteSpace(after) || (before != ' ' && after != quote && !char.IsLetterOrDigit(after));
            if (endsWord && before != '\\') return false;
            if (text[end - 1] != quote && !value.ContainsAny(';', '#')) return false;
        }

        return false;
    }

    private static bool ReadRaw(IniScanner scanner, ref IniLine line, int start)
    {
        var text = scanner.Text;
        var close = text.IndexOf("\"\"\"", start + 3, StringComparison.Ordinal);
        if (close < 0)
        {
            // The lines that follow were meant as text, and may be a key: none is read as a setting.
            line.End = text.Length;
            line.Fail(SyntaxFault.UnclosedQuote, start, 3);
            return true;
        }

        while (close + 3 < text.Length && text[close + 3] == '"') close++;
        line.End = Lines.End(text, close);
        if (scanner.IsRestEmpty(close + 3, line.End))
        {
            var raw = text[(start + 3)..close].Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
            SetQuoted(ref line, close + 3, raw, isLiteral: true);
        }
        else
        {
            line.Fail(SyntaxFault.TextAfterQuote, close, 3);
        }

        return true;
    }

    private static void SetQuoted(ref IniLine line, int end, string? text, bool isLiteral) =>
        (line.ValueLength, line.Text, line.Meaning) = (end - line.ValueStart, text, Meaning.Quoted | (isLiteral ? Meaning.Literal : 0));

    private static void ReadUnquoted(string text, ref IniLine line)
    {
        var value = line.Text ?? text.AsSpan(line.ValueStart, line.ValueLength);
        if (value is "!null") line.Meaning |= Meaning.Null;
        else if (value is ['“' or '„', .., '”' or '“'] or ['‘', .., '’'] || (value is ['"', ..] && value.Count('"') == 1))
            line.Meaning |= Meaning.AmbiguousQuote;
        if (value.ContainsAny('\u00A0', '\u202F')) line.Text = value.ToString().Replace('\u00A0', ' ').Replace('\u202F', ' ');
    }

    private static int CutComment(IniScanner scanner, ref IniLine line, int start, int end)
    {
        var (text, cuts) = (scanner.Text, scanner.Dialect.InlineComments == IniInlineComments.Spaced);
        if (!cuts && !scanner.Dialect.KeepsAmbiguousComments) return end;
        var value = text.AsSpan(start, end - start);
        for (var at = 0; at < value.Length; at++)
        {
            if (value[at] is ';' or '#' && char.IsWhiteSpace(text[start + at - 1]))
            {
                if (cuts && (at + 1 == value.Length || char.IsWhiteSpace(value[at + 1]))) return scanner.TrimSpace(start, start + at);
                if (at > 0) line.Meaning |= Meaning.AmbiguousComment;
            }

            at = TrailingComment.SkipQuotedWord(value, at);
        }

        return end;
    }

    private static void ContinueAfterBackslash(IniScanner scanner, ref IniLine line)
    {
        var text = scanner.Text;
        var needsIndent = scanner.Dialect.Continuation == IniContinuation.BackslashAndIndentation;
        if (!needsIndent && scanner.Dialect.Continuation != IniContinuation.Backslash) return;
        StringBuilder? joined = null;
        var (start, end) = (line.ValueStart, line.ValueStart + line.ValueLength);
        while (end > start && text[end - 1] == '\\' && line.End < text.Length)
        {
            var goesOn = needsIndent
                ? char.IsWhiteSpace(text[end - 2])
                : (end - start - text.AsSpan(start, end - start).TrimEnd('\\').Length) % 2 == 1;
            var next = Lines.Next(text, line.End);
            var nextEnd = Lines.End(text, next);
            var first = scanner.SkipSpace(next, nextEnd);
            while (first < nextEnd && nextEnd < text.Length && scanner.IsComment(first)
                && (!needsIndent || (first > next && text[first] != '/' && first + 1 < nextEnd && text[first + 1] == ' ')))
                first = scanner.SkipSpace(next = Lines.Next(text, nextEnd), nextEnd = Lines.End(text, next));
            if (!goesOn || (needsIndent && (first == next || first == nextEnd))) break;
            joined ??= new StringBuilder();
            joined.Append(text, start, (needsIndent ? scanner.TrimSpace(start, end - 1) : end - 1) - start).Append(' ');
            line.End = nextEnd;
            (start, end) = (needsIndent ? first : next, CutComment(scanner, ref line, first, scanner.TrimSpace(first, nextEnd)));
        }

        if (joined is null) return;
        line.Text = joined.Append(text, start, end - start).ToString().Trim();
        line.ValueLength = end - line.ValueStart;
    }

    // Blank lines inside the value are kept, comment lines are not, and an empty first line is dropped.
    private static void ContinueIndented(IniScanner scanner, ref IniLine line, int indent)
    {
        var text = scanner.Text;
        StringBuilder? joined = null;
        var blanks = 0;
        for (var end = line.End; end < text.Length;)
        {
            var next = Lines.Next(text, end);
            var first = scanner.SkipSpace(next, end = Lines.End(text, next));
            if (first == end) blanks++;
            if (first == end || scanner.IsComment(first)) continue;
            if (first - next <= indent) break;
            joined ??= new StringBuilder().Append(text, line.ValueStart, line.ValueLength);
            var last = scanner.TrimSpace(first, end);
            joined.Append('\n', joined.Length == 0 ? blanks : blanks + 1).Append(text, first, last - first);
            (blanks, line.End, line.ValueLength) = (0, end, last - line.ValueStart);
        }

        line.Text = joined?.ToString();
    }
}
