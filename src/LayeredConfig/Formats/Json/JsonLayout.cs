using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>Decides which characters of a JSON text go in and out with a member: its comma, its indentation and its line.</summary>
internal sealed class JsonLayout(string text)
{
    private const string UsualStep = "  ";

    /// <summary>On a line of its own if the last member has one, after any comment on that member's line.</summary>
    public List<TextEdit> Insertion(JsonOutline parent, string member)
    {
        if (parent.Children is not [.., var last]) return [InsertionIntoEmpty(parent, member)];
        var close = parent.End - 1;
        var closesOnSameLine = Lines.Start(text, close) <= last.End;
        if (IndentOf(last) is not { } indent || closesOnSameLine) return [TextEdit.Insertion(last.End, ", " + member)];

        var line = LineBreak + indent + member;
        if (CommaAfter(last) is not null) return [TextEdit.Insertion(EndOfContent(parent), line + ",")];
        return [TextEdit.Insertion(last.End, ","), TextEdit.Insertion(EndOfContent(parent), line)];
    }

    /// <summary>A member takes its own comma with it, or else the one before it.</summary>
    public List<TextEdit> Removal(JsonOutline member)
    {
        if (CommaAfter(member) is { } comma)
        {
            if (IsBlank(member.End, comma)) return [RemovalUpTo(member, comma + 1)];
            return [RemovalUpTo(member, member.End), TextEdit.Removal(comma, comma + 1)];
        }

        var previous = member.Parent!.Children.TakeWhile(sibling => sibling != member).LastOrDefault();
        if (previous is null) return [RemovalUpTo(member, member.End)];
        var commaBefore = CommaAfter(previous)!.Value;
        return [TextEdit.Removal(commaBefore, commaBefore + 1), RemovalUpTo(member, member.End)];
    }

    /// <summary>How new members of an object or an array are laid out, so that <see cref="Insertion"/> fits them in.</summary>
    public JsonStyle StyleOf(JsonOutline parent)
    {
        var close = parent.End - 1;
        var closingLine = Lines.Start(text, close);
        if (!IsOnOwnLine(parent, closingLine)) return JsonStyle.OneLine;
        var outer = text[closingLine..close];
        if (parent.Children is not [.., var last]) return new JsonStyle(LineBreak + outer + UsualStep, UsualStep);
        if (IndentOf(last) is not { } indent) return JsonStyle.OneLine;
        return new JsonStyle(LineBreak + indent, Step: indent[Math.Min(outer.Length, indent.Length)..]);
    }

    private bool IsOnOwnLine(JsonOutline parent, int closingLine) => closingLine > parent.Entry.ValueStart && IsBlank(closingLine, parent.End - 1);

    private string LineBreak => TextEdit.LineBreakOf(text);

    // Where the brackets are on different lines, the member gets a line between them.
    private TextEdit InsertionIntoEmpty(JsonOutline parent, string member)
    {
        var close = parent.End - 1;
        var closingLine = Lines.Start(text, close);
        if (!IsOnOwnLine(parent, closingLine)) return TextEdit.Insertion(parent.Entry.ValueStart + 1, member);
        return TextEdit.Insertion(EndOfContent(parent), $"{LineBreak}{text[closingLine..close]}{UsualStep}{member}");
    }

    // The end of the last member or comment before the closing bracket.
    private int EndOfContent(JsonOutline parent) => text.AsSpan(0, parent.End - 1).TrimEnd().Length;

    // The member's lines go too if nothing else is on them.
    private TextEdit RemovalUpTo(JsonOutline member, int end)
    {
        var isAlone = IndentOf(member) is not null && IsBlank(end, Lines.End(text, end));
        return isAlone ? TextEdit.RemovalOfLines(text, member.Start, end) : TextEdit.Removal(member.Start, end);
    }

    private bool IsBlank(int start, int end) => text.AsSpan(start, end - start).IsWhiteSpace();

    // Null unless the member starts its line.
    private string? IndentOf(JsonOutline member)
    {
        var lineStart = Lines.Start(text, member.Start);
        return IsBlank(lineStart, member.Start) ? text[lineStart..member.Start] : null;
    }

    private int? CommaAfter(JsonOutline member)
    {
        var tokens = new JsonTokens(text, member.End);
        tokens.SkipSpace();
        return tokens.Current == ',' ? tokens.Position : null;
    }
}
