namespace LayeredConfig.Diagnostics;

/// <summary>What kind of thing a source is, which decides how strictly its keys are judged.</summary>
internal enum SourceRole : byte
{
    /// <summary>A file or text that the program or its user named: every key must be known.</summary>
    NamedFile,

    /// <summary>A file that other components read too, such as appsettings.json.</summary>
    SharedFile,

    /// <summary>Another configuration provider.</summary>
    Provider,

    /// <summary>A variable under the program's prefix.</summary>
    Variable,

    /// <summary>A variable that may be meant for something else.</summary>
    AmbientVariable,

    Argument,

    /// <summary>A write through the <c>IConfiguration</c> indexer.</summary>
    Write,
}

/// <summary>A file, a variable or an argument, with its text. Values point into it, so an origin costs an offset until it is shown.</summary>
internal sealed class SourceText(string name, string text, SourceRole role)
{
    public const int VariableOrder = 1 << 28;
    public const int ArgumentOrder = 1 << 29;

    private int[]? _lineStarts;

    public readonly string Name = name;

    public readonly string Text = text;

    public readonly SourceRole Role = role;

    /// <summary>True for files and texts, whose origins have a line and column.</summary>
    public bool HasLines;

    /// <summary>The folder that relative paths in it start from; null for the working folder.</summary>
    public string? Directory;

    /// <summary>Everything in it is secret.</summary>
    public bool IsSecret;

    /// <summary>Its place in a report.</summary>
    public int Order;

    public bool IsFile => Role is SourceRole.NamedFile or SourceRole.SharedFile;

    public Origin OriginAt(int offset)
    {
        if (!HasLines || offset < 0) return new Origin(Name, 0, 0);
        var starts = _lineStarts ??= FindLineStarts(Text);
        var line = Array.BinarySearch(starts, offset);
        if (line < 0) line = ~line - 1;
        return new Origin(Name, line + 1, offset - starts[line] + 1);
    }

    private static int[] FindLineStarts(string text)
    {
        var span = text.AsSpan();
        var starts = new int[1 + span.Count('\n') + span.Count('\r') - span.Count("\r\n")];
        for (int line = 1, at = 0; line < starts.Length; line++)
            starts[line] = at = Lines.Next(text, Lines.End(text, at));
        return starts;
    }
}
