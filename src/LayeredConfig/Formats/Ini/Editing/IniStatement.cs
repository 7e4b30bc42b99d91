using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>
/// A header, a key or an include, with the comments and blank lines after it. A document is a chain of these, each with its own text,
/// so that a change costs no more than the lines round it.
/// </summary>
/// <param name="text">Its text.</param>
/// <param name="line">Its parts, as offsets into that text.</param>
internal sealed class IniStatement(ReadOnlyMemory<char> text, IniLine line)
{
    /// <summary>Its text with no copy made, which is all that an edit needs of the statements that it leaves alone.</summary>
    public ReadOnlyMemory<char> Characters { get; private set; } = text;

    public string Text
    {
        get => field ??= Characters.ToString();
        set => Characters = (field = value).AsMemory();
    }

    public IniLine Line { get; set; } = line;

    /// <summary>Where it starts in the text that it was cut from.</summary>
    public int Offset { get; private init; }

    public IniStatement? Previous { get; private set; }

    public IniStatement? Next { get; private set; }

    /// <summary>The section that it is in, or that it opens.</summary>
    public IniBlock Block { get; set; } = null!;

    /// <summary>The parts of a key's name; none for any other statement.</summary>
    public List<string> Parts { get => field ??= []; set; }

    /// <summary>The comments before a text's first statement. They stand as the header of the keys that have none.</summary>
    public bool IsPreamble => Previous is null;

    public bool IsKey => Line.Kind == IniLineKind.Value;

    public string Key => Text[Line.KeyStart..Line.KeyEnd];

    public Entry Entry => Line.ToEntry(new SourceText("", Text, SourceKind.NamedFile));

    /// <summary>In Git's dialect a key may follow a header on its line.</summary>
    public bool StartsLine => Lines.EndsLine(Previous!.Text);

    /// <summary>Where its last line ends, before the line break.</summary>
    public int End => Line.Kind == IniLineKind.Header ? Lines.End(Text, Line.ValueStart) : Line.End;

    /// <summary>Cuts a text into statements, of which the first is the preamble. They are not yet chained.</summary>
    public static List<IniStatement> Split(string text, IniDialect dialect, Action<IniLine> onFault)
    {
        var statements = new List<IniStatement>();
        var scanner = new IniScanner(text, dialect);
        var open = default(IniLine);
        var start = 0;
        while (scanner.Read(out var line))
        {
            if (line.Kind == IniLineKind.Fault)
            {
                onFault(line);
                continue;
            }

            var earliest = open.Kind == IniLineKind.Header ? open.ValueStart : open.End;
            var next = earliest + text.AsSpan(earliest, line.KeyStart - earliest).LastIndexOfAny('\n', '\r') + 1;
            statements.Add(new IniStatement(text.AsMemory(start..next), open.Shifted(-start)) { Offset = start });
            open = line;
            start = next;
        }

        statements.Add(new IniStatement(text.AsMemory(start), open.Shifted(-start)) { Offset = start });
        return statements;
    }

    /// <summary>Of the same kind, with the same key and value.</summary>
    public bool SaysSameAs(IniStatement other)
    {
        if (Line.Kind != other.Line.Kind || Key != other.Key) return false;
        return Entry.Text.SequenceEqual(other.Entry.Text);
    }

    /// <summary>This statement, then each before it.</summary>
    public IEnumerable<IniStatement> Backwards()
    {
        for (var statement = this; statement is not null; statement = statement.Previous) yield return statement;
    }

    public void ChainAfter(IniStatement previous)
    {
        Previous = previous;
        Next = previous.Next;
        Next?.Previous = this;
        previous.Next = this;
    }

    public void Unchain()
    {
        Previous!.Next = Next;
        Next?.Previous = Previous;
    }
}
