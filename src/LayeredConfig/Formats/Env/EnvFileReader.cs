using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads a <c>.env</c> file into entries whose keys are variable names.</summary>
internal static class EnvFileReader
{
    public static List<Entry> Read(SourceText source, Report report)
    {
        var text = source.Text;
        var entries = new List<Entry>();
        for (var at = 0; at < text.Length;)
        {
            var end = Lines.End(text, at);
            var line = text.AsSpan(at, end - at).TrimStart('\uFEFF').TrimStart();
            if (line.StartsWith("export", StringComparison.OrdinalIgnoreCase) && line.Length > 6
                && char.IsWhiteSpace(line[6]) && line[6..].TrimStart() is not ['=', ..])
                line = line[6..].TrimStart();
            if (line is not ([] or ['#', ..]) && ReadVariable(source, end - line.Length, ref end, report) is { } entry) entries.Add(entry);
            at = Lines.Next(text, end);
        }

        return entries;
    }

    private static Entry? ReadVariable(SourceText source, int start, ref int end, Report report)
    {
        var text = source.Text;
        var equals = text.IndexOf('=', start, end - start);
        var name = equals < 0 ? [] : text.AsSpan(start, equals - start).TrimEnd();
        if (!IsName(name)) return Fail(SyntaxFault.BadVariable, source, start, end - start, report);
        var value = text.AsSpan(equals + 1, end - equals - 1).TrimStart();
        var valueStart = end - value.Length;
        if (value is not ['"' or '\'', ..])
        {
            // As in a shell, a # starts a comment only after white space.
            var length = 0;
            while (length < value.Length && !(value[length] == '#' && char.IsWhiteSpace(text[valueStart + length - 1]))) length++;
            value = value[..length].TrimEnd();
            var meaning = value is "!null" ? Meaning.Null : value is ['“', .., '”'] ? Meaning.AmbiguousQuote : Meaning.None;
            var spaced = value.Contains('\u00A0') ? value.ToString().Replace('\u00A0', ' ') : null;
            return Entry.Create(source, EntryKind.Value, start, name.Length, valueStart, value.Length, meaning, null, spaced);
        }

        var isRaw = value[0] == '\'';
        var close = isRaw ? text.IndexOf('\'', valueStart + 1) : Escapes.FindClose(text, valueStart + 1, text.Length);
        end = close < 0 ? text.Length : Lines.End(text, close);
        if (close < 0) return Fail(SyntaxFault.UnclosedQuote, source, valueStart, 1, report);
        if (text.AsSpan(close + 1, end - close - 1).TrimStart() is not ([] or ['#', ..]))
            return Fail(SyntaxFault.TextAfterQuote, source, valueStart, 1, report);
        var inside = text[(valueStart + 1)..close].Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        return Entry.Create(source, EntryKind.Value, start, name.Length, valueStart, close + 1 - valueStart,
            Meaning.Quoted | (isRaw ? Meaning.Literal : 0), null, isRaw ? inside : Unescape(inside));
    }

    private static bool IsName(ReadOnlySpan<char> name)
    {
        foreach (var c in name)
        {
            if (!char.IsLetterOrDigit(c) && c is not ('_' or '-' or '.' or ':')) return false;
        }

        return name.Length > 0;
    }

    // A backslash before any other character stays, as it does in a shell.
    private static string Unescape(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            var known = text[i] == '\\' && i + 1 < text.Length ? "\"\\nrt$".IndexOf(text[i + 1], StringComparison.Ordinal) : -1;
            result.Append(known < 0 ? text[i] : "\"\\\n\r\t$"[known]);
            if (known >= 0) i++;
        }

        return result.ToString();
    }

    private static Entry? Fail(SyntaxFault fault, SourceText source, int start, int length, Report report)
    {
        report.Add(Problem.Syntax(fault), SourceSpan.Unparsed(source, start, length));
        report.IsIncomplete |= fault == SyntaxFault.UnclosedQuote;
        return null;
    }
}
