namespace LayeredConfig.Values;

/// <summary>A number followed by a unit, the part that durations and sizes share.</summary>
internal static class Quantity
{
    /// <summary>Takes <c>1.5 GiB</c> off the front of <paramref name="text"/>. The unit may be empty.</summary>
    public static bool TryTake(scoped ref ReadOnlySpan<char> text, out ReadOnlySpan<char> number, out ReadOnlySpan<char> unit)
    {
        var end = 0;
        while (end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] == '.' || IsGroupMark(text, end))) end++;
        number = text[..end];
        var rest = text[end..].TrimStart();
        end = 0;
        while (end < rest.Length && char.IsLetter(rest[end])) end++;
        unit = rest[..end];
        if (end > 0) text = rest[end..];
        else text = text[number.Length..];
        return number is not ([] or ".") && number.IndexOf('.') == number.LastIndexOf('.');
    }

    /// <summary>Multiplies exactly, then rounds. False when the product is beyond 2⁶³, the magnitude of the lowest <see cref="long"/>.</summary>
    public static bool TryScale(ReadOnlySpan<char> number, ulong scale, out ulong product, out bool isExact)
    {
        (product, isExact) = (0, true);
        if (number.Length > 18 || number.Contains('.')) return TryScaleLong(number, scale, out product, out isExact);
        ulong whole = 0;
        foreach (var c in number)
        {
            if (c != '_') whole = (whole * 10) + (ulong)(c - '0');
        }

        return Math.BigMul(whole, scale, out product) == 0 && product <= 1UL << 63;
    }

    public static bool TrySign(bool negative, ulong magnitude, out long value)
    {
        var fits = magnitude <= (negative ? 1UL << 63 : long.MaxValue);
        value = !fits ? 0 : negative ? (long)(~magnitude + 1) : (long)magnitude;
        return fits;
    }

    public static ulong Magnitude(long value) => value < 0 ? (ulong)~value + 1 : (ulong)value;

    private static bool IsGroupMark(ReadOnlySpan<char> text, int at) =>
        text[at] == '_' && at > 0 && at + 1 < text.Length && char.IsAsciiDigit(text[at - 1]) && char.IsAsciiDigit(text[at + 1]);

    private static bool TryScaleLong(ReadOnlySpan<char> number, ulong scale, out ulong product, out bool isExact)
    {
        (product, isExact) = (0, true);
        UInt128 whole = 0, fraction = 0, denominator = 1;
        var afterPoint = false;
        foreach (var c in number)
        {
            if (c == '.') afterPoint = true;
            else if (c == '_') continue;
            else if (!afterPoint) whole = (whole * 10) + (uint)(c - '0');
            else if (denominator < 1_000_000_000_000_000_000) (fraction, denominator) = ((fraction * 10) + (uint)(c - '0'), denominator * 10);
            else isExact &= c == '0';
            if (whole > ulong.MaxValue) return false;
        }

        isExact &= fraction * scale % denominator == 0;
        var total = (whole * scale) + (((fraction * scale) + (denominator / 2)) / denominator);
        product = (ulong)total;
        return total <= 1UL << 63;
    }
}
