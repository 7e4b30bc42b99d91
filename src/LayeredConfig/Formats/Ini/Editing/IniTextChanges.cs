using System.Text;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>
/// Collects changes to the statements of an INI text, and makes them all in one pass. Every edit of INI goes through it. New lines are given with LF.
/// </summary>
internal sealed class IniTextChanges(IniOutline outline)
{
    private readonly Dictionary<IniStatement, string> _values = [];
    private readonly Dictionary<IniStatement, string> _names = [];
    private readonly Dictionary<IniStatement, string> _texts = [];
    private readonly HashSet<IniStatement> _removed = [];
    private readonly HashSet<IniStatement> _rewritten = [];
    private readonly Dictionary<IniStatement, (StringBuilder Keys, StringBuilder Sections)> _addedAfter = [];

    /// <summary>Sections to add at the end of the text.</summary>
    public string SectionsAtEnd { get; set; } = "";

    public void Replace(IniStatement key, string value) => _values[key] = value;

    /// <summary>Gives a key or a header another name.</summary>
    public void Rename(IniStatement statement, string name) => _names[statement] = name;

    /// <summary>A header takes its keys along, which would otherwise join the section above.</summary>
    public void Remove(IniStatement statement)
    {
        if (_removed.Add(statement) && statement.Block.Header == statement) _removed.UnionWith(outline.Backwards(statement.Block).Where(line => line.IsKey));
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
        _texts[to[0]] = text[..Lines.End(text, text.TrimEnd().Length)] + outline.LineBreak + gap;
    }

    /// <summary>A statement with the comment right above it, and with what follows it up to the next one's comment.</summary>
    public static string WithComments(IniStatement statement) =>
        statement.Previous!.Text[StartOfNextComment(statement.Previous)..] + statement.Text[..StartOfNextComment(statement)];

    /// <summary>The block's header stays so far, and none of its keys does.</summary>
    public bool IsEmptied(IniBlock block) =>
        !_removed.Contains(block.Header) && outline.Backwards(block).All(statement => _removed.Contains(statement) || !statement.IsKey);

    public void AddKeys(IniStatement after, string lines) => AdditionsAfter(after).Keys.Append(lines);

    public void AddSections(IniStatement after, string lines) => AdditionsAfter(after).Sections.Append(after.IsPreamble ? lines + "\n" : "\n" + lines);

    /// <summary>The whole text, changed.</summary>
    public string Apply() => WithSectionsAtEnd(outline.Statements()
        .Aggregate(new StringBuilder(capacity: outline.Last.Offset), (text, statement) => IsAffected(statement) ? text.Append(Changed(statement)) : text.Append(statement.Characters)).ToString());

    /// <summary>The text of one statement, where every change is at that one.</summary>
    public string ApplyTo(IniStatement statement) => WithSectionsAtEnd(Changed(statement));

    private (StringBuilder Keys, StringBuilder Sections) AdditionsAfter(IniStatement statement) =>
        _addedAfter.TryGetValue(statement, out var known) ? known : _addedAfter[statement] = (new(), new());

    private string WithSectionsAtEnd(string text)
    {
        if (SectionsAtEnd.Length == 0) return text;
        if (!Lines.EndsLine(text)) text += outline.LineBreak;

        // One blank line stands before a header, unless the file is empty or already ends in one.
        var lastLine = text[Lines.Start(text, text.TrimEnd().Length)..];
        var needsBlankLine = lastLine.ReplaceLineEndings("\n").Count(c => c == '\n') == 1;
        return text + WithOwnLineBreaks(needsBlankLine ? "\n" + SectionsAtEnd : SectionsAtEnd);
    }

    private string WithOwnLineBreaks(string lines) => lines.Replace("\n", outline.LineBreak, StringComparison.Ordinal);

    // New lines go right after the statement's own, since the comments that follow it speak of the next.
    private string Changed(IniStatement statement)
    {
        var nextComment = StartOfNextComment(statement);
        var ofNext = statement.Next is { } next && _texts.ContainsKey(next) ? "" : statement.Text[nextComment..];
        if (_texts.TryGetValue(statement, out var moved)) return moved + AddedAfter(statement) + ofNext;
        var end = statement.IsPreamble ? nextComment : Lines.Next(statement.Text, statement.End);
        var own = statement.Text[..end];
        if (_removed.Contains(statement)) own = RemovalOf(statement).ApplyTo(own);
        else if (_values.TryGetValue(statement, out var value)) own = IniLayout.Replacement(statement, WithOwnLineBreaks(value)).ApplyTo(own);
        else if (_names.TryGetValue(statement, out var name)) own = new TextEdit(statement.Line.KeyStart, statement.Line.KeyEnd, name).ApplyTo(own);

        var added = AddedAfter(statement);
        // A text that ends with no line break still does.
        if (added.Length > 0 && !Lines.EndsLine(own)) added = outline.LineBreak + added[..^outline.LineBreak.Length];
        return own + added + statement.Text[end..nextComment] + ofNext;
    }

    private bool IsAffected(IniStatement statement)
    {
        var isMovedOver = _texts.ContainsKey(statement) || (statement.Next is { } next && _texts.ContainsKey(next));
        var isEdited = _removed.Contains(statement) || _values.ContainsKey(statement) || _names.ContainsKey(statement);
        return isMovedOver || isEdited || _addedAfter.ContainsKey(statement);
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

    private string AddedAfter(IniStatement statement) =>
        _addedAfter.TryGetValue(statement, out var added) ? WithOwnLineBreaks($"{added.Keys}{added.Sections}") : "";
}
