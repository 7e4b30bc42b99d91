using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

internal enum IniLineKind : byte
{
    Header,
    Value,
    Include,
    IncludeFolder,
    Fault,
}

/// <summary>A line that says something, with any lines that continue it. Offsets are into the whole text.</summary>
internal struct IniLine
{
    public IniLineKind Kind;
    public SyntaxFault Fault;
    public Meaning Meaning;

    /// <summary>The key, the name of a section, or the text at fault.</summary>
    public int KeyStart;
    public int KeyLength;

    /// <summary>The value as written, with its quotes and without its comment.</summary>
    public int ValueStart;
    public int ValueLength;

    /// <summary>The end of its last line, before the line break.</summary>
    public int End;

    /// <summary>The value, where it is not simply a stretch of the text.</summary>
    public string? Text;

    public readonly Entry ToEntry(SourceText source) =>
        Entry.Create(
            source, Kind == IniLineKind.Header ? EntryKind.Header : EntryKind.Value, KeyStart, KeyLength, ValueStart, ValueLength, Meaning, null, Text);

    public void Fail(SyntaxFault fault, int start, int length) => (Kind, Fault, KeyStart, KeyLength) = (IniLineKind.Fault, fault, start, length);
}
