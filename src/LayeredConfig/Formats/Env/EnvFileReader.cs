using System.Text;
using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads a <c>.env</c> file into entries whose keys are variable names.</summary>
internal sealed class EnvFileReader
{
    private const char NoBreakSpace = '\u00A0';

    private readonly SourceText _source;
    private readonly string _text;
    private readonly Report _report;
    private readonly bool _expands;

    // The end of the line being read. A quoted value may move it to a later line.
    private int _lineEnd;
    private readonly HashSet<string> _namesAbove = [];

    private EnvFileReader(SourceText source, Report report, bool expands)
    {
        _expands = expands;
        _source = source;
        _text = source.Text;
        _report = report;
    }

    /// <summary>It is called <c>app.env</c>, <c>.env</c> or <c>.env.local</c>.</summary>
    public static bool IsEnvFile(string path) =>
        path.EndsWith(".env", StringComparison.OrdinalIgnoreCase) || Path.GetFileName(path).StartsWith(".env.", StringComparison.Ordinal);

    /// <param name="source">The file.</param>
    /// <param name="report">Where problems go.</param>
    /// <param name="expands">References will be replaced, so a <c>${</c> that is meant as text is given as <c>$${</c>.</param>
    public static List<Entry> Read(SourceText source, Report report, bool expands = false) => new EnvFileReader(source, report, expands).ReadLines();

    private static bool IsBlankOrComment(ReadOnlySpan<char> trimmed) => trimmed.IsEmpty || trimmed[0] == '#';

    private static ReadOnlySpan<char> WithoutExport(ReadOnlySpan<char> line)
    {
        const string Export = "export";
        if (!line.StartsWith(Export, StringComparison.OrdinalIgnoreCase)) return line;
        var rest = line[Export.Length..];
        if (rest.IsEmpty || !char.IsWhiteSpace(rest[0])) return line;

        // "export = 1" sets a variable of that name.
        rest = rest.TrimStart();
        return rest is ['=', ..] ? line : rest;
    }

    private static bool IsName(ReadOnlySpan<char> name)
    {
        foreach (var c in name)
        {
            if (!char.IsLetterOrDigit(c) && !"_-.:".Contains(c)) return false;
        }

        return name.Length > 0;
    }

    // For Compose, such a line passes on the process's variable, which is read in any case.
    private static bool IsBareName(ReadOnlySpan<char> line)
    {
        var comment = line.IndexOf(" #", StringComparison.Ordinal);
        var name = (comment < 0 ? line : line[..comment]).TrimEnd();
        return IsName(name) && !name.Contains(':');
    }

    private static bool IsShellCommand(ReadOnlySpan<char> line) =>
        line.StartsWith("set ", StringComparison.OrdinalIgnoreCase) || line.StartsWith("$env:", StringComparison.OrdinalIgnoreCase);

    private static EntryFlags MeaningOfUnquoted(ReadOnlySpan<char> value) => value switch
    {
        "!null" => EntryFlags.Null,
        _ when QuotedText.HasCurlyQuotes(value) => EntryFlags.AmbiguousQuote,
        _ => EntryFlags.None,
    };

    // A backslash before any other character stays, as it does in a shell.
    private static string? EscapedBy(char afterBackslash) => afterBackslash switch
    {
        '"' => "\"",
        '\\' => "\\",
        '$' => "$",
        'n' => "\n",
        'r' => "\r",
        't' => "\t",
        _ => null,
    };

    private List<Entry> ReadLines()
    {
        var entries = new List<Entry>();
        for (var start = 0; start < _text.Length; start = Lines.Next(_text, _lineEnd))
        {
            _lineEnd = Lines.End(_text, start);
            var line = WithoutExport(RestOfLine(start).TrimStart('\uFEFF').TrimStart());
            if (IsBlankOrComment(line) || IsBareName(line)) continue;
            if (ReadVariable(_lineEnd - line.Length) is not { } entry) continue;
            WarnOfComposesDollar(entry);
            entries.Add(entry);
        }

        return entries;
    }

    private ReadOnlySpan<char> RestOfLine(int from) => _text.AsSpan(from, _lineEnd - from);

    private Entry? ReadVariable(int start)
    {
        var line = RestOfLine(start);
        var (equals, colon) = (line.IndexOf('='), line.IndexOf(": "));
        if (colon > 0 && (equals < 0 || colon < equals) && IsName(line[..colon])) equals = colon;
        var name = equals < 0 ? [] : line[..equals].TrimEnd();
        if (!IsName(name)) return Fail(IsShellCommand(line) ? SyntaxFault.ShellCommand : SyntaxFault.BadVariable, start, line.Length);

        var value = line[(equals + 1)..].TrimStart();
        var valueStart = _lineEnd - value.Length;
        var isQuoted = value is ['"' or '\'', ..];
        return isQuoted ? ReadQuoted(start, name.Length, valueStart) : ReadUnquoted(start, name.Length, valueStart);
    }

