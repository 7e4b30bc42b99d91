namespace LayeredConfig.Values;

/// <summary>The <c>+</c> or <c>-</c> that may start a number, a size or a duration.</summary>
internal static class Sign
{
    public static bool IsNegative(ReadOnlySpan<char> text) => text is ['-', ..];

    /// <summary>The text after its sign, or all of it if there is none.</summary>
    public static ReadOnlySpan<char> Skip(ReadOnlySpan<char> text) => text is ['+' or '-', ..] ? text[1..] : text;
}
