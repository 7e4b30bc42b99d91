using System.Runtime.CompilerServices;

namespace LayeredConfig.Formats;

/// <summary>
/// The scanner's fast path, and the hottest loop of a load. Most lines are <c>[name]</c> or <c>name = value</c> with nothing to
/// interpret, which one pass can tell without allocating. Lines are too short to repay vectorized searches, so it is plain loops over tables.
/// </summary>
internal static class IniPlainLines
{
    private static readonly bool[] KeyCharacters = LettersDigitsAnd("-_.");
    private static readonly bool[] HeaderCharacters = LettersDigitsAnd("-_.:");

    // Those with no meaning of their own, which leaves out quotes, comment markers and the backslash.
    private static readonly bool[] ValueCharacters = LettersDigitsAnd(" ()*+,-.:<=>?@[]^_`{|}~");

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
        var nameEnd = Skip(HeaderCharacters, text, nameStart);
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
        var keyEnd = Skip(KeyCharacters, text, start);
        if (keyEnd == start) return false;

        var separator = SkipBlanks(text, keyEnd);
        if (!IsAt(text, separator, '=')) return false;

        var valueStart = SkipBlanks(text, separator + 1);
        var lineEnd = Skip(ValueCharacters, text, valueStart);
        while (IsSlashInWord(text, lineEnd)) lineEnd = Skip(ValueCharacters, text, lineEnd + 1);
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

    // After a space, a slash may start a comment as in code.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSlashInWord(ReadOnlySpan<char> text, int at) => IsAt(text, at, '/') && text[at - 1] != ' ';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Skip(bool[] characters, ReadOnlySpan<char> text, int at)
    {
        for (; (uint)at < (uint)text.Length; at++)
        {
            var c = text[at];
            if (c >= characters.Length || !characters[c]) break;
        }

        return at;
    }

    // Whether each ASCII character is a letter, a digit or one of the others.
    private static bool[] LettersDigitsAnd(string others)
    {
        var isIncluded = new bool[128];
        for (var c = '\0'; c < isIncluded.Length; c++) isIncluded[c] = char.IsAsciiLetterOrDigit(c);
        foreach (var c in others) isIncluded[c] = true;
        return isIncluded;
    }
}
