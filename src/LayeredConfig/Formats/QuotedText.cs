using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>What the formats share about text in quotes.</summary>
internal static class QuotedText
{
    /// <param name="written">A document's text, with its quotes and escapes.</param>
    /// <param name="isDecoded">Its value is not simply what stands between the quotes.</param>
    public static EntryFlags MeaningOf(ReadOnlySpan<char> written, bool isDecoded)
    {
        var flags = EntryFlags.Quoted;
        if (!isDecoded) return flags;

        // A ${ that appears only after decoding was escaped on purpose, and is not a reference.
        if (!written.Contains("${", StringComparison.Ordinal)) flags |= EntryFlags.Literal;
        if (written.StartsWith('"') && IsPathWithEscapes(written[1..])) flags |= EntryFlags.AmbiguousEscape;
        return flags;
    }

    /// <summary>A text as a JSON string. In one that looks like a path, a real tab is written so that it gets no warning.</summary>
    public static string ToJson(string text)
    {
        var inside = Escapes.Encode(text);
        if (IsPathWithEscapes(inside)) inside = Escapes.Encode(text, controlsAsNumbers: true);
        return $"\"{inside}\"";
    }

    /// <summary>A word processor has changed its quotes.</summary>
    public static bool HasCurlyQuotes(ReadOnlySpan<char> text) => text switch
    {
        ['“' or '„', .., '”' or '“'] => true,
        ['‘', .., '’'] => true,
        _ => false,
    };

    /// <summary>In <c>"C:\temp\new"</c> the author meant no tab and no line break.</summary>
    public static bool IsPathWithEscapes(ReadOnlySpan<char> text)
    {
        // A path may also be a value in a connection string, or an argument.
        foreach (var part in text.SplitAny(text.StartsWith('-') ? "=; " : "=;"))
        {
            if (StartsAsWindowsPath(text[part]) && HasLetterEscape(text[part])) return true;
        }

        return (StartsAsWindowsPath(text) && HasLetterEscape(text)) || HasRareEscapeInWord(text);
    }

    // A tab or a line break before a word is common. A carriage return, as in "bin\release", or a backspace is not.
    private static bool HasRareEscapeInWord(ReadOnlySpan<char> text) => HasEscape(text, rest => rest is [var letter, var next, ..] && "abefrv".Contains(letter) && char.IsAsciiLetter(next));

    private static bool HasLetterEscape(ReadOnlySpan<char> text) => HasEscape(text, rest => char.IsAsciiLetter(rest[0]) && !"uUx".Contains(rest[0]));

    // The condition gets all that follows a backslash.
    private static bool HasEscape(ReadOnlySpan<char> text, Func<ReadOnlySpan<char>, bool> condition)
    {
        for (var at = 0; at < text.Length - 1; at++)
        {
            if (text[at] != '\\') continue;
            at++;
            if (condition(text[at..])) return true;
        }

        return false;
    }

    // C:\, .\, ..\, ~\, %APPDATA%\ or \\server.
    private static bool StartsAsWindowsPath(ReadOnlySpan<char> text)
    {
        var backslash = text.IndexOf('\\');
        if (backslash < 0) return false;
        return text[..backslash] switch
        {
            [var drive, ':'] => char.IsAsciiLetter(drive),
            "." or ".." or "~" => true,
            ['%', .., '%'] => true,
            [] => text.StartsWith(@"\\"),
            _ => false,
        };
    }
}
