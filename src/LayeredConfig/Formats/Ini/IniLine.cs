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
/// <remarks>A mutable struct that is filled in by reference, so that scanning a line allocates nothing.</remarks>
internal struct IniLine
{
    public IniLineKind Kind;
    public SyntaxFault Fault;
    public EntryFlags Flags;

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

    public readonly int KeyEnd => KeyStart + KeyLength;

    /// <summary>Set it after <see cref="ValueStart"/>.</summary>
    public int ValueEnd
    {
        readonly get => ValueStart + ValueLength;
        set => ValueLength = value - ValueStart;
    }

    public readonly bool IsFailedHeader => Array.IndexOf(HeaderFaults, Fault) >= 0;

    private static SyntaxFault[] HeaderFaults =>
        [SyntaxFault.UnclosedHeader, SyntaxFault.UnopenedHeader, SyntaxFault.EmptyHeader, SyntaxFault.TextAfterHeader, SyntaxFault.TomlHeader];

    public readonly bool Has(EntryFlags flags) => (Flags & flags) != 0;

    public readonly ReadOnlySpan<char> RawValue(string wholeText) => wholeText.AsSpan(ValueStart, ValueLength);

    public readonly Entry ToEntry(SourceText source)
    {
        var kind = Kind == IniLineKind.Header ? EntryKind.Header : EntryKind.Value;
        return Entry.Create(source, kind, KeyStart, KeyLength, ValueStart, ValueLength, Flags, key: null, Text);
    }

    /// <summary>The same line, in a text where it stands this much later.</summary>
    public readonly IniLine Shifted(int by) => this with { KeyStart = KeyStart + by, ValueStart = ValueStart + by, End = End + by };

    public void SetKey(int start, int end)
    {
        KeyStart = start;
        KeyLength = end - start;
    }

    public void Fail(SyntaxFault fault, int start, int length)
    {
        Kind = IniLineKind.Fault;
        Fault = fault;
        SetKey(start, start + length);
    }
}
