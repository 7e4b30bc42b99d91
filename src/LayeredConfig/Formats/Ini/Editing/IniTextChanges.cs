using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Collects changes to the statements of an INI text, and makes them all in one pass. New lines are given with LF.</summary>
internal sealed class IniTextChanges
{
    private readonly IniOutline _outline;
    private readonly List<IniStatement> _statements;
    private readonly List<int> _offsets = [];
    private readonly Dictionary<IniStatement, string> _values = [];
    private readonly Dictionary<IniStatement, string> _names = [];
    private readonly Dictionary<IniStatement, string> _texts = [];
    private readonly HashSet<IniStatement> _removed = [];
    private readonly HashSet<IniStatement> _rewritten = [];
    private readonly Dictionary<IniStatement, List<string>> _keysAfter = [];
    private readonly Dictionary<IniStatement, List<string>> _sectionsAfter = [];

    public IniTextChanges(IniOutline outline)
    {
        _outline = outline;
        _statements = [.. outline.Statements().Skip(1)];
        var offset = outline.Blocks[0].Header.Text.Length;
        foreach (var statement in _statements)
        {
            _offsets.Add(offset);
            offset += statement.Text.Length;
        }
    }

    /// <summary>The statement that an entry of the whole text was read from.</summary>
    public IniStatement StatementAt(Entry entry) => _statements[IndexOf(entry)];

    public bool IsWholeStatement(Entry entry)
    {
        var index = IndexOf(entry);
        var line = _statements[index].Line.Shifted(_offsets[index]);
        return (line.KeyStart, line.ValueStart, line.ValueLength) == (entry.KeyStart, entry.ValueStart, entry.ValueLength);
    }

    public void Replace(IniStatement key, string value) => _values[key] = value;

    /// <summary>Gives a key or a header another name.</summary>
    public void Rename(IniStatement statement, string name) => _names[statement] = name;

    /// <summary>A header takes its keys along, which would otherwise join the section above.</summary>
    public void Remove(IniStatement statement)
    {
        if (_removed.Add(statement) && statement.Block.Header == statement) _removed.UnionWith(_outline.Backwards(statement.Block).Where(line => line.IsKey));
    }

    /// <summary>What a removed statement says is written again elsewhere, so the comment after it stays, on a line of its own.</summary>
    public void KeepComment(IniStatement statement) => _rewritten.Add(statement);

    /// <summary>Puts some statements, with their comments, where others are. Both lists are in the order of the text.</summary>
    public void Move(List<IniStatement> moved, List<IniStatement> to)
    {
        var text = string.Concat(moved.Select(WithComments));
        var gap = WithComments(to[^1]);
        gap = gap[Lines.Next(gap, Lines.End(gap, gap.TrimEnd().Length))..];
        foreach (var statement in to) _texts[statement] = "";
        _texts[to[0]] = text[..Lines.End(text, text.TrimEnd().Length)] + _outline.LineBreak + gap;
    }

    /// <summary>A statement with the comment right above it, and with what follows it up to the next one's comment.</summary>
    public static string WithComments(IniStatement statement) =>
        statement.Previous!.Text[StartOfNextComment(statement.Previous)..] + statement.Text[..StartOfNextComment(statement)];

    public void RemoveIfEmptied(IniBlock block)
    {
        var hasKeysLeft = _outline.Backwards(block).Any(statement => statement.IsKey && !_removed.Contains(statement));
        if (!hasKeysLeft) _removed.Add(block.Header);
    }

    public void AddKeys(IniStatement after, string lines) => ListOf(_keysAfter, after).Add(lines);

    public void AddSections(IniStatement after, string lines) => ListOf(_sectionsAfter, after).Add(lines);

    public string Apply(string sectionsAtEnd)
    {
        var text = string.Concat(_outline.Statements().Select(Changed));
        if (sectionsAtEnd.Length == 0) return text;
        if (!Lines.EndsLine(text)) text += _outline.LineBreak;

        // One blank line stands before a header, unless the file is empty or already ends in one.
        var lastLine = text[Lines.Start(text, text.TrimEnd().Length)..];
        var needsBlankLine = lastLine.ReplaceLineEndings("\n").Count(c => c == '\n') == 1;
        return text + WithOwnLineBreaks(needsBlankLine ? "\n" + sectionsAtEnd : sectionsAtEnd);
    }

    private static List<string> ListOf(Dictionary<IniStatement, List<string>> additions, IniStatement statement)
    {
        additions.TryAdd(statement, []);
        return additions[statement];
    }

    private int IndexOf(Entry entry)
    {
        // A miss gives the complement of the next statement's index.
        var index = _offsets.BinarySearch(entry.KeyStart);
        return index < 0 ? ~index - 1 : index;
    }

    private string WithOwnLineBreaks(string lines) => lines.Replace("\n", _outline.LineBreak, StringComparison.Ordinal);

    // New lines go right after the statement's own, since the comments that follow it speak of the next.
    private string Changed(IniStatement statement)
    {
        var nextComment = StartOfNextComment(statement);
        var ofNext = statement.Next is { } next && _texts.ContainsKey(next) ? "" : statement.Text[nextComment..];
        if (_texts.TryGetValue(statement, out var moved)) return moved + WithOwnLineBreaks(AddedAfter(statement)) + ofNext;
        var end = statement.IsPreamble ? nextComment : Lines.Next(statement.Text, statement.End);
        var own = statement.Text[..end];
        if (_removed.Contains(statement)) own = RemovalOf(statement).ApplyTo(own);
        else if (_values.TryGetValue(statement, out var value)) own = IniLayout.Replacement(statement, value).ApplyTo(own);
        else if (_names.TryGetValue(statement, out var name)) own = new TextEdit(statement.Line.KeyStart, statement.Line.KeyEnd, name).ApplyTo(own);

        var added = WithOwnLineBreaks(AddedAfter(statement));
        if (added.Length > 0 && !Lines.EndsLine(own)) own += _outline.LineBreak;
        return own + added + statement.Text[end..nextComment] + ofNext;
    }

    private TextEdit RemovalOf(IniStatement statement) =>
        (_rewritten.Contains(statement) ? IniLayout.RemovalButComment(statement) : null) ?? IniLayout.RemovalOf(statement);

    // The comment right above a statement is that statement's, back to a blank line.
    private static int StartOfNextComment(IniStatement statement)
    {
        var text = statement.Text;
        if (statement.Next is null) return text.Length;
        var end = statement.IsPreamble ? 0 : Lines.Next(text, statement.End);
        for (var start = end; start < text.Length; start = Lines.Next(text, Lines.End(text, start)))
        {
            var lineEnd = Lines.End(text, start);
            if (text.AsSpan(start, lineEnd - start).IsWhiteSpace()) end = Lines.Next(text, lineEnd);
        }

        return end;
    }

    private string AddedAfter(IniStatement statement)
    {
        var keys = string.Concat(_keysAfter.GetValueOrDefault(statement, []));
        var sections = _sectionsAfter.GetValueOrDefault(statement, []);
        return keys + string.Concat(sections.Select(section => statement.IsPreamble ? section + "\n" : "\n" + section));
    }
}
