using System.Globalization;
using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>Makes users' text safe to print in a terminal or a log.</summary>
internal static class Display
{
    private const int MaxShown = 100;

    /// <summary>Writes control, line-breaking and invisible characters as escapes.</summary>
    public static string Escape(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i)) result.Append(text[i]).Append(text[++i]);
            else if (IsInvisible(text[i])) result.Append(EscapeOf(text[i]));
            else result.Append(text[i]);
        }

        return result.ToString();
    }

    /// <summary>The two joiners are not counted: they are part of Persian words and of emoji.</summary>
    public static bool IsInvisible(char c) => c is not ('\u200C' or '\u200D') && char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.Surrogate
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    public static string EscapeOf(char c) => c switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ => "\\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture),
    };

    public static string Shorten(ReadOnlySpan<char> text) => text.Length <= MaxShown ? text.ToString() : $"{text[..MaxShown]}...";

    /// <summary>A value as a message names it. Numbers go bare, and secrets are withheld.</summary>
    public static string Value(ReadOnlySpan<char> text, bool secret)
    {
        if (secret || Secrets.HoldsPassword(text)) return "the value (withheld)";
        return text.Length > 0 && !text.ContainsAnyExcept("0123456789-.") ? Shorten(text) : $"'{Shorten(text)}'";
    }

    /// <summary>Joins as a sentence does: <c>a, b or c</c>.</summary>
    public static string List(IReadOnlyList<string> items, string conjunction) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.Take(items.Count - 1))} {conjunction} {items[^1]}";

    /// <summary>Terminal cells: none for a combining mark, two for East Asian and emoji characters.</summary>
    public static int Width(string text)
    {
        var width = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if (Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark) continue;
            width += rune.Value is (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) or (>= 0xFF00 and <= 0xFF60) or >= 0x1F300 ? 2 : 1;
        }

        return width;
    }
}
