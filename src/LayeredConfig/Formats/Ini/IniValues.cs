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
        if (dialect.HasOwnSyntax) InterpretUnquoted(scanner.Text, ref line);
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
                if (at > 0) line.Flags |= EntryFlags.AmbiguousComment;
            }

            at = TrailingComment.SkipQuotedWord(value, at);
        }

        return end;
    }

    /// <summary>It ends in <c>// note</c> or <c>/* note */</c>. In <c>mount //server/share</c> the slashes start a path.</summary>
    public static bool HasCodeComment(ReadOnlySpan<char> value)
    {
        if (value.Contains(" /* ", StringComparison.Ordinal) && value.EndsWith("*/")) return true;
        var slashes = value.IndexOf(" //", StringComparison.Ordinal);
        if (slashes < 0) return false;
        var note = value[(slashes + " //".Length)..];
        return note.StartsWith(' ') || !note.ContainsAny("/.:");
    }

    private static bool IsMarkerAfterSpace(string text, int at) =>
        Punctuation.IsCommentMarker(text[at]) && char.IsWhiteSpace(text[at - 1]);

    // Most values have nothing to interpret.
    private static bool IsPlain(ReadOnlySpan<char> value)
    {
        if (value.Contains(" /", StringComparison.Ordinal)) return false;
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
        if (value is "!null") line.Flags |= EntryFlags.Null;
        else if (QuotedText.HasCurlyQuotes(value) || HasStrayQuote(value)) line.Flags |= EntryFlags.AmbiguousQuote;
        if (HasCodeComment(value)) line.Flags |= EntryFlags.AmbiguousComment;

        // Text pasted from a web page has spaces that only look like ordinary ones.
        if (value.ContainsAny(NoBreakSpace, NarrowNoBreakSpace))
            line.Text = value.ToString().Replace(NoBreakSpace, ' ').Replace(NarrowNoBreakSpace, ' ');
    }

    // The quote never closes, or the value is written as in code: "prod"; or "prod",
    private static bool HasStrayQuote(ReadOnlySpan<char> value)
    {
        if (value is ['"', ..] && value.Count('"') == 1) return true;
        if (value is not [var quote, .., var last, ';' or ',']) return false;
        return Punctuation.IsQuote(quote) && last == quote && value.Count(quote) == 2;
    }
}
