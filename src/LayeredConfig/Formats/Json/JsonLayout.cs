namespace LayeredConfig.Formats.Json;

/// <summary>Decides which characters of a JSON text go in and out with a member: its comma, its indentation and its line.</summary>
internal sealed class JsonLayout(string text)
{
    public string LineBreak { get; } = TextEdit.LineBreakOf(text);

    /// <summary>How new members of an object or an array are laid out.</summary>
    public JsonStyle StyleOf(JsonOutline parent)
    {
        var usualStep = JsonStyle.Indented.Step;
        if (IndentAt(parent.End - 1) is not { } outer) return JsonStyle.OneLine;
        if (parent.Children is not [.., var last]) return new JsonStyle(LineBreak + outer + usualStep, usualStep);
        if (IndentAt(last.Start) is not { } indent) return JsonStyle.OneLine;
        return new JsonStyle(LineBreak + indent, Step: indent[Math.Min(outer.Length, indent.Length)..]);
    }

    /// <summary>The edits that take some members out of an object or an array, and add others at its end.</summary>
    /// <param name="parent">The object or the array.</param>
    /// <param name="removed">Its members that go, among others.</param>
    /// <param name="added">The text of the new members; empty for none.</param>
    public List<TextEdit> EditsOf(JsonOutline parent, HashSet<JsonOutline> removed, string added)
    {
        List<TextEdit> edits = [.. parent.Children.Where(removed.Contains).SelectMany(RemovalWithComma)];
        var last = parent.Children.LastOrDefault();
        var lastKept = parent.Children.FindLast(member => !removed.Contains(member));
        var endsInComma = last is not null && CommaAfter(text, last) is not null;
        if (added.Length > 0) return [.. edits, .. Addition(parent, added, keepsLast: last is not null && last == lastKept, endsInComma)];

        if (!endsInComma && lastKept is not null && CommaAfter(text, lastKept) is { } needless) edits.Add(TextEdit.Removal(needless, needless + 1));
        return edits;
    }

    public static int? CommaAfter(string text, JsonOutline member)
    {
        var tokens = new JsonTokens(text, member.End);
        tokens.SkipSpace();
        return tokens.Current == ',' ? tokens.Position : null;
    }

    // On a line of its own if the last member has one, after any comment on that member's line.
    private TextEdit[] Addition(JsonOutline parent, string added, bool keepsLast, bool endsInComma)
    {
        var lastEnd = parent.Children.LastOrDefault()?.End ?? parent.Entry.ValueStart + 1;
        if (StyleOf(parent).NewLine is not { } newLine) return [TextEdit.Insertion(lastEnd, keepsLast ? ", " + added : added)];

        var endOfContent = text.AsSpan(0, parent.End - 1).TrimEnd().Length;
        var lines = TextEdit.Insertion(endOfContent, newLine + added + (endsInComma ? "," : ""));
        return keepsLast && !endsInComma ? [TextEdit.Insertion(lastEnd, ","), lines] : [lines];
    }

    private TextEdit[] RemovalWithComma(JsonOutline member)
    {
        if (CommaAfter(text, member) is not { } comma) return [Removal(member.Start, member.End)];
        var hasCommentBeforeComma = !text.AsSpan(member.End..comma).IsWhiteSpace();
        return hasCommentBeforeComma ? [Removal(member.Start, member.End), TextEdit.Removal(comma, comma + 1)] : [Removal(member.Start, comma + 1)];
    }

    // The lines go too if nothing else is on them, with the line break before them.
    private TextEdit Removal(int start, int end)
    {
        var rest = text.AsSpan(end).TrimStart(" \t");
        if (IndentAt(start) is not { } indent || rest is not ['\r' or '\n', ..]) return TextEdit.Removal(start, end);

        var lineStart = start - indent.Length;
        var breakLength = text.AsSpan(0, lineStart).EndsWith("\r\n") ? 2 : 1;
        return TextEdit.Removal(lineStart - breakLength, text.Length - rest.Length);
    }

    // Null unless the character at the offset starts its line.
    private string? IndentAt(int offset)
    {
        var before = text.AsSpan(0, offset).TrimEnd(" \t");
        return before is [.., '\r' or '\n'] ? text[before.Length..offset] : null;
    }
}
