using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Values;

namespace LayeredConfig;

/// <summary>
/// A number of bytes, written as <c>512</c>, <c>10kB</c> (decimal), <c>1.5GiB</c> or <c>512M</c> (both binary).
/// </summary>
/// <param name="Bytes">The size in bytes.</param>
[TypeConverter(typeof(ByteSizeTypeConverter))]
public readonly record struct ByteSize(long Bytes) : IComparable<ByteSize>, IComparable, IParsable<ByteSize>
{
    /// <summary>The size in bytes, never negative.</summary>
    public long Bytes { get; } =
        Bytes >= 0 ? Bytes : throw new ArgumentOutOfRangeException(nameof(Bytes), Bytes, "A size cannot be negative.");

    /// <summary>Whether the left size is the smaller.</summary>
    public static bool operator <(ByteSize left, ByteSize right) => left.Bytes < right.Bytes;

    /// <summary>Whether the left size is the larger.</summary>
    public static bool operator >(ByteSize left, ByteSize right) => left.Bytes > right.Bytes;

    /// <summary>Whether the left size is at most the right.</summary>
    public static bool operator <=(ByteSize left, ByteSize right) => left.Bytes <= right.Bytes;

    /// <summary>Whether the left size is at least the right.</summary>
    public static bool operator >=(ByteSize left, ByteSize right) => left.Bytes >= right.Bytes;

    /// <summary>Reads a size such as <c>64MiB</c>. The culture plays no part.</summary>
    /// <exception cref="FormatException">The text is not a size.</exception>
    public static ByteSize Parse(string s, IFormatProvider? provider = null) => ConfigValue.Parse<ByteSize>(s);

    /// <summary>Reads a size such as <c>64MiB</c>, or returns false. The culture plays no part.</summary>
    public static bool TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out ByteSize result) =>
        ConfigValue.TryParse(s, out result);

    /// <inheritdoc/>
    public int CompareTo(ByteSize other) => Bytes.CompareTo(other.Bytes);

    int IComparable.CompareTo(object? obj) => obj is null ? 1 : CompareTo((ByteSize)obj);

    /// <summary>The size in the unit that gives the shortest exact text.</summary>
    public override string ToString() => ConfigValue.Format(this);
}
