using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>
/// Finds where JSON's tokens end. It stands in for <c>Utf8JsonReader</c>, whose string search is compiled at each start and took an
/// eighth of it. <c>JsonSyntaxTests</c> holds that the two accept the same texts.
/// </summary>
internal sealed class JsonTokens(string text, int start = 0)
{
    /// <summary>The next character to read or, after a fault, the one to blame.</summary>
    public int Position { get; private set; } = start;

    public SyntaxFault Fault { get; private set; }

    public bool IsAtEnd => Position >= text.Length;

    /// <summary>NUL at the end, which is never valid outside a comment.</summary>
    public char Current => IsAtEnd ? '\0' : text[Position];

    private ReadOnlySpan<char> Rest => text.AsSpan(Position);

    /// <summary>Passes white space and comments. False for a comment that is never closed.</summary>
    public bool SkipSpace()
    {
        while (true)
        {
            while (IsSpace(Current)) Position++;
            if (Current != '/') return true;
            if (!SkipComment()) return false;
        }
    }

    public bool Take(char punctuation)
    {
        if (Current != punctuation) return false;
        Position++;
        return true;
    }

    public bool TakeString()
    {
        if (!Take('"')) return FailAsUnquoted();
        while (!Take('"'))
        {
            if (Current < ' ') return Fail(SyntaxFault.JsonLineBreak);
            if (Current != '\\') Position++;
            else if (!TakeEscape()) return Fail(SyntaxFault.BadEscape);
        }

        return true;
    }

    /// <summary>A number, <c>true</c>, <c>false</c> or <c>null</c>.</summary>
    public bool TakeLiteral()
    {
        if (Current == '-' || char.IsAsciiDigit(Current)) return TakeNumber();
        var wordStart = Position;
        while (char.IsLetterOrDigit(Current)) Position++;
        var word = text.AsSpan(wordStart, Position - wordStart);
        if (word is "true" or "false" or "null") return true;
        Position = wordStart;
        return word.ToString().ToLowerInvariant() is "true" or "false" or "null" or "none" ? Fail(SyntaxFault.JsonWord) : FailAsUnquoted();
    }

    /// <summary>Fails where a comma, a colon or a closing bracket should be.</summary>
    public bool FailAsUnseparated()
    {
        if (IsOtherQuote(Current)) return Fail(SyntaxFault.JsonQuote);
        var startsKeyOrValue = char.IsLetterOrDigit(Current) || "\"{[".Contains(Current);
        return Fail(startsKeyOrValue ? SyntaxFault.JsonComma : SyntaxFault.JsonCharacter);
    }

    // Editors leave no-break spaces and stray byte order marks between tokens, where they can mean nothing else.
    private static bool IsSpace(char c)
    {
        if (char.IsAscii(c)) return " \n\r\t".Contains(c);
        return char.IsWhiteSpace(c) || c == '\uFEFF';
    }

    private static bool IsOtherQuote(char c) => "'“”".Contains(c);

    private bool SkipComment()
    {
        if (Rest.StartsWith("//"))
        {
            Position = Lines.End(text, Position);
            return true;
        }

        if (!Rest.StartsWith("/*")) return Fail(SyntaxFault.JsonCharacter);
        var close = text.IndexOf("*/", Position + "/*".Length, StringComparison.Ordinal);
        Position = close < 0 ? text.Length : close + "*/".Length;
        return close >= 0 || Fail(SyntaxFault.JsonEnd);
    }

    private bool TakeEscape()
    {
        var isValid = Escapes.TryReadEscape(Rest, out _, out var length);
        if (isValid) Position += length;
        return isValid;
    }

    private bool TakeNumber()
    {
        Take('-');
        if (!Take('0') && !TakeDigits()) return false;
        if (Take('.') && !TakeDigits()) return false;
        if (!Take('e') && !Take('E')) return true;
        if (!Take('+')) Take('-');
        return TakeDigits();
    }

    private bool TakeDigits()
    {
        if (!char.IsAsciiDigit(Current)) return Fail(SyntaxFault.JsonCharacter);
        while (char.IsAsciiDigit(Current)) Position++;
        return true;
    }

    private bool FailAsUnquoted()
    {
        var isText = char.IsLetterOrDigit(Current) || IsOtherQuote(Current);
        return Fail(isText ? SyntaxFault.JsonQuote : SyntaxFault.JsonCharacter);
    }

    private bool Fail(SyntaxFault fault)
    {
        Fault = IsAtEnd ? SyntaxFault.JsonEnd : fault;
        if (IsAtEnd) Position = text.AsSpan().TrimEnd().Length;
        return false;
    }
}
