using System.Globalization;
using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>Makes users' text safe to print in a terminal or a log.</summary>
internal static class Display
{
    public const string WithheldValue = "the value (withheld)";

    private const int MaxShown = 100;
    private const char ZeroWidthNonJoiner = '\u200C';
    private const char ZeroWidthJoiner = '\u200D';

    /// <summary>Writes control, line-breaking and invisible characters as escapes.</summary>
    public static string Escape(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i))
            {
                result.Append(text, i, 2);
                i++;
                continue;
            }

            if (IsInvisible(text[i])) result.Append(EscapeOf(text[i]));
            else result.Append(text[i]);
        }

        return result.ToString();
    }

    /// <summary>The character would not show, or would break the line. Callers skip whole surrogate pairs first.</summary>
    public static bool IsInvisible(char c) => char.GetUnicodeCategory(c) switch
    {
        UnicodeCategory.Control or UnicodeCategory.Surrogate => true,
        UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator => true,

        // The two joiners are part of Persian words and of emoji.
        UnicodeCategory.Format => c is not (ZeroWidthNonJoiner or ZeroWidthJoiner),
        _ => false,
    };

    public static string EscapeOf(char c) => c switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ => "\\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture),
    };

    public static string Shorten(ReadOnlySpan<char> text) =>
        text.Length <= MaxShown ? text.ToString() : $"{text[..MaxShown]}...";

    /// <summary>A value as a message names it. Numbers go bare, and a value with a password in it is withheld.</summary>
    public static string Value(ReadOnlySpan<char> text)
    {
        if (EmbeddedPasswords.AreIn(text)) return WithheldValue;
        var looksLikeNumber = text.Length > 0 && !text.ContainsAnyExcept("0123456789-.");
        return looksLikeNumber ? Shorten(text) : $"'{Shorten(text)}'";
    }

    /// <summary>Joins as a sentence does: <c>a, b or c</c>.</summary>
    public static string List(IReadOnlyList<string> items, string conjunction)
    {
        if (items.Count < 2) return string.Concat(items);
        var allButLast = string.Join(", ", items.SkipLast(1));
        return $"{allButLast} {conjunction} {items[^1]}";
    }

    /// <summary>How many cells of a terminal the text fills.</summary>
    public static int Width(string text) => text.EnumerateRunes().Sum(CellsOf);

    private static int CellsOf(Rune rune)
    {
        if (Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark) return 0;
        return rune.Value switch
        {
            >= 0x2E80 and <= 0xA4CF => 2, // Chinese, Japanese and Yi
            >= 0xAC00 and <= 0xD7A3 => 2, // Hangul
            >= 0xFF00 and <= 0xFF60 => 2, // Full-width forms
            >= 0x1F300 => 2, // Emoji, and the rarer ideographs
            _ => 1,
        };
    }
}
