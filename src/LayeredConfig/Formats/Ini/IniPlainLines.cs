using System.Runtime.CompilerServices;

namespace LayeredConfig.Formats;

/// <summary>
/// The scanner's fast path, and the hottest loop of a load. Most lines are <c>[name]</c> or <c>name = value</c> with nothing to
/// interpret, which one pass can tell without allocating. Lines are too short to repay vectorized searches, so it is plain loops, inlined.
/// </summary>
internal static class IniPlainLines
{
    /// <summary>No comment starts with a character of a name, and a plain value never goes on to the next line.</summary>
    public static bool ExistIn(IniDialect dialect)
    {
        if (dialect.Continuation == IniContinuation.Indentation) return false;
        return dialect.CommentPrefixes is "; # //" or "; # /" or "; #";
    }

    /// <summary>Reads the next line if it is plain. <paramref name="next"/> moves past it, or else past any empty lines.</summary>
    public static bool TryRead(ReadOnlySpan<char> text, ref int next, ref IniLine line)
    {
        var start = next;
        while (IsLineBreakAt(text, start)) start++;
        var isPlain = IsAt(text, start, '[') ? TryReadHeader(text, start, ref line) : TryReadSetting(text, start, ref line);
        next = isPlain ? line.End + 1 : start;
        return isPlain;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadHeader(ReadOnlySpan<char> text, int start, ref IniLine line)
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
    private static bool TryReadSetting(ReadOnlySpan<char> text, int start, ref IniLine line)
    {
        var keyEnd = start;
        while (keyEnd < text.Length && IsKeyCharacter(text[keyEnd])) keyEnd++;
        if (keyEnd == start) return false;

        var separator = SkipBlanks(text, keyEnd);
        if (!IsAt(text, separator, '=')) return false;

        var valueStart = SkipBlanks(text, separator + 1);
        var lineEnd = valueStart;
        while (lineEnd < text.Length && IsPlainValueCharacter(text[lineEnd], before: text[lineEnd - 1])) lineEnd++;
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
    private static bool IsPlainValueCharacter(char c, char before)
    {
        if (!char.IsBetween(c, '(', '~')) return c == ' ';

        // After a space it may start a comment as in code.
        if (c == '/') return before != ' ';
        return c is not (';' or '\\');
    }
}
