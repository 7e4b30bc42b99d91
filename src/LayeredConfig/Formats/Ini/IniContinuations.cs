using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>Joins a value with the lines that continue it, in each way that <see cref="IniContinuation"/> names.</summary>
internal static class IniContinuations
{
    /// <summary>
    /// Python's way. Blank lines inside the value are kept, comment lines are not, and an empty first line is dropped.
    /// </summary>
    public static bool TryJoinIndented(IniScanner scanner, ref IniLine line, int keyIndent)
    {
        var text = scanner.Text;
        StringBuilder? joined = null;
        var blankLines = 0;
        var end = line.End;
        while (end < text.Length)
        {
            var next = LineAfter(scanner, end);
            end = next.End;
            if (next.IsBlank) blankLines++;
            if (next.IsBlank || scanner.IsComment(next.TextStart)) continue;
            if (next.Indent <= keyIndent) break;

            joined ??= new StringBuilder().Append(line.RawValue(text));
            if (joined.Length > 0) joined.Append('\n');
            joined.Append('\n', blankLines);
            blankLines = 0;

            line.End = next.End;
            line.ValueEnd = scanner.TrimSpace(next.TextStart, next.End);
            joined.Append(text, next.TextStart, line.ValueEnd - next.TextStart);
        }

        line.Text = joined?.ToString();
        return joined is not null;
    }

    /// <summary>Both ways that end a line with a backslash. The pieces join with a space.</summary>
    public static void JoinAfterBackslashes(IniScanner scanner, ref IniLine line)
    {
        var needsIndent = scanner.Dialect.Continuation == IniContinuation.BackslashAndIndentation;
        if (!needsIndent && scanner.Dialect.Continuation != IniContinuation.Backslash) return;

        var text = scanner.Text;
        StringBuilder? joined = null;
        var pieceStart = line.ValueStart;
        while (line.End < text.Length && AsksToContinue(text, pieceStart, line.ValueEnd, needsIndent))
        {
            var next = LineAfter(scanner, line.End);
            while (IsCommentInsideValue(scanner, next, needsIndent)) next = LineAfter(scanner, next.End);
            if (needsIndent && !next.IsIndentedText) break;

            var backslash = line.ValueEnd - 1;
            var pieceEnd = needsIndent ? scanner.TrimSpace(pieceStart, backslash) : backslash;
            joined ??= new StringBuilder();
            joined.Append(text, pieceStart, pieceEnd - pieceStart).Append(' ');

            pieceStart = needsIndent ? next.TextStart : next.Start;
            line.End = next.End;
            line.ValueEnd = IniValues.CutComment(scanner, ref line, next.TextStart, scanner.TrimSpace(next.TextStart, next.End));
        }

        if (joined is null) return;
        line.Text = joined.Append(text, pieceStart, line.ValueEnd - pieceStart).ToString().Trim();
    }

    private static bool AsksToContinue(string text, int start, int end, bool needsIndent)
    {
        if (end <= start || text[end - 1] != '\\') return false;

        // The space before the backslash tells it from the end of a path such as C:\data\.
        if (needsIndent) return char.IsWhiteSpace(text[end - 2]);

        // For systemd, two backslashes are an escaped one.
        var piece = text.AsSpan(start, end - start);
        var backslashes = piece.Length - piece.TrimEnd('\\').Length;
        return backslashes % 2 == 1;
    }

    private static bool IsCommentInsideValue(IniScanner scanner, TextLine line, bool needsIndent)
    {
        var text = scanner.Text;
        var isLastLine = line.End == text.Length;
        if (line.IsBlank || isLastLine) return false;
        if (!scanner.IsComment(line.TextStart)) return false;
        if (!needsIndent) return true;

        // A piece of the value may well be #fff or //host/share, so only an indented marker and a space make a comment.
        if (line.Indent == 0 || text[line.TextStart] == '/') return false;
        return text[line.TextStart + 1] == ' ';
    }

    private static TextLine LineAfter(IniScanner scanner, int previousEnd)
    {
        var start = Lines.Next(scanner.Text, previousEnd);
        var end = Lines.End(scanner.Text, start);
        return new TextLine(start, scanner.SkipSpace(start, end), end);
    }

    /// <summary>One line of the file. <paramref name="TextStart"/> is after its indentation.</summary>
    private readonly record struct TextLine(int Start, int TextStart, int End)
    {
        public int Indent => TextStart - Start;

        public bool IsBlank => TextStart == End;

        public bool IsIndentedText => Indent > 0 && !IsBlank;
    }
}
