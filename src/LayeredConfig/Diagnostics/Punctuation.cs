namespace LayeredConfig.Diagnostics;

/// <summary>The classes of characters that the readers share.</summary>
internal static class Punctuation
{
    public static bool IsQuote(char c) => c is '"' or '\'';

    /// <summary>It may start a comment after a value.</summary>
    public static bool IsCommentMarker(char c) => c is ';' or '#';

    /// <summary>It stands between the parts of a key.</summary>
    public static bool IsKeySeparator(char c) => c is '.' or ':';

    /// <summary>It may be part of a key that has no quotes.</summary>
    public static bool IsInName(char c) => char.IsLetterOrDigit(c) || "-_.".Contains(c);

    /// <summary>Whether the text starts and ends with these two characters.</summary>
    public static bool Encloses(ReadOnlySpan<char> text, char open, char close)
    {
        if (text.Length < 2) return false;
        return text[0] == open && text[^1] == close;
    }
}
