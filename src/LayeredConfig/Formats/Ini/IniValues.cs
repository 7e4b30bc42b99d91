using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>
/// Reads what follows the <c>=</c>: decides whether it is quoted, where its comment starts and whether it goes on.
/// </summary>
internal static class IniValues
{
    private const char NoBreakSpace = '\u00A0';
    private const char NarrowNoBreakSpace = '\u202F';

    /// <summary>
    /// Fills in the value that starts after <paramref name="from"/>, and moves the line's end if the value goes on.
    /// </summary>
    public static void Read(IniScanner scanner, ref IniLine line, int from, int end, int indent)
    {
        var dialect = scanner.Dialect;
        line.ValueStart = scanner.SkipSpace(from, end);
        line.ValueEnd = end;
        if (dialect.IsGit)
        {
            GitValues.Read(scanner, ref line);
            return;
        }

        if (dialect.Continuation == IniContinuation.Indentation && IniContinuations.TryJoinIndented(scanner, ref line, indent)) return;
        if (IsPlain(line.RawValue(scanner.Text))) return;
        if (IniQuotedValues.TryRead(scanner, ref line)) return;

        line.ValueEnd = CutComment(scanner, ref line, line.ValueStart, end);
        IniContinuations.JoinAfterBackslashes(scanner, ref line);
        if (dialect.Quotes == IniQuotes.Standard) InterpretUnquoted(scanner.Text, ref line);
    }

    /// <summary>
    /// Where a value ends once its comment is cut off. A marker with white space only before it, as in <c>80 #note</c>, may be
    /// a comment or part of the text, so it stays and the line is marked as ambiguous.
    /// </summary>
    public static int CutComment(IniScanner scanner, ref IniLine line, int start, int end)
    {
        var cutsComments = scanner.Dialect.InlineComments == IniInlineComments.Spaced;
        if (!cutsComments && !scanner.Dialect.KeepsAmbiguousComments) return end;

        var value = scanner.Text.AsSpan(start, end - start);
        for (var at = 0; at < value.Length; at++)
        {
            if (IsMarkerAfterSpace(scanner.Text, start + at))
            {
                var hasSpaceAfter = at + 1 == value.Length || char.IsWhiteSpace(value[at + 1]);
                if (cutsComments && hasSpaceAfter) return scanner.TrimSpace(start, start + at);
                if (at > 0) line.Meaning |= Meaning.AmbiguousComment;
            }

            at = TrailingComment.SkipQuotedWord(value, at);
        }

        return end;
    }

    private static bool IsMarkerAfterSpace(string text, int at) =>
        Punctuation.IsCommentMarker(text[at]) && char.IsWhiteSpace(text[at - 1]);

    // Most values have nothing to interpret, which one pass can tell.
    private static bool IsPlain(ReadOnlySpan<char> value)
    {
        foreach (var c in value)
        {
            if (Punctuation.IsCommentMarker(c)) return false;
            if (Punctuation.IsQuote(c) || c == '\\') return false;

            // It may be !null, or have typographic quotes or no-break spaces.
            if (c is '!' or > '~') return false;
        }

        return true;
    }

    private static void InterpretUnquoted(string text, ref IniLine line)
    {
        var value = line.Text ?? line.RawValue(text);
        if (value is "!null") line.Meaning |= Meaning.Null;
        else if (IsInTypographicQuotes(value) || HasUnclosedQuote(value)) line.Meaning |= Meaning.AmbiguousQuote;

        // Text pasted from a web page has spaces that only look like ordinary ones.
        if (value.ContainsAny(NoBreakSpace, NarrowNoBreakSpace))
            line.Text = value.ToString().Replace(NoBreakSpace, ' ').Replace(NarrowNoBreakSpace, ' ');
    }

    private static bool IsInTypographicQuotes(ReadOnlySpan<char> value)
    {
        if (value.Length < 2) return false;
        return value[0] switch
        {
            '“' or '„' => value[^1] is '”' or '“',
            '‘' => value[^1] == '’',
            _ => false,
        };
    }

    private static bool HasUnclosedQuote(ReadOnlySpan<char> value) => value is ['"', ..] && value.Count('"') == 1;
}
