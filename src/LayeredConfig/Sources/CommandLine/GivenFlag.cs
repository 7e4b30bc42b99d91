using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>A flag as it was typed.</summary>
/// <param name="Token">The whole argument.</param>
/// <param name="Flag">The flag with its dashes, and without its value.</param>
/// <param name="ValueAt">Where an attached value starts in the argument.</param>
internal sealed record GivenFlag(Token Token, string Flag, int ValueAt = GivenFlag.NoValue)
{
    private const int NoValue = -1;

    public bool HasAttachedValue => ValueAt != NoValue;

    public string? AttachedValue => HasAttachedValue ? Token.Text[ValueAt..] : null;

    /// <summary><c>--name</c> or <c>--name=value</c>. A quoted part of the name may hold an <c>=</c>.</summary>
    public static GivenFlag Long(Token token) => SplitAt(token, FindUnquotedEquals(token.Text));

    /// <summary><c>-word</c> or <c>-word=value</c>, taken as one flag rather than as a group of letters.</summary>
    public static GivenFlag WholeWord(Token token) => SplitAt(token, token.Text.IndexOf('='));

    public SourceSpan FlagSpan(int order) => Token.SpanOf(Flag.Length, order);

    private static GivenFlag SplitAt(Token token, int equals)
    {
        if (equals < 0) return new GivenFlag(token, token.Text);
        return new GivenFlag(token, token.Text[..equals], equals + 1);
    }

    private static int FindUnquotedEquals(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == '=') return at;
            if (text[at] != '"') continue;

            var close = FindClosingQuote(text, at);
            if (close >= 0) at = close;
        }

        return -1;
    }

    private static int FindClosingQuote(string text, int open)
    {
        var hasEscapes = open > 0 && text[open - 1] == 'e';
        return hasEscapes ? Escapes.FindClose(text, open + 1, text.Length) : text.IndexOf('"', open + 1);
    }
}

/// <summary>A flag as it was typed, and the setting that it was found to name.</summary>
internal sealed record ResolvedFlag(string Flag, FlagTarget Target)
{
    public bool HasAttachedValue { get; init; }
}
