using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>
/// The one INI reader: every dialect, layers and <see cref="IniDocument"/> alike. It never throws for bad input.
/// </summary>
internal sealed class IniScanner(string text, IniDialect dialect)
{
    private readonly string[] _commentPrefixes = dialect.CommentPrefixes.Split(' ', StringSplitOptions.RemoveEmptyEntries);
    private readonly bool _hasPlainLines = HasPlainLines(dialect);
    private int _next;

    public string Text { get; } = text;

    public IniDialect Dialect { get; } = dialect;

    /// <summary>A character that may start a comment after a value.</summary>
    public static bool IsCommentMarker(char c) => c is ';' or '#';

    /// <summary>Passes over blank lines and comments. False at the end of the text.</summary>
    public bool Read(out IniLine line)
    {
        line = default;
        while (_next < Text.Length)
        {
            if (_hasPlainLines && TryReadPlainLine(ref line)) return true;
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
        return rest == end || IsCommentMarker(Text[rest]);
    }

    /// <summary>The quote that closes one in a key or a header, or -1.</summary>
    public int FindClosingQuote(int open, int end)
    {
        var hasEscapePrefix = open > 0 && Text[open - 1] == 'e';
        if (hasEscapePrefix || Dialect.Quotes == IniQuotes.Git) return Escapes.FindClose(Text, open + 1, end);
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
        if (close >= 0 && Dialect.Quotes == IniQuotes.Git) _next = close + 1;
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

    // The fast path holds where no comment starts with a character of a name, and a plain value never goes on to the next line.
    private static bool HasPlainLines(IniDialect dialect)
    {
        if (dialect.Continuation == IniContinuation.Indentation) return false;
        return dialect.CommentPrefixes is "; # //" or "; # /" or "; #";
    }

    // The fast path, and the hottest loop of a load. Most lines are "[name]" or "name = value" with nothing to interpret, which
    // one pass can tell without allocating. Lines are too short to repay vectorized searches, so it is plain loops, inlined.
    // Any other line is read again from its start by TryReadAnyLine.
    private bool TryReadPlainLine(ref IniLine line)
    {
        var text = Text.AsSpan();
        var start = _next;
        while (IsLineBreakAt(text, start)) start++;
        _next = start;

        var isPlain = IsAt(text, start, '[') ? TryReadPlainHeader(text, start, ref line) : TryReadPlainSetting(text, start, ref line);
        if (isPlain) _next = line.End + 1;
        return isPlain;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadPlainHeader(ReadOnlySpan<char> text, int start, ref IniLine line)
    {
        var nameStart = start + 1;
        var nameEnd = nameStart;
        while (nameEnd < text.Length && IsHeaderCharacter(text[nameEnd])) nameEnd++;
        if (nameEnd == nameStart) return false;

        var close = SkipBlanks(text, nameEnd);
        if (!IsAt(text, close, ']') || !IsLineBreakAt(text, close + 1)) return false;

        line.Kind = IniLineKind.Header;
        line.SetKey(nameStart, nameEnd);
        line.ValueStart = close + 1;
        line.End = close + 1;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadPlainSetting(ReadOnlySpan<char> text, int start, ref IniLine line)
    {
        var keyEnd = start;
        while (keyEnd < text.Length && IsKeyCharacter(text[keyEnd])) keyEnd++;
        if (keyEnd == start) return false;

        var separator = SkipBlanks(text, keyEnd);
        if (!IsAt(text, separator, '=')) return false;

        var valueStart = SkipBlanks(text, separator + 1);
        var lineEnd = valueStart;
        while (lineEnd < text.Length && IsPlainValueCharacter(text[lineEnd])) lineEnd++;
        if (!IsLineBreakAt(text, lineEnd)) return false;

        var valueEnd = lineEnd;
        while (valueEnd > valueStart && text[valueEnd - 1] == ' ') valueEnd--;

        line.Kind = IniLineKind.Value;
        line.SetKey(start, keyEnd);
        line.ValueStart = valueStart;
        line.ValueEnd = valueEnd;
        line.End = lineEnd;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipBlanks(ReadOnlySpan<char> text, int at)
    {
        while (IsAt(text, at, ' ')) at++;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsAt(ReadOnlySpan<char> text, int at, char c) => at < text.Length && text[at] == c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsLineBreakAt(ReadOnlySpan<char> text, int at) => at < text.Length && text[at] is '\n' or '\r';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsKeyCharacter(char c) => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsHeaderCharacter(char c) => IsKeyCharacter(c) || c == ':';

    // Printable ASCII with no meaning of its own. The quotes, # and ! all come before the parenthesis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPlainValueCharacter(char c)
    {
        if (!char.IsBetween(c, '(', '~')) return c == ' ';
        return c is not (';' or '\\');
    }
}
