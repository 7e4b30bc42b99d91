namespace LayeredConfig.Diagnostics;

/// <summary>
/// A file, a variable or an argument, with its text. Values point into it, so an origin costs an offset until it is shown.
/// </summary>
internal sealed class SourceText(string name, string text, SourceKind kind)
{
    // A report lists files first, in the order they were read, then variables, then arguments.
    public const int VariableOrder = 1 << 28;
    public const int ArgumentOrder = 1 << 29;

    private int[]? _lineStarts;

    public string Name { get; } = name;

    public string Text { get; } = text;

    public SourceKind Kind { get; } = kind;

    /// <summary>True for files and texts, whose origins have a line and column.</summary>
    public bool HasLines { get; init; }

    /// <summary>The folder that relative paths in it start from; null for the working folder.</summary>
    public string? Directory { get; init; }

    /// <summary>Everything in it is secret.</summary>
    public bool IsSecret { get; init; }

    /// <summary>Its place in a report.</summary>
    public int Order { get; init; }

    public Origin OriginAt(int offset)
    {
        if (!HasLines || offset < 0) return new Origin(Name, 0, 0);

        _lineStarts ??= FindLineStarts(Text);
        var line = Array.BinarySearch(_lineStarts, offset);

        // A miss gives the complement of the next line's index.
        if (line < 0) line = ~line - 1;
        return new Origin(Name, line + 1, offset - _lineStarts[line] + 1);
    }

    private static int[] FindLineStarts(string text)
    {
        var span = text.AsSpan();
        var lineBreaks = span.Count('\n') + span.Count('\r') - span.Count("\r\n");
        var starts = new int[lineBreaks + 1];
        for (var line = 1; line < starts.Length; line++)
        {
            var previousEnd = Lines.End(text, starts[line - 1]);
            starts[line] = Lines.Next(text, previousEnd);
        }

        return starts;
    }
}
