using System.Globalization;
using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>
/// JSON's escapes, which JSON strings and <c>e"…"</c> share. Unlike a JSON library, they carry any UTF-16, a lone surrogate too.
/// </summary>
internal static class Escapes
{
    // What may follow a backslash, and at the same index what it stands for.
    private const string ShortEscapes = "\"\\/bfnrt";
    private const string ShortMeanings = "\"\\/\b\f\n\r\t";

    // \n, and \u0041.
    private const int ShortLength = 2;
    private const int UnicodeLength = 6;

    /// <summary>Text in plain quotes where that is safe, else as <c>e"…"</c>.</summary>
    public static string Quote(string text)
    {
        if (text.Contains('"') || NeedsEscapes(text)) return $"e\"{Encode(text)}\"";
        return $"\"{text}\"";
    }

    /// <summary>The text has something that plain quotes would lose or that expansion would change.</summary>
    public static bool NeedsEscapes(string text)
    {
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i)) i++;
            else if (NeedsEscape(text, i)) return true;
        }

        return false;
    }

    /// <summary>The inside of a JSON string. The <c>$</c> of <c>${</c> is escaped, so that it is never expanded.</summary>
    public static string Encode(string text, bool controlsAsNumbers = false)
    {
        var result = new StringBuilder(text.Length + 8);
        for (var i = 0; i < text.Length; i++)
        {
            var c = text[i];
            if (char.IsSurrogatePair(text, i))
            {
                result.Append(text, i, 2);
                i++;
                continue;
            }

            if (c is '"' or '\\') result.Append('\\').Append(c);
            else if (controlsAsNumbers && char.IsControl(c)) result.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}");
            else if (NeedsEscape(text, i)) result.Append(Display.EscapeOf(c));
            else result.Append(c);
        }

        return result.ToString();
    }

    /// <summary>The same for a text whose references are to be expanded.</summary>
    public static string EncodeReference(string text) => string.Join("${", text.Split("${").Select(piece => Encode(piece, controlsAsNumbers: true)));

    /// <summary>Null for a bad escape, whose offset is then <paramref name="fault"/>.</summary>
    public static string? Decode(ReadOnlySpan<char> text, out int fault)
    {
        var result = new StringBuilder(text.Length);
        var at = 0;
        while (at < text.Length)
        {
            var c = text[at];
            var length = 1;
            if (c == '\\' && !TryReadEscape(text[at..], out c, out length))
            {
                fault = at;
                return null;
            }

            result.Append(c);
            at += length;
        }

        fault = text.Length;
        return result.ToString();
    }

    /// <summary>Takes the character after each backslash as it stands. A backslash at the very end is kept.</summary>
    public static string DropBackslashes(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '\\' && i + 1 < text.Length) i++;
            result.Append(text[i]);
        }

        return result.ToString();
    }

    /// <summary>The first <c>"</c> from <paramref name="start"/> that no backslash protects, or -1.</summary>
    public static int FindClose(ReadOnlySpan<char> text, int start, int end)
    {
        for (var at = start; at < end; at++)
        {
            if (text[at] == '"') return at;
            if (text[at] == '\\') at++;
        }

        return -1;
    }

    private static bool NeedsEscape(string text, int at)
    {
        var c = text[at];
        if (c == ' ') return false;
        if (c == '$') return text.AsSpan(at).StartsWith("${", StringComparison.Ordinal);
        return char.IsWhiteSpace(c) || Display.IsInvisible(c);
    }

    /// <summary>Reads the escape whose backslash starts <paramref name="text"/>.</summary>
    public static bool TryReadEscape(ReadOnlySpan<char> text, out char meaning, out int length)
    {
        meaning = default;
        length = ShortLength;
        if (text.Length < ShortLength) return false;

        var index = ShortEscapes.IndexOf(text[1], StringComparison.Ordinal);
        if (index >= 0)
        {
            meaning = ShortMeanings[index];
            return true;
        }

        if (text[1] != 'u' || text.Length < UnicodeLength) return false;
        var digits = text[ShortLength..UnicodeLength];
        // The base library passes over a trailing NUL.
        if (digits.Contains('\0') || !ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code)) return false;

        meaning = (char)code;
        length = UnicodeLength;
        return true;
    }
}
