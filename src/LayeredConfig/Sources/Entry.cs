using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>Anything that can stand under a key. An <see cref="Entry"/> is its own leaf in the merged tree, so merging copies no value.</summary>
internal abstract class Node
{
    /// <summary>The entry that gave it, or that first named it.</summary>
    public abstract Entry Start { get; }
}

internal enum EntryKind : byte
{
    Value,

    /// <summary>An INI section header. The keys that follow are below it.</summary>
    Header,

    BeginObject,
    BeginArray,

    /// <summary>An included file, which starts at the root.</summary>
    BeginInclude,

    /// <summary>Closes the latest object, array or include.</summary>
    End,

    /// <summary>A value or a header that has already been reported as wrong.</summary>
    FailedValue,
    FailedHeader,
}

[Flags]
internal enum Traits : ushort
{
    None = 0,

    /// <summary>The value was in quotes, so it is one piece of text.</summary>
    Quoted = 1,

    Null = 1 << 1,

    /// <summary>A key with no value, which means true.</summary>
    Bare = 1 << 2,

    /// <summary>One element of a list, never split.</summary>
    Item = 1 << 3,

    /// <summary>Never expanded.</summary>
    Literal = 1 << 4,

    Secret = 1 << 5,

    /// <summary>It ends in what is a comment for a number but may be part of a text: <c>80 #note</c>, <c>Issue #5</c>.</summary>
    DoubtfulComment = 1 << 6,

    DoubtfulQuote = 1 << 7,

    /// <summary>Other settings may be on the same line.</summary>
    SharesLine = 1 << 8,

    /// <summary>From JSON: the key is in quotes, and so is any text.</summary>
    Json = 1 << 9,

    /// <summary>An element of an array.</summary>
    NoKey = 1 << 10,

    /// <summary>From the section that all others inherit.</summary>
    Inherited = 1 << 11,
}

/// <summary>One thing that a source says, as two stretches of its text. Nothing is copied unless quotes or escapes change it.</summary>
internal sealed class Entry(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, Traits traits, string? key = null, string? text = null) : Node
{
    private readonly Decoded? _decoded = key is null && text is null ? null : new Decoded(key, text);

    public SourceText Source { get; } = source;

    public int KeyStart { get; } = keyStart;

    public int KeyLength { get; } = keyLength;

    public int ValueStart { get; } = valueStart;

    public int ValueLength { get; } = valueLength;

    public Traits Traits { get; } = traits;

    public EntryKind Kind { get; } = kind;

    public override Entry Start => this;

    public ReadOnlySpan<char> Key => _decoded?.Key ?? (Has(Traits.Json) && KeyLength > 1 ? Source.Text.AsSpan(KeyStart + 1, KeyLength - 2) : Source.Text.AsSpan(KeyStart, KeyLength));

    public ReadOnlySpan<char> Text => _decoded?.Text ?? (Has(Traits.Quoted) ? Source.Text.AsSpan(ValueStart + 1, ValueLength - 2) : RawValue);

    /// <summary>The value as written, with its quotes and escapes.</summary>
    public ReadOnlySpan<char> RawValue => Source.Text.AsSpan(ValueStart, ValueLength);

    public bool IsSecret => Source.IsSecret || Has(Traits.Secret);

    public Origin Origin => Source.OriginAt(Kind == EntryKind.Value ? ValueStart : KeyStart);

    /// <summary>A setting from a source with no lines, whose whole text is the value.</summary>
    public static Entry Whole(SourceText source, string key, Traits traits = Traits.None) => new(source, EntryKind.Value, 0, 0, 0, source.Text.Length, traits, key);

    public bool Has(Traits traits) => (Traits & traits) != 0;

    public Place ValuePlace(bool secret) => Kind == EntryKind.Value ? PlaceOf(ValueStart, ValueLength, secret) : KeyPlace(secret);

    public Place KeyPlace(bool secret) => PlaceOf(KeyStart, KeyLength, secret);

    public Entry As(EntryKind newKind, Traits added = Traits.None) =>
        new(Source, newKind, KeyStart, KeyLength, ValueStart, ValueLength, Traits | added, _decoded?.Key, _decoded?.Text);

    public Entry WithText(string newText, Traits newTraits) => new(Source, Kind, KeyStart, KeyLength, ValueStart, ValueLength, newTraits, _decoded?.Key, newText);

    /// <summary>A stretch of this value, as a value with its own column.</summary>
    public Entry Part(int start, int length, Traits added, string? partText = null)
    {
        var (at, span) = Locate(start, length);
        var kept = Traits & (Traits.Literal | Traits.Secret | Traits.SharesLine | Traits.Inherited | Traits.DoubtfulComment);
        if (start + length < Text.TrimEnd().Length) kept &= ~Traits.DoubtfulComment;
        if (_decoded?.Text is not null) partText ??= ((added & Traits.Quoted) != 0 ? Text.Slice(start + 1, length - 2) : Text.Slice(start, length)).ToString();
        return new Entry(Source, Kind, KeyStart, KeyLength, at, span, kept | added | (Has(Traits.Json) ? Traits.SharesLine : 0), Key.ToString(), partText);
    }

    /// <summary>An entry that was read from this value's text alone, moved to its true place.</summary>
    public Entry Nest(Entry inner)
    {
        var (keyAt, keySpan) = Locate(inner.KeyStart, inner.KeyLength);
        var (valueAt, valueSpan) = Locate(inner.ValueStart, inner.ValueLength);
        var kept = (Traits & (Traits.Literal | Traits.Secret)) | (inner.Traits & Traits.Literal) | Traits.SharesLine;
        if (_decoded?.Text is not null && !inner.RawValue.Contains("${", StringComparison.Ordinal)) kept |= Traits.Literal;
        return new Entry(Source, inner.Kind, keyAt, keySpan, valueAt, valueSpan, inner.Traits | kept, inner.Key.ToString(), inner.Text.ToString());
    }

    // Decoded text has no offsets of its own, so any part of it points at the whole.
    private (int Start, int Length) Locate(int start, int length) =>
        _decoded?.Text is not null ? (ValueStart, ValueLength) : (ValueStart + start + (Has(Traits.Quoted) ? 1 : 0), length);

    private Place PlaceOf(int start, int length, bool secret) => new(Source, start, length)
    {
        Own = Has(Traits.SharesLine | Traits.Json) ? (KeyStart, ValueStart + ValueLength) : null,
        SecretFrom = Kind is EntryKind.Value or EntryKind.FailedValue && (secret || IsSecret || Secrets.HoldsPassword(Text))
            ? Has(Traits.NoKey) || ValueStart <= KeyStart + KeyLength ? ValueStart : FirstOfValue()
            : null,
    };

    // An element of a secret list must not show the elements before it.
    private int FirstOfValue()
    {
        var end = KeyStart + KeyLength;
        return ValueStart - Source.Text.AsSpan(end, ValueStart - end).TrimStart(" \t=:").Length;
    }

    private sealed record Decoded(string? Key, string? Text);
}
