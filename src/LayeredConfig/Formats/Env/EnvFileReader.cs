using System.Text;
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

    // The end of the line being read. A quoted value may move it to a later line.
    private int _lineEnd;

    private EnvFileReader(SourceText source, Report report)
    {
        _source = source;
        _text = source.Text;
        _report = report;
    }

    /// <summary>It is called <c>app.env</c>, <c>.env</c> or <c>.env.local</c>.</summary>
    public static bool IsEnvFile(string path) =>
        path.EndsWith(".env", StringComparison.OrdinalIgnoreCase) || Path.GetFileName(path).StartsWith(".env.", StringComparison.Ordinal);

    public static List<Entry> Read(SourceText source, Report report) => new EnvFileReader(source, report).ReadLines();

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

    private static bool IsShellCommand(ReadOnlySpan<char> line) =>
        line.StartsWith("set ", StringComparison.OrdinalIgnoreCase) || line.StartsWith("$env:", StringComparison.OrdinalIgnoreCase);

    private static Meaning MeaningOfUnquoted(ReadOnlySpan<char> value) => value switch
    {
        "!null" => Meaning.Null,
        _ when QuotedText.HasCurlyQuotes(value) => Meaning.AmbiguousQuote,
        _ => Meaning.None,
    };

    private static string Unescape(string text)
    {
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            var mayBeEscape = text[i] == '\\' && i + 1 < text.Length;
            if (mayBeEscape && EscapedBy(text[i + 1]) is { } escaped)
            {
                result.Append(escaped);
                i++;
            }
            else
            {
                result.Append(text[i]);
            }
        }

        return result.ToString();
    }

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
            if (IsBlankOrComment(line)) continue;
            if (ReadVariable(_lineEnd - line.Length) is { } entry) entries.Add(entry);
        }

        return entries;
    }

    private ReadOnlySpan<char> RestOfLine(int from) => _text.AsSpan(from, _lineEnd - from);

    private Entry? ReadVariable(int start)
    {
        var line = RestOfLine(start);
        var equals = line.IndexOf('=');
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
        var respaced = value.Contains(NoBreakSpace) ? value.ToString().Replace(NoBreakSpace, ' ') : null;
        return Entry.Create(
            _source, EntryKind.Value, nameStart, nameLength, valueStart, value.Length, MeaningOfUnquoted(value), text: respaced);
    }

    // As in a shell, a # starts a comment only after white space.
    private bool StartsComment(int at) => _text[at] == '#' && char.IsWhiteSpace(_text[at - 1]);

    // Single quotes are raw and double quotes have escapes. Either may span lines.
    private Entry? ReadQuoted(int nameStart, int nameLength, int open)
    {
        var isRaw = _text[open] == '\'';
        var close = isRaw ? _text.IndexOf('\'', open + 1) : Escapes.FindClose(_text, open + 1, _text.Length);
        if (close < 0)
        {
            _lineEnd = _text.Length;
            _report.IsIncomplete = true;
            return Fail(SyntaxFault.UnclosedQuote, open, 1);
        }

        _lineEnd = Lines.End(_text, close);
        if (!IsBlankOrComment(RestOfLine(close + 1).TrimStart())) return Fail(SyntaxFault.TextAfterQuote, open, 1);

        var inside = _text[(open + 1)..close].Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var meaning = isRaw ? Meaning.Quoted | Meaning.Literal : Meaning.Quoted;
        var value = isRaw ? inside : Unescape(inside);
        return Entry.Create(_source, EntryKind.Value, nameStart, nameLength, open, close + 1 - open, meaning, text: value);
    }

    private Entry? Fail(SyntaxFault fault, int start, int length)
    {
        _report.Add(Problem.Syntax(fault), SourceSpan.Unparsed(_source, start, length));
        return null;
    }
}
