using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>One argument. Those from a response file, or from inside a value, know their place in it.</summary>
internal sealed record Token(string Text, SourceText? Source = null, int Start = 0, int Length = 0)
{
    /// <summary>It names an option, rather than being a value such as <c>-5</c>, <c>-.5</c>, <c>-inf</c> or <c>-</c>.</summary>
    public bool IsFlag => Text is ['-', var second, ..] && !char.IsAsciiDigit(second) && second != '.' && !FloatText.TryReadSpecial(Text, out _);

    /// <summary>Splits at white space. Quotes group, a backslash is literal, and in a file <c>#</c> starts a comment.</summary>
    /// <param name="source">The text to split.</param>
    /// <param name="unclosedAt">Where a quote was left open, or -1.</param>
    public static List<Token> Split(SourceText source, out int unclosedAt)
    {
        var text = source.Text;
        var tokens = new List<Token>();
        unclosedAt = -1;
        for (var at = 0; at < text.Length; at++)
        {
            if (source.HasLines && text[at] == '#') at = Lines.End(text, at);
            if (at == text.Length || char.IsWhiteSpace(text[at])) continue;
            var (start, word) = (at, new StringBuilder());
            for (; at < text.Length && !char.IsWhiteSpace(text[at]); at++)
            {
                var opens = text[at] == '"' || (text[at] == '\'' && (at == start || text[at - 1] == '='));
                var close = opens ? text.IndexOf(text[at], at + 1) : at;
                if (close < 0)
                {
                    unclosedAt = at;
                    return tokens;
                }

                if (opens) word.Append(text, at + 1, close - at - 1);
                else word.Append(text[at]);
                at = close;
            }

            tokens.Add(new Token(word.ToString(), source, start, at - start));
        }

        return tokens;
    }

    /// <summary>The first <paramref name="length"/> characters, with the rest of the line masked: what follows a bad flag may be a secret.</summary>
    public SourceSpan SpanOf(int length, int order) => Source is null
        ? SourceSpan.Whole(new SourceText(IsFlag && length > 0 ? Text[..length] : "command line", "", SourceRole.Argument) { Order = order })
        : new SourceSpan(Source, Start, Math.Min(length, Length)) { Own = (Start, Start + Length), SecretFrom = length < Length ? Start + length : null };
}
