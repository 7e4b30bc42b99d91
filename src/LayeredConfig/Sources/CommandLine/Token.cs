using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>One argument. Those from a response file, or from inside a value, know where in that text they are.</summary>
internal sealed record Token(string Text, SourceText? Source = null, int Start = 0, int Length = 0)
{
    /// <summary>It names an option, rather than being a value such as <c>-5</c>, <c>-.5</c>, <c>-inf</c> or <c>-</c>.</summary>
    public bool IsFlag => Text is ['-', _, ..] && !IsNegativeNumber();

    public bool LooksLikeResponseFile => Text is ['@', _, ..];

    /// <summary>The text up to the first <c>=</c>, or all of it.</summary>
    public string BeforeEquals => Text.Split('=')[0];

    /// <summary>Splits at white space. Quotes group, a backslash is literal, and in a file <c>#</c> starts a comment.</summary>
    /// <param name="source">The text to split.</param>
    /// <param name="unclosedAt">Where a quote was left open, or -1.</param>
    public static List<Token> Split(SourceText source, out int unclosedAt)
    {
        var text = source.Text;
        var tokens = new List<Token>();
        unclosedAt = -1;
        var at = 0;
        while (at < text.Length)
        {
            if (char.IsWhiteSpace(text[at]))
            {
                at++;
            }
            else if (source.HasLines && text[at] == '#')
            {
                at = Lines.End(text, at);
            }
            else
            {
                if (ReadWord(source, at, out unclosedAt) is not { } token) break;
                tokens.Add(token);
                at += token.Length;
            }
        }

        return tokens;
    }

    /// <summary>
    /// The first <paramref name="length"/> characters, with the rest of the line masked: what follows a bad flag may be a secret.
    /// </summary>
    public SourceSpan SpanOf(int length, int order)
    {
        if (Source is null)
        {
            var showsFlag = IsFlag && length > 0;
            var name = showsFlag ? Text[..length] : "command line";
            return SourceSpan.Whole(new SourceText(name, "", SourceKind.Argument) { Order = order });
        }

        return new SourceSpan(Source, Start, Math.Min(length, Length))
        {
            SettingBounds = (Start, Start + Length),
            SecretFrom = length < Length ? Start + length : null,
        };
    }

    // Null if a quote is left open.
    private static Token? ReadWord(SourceText source, int start, out int unclosedAt)
    {
        var text = source.Text;
        var word = new StringBuilder();
        var at = start;
        while (at < text.Length && !char.IsWhiteSpace(text[at]))
        {
            if (!OpensQuote(text, at, start))
            {
                word.Append(text[at]);
                at++;
                continue;
            }

            var close = text.IndexOf(text[at], at + 1);
            if (close < 0)
            {
                unclosedAt = at;
                return null;
            }

            word.Append(text, at + 1, close - at - 1);
            at = close + 1;
        }

        unclosedAt = -1;
        return new Token(word.ToString(), source, start, at - start);
    }

    // A single quote opens only at the start of a word or of its value, so that O'Brien needs no escape.
    private static bool OpensQuote(string text, int at, int wordStart) => text[at] switch
    {
        '"' => true,
        '\'' => at == wordStart || text[at - 1] == '=',
        _ => false,
    };

    private bool IsNegativeNumber() => char.IsAsciiDigit(Text[1]) || Text[1] == '.' || FloatText.TryReadSpecial(Text, out _);
}
