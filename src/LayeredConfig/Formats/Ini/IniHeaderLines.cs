using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>
/// Reads a line that starts with <c>[</c>. Its text runs from <c>start</c> to <c>end</c>, with no space round it.
/// </summary>
internal static class IniHeaderLines
{
    /// <summary>The bracket that closes the header, or -1. Except for Git, only a comment may follow it.</summary>
    public static int FindClose(IniScanner scanner, int start, int end)
    {
        var text = scanner.Text;
        if (scanner.Dialect.HasPlainNames && text[end - 1] == ']') return end - 1;

        var allowsTextAfter = scanner.Dialect.IsGit;
        for (var at = start + 1; at < end; at++)
        {
            if (text[at] == ']')
            {
                if (allowsTextAfter || scanner.IsRestEmpty(at + 1, end)) return at;
            }
            else if (text[at] == '"')
            {
                var closingQuote = scanner.FindClosingQuote(at, end);
                if (closingQuote >= 0) at = closingQuote;
            }
        }

        return -1;
    }

    /// <summary>The line is no header, but a setting whose key starts with a bracket: <c>[0]name = x</c>.</summary>
    public static bool IsSetting(IniScanner scanner, int start, int close, int end)
    {
        var equals = scanner.Text.IndexOf('=', start, end - start);
        if (equals < 0) return false;

        // For the stock reader, only a line that ends with the bracket is a header.
        if (scanner.Dialect.HasPlainNames) return close != end - 1;
        if (close >= 0) return false;

        // "[server] port = 80" and "[server] = 80" are mistakes in a header.
        var key = scanner.Text.AsSpan(start, equals - start).TrimEnd();
        if (key[^1] == ']' || key.Contains(' ')) return false;
        return key.Contains(']');
    }

    public static void Read(IniScanner scanner, ref IniLine line, int start, int close, int end)
    {
        if (close < 0)
        {
            var hasBracket = scanner.Text.AsSpan(start, end - start).Contains(']');
            line.Fail(hasBracket ? SyntaxFault.TextAfterHeader : SyntaxFault.UnclosedHeader, start, end - start);
            return;
        }

        if (scanner.Dialect.HasOwnSyntax && Punctuation.Encloses(scanner.Text.AsSpan()[(start + 1)..close], '[', ']'))
        {
            line.Fail(SyntaxFault.TomlHeader, start, close + 1 - start);
            return;
        }

        var nameStart = scanner.SkipSpace(start + 1, close);
        line.Kind = IniLineKind.Header;
        line.SetKey(nameStart, scanner.TrimSpace(nameStart, close));
        line.ValueStart = close + 1;
        if (line.KeyLength == 0 && !scanner.Dialect.HasPlainNames) line.Fail(SyntaxFault.EmptyHeader, start, end - start);
    }
}
