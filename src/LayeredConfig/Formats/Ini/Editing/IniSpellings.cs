using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>The ways to write a value in a dialect that are worth trying. The editor takes the first that reads back.</summary>
internal static class IniSpellings
{
    /// <param name="value">The text to write.</param>
    /// <param name="dialect">The file's.</param>
    /// <param name="wasQuoted">The old value had quotes, which the new one keeps.</param>
    /// <param name="newLine">A line break, and the indentation of the key.</param>
    public static string[] Of(string value, IniDialect dialect, bool wasQuoted, string newLine)
    {
        if (dialect.Quotes == IniQuotes.Standard) return [IniText.Value(value, wasQuoted), AsciiEscaped(value)];
        if (!FitsOnOneLine(value)) return OnSeveralLines(value, dialect, newLine);

        var quoted = dialect.Quotes switch
        {
            IniQuotes.Git => GitValues.Quote(value),
            IniQuotes.Outer => $"\"{value}\"",
            _ => null,
        };
        if (quoted is null) return [value];

        // Git reads a tab outside quotes as a space.
        var hasOddSpace = dialect.IsGit && value.Any(c => c != ' ' && char.IsWhiteSpace(c));
        return wasQuoted || hasOddSpace ? [quoted] : [value, quoted];
    }

    private static string[] OnSeveralLines(string value, IniDialect dialect, string newLine)
    {
        if (dialect.IsGit) return [GitValues.Quote(value)];
        if (dialect.Continuation != IniContinuation.Indentation) return [];
        return [value.Replace("\n", newLine + "    ", StringComparison.Ordinal)];
    }

    private static string AsciiEscaped(string value)
    {
        var characters = Escapes.Encode(value).Select(c => char.IsAscii(c) ? c.ToString() : Display.EscapeOf(c));
        return $"e\"{string.Concat(characters)}\"";
    }

    private static bool FitsOnOneLine(string value)
    {
        if (value.AsSpan().ContainsAny('\n', '\r')) return false;

        // Half of a surrogate pair does not survive encoding.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(value)) == value;
    }
}
