using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>
/// Git's value syntax: quotes open and close anywhere, backslashes escape everywhere, and an unquoted <c>;</c> or <c>#</c> ends it.
/// </summary>
internal static class GitValues
{
    private const int NoQuote = -1;

    public static void Read(IniScanner scanner, ref IniLine line)
    {
        var text = scanner.Text;
        var value = new StringBuilder();
        var openQuote = NoQuote;

        // Unquoted white space counts only if more of the value follows it.
        var keptLength = 0;
        var keptEnd = line.ValueStart;
        for (var at = line.ValueStart; at < line.End; at++)
        {
            var c = text[at];
            var isQuoted = openQuote != NoQuote;
            if (!isQuoted && Punctuation.IsCommentMarker(c)) break;
            if (!isQuoted && char.IsWhiteSpace(c))
            {
                if (value.Length > 0) value.Append(c);
                continue;
            }

            switch (c)
            {
                case '"':
                    openQuote = isQuoted ? NoQuote : at;
                    line.Flags |= EntryFlags.Quoted;
                    break;
                case '\\':
                    if (!TryReadEscape(text, ref at, ref line, value)) return;
                    break;
                default:
                    value.Append(c);
                    break;
            }

            keptLength = value.Length;
            keptEnd = at + 1;
        }

        line.ValueEnd = keptEnd;
        line.Text = value.ToString(0, keptLength);
        if (openQuote != NoQuote) line.Fail(SyntaxFault.UnclosedQuote, openQuote, 1);
    }

    public static string Quote(string value)
    {
        var escaped = value
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .Replace("\n", "\\n", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    // Moves "at" from the backslash to the last character of the escape. An escaped line break continues the value.
    private static bool TryReadEscape(string text, ref int at, ref IniLine line, StringBuilder value)
    {
        if (at + 1 == line.End)
        {
            var nextLine = Lines.Next(text, line.End);
            line.End = Lines.End(text, nextLine);
            at = nextLine - 1;
            return true;
        }

        if (Unescape(text[at + 1]) is not { } unescaped)
        {
            line.Fail(SyntaxFault.BadEscape, at, 2);
            return false;
        }

        value.Append(unescaped);
        at++;
        return true;
    }

    private static string? Unescape(char afterBackslash) => afterBackslash switch
    {
        '"' => "\"",
        '\\' => "\\",
        'n' => "\n",
        't' => "\t",
        'b' => "\b",
        _ => null,
    };
}
