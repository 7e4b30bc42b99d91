using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>
/// One thing that a source says: a key and a value, as two stretches of its text. There is one for each line of a file, so it copies
/// no text unless quotes or escapes have changed it.
/// </summary>
internal class Entry : Node
{
    private Entry(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, EntryFlags flags)
    {
        Source = source;
        Kind = kind;
        KeyStart = keyStart;
        KeyLength = keyLength;
        ValueStart = valueStart;
        ValueLength = valueLength;
        Flags = flags;
    }

    public SourceText Source { get; }

    public EntryKind Kind { get; }

    public int KeyStart { get; }

    public int KeyLength { get; }

    public int ValueStart { get; }

    public int ValueLength { get; }

    public int ValueEnd => ValueStart + ValueLength;

    public EntryFlags Flags { get; }

    public sealed override Entry Start => this;

    public sealed override Entry OwnValue => this;

    public bool IsQuoted => Has(EntryFlags.Quoted);

    /// <summary>The process has plain variables of every name, such as <c>USER</c>.</summary>
    public bool IsPlainVariable => Source.Kind.IsAmbient && !Key.Contains(':');

    /// <summary>Its name may mean one that a lower layer spells otherwise. A plain variable of the process means only itself.</summary>
    public bool HasLooseName => Source.Kind.HasLooseNames && !Has(EntryFlags.Structured | EntryFlags.ExactKey) && (Source.HasLines || !IsPlainVariable);

    public bool IsNull => Has(EntryFlags.Null);

    public bool IsBare => Has(EntryFlags.Bare);

    public bool IsOneElement => Has(EntryFlags.OneElement);

    public bool IsLiteral => Has(EntryFlags.Literal);

    public bool IsSecret => Source.IsSecret || Has(EntryFlags.Secret);

    public bool HasAmbiguousComment => Has(EntryFlags.AmbiguousComment);

    public bool HasAmbiguousQuote => Has(EntryFlags.AmbiguousQuote);

    public bool SharesLine => Has(EntryFlags.SharesLine);

    public bool IsStructured => Has(EntryFlags.Structured);

    public bool IsArrayElement => Has(EntryFlags.ArrayElement);

    public bool IsInherited => Has(EntryFlags.Inherited);

    public bool HasFailed => Kind == EntryKind.FailedValue;

    public ReadOnlySpan<char> Key => DecodedKey ?? Unquote(RawKey, Has(EntryFlags.QuotedKey));

    public ReadOnlySpan<char> Text => DecodedText ?? Unquote(RawValue, IsQuoted);

    /// <summary>The key as written, with its quotes and escapes.</summary>
    public ReadOnlySpan<char> RawKey => Source.Text.AsSpan(KeyStart, KeyLength);

    /// <summary>The value as written, with its quotes and escapes.</summary>
    public ReadOnlySpan<char> RawValue => Source.Text.AsSpan(ValueStart, ValueLength);

    /// <summary>The text, if what may be a comment at its end is taken to be one.</summary>
    public ReadOnlySpan<char> TextBeforeComment
    {
        get
        {
            var comment = HasAmbiguousComment ? TrailingComment.Find(Text) : -1;
            return comment < 0 ? Text : Text[..comment];
        }
    }

    public Origin Origin => Source.OriginAt(Kind == EntryKind.Value ? ValueStart : KeyStart);

    /// <summary>The text before its references were replaced; null if none were.</summary>
    public string? Template => (this as Decoded)?.OwnTemplate;

    private string? DecodedKey => (this as Decoded)?.OwnKey;

    private string? DecodedText => (this as Decoded)?.OwnText;

    /// <summary><paramref name="key"/> and <paramref name="text"/> are given only where they differ from the source's text.</summary>
    public static Entry Create(
        SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, EntryFlags flags,
        string? key = null, string? text = null)
    {
        if (key is null && text is null) return new Entry(source, kind, keyStart, keyLength, valueStart, valueLength, flags);
        return new Decoded(source, kind, keyStart, keyLength, valueStart, valueLength, flags) { OwnKey = key, OwnText = text };
    }

    /// <summary>A setting from a source with no lines, whose whole text is the value.</summary>
    public static Entry Whole(SourceText source, string key, EntryFlags flags = EntryFlags.None) =>
        Create(source, EntryKind.Value, 0, 0, 0, source.Text.Length, flags, key);

    /// <summary>Whether it has any of these meanings.</summary>
    public bool Has(EntryFlags flags) => (Flags & flags) != 0;

    /// <summary>The text as a converter should see it: only text keeps its spaces and an ambiguous comment.</summary>
    public ReadOnlySpan<char> TextFor(Converter? converter)
    {
        if (converter is null || converter.IsText) return Text;

        // A document has one kind of number, and programs that write one often give 9000 as 9000.0.
        var isDocumentsNumber = IsStructured && !IsQuoted;
        if (isDocumentsNumber && converter.Kind == ValueKind.Integer) return PlainValue.AsWhole(Text);
        return TextBeforeComment.Trim();
    }