    private Entry ReadUnquoted(int nameStart, int nameLength, int valueStart)
    {
        var end = valueStart;
        while (end < _lineEnd && !StartsComment(end)) end++;
        var value = _text.AsSpan(valueStart, end - valueStart).TrimEnd();
        var text = value.ToString().Replace(NoBreakSpace, ' ');
        if (_expands) text = text.Replace("\\${", "$${", StringComparison.Ordinal);
        return Entry.Create(
            _source, EntryKind.Value, nameStart, nameLength, valueStart, value.Length, MeaningOfUnquoted(value), text: value.SequenceEqual(text) ? null : text);
    }

    // As in a shell, a # starts a comment only after white space.
    private bool StartsComment(int at) => _text[at] == '#' && char.IsWhiteSpace(_text[at - 1]);

    // Single quotes are raw and double quotes have escapes. Either may span lines, and another may follow at once, as in 'it'\''s'.
    private Entry? ReadQuoted(int nameStart, int nameLength, int open)
    {
        var value = new QuotedValue();
        var end = open;
        while (_text.AsSpan(end) is ['"' or '\'', ..] or ['\\', '"' or '\'', ..])
        {
            if (ReadPiece(end, value) is { } next)
            {
                end = next;
                continue;
            }

            _lineEnd = _text.Length;
            _report.IsIncomplete = true;
            return Fail(SyntaxFault.UnclosedQuote, end, 1);
        }

        _lineEnd = Lines.End(_text, end - 1);
        if (!IsBlankOrComment(RestOfLine(end).TrimStart())) return Fail(SyntaxFault.TextAfterQuote, open, 1);

        var flags = EntryFlags.Quoted | (value.HasReference ? EntryFlags.None : EntryFlags.Literal);
        if (value.HasEscapedControl && QuotedText.IsPathWithEscapes(_text.AsSpan(open + 1, end - open - 1))) flags |= EntryFlags.AmbiguousEscape;
        var text = value.HasReference && _expands ? value.Template : value.Text;
        return Entry.Create(_source, EntryKind.Value, nameStart, nameLength, open, end - open, flags, text: text.ToString());
    }

    // Gives where the piece ends; null if it never does.
    private int? ReadPiece(int start, QuotedValue value)
    {
        if (_text[start] == '\\')
        {
            value.AddLiteral(_text.Substring(start + 1, 1));
            return start + 2;
        }

        var isRaw = _text[start] == '\'';
        var close = isRaw ? CloseOfRaw(start) : Escapes.FindClose(_text, start + 1, _text.Length);
        if (close < 0) return null;

        var inside = _text[(start + 1)..close].Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (isRaw) value.AddLiteral(inside.Replace("\\'", "'", StringComparison.Ordinal));
        else value.AddEscaped(inside);
        return close + 1;
    }

    // As in Compose, \' is an apostrophe. Where the value could end there, as in 'C:\dir\', it does.
    private int CloseOfRaw(int open)
    {
        var close = _text.IndexOf('\'', open + 1);
        var lineEnd = Lines.End(_text, Math.Max(close, open));
        while (close >= 0 && _text[close - 1] == '\\' && GoesOnInQuotes(_text.AsSpan((close + 1)..lineEnd))) close = _text.IndexOf('\'', close + 1);
        return close;
    }

    private static bool GoesOnInQuotes(ReadOnlySpan<char> restOfLine) => !IsBlankOrComment(restOfLine.TrimStart()) && restOfLine is not ['\\', '\'', ..] && restOfLine.Contains('\'');

    // Compose reads $NAME as that variable and $$ as one dollar, outside single quotes. Here both are text.
    private void WarnOfComposesDollar(Entry entry)
    {
        var mayDiffer = entry.RawValue is not ['\'', ..] && entry.RawValue.Contains('$');
        if (mayDiffer && Regex.Matches(entry.RawValue.ToString(), @"(?<!\\)\$(\$(?!\{)|\w+)").FirstOrDefault(found => found.Value == "$$" || _namesAbove.Contains(found.Value[1..])) is { } dollar)
            _report.Add(Problem.DollarKept(entry.Key.ToString(), isDoubled: dollar.Value == "$$"), entry.KeySpan);
        _namesAbove.Add(entry.Key.ToString());
    }

    private Entry? Fail(SyntaxFault fault, int start, int length)
    {
        _report.Add(Problem.Syntax(fault), SourceSpan.Unparsed(_source, start, length));
        return null;
    }

    /// <summary>A value in quotes, both as plain text and in the form whose references can be replaced.</summary>
    private sealed class QuotedValue
    {
        public StringBuilder Text { get; } = new();

        public StringBuilder Template { get; } = new();

        public bool HasReference { get; private set; }

        public bool HasEscapedControl { get; private set; }

        public void AddLiteral(string text)
        {
            Text.Append(text);
            Template.Append(text.Replace("${", "$${", StringComparison.Ordinal));
        }

        public void AddEscaped(string text)
        {
            for (var at = 0; at < text.Length; at++)
            {
                if (text[at] == '\\' && at + 1 < text.Length && EscapedBy(text[at + 1]) is { } escaped)
                {
                    at++;
                    HasEscapedControl |= char.IsControl(escaped[0]);
                    if (text.AsSpan(at).StartsWith("${")) Template.Append('$');
                    Text.Append(escaped);
                    Template.Append(escaped);
                    continue;
                }

                HasReference |= text.AsSpan(at).StartsWith("${");
                Text.Append(text[at]);
                Template.Append(text[at]);
            }
        }
    }
}
