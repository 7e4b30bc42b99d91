using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Reads JSON, with comments and trailing commas, into entries that know where in the text they are.</summary>
internal sealed class JsonReader(SourceText source, List<Entry> entries)
{
    private const int QuotesLength = 2;

    private readonly JsonTokens _tokens = new(source.Text);
    private int _depth;

    public static Layer Read(SourceText source, Report report)
    {
        if (source.Text.AsSpan().IsWhiteSpace()) report.Add(Problem.EmptyJson(), SourceSpan.Whole(source));
        var entries = new List<Entry>();
        var problem = Read(source, entries, out var failedAt);
        if (problem is not null) ReportFailure(problem, source, failedAt, report);
        if (entries.Count == 0) return new Layer(LayerRules.Document, []);

        var root = entries[0];
        if (root.Kind != EntryKind.BeginObject)
        {
            if (problem is null) ReportFailure(Problem.Syntax(SyntaxFault.JsonRoot), source, root.ValueStart, report);
            return new Layer(LayerRules.Document, []);
        }

        // The root's braces say nothing. After a problem, only the opening one is known to be there.
        var braces = problem is null ? 2 : 1;
        return new Layer(LayerRules.Document, entries.GetRange(1, entries.Count - braces));
    }

    /// <summary>Null for well-formed JSON; else the problem, with the entries that came before it.</summary>
    public static Problem? Read(SourceText source, List<Entry> entries, out int failedAt)
    {
        var reader = new JsonReader(source, entries);
        var isWellFormed = reader.ReadDocument();
        failedAt = reader._tokens.Position;
        if (isWellFormed) return null;
        return reader._depth > Limits.Depth ? Problem.TooDeep() : Problem.Syntax(reader._tokens.Fault);
    }

    private static void ReportFailure(Problem problem, SourceText source, int at, Report report)
    {
        report.Add(problem, SourceSpan.Unparsed(source, at, 1));
        report.IsIncomplete = true;
    }

    // Null if there is nothing to decode, so that the entry can point into the source's text.
    private static string? Unescape(ReadOnlySpan<char> raw) => raw.Contains('\\') ? Escapes.Decode(raw, out _) : null;

    private bool ReadDocument()
    {
        if (!_tokens.SkipSpace()) return false;
        if (_tokens.IsAtEnd) return true;
        if (!ReadElement() || !_tokens.SkipSpace()) return false;
        return _tokens.IsAtEnd || _tokens.FailAsUnseparated();
    }

    private bool ReadElement() => ReadValue(new Key(_tokens.Position, Length: 0));

    private bool ReadProperty()
    {
        var start = _tokens.Position;
        if (!_tokens.TakeString()) return false;
        var key = new Key(start, _tokens.Position - start);
        if (!_tokens.SkipSpace()) return false;
        if (!_tokens.Take(':')) return _tokens.FailAsUnseparated();
        return _tokens.SkipSpace() && ReadValue(key);
    }

    private bool ReadValue(Key key) => _tokens.Current switch
    {
        '{' => ReadContainer(key, EntryKind.BeginObject, close: '}'),
        '[' => ReadContainer(key, EntryKind.BeginArray, close: ']'),
        '"' => ReadString(key),
        _ => ReadLiteral(key),
    };

    private bool ReadContainer(Key key, EntryKind kind, char close)
    {
        _depth++;
        if (_depth > Limits.Depth) return false;
        AddBracket(key, kind);
        if (!ReadItems(kind, close)) return false;
        AddBracket(new Key(_tokens.Position, Length: 0), EntryKind.End);
        _depth--;
        return true;
    }

    // Stops at the closing bracket.
    private bool ReadItems(EntryKind container, char close)
    {
        while (_tokens.SkipSpace())
        {
            if (_tokens.Current == close) return true;
            var isRead = container == EntryKind.BeginObject ? ReadProperty() : ReadElement();
            if (!isRead || !_tokens.SkipSpace()) return false;
            if (!_tokens.Take(',')) return _tokens.Current == close || _tokens.FailAsUnseparated();
        }

        return false;
    }

    private bool ReadString(Key key)
    {
        var start = _tokens.Position;
        if (!_tokens.TakeString()) return false;
        var written = source.Text.AsSpan(start, _tokens.Position - start);
        var text = Unescape(written[1..^1]);
        Add(key, EntryKind.Value, start, QuotedText.MeaningOf(written, isDecoded: text is not null), text);
        return true;
    }

    private bool ReadLiteral(Key key)
    {
        var start = _tokens.Position;
        var flags = _tokens.Current == 'n' ? EntryFlags.Null : EntryFlags.None;
        if (!_tokens.TakeLiteral()) return false;
        Add(key, EntryKind.Value, start, flags, text: null);
        return true;
    }

    private void AddBracket(Key key, EntryKind kind)
    {
        var start = _tokens.Position;
        _tokens.Take(_tokens.Current);
        Add(key, kind, start, EntryFlags.None, text: null);
    }

    // The value runs from its start to the token that was just taken.
    private void Add(Key key, EntryKind kind, int start, EntryFlags flags, string? text)
    {
        var isElement = key.Length == 0;
        var name = isElement ? null : Unescape(source.Text.AsSpan(key.Start + 1, key.Length - QuotesLength));
        flags |= EntryFlags.Structured | (isElement ? EntryFlags.ArrayElement : EntryFlags.QuotedKey);
        entries.Add(Entry.Create(source, kind, key.Start, key.Length, start, _tokens.Position - start, flags, name, text));
    }

    /// <summary>Where a property's name is, with its quotes. An element's is empty, and stands at its value.</summary>
    private readonly record struct Key(int Start, int Length);
}