    /// <summary>The number or the boolean that it is where no type says, as JSON writes that; null for text.</summary>
    public string? AsJsonWord()
    {
        var text = Text.ToString();
        if (IsQuoted) return null;
        if (PlainValue.IsNumberOrBoolean(text)) return text;
        return IsStructured ? PlainValue.FromDocumentWord(text) : null;
    }

    public SourceSpan ValueSpan => Kind == EntryKind.Value ? SpanOf(ValueStart, ValueLength) : KeySpan;

    public SourceSpan KeySpan => SpanOf(KeyStart, KeyLength);

    public Entry As(EntryKind kind, EntryFlags added = EntryFlags.None) =>
        Create(Source, kind, KeyStart, KeyLength, ValueStart, ValueLength, Flags | added, DecodedKey, DecodedText);

    public Entry WithText(string text, EntryFlags flags) =>
        Create(Source, Kind, KeyStart, KeyLength, ValueStart, ValueLength, flags, DecodedKey, text);

    /// <summary>This value with its references replaced.</summary>
    public Entry Expanded(string text, EntryFlags added) => new Decoded(Source, Kind, KeyStart, KeyLength, ValueStart, ValueLength, Flags | EntryFlags.Literal | added)
    {
        OwnKey = DecodedKey,
        OwnText = text,
        OwnTemplate = Text.ToString(),
    };

    /// <summary>A stretch of this value, such as one element of <c>a, b</c>, as a value with its own column.</summary>
    public Entry Part(int start, int length, EntryFlags added)
    {
        const EntryFlags PassedOn = EntryFlags.Literal | EntryFlags.Secret | EntryFlags.SharesLine | EntryFlags.Inherited | EntryFlags.QuotedKey
            | EntryFlags.AmbiguousEscape;
        var flags = (Flags & PassedOn) | added;
        if (IsStructured) flags |= EntryFlags.SharesLine;
        if (HasAmbiguousComment && start + length >= Text.TrimEnd().Length) flags |= EntryFlags.AmbiguousComment;

        var text = DecodedText is null ? null : Unquote(Text.Slice(start, length), (added & EntryFlags.Quoted) != 0).ToString();
        var (partStart, partLength) = InSource(start, length);
        return Create(Source, Kind, KeyStart, KeyLength, partStart, partLength, flags, DecodedKey, text);
    }

    /// <summary>An entry that was read from this value's text alone, moved to its true place in the source.</summary>
    public Entry Nest(Entry inner)
    {
        var flags = inner.Flags | (Flags & (EntryFlags.Literal | EntryFlags.Secret)) | EntryFlags.SharesLine;
        var mayHoldEscapedReference = DecodedText is not null && !inner.RawValue.Contains("${", StringComparison.Ordinal);
        if (mayHoldEscapedReference) flags |= EntryFlags.Literal;

        var (keyStart, keyLength) = InSource(inner.KeyStart, inner.KeyLength);
        var (valueStart, valueLength) = InSource(inner.ValueStart, inner.ValueLength);
        return Create(Source, inner.Kind, keyStart, keyLength, valueStart, valueLength, flags, inner.Key.ToString(), inner.Text.ToString());
    }

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> written, bool isQuoted) => isQuoted ? written[1..^1] : written;

    // Decoded text has no offsets of its own, so any part of it points at the whole.
    private (int Start, int Length) InSource(int start, int length)
    {
        if (DecodedText is not null) return (ValueStart, ValueLength);
        var textStart = IsQuoted ? ValueStart + 1 : ValueStart;
        return (textStart + start, length);
    }

    private SourceSpan SpanOf(int start, int length) => new(Source, start, length)
    {
        SettingBounds = SharesLine || IsStructured ? (KeyStart, ValueEnd) : null,
        Setting = Kind is EntryKind.Value or EntryKind.FailedValue ? (KeyStart, MaskStart()) : null,
    };

    // The mask starts right after the separator, since an element of a secret list must not show the elements before it.
    private int MaskStart()
    {
        var keyEnd = KeyStart + KeyLength;
        if (IsArrayElement || ValueStart <= keyEnd) return ValueStart;
        var earlierElements = Source.Text.AsSpan(keyEnd, ValueStart - keyEnd).TrimStart(" \t=:");
        return ValueStart - earlierElements.Length;
    }

    // A class of its own, so that the many plain entries do not carry two more references.
    private sealed class Decoded(SourceText source, EntryKind kind, int keyStart, int keyLength, int valueStart, int valueLength, EntryFlags flags)
        : Entry(source, kind, keyStart, keyLength, valueStart, valueLength, flags)
    {
        public string? OwnKey { get; init; }

        public string? OwnText { get; init; }

        public string? OwnTemplate { get; init; }
    }
}
