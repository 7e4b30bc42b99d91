namespace LayeredConfig.Diagnostics;

/// <summary>Line boundaries, whichever of LF, CRLF and CR a text uses.</summary>
internal static class Lines
{
    public static int Start(string text, int offset) => text.AsSpan(0, offset).LastIndexOfAny('\n', '\r') + 1;

    public static int End(string text, int offset)
    {
        var length = text.AsSpan(offset).IndexOfAny('\n', '\r');
        return length < 0 ? text.Length : offset + length;
    }

    public static bool HasBreak(string text) => End(text, 0) < text.Length;

    /// <summary>Whatever follows the text starts a line.</summary>
    public static bool EndsLine(string text) => text.Length == 0 || "\n\r".Contains(text[^1]);

    /// <summary>The start of the line after the one that ends at <paramref name="end"/>.</summary>
    public static int Next(string text, int end)
    {
        if (end >= text.Length) return text.Length;
        var isCrLf = text.AsSpan(end).StartsWith("\r\n");
        return isCrLf ? end + 2 : end + 1;
    }
}
