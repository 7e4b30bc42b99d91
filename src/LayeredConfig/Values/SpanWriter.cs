using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Appends to a caller's buffer and remembers whether everything fitted.</summary>
internal ref struct SpanWriter(Span<char> buffer)
{
    private readonly Span<char> _buffer = buffer;
    private bool _overflowed;

    public int Length { get; private set; }

    public static bool TryCopy(string text, Span<char> destination, out int written)
    {
        var fits = text.TryCopyTo(destination);
        written = fits ? text.Length : 0;
        return fits;
    }

    public void Add(char c) => Add([c]);

    public void Add(scoped ReadOnlySpan<char> text)
    {
        if (text.TryCopyTo(_buffer[Length..])) Length += text.Length;
        else _overflowed = true;
    }

    public void AddFormatted<T>(T value, scoped ReadOnlySpan<char> format = default)
        where T : ISpanFormattable
    {
        if (value.TryFormat(_buffer[Length..], out var written, format, CultureInfo.InvariantCulture)) Length += written;
        else _overflowed = true;
    }

    /// <summary>Adds a point and the digits after it, less trailing zeros. Adds nothing if they are all zeros.</summary>
    public void AddFraction(scoped ReadOnlySpan<char> digits)
    {
        var significant = digits.TrimEnd('0');
        if (significant.IsEmpty) return;
        Add('.');
        Add(significant);
    }

    public readonly bool TryFinish(out int written)
    {
        written = _overflowed ? 0 : Length;
        return !_overflowed;
    }
}
