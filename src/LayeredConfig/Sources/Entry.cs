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

/// <summary>All twelve bits that an <see cref="Entry"/> keeps for these are taken.</summary>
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
    AmbiguousComment = 1 << 6,

    AmbiguousQuote = 1 << 7,

    /// <summary>Other settings may be on the same line.</summary>
    SharesLine = 1 << 8,

    /// <summary>From JSON: the key is in quotes, and so is any text.</summary>
    Json = 1 << 9,

    /// <summary>An element of an array.</summary>
    NoKey = 1 << 10,

    /// <summary>From the section that all others inherit.</summary>
    Inherited = 1 << 11,
}

/// <summary>
/// One thing that a source says, as two stretches of its text. There is one for each line of a file, so it is packed into 40 bytes.
/// </summary>
internal class Entry : Node
{
    private const int KindShift = 12;

    public readonly SourceText Source;
    public readonly int KeyStart;
    public readonly int ValueStart;
    public readonly int ValueLength;

    /// <summary>At most 65,535. A longer key is kept as text, and this then only places the caret.</summary>
    public readonly ushort KeyLength;

    private readonly ushort _kindAndTraits;

    private Entry(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, Traits traits)
    {
        (Source, KeyStart, ValueStart, ValueLength) = (source, keyStart, valueStart, valueLength);
        (KeyLength, _kindAndTraits) = ((ushort)Math.Min(keyLength, ushort.MaxValue), (ushort)(((int)kind << KindShift) | (int)traits));
    }

    public Traits Traits => (Traits)(_kindAndTraits & ((1 << KindShift) - 1));

    public EntryKind Kind => (EntryKind)(_kindAndTraits >> KindShift);

    public sealed override Entry Start => this;

    public ReadOnlySpan<char> Key => (this as Decoded)?.OwnKey ?? KeyIn(Source, KeyStart, KeyLength, Has(Traits.Json));

    public ReadOnlySpan<char> Text =>
        (this as Decoded)?.OwnText ?? (Has(Traits.Quoted)
            ? Source.Text.AsSpan(ValueStart + 1, ValueLength - 2)
            : Source.Text.AsSpan(ValueStart, ValueLength));

    /// <summary>The value as written, with its quotes and escapes.</summary>
    public ReadOnlySpan<char> RawValue => Source.Text.AsSpan(ValueStart, ValueLength);

    public bool IsSecret => Source.IsSecret || Has(Traits.Secret);

    public Origin Origin => Source.OriginAt(Kind == EntryKind.Value ? ValueStart : KeyStart);

    /// <summary>Nothing is copied unless <paramref name="key"/> or <paramref name="text"/> says what quotes or escapes made of it.</summary>
    public static Entry Create(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart,
        int valueLength, Traits traits, string? key = null, string? text = null)
    {
        if (keyLength > ushort.MaxValue) key ??= KeyIn(source, keyStart, keyLength, (traits & Traits.Json) != 0).ToString();
        return key is null && text is null
            ? new Entry(source, kind, keyStart, keyLength, valueStart, valueLength, traits)
            : new Decoded(source, kind, keyStart, keyLength, valueStart, valueLength, traits) { OwnKey = key, OwnText = text };
    }

    /// <summary>A setting from a source with no lines, whose whole text is the value.</summary>
    public static Entry Whole(SourceText source, string key, Traits traits = Traits.None) =>
        Create(source, EntryKind.Value, 0, 0, 0, source.Text.Length, traits, key);

    public bool Has(Traits traits) => (_kindAndTraits & (int)traits) != 0;

    public SourceSpan ValueSpan(bool secret) => Kind == EntryKind.Value ? SpanOf(ValueStart, ValueLength, secret) : KeySpan(secret);

    public SourceSpan KeySpan(bool secret) => SpanOf(KeyStart, KeyLength, secret);

    public Entry As(EntryKind newKind, Traits added = Traits.None) =>
        Create(Source, newKind, KeyStart, KeyLength, ValueStart, ValueLength, Traits | added, (this as Decoded)?.OwnKey, (this as Decoded)?.OwnText);

    public Entry WithText(string newText, Traits newTraits) =>
        Create(Source, Kind, KeyStart, KeyLength, ValueStart, ValueLength, newTraits, (this as Decoded)?.OwnKey, newText);

    /// <summary>A stretch of this value, as a value with its own column.</summary>
    public Entry Part(int start, int length, Traits added, string? partText = null)
    {
        var (at, span) = Locate(start, length);
        var kept = Traits & (Traits.Literal | Traits.Secret | Traits.SharesLine | Traits.Inherited | Traits.AmbiguousComment);
        if (start + length < Text.TrimEnd().Length) kept &= ~Traits.AmbiguousComment;
        if (this is Decoded { OwnText: not null })
            partText ??= ((added & Traits.Quoted) != 0 ? Text.Slice(start + 1, length - 2) : Text.Slice(start, length)).ToString();
        return Create(Source, Kind, KeyStart, KeyLength, at, span, kept | added | (Has(Traits.Json) ? Traits.SharesLine : 0),
            (this as Decoded)?.OwnKey ?? (Has(Traits.Json) ? Key.ToString() : null), partText);
    }

    /// <summary>An entry that was read from this value's text alone, moved to its true place.</summary>
    public Entry Nest(Entry inner)
    {
        var (keyAt, keySpan) = Locate(inner.KeyStart, inner.KeyLength);
        var (valueAt, valueSpan) = Locate(inner.ValueStart, inner.ValueLength);
        var kept = (Traits & (Traits.Literal | Traits.Secret)) | (inner.Traits & Traits.Literal) | Traits.SharesLine;
        if (this is Decoded { OwnText: not null } && !inner.RawValue.Contains("${", StringComparison.Ordinal)) kept |= Traits.Literal;
        return Create(Source, inner.Kind, keyAt, keySpan, valueAt, valueSpan, inner.Traits | kept, inner.Key.ToString(), inner.Text.ToString());
    }

    private static ReadOnlySpan<char> KeyIn(SourceText source, int start, int length, bool isQuoted) =>
        isQuoted && length > 1 ? source.Text.AsSpan(start + 1, length - 2) : source.Text.AsSpan(start, length);

    // Decoded text has no offsets of its own, so any part of it points at the whole.
    private (int Start, int Length) Locate(int start, int length) =>
        this is Decoded { OwnText: not null } ? (ValueStart, ValueLength) : (ValueStart + start + (Has(Traits.Quoted) ? 1 : 0), length);

    private SourceSpan SpanOf(int start, int length, bool secret) => new(Source, start, length)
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

    private sealed class Decoded(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, Traits traits)
        : Entry(source, kind, keyStart, keyLength, valueStart, valueLength, traits)
    {
        public string? OwnKey;
        public string? OwnText;
    }
}
