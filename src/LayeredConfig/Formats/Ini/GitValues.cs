using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>
/// Git's value syntax: quotes open and close anywhere, backslashes escape everywhere, and an unquoted <c>;</c> or <c>#</c> ends it.
/// </summary>
internal static class GitValues
{
    public static void Read(IniScanner scanner, ref IniLine line)
    {
        var text = scanner.Text;
        var value = new StringBuilder();
        var (quoteAt, kept, rawEnd) = (-1, 0, line.ValueStart);
        for (var at = line.ValueStart; at < line.End; at++)
        {
            var c = text[at];
            if (quoteAt < 0 && c is ';' or '#') break;
            if (quoteAt < 0 && char.IsWhiteSpace(c))
            {
                if (value.Length > 0) value.Append(c);
                continue;
            }

            if (c == '"')
            {
                quoteAt = quoteAt < 0 ? at : -1;
                line.Meaning |= Meaning.Quoted;
            }
            else if (c != '\\')
            {
                value.Append(c);
            }
            else if (at + 1 == line.End)
            {
                at = Lines.Next(text, line.End) - 1;
                line.End = Lines.End(text, at + 1);
            }
            else if ("\"\\ntb".IndexOf(text[++at], StringComparison.Ordinal) is var known and >= 0)
            {
                value.Append("\"\\\n\t\b"[known]);
            }
            else
            {
                line.Fail(SyntaxFault.BadEscape, at - 1, 2);
                return;
            }

            (kept, rawEnd) = (value.Length, at + 1);
        }

        (line.ValueLength, line.Text) = (rawEnd - line.ValueStart, value.ToString(0, kept));
        if (quoteAt >= 0) line.Fail(SyntaxFault.UnclosedQuote, quoteAt, 1);
    }

    public static string Quote(string value) =>
        $"\"{value.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal).Replace("\n", "\\n", StringComparison.Ordinal)}\"";
}
