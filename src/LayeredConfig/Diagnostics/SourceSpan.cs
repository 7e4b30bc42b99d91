namespace LayeredConfig.Diagnostics;

/// <summary>The stretch of a source that a problem points at, and how much of its line may be quoted.</summary>
internal readonly record struct SourceSpan(SourceText? Source, int Start, int Length)
{
    /// <summary>
    /// Where the setting starts and ends, when its line may hold other settings that must not be quoted with it.
    /// </summary>
    public (int Start, int End)? SettingBounds { get; init; }

    /// <summary>The setting with a value that the span is part of. That value is masked unless it is known to be no secret.</summary>
    public (int KeyStart, int ValueStart)? Setting { get; init; }

    /// <summary>The setting's key is unknown, but it is plainly a slip for one whose value is a number or a choice, and no secret.</summary>
    public bool IsHarmlessSlip { get; init; }

    /// <summary>The offset from which the line is masked in any case.</summary>
    public int? SecretFrom { get; init; }

    /// <summary>The line could not be read, so nobody knows which part of it is a value.</summary>
    public bool IsUnparsed { get; init; }

    public int End => Start + Length;

    public Origin Origin => Source?.OriginAt(Start) ?? Origin.None;

    /// <summary>The source itself, and no place within it.</summary>
    public static SourceSpan Whole(SourceText source) => new(source, -1, 0);

    public static SourceSpan Unparsed(SourceText source, int start, int length) =>
        new(source, start, length) { IsUnparsed = true };
}
