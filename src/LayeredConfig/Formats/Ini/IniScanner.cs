using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>
/// The one INI reader: every dialect, layers and <see cref="IniDocument"/> alike. It never throws for bad input.
/// </summary>
internal sealed class IniScanner(string text, IniDialect dialect)
{
    private readonly string[] _commentPrefixes = dialect.CommentPrefixes.Split(' ', StringSplitOptions.RemoveEmptyEntries);
    private readonly bool _hasPlainLines = IniPlainLines.ExistIn(dialect);
    private int _next;

    public string Text { get; } = text;

    public IniDialect Dialect { get; } = dialect;

    /// <summary>Passes over blank lines and comments. False at the end of the text.</summary>
    public bool Read(out IniLine line)
    {
        line = default;
        while (_next < Text.Length)
        {
            if (_hasPlainLines && IniPlainLines.TryRead(Text, ref _next, ref line)) return true;
            if (TryReadAnyLine(ref line)) return true;
        }

        return false;
    }

    public int SkipSpace(int at, int end)
    {
        while (at < end && IsSpaceOrByteOrderMark(Text[at])) at++;
        return at;
    }

    public int TrimSpace(int start, int end)
    {
        while (end > start && char.IsWhiteSpace(Text[end - 1])) end--;
        return end;
    }

    /// <summary>A line whose text starts here is a comment.</summary>
    public bool IsComment(int at)
    {
        foreach (var prefix in _commentPrefixes)
        {
            if (prefix[0] == Text[at] && Text.AsSpan(at).StartsWith(prefix, StringComparison.Ordinal)) return true;
        }

        return false;
    }

    /// <summary>Only white space, or a comment, is left on the line.</summary>
    public bool IsRestEmpty(int at, int end)
    {
        var rest = SkipSpace(at, end);
        return rest == end || Punctuation.IsCommentMarker(Text[rest]);
    }

    /// <summary>The quote that closes one in a key or a header, or -1.</summary>
    public int FindClosingQuote(int open, int end)
    {
        var hasEscapePrefix = open > 0 && Text[open - 1] == 'e';
        if (hasEscapePrefix || Dialect.IsGit) return Escapes.FindClose(Text, open + 1, end);
        return Text.IndexOf('"', open + 1, end - open - 1);
    }

    // A byte-order mark inside the text is what joining two files leaves behind.
    private static bool IsSpaceOrByteOrderMark(char c) => char.IsWhiteSpace(c) || c == '\uFEFF';

    // False for a blank line or a comment.
    private bool TryReadAnyLine(ref IniLine line)
    {
        var lineStart = _next;
        line.End = Lines.End(Text, lineStart);
        _next = Lines.Next(Text, line.End);
        var start = SkipSpace(lineStart, line.End);
        if (start == line.End || IsComment(start)) return false;

        var end = TrimSpace(start, CutAtHash(start, line.End));
        if (Text[start] == '[' && TryReadHeader(ref line, start, end)) return true;
        if (!TryReadDirective(ref line, start, end)) IniSettingLines.Read(this, ref line, start, end, indent: start - lineStart);

        // The value may have gone on over more lines.
        _next = Lines.Next(Text, line.End);
        return true;
    }

    private int CutAtHash(int start, int end)
    {
        if (Dialect.InlineComments != IniInlineComments.AnyHash) return end;
        var hash = Text.IndexOf('#', start, end - start);
        return hash < 0 ? end : hash;
    }

    // False when the line is a setting whose key starts with a bracket.
    private bool TryReadHeader(ref IniLine line, int start, int end)
    {
        var close = IniHeaderLines.FindClose(this, start, end);
        if (IniHeaderLines.IsSetting(this, start, close, end)) return false;
        IniHeaderLines.Read(this, ref line, start, close, end);

        // Git allows a setting on the header's line.
        if (close >= 0 && Dialect.IsGit) _next = close + 1;
        return true;
    }

    private bool TryReadDirective(ref IniLine line, int start, int end)
    {
        if (Text[start] != '!' || !Dialect.Includes) return false;
        var wordEnd = start;
        while (wordEnd < end && !char.IsWhiteSpace(Text[wordEnd])) wordEnd++;
        var hasPath = wordEnd < end;
        if (!hasPath) return false;

        var word = Text.AsSpan(start, wordEnd - start);
        if (word.Equals("!include", StringComparison.OrdinalIgnoreCase)) line.Kind = IniLineKind.Include;
        else if (word.Equals("!includedir", StringComparison.OrdinalIgnoreCase)) line.Kind = IniLineKind.IncludeFolder;
        else return false;

        line.SetKey(start, wordEnd);
        IniValues.Read(this, ref line, wordEnd, end, indent: 0);
        return true;
    }
}
