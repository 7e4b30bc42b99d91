using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Reads a line that is no header or directive, and so should be <c>key = value</c> or a lone word.</summary>
internal static class IniSettingLines
{
    public static void Read(IniScanner scanner, ref IniLine line, int start, int end, int indent)
    {
        var separator = FindSeparator(scanner, start, end);
        var keyEnd = scanner.TrimSpace(start, separator < 0 ? end : separator);
        var comment = FindCommentInKey(scanner, start, keyEnd);
        if (comment >= 0) keyEnd = scanner.TrimSpace(start, comment);

        line.Kind = IniLineKind.Value;
        line.SetKey(start, keyEnd);
        if (separator < 0 || comment >= 0) ReadWithoutValue(scanner, ref line, indent);
        else if (!TryRefuseKey(scanner, ref line, end)) IniValues.Read(scanner, ref line, separator + 1, end, indent);
    }

    private static void ReadWithoutValue(IniScanner scanner, ref IniLine line, int indent)
    {
        var key = scanner.Text.AsSpan(line.KeyStart, line.KeyLength);
        var isBareKey = scanner.Dialect.BareKeys && IsWord(key);
        if (!isBareKey && !IsShownAsItIs(key, scanner.Dialect))
        {
            line.Fail(GuessMistake(key, indent), line.KeyStart, line.KeyLength);
            return;
        }

        line.ValueStart = line.KeyEnd;
        line.Flags = EntryFlags.Bare;
        line.Text = "true";
    }

    // A broken header would put the keys after it into the wrong section.
    private static bool IsShownAsItIs(ReadOnlySpan<char> line, IniDialect dialect)
    {
        if (!dialect.KeepsLooseLines) return false;
        return GuessMistake(line, indent: 0) is not (SyntaxFault.MergeConflict or SyntaxFault.UnopenedHeader);
    }

    private static bool TryRefuseKey(IniScanner scanner, ref IniLine line, int end)
    {
        // The stock reader takes any key.
        if (scanner.Dialect.HasPlainNames) return false;

        var start = line.KeyStart;
        var written = scanner.Text.AsSpan(start, end - start);
        if (line.KeyLength == 0)
        {
            var isConflictMarker = written.StartsWith("=======", StringComparison.Ordinal);
            line.Fail(isConflictMarker ? SyntaxFault.MergeConflict : SyntaxFault.EmptyKey, start, written.Length);
            return true;
        }

        if (scanner.Dialect.HasOwnSyntax && HasValueAfterColon(written, line.KeyLength))
        {
            line.Fail(SyntaxFault.ColonSeparator, start, written.Length);
            return true;
        }

        if (line.KeyLength == 1 || !IsXmlTag(written)) return false;
        line.Fail(SyntaxFault.LooksLikeXml, start, written.Length);
        return true;
    }

    // A quoted key may hold a separator, provided that an = is left after its quotes.
    private static int FindSeparator(IniScanner scanner, int start, int end)
    {
        var text = scanner.Text;
        var dialect = scanner.Dialect;
        var lastEquals = start + text.AsSpan(start, end - start).LastIndexOf('=');
        for (var at = start; at < end; at++)
        {
            if (text[at] == '=') return at;
            if (text[at] == ':' && dialect.ColonSeparator) return at;
            if (text[at] != '"' || dialect.Quotes != IniQuotes.Standard) continue;

            var close = scanner.FindClosingQuote(at, end);
            if (close >= 0 && close < lastEquals) at = close;
        }

        return -1;
    }

    // "verbose ; set level=2 for more" is a lone word and a comment, not a key. The search stops at a quote.
    private static int FindCommentInKey(IniScanner scanner, int start, int keyEnd)
    {
        var text = scanner.Text;
        var isGit = scanner.Dialect.IsGit;
        if (!isGit && scanner.Dialect.InlineComments != IniInlineComments.Spaced) return -1;
        if (text[start] == '"') return -1;

        for (var at = start + 1; at < keyEnd && text[at] != '"'; at++)
        {
            if (!Punctuation.IsCommentMarker(text[at])) continue;
            if (isGit || StartsCommentAfterWord(text, start, at, keyEnd)) return at;
        }

        return -1;
    }

    private static bool StartsCommentAfterWord(string text, int start, int marker, int keyEnd)
    {
        if (!char.IsWhiteSpace(text[marker - 1])) return false;
        if (!IsWord(text.AsSpan(start, marker - start).TrimEnd())) return false;

        // In "Order # = 5" the marker is the end of the key.
        return marker + 1 < keyEnd || keyEnd == Lines.End(text, keyEnd);
    }

    // What the author of a line with no separator most likely did, so that the message can say how to mend it.
    private static SyntaxFault GuessMistake(ReadOnlySpan<char> line, int indent)
    {
        if (line.StartsWith("<<<<") || line.StartsWith(">>>>")) return SyntaxFault.MergeConflict;
        if (LooksLikeJson(line)) return SyntaxFault.LooksLikeJson;
        if (IsXmlTag(line)) return SyntaxFault.LooksLikeXml;
        if (line.StartsWith("- ")) return SyntaxFault.LooksLikeListItem;
        if (line.StartsWith('!')) return SyntaxFault.UnknownDirective;
        if (line.EndsWith(']')) return SyntaxFault.UnopenedHeader;
        if (HasColonForSeparator(line)) return SyntaxFault.ColonSeparator;
        if (IsWord(line)) return SyntaxFault.LoneWord;
        if (indent > 0 && !LooksLikeSentence(line)) return SyntaxFault.LooksLikeContinuation;
        return SyntaxFault.NoSeparator;
    }

    // In "url: http://x/?a=b" the "=" is inside the value. In "Logging: LogLevel = x" it has a space before it, and is the separator.
    private static bool HasValueAfterColon(ReadOnlySpan<char> line, int keyLength)
    {
        var key = line[..keyLength];
        if (line[keyLength] != '=' || !HasColonForSeparator(key)) return false;
        return key[key.IndexOf(':')..].StartsWith(": ") || key.Contains("://", StringComparison.Ordinal);
    }

    private static bool LooksLikeJson(ReadOnlySpan<char> line) => line.IndexOfAny("{}\"") == 0 && line.ContainsAny("{}:");

    private static bool IsXmlTag(ReadOnlySpan<char> line) => line is ['<', .., '>'];

    private static bool LooksLikeSentence(ReadOnlySpan<char> line) => line.Contains(' ') && char.IsLetter(line[0]);

    private static bool HasColonForSeparator(ReadOnlySpan<char> line)
    {
        var colon = line.IndexOf(':');
        if (colon <= 0) return false;
        var isUrl = line[colon..].StartsWith("://");
        return !isUrl && IsWord(line[..colon].TrimEnd());
    }

    private static bool IsWord(ReadOnlySpan<char> word)
    {
        if (word.IsEmpty || word[0] == '-') return false;
        foreach (var c in word)
        {
            if (!Punctuation.IsInName(c)) return false;
        }

        return true;
    }
}
