namespace LayeredConfig.Values;

/// <summary>A number followed by a unit, the part that durations and sizes share.</summary>
internal static class Quantity
{
    /// <summary>2⁶³, the magnitude of the lowest <see cref="long"/>.</summary>
    public const ulong MaxMagnitude = 1UL << 63;

    // So many digits always fit in 64 bits.
    private const int MaxShortDigits = 18;
    private const ulong MaxDenominator = 1_000_000_000_000_000_000;

    /// <summary>Takes <c>1.5 GiB</c> off the front of <paramref name="text"/>. The unit may be empty.</summary>
    public static bool TryTake(scoped ref ReadOnlySpan<char> text, out ReadOnlySpan<char> number, out ReadOnlySpan<char> unit)
    {
        number = LeadingNumber(text);
        text = text[number.Length..];

        // White space is taken only if a unit follows it.
        var afterSpace = text.TrimStart();
        unit = LeadingLetters(afterSpace);
        if (!unit.IsEmpty) text = afterSpace[unit.Length..];

        if (number is "" or ".") return false;
        var hasSecondPoint = number.IndexOf('.') != number.LastIndexOf('.');
        return !hasSecondPoint;
    }

    /// <summary>Multiplies exactly, then rounds. False when the product is beyond <see cref="MaxMagnitude"/>.</summary>
    public static bool TryScale(ReadOnlySpan<char> number, ulong scale, out ulong product, out bool isExact)
    {
        var isShortAndWhole = number.Length <= MaxShortDigits && !number.Contains('.');
        if (!isShortAndWhole) return TryScaleWide(number, scale, out product, out isExact);

        // Nearly every number comes this way, which spares it the much slower 128-bit division.
        ulong whole = 0;
        foreach (var c in number)
        {
            if (c != '_') whole = (whole * 10) + (ulong)(c - '0');
        }

        isExact = true;
        var overflow = Math.BigMul(whole, scale, out product);
        return overflow == 0 && product <= MaxMagnitude;
    }

    /// <summary>Gives a magnitude its sign. False if the result is beyond a <see cref="long"/>.</summary>
    public static bool TrySign(bool negative, ulong magnitude, out long value)
    {
        value = 0;
        var limit = negative ? MaxMagnitude : long.MaxValue;
        if (magnitude > limit) return false;

        value = negative ? (long)(~magnitude + 1) : (long)magnitude;
        return true;
    }

    /// <summary>The absolute value. Unlike <see cref="Math.Abs(long)"/>, it has one for the lowest <see cref="long"/>.</summary>
    public static ulong Magnitude(long value) => value < 0 ? (ulong)~value + 1 : (ulong)value;

    private static ReadOnlySpan<char> LeadingNumber(ReadOnlySpan<char> text)
    {
        var end = 0;
        while (end < text.Length && IsPartOfNumber(text, end)) end++;
        return text[..end];
    }

    private static ReadOnlySpan<char> LeadingLetters(ReadOnlySpan<char> text)
    {
        var end = 0;
        while (end < text.Length && char.IsLetter(text[end])) end++;
        return text[..end];
    }

    private static bool IsPartOfNumber(ReadOnlySpan<char> text, int at) => text[at] switch
    {
        '.' => true,
        '_' => IsBetweenDigits(text, at),
        _ => char.IsAsciiDigit(text[at]),
    };

    private static bool IsBetweenDigits(ReadOnlySpan<char> text, int at)
    {
        if (at == 0 || at == text.Length - 1) return false;
        return char.IsAsciiDigit(text[at - 1]) && char.IsAsciiDigit(text[at + 1]);
    }

    private static bool TryScaleWide(ReadOnlySpan<char> number, ulong scale, out ulong product, out bool isExact)
    {
        product = 0;
        isExact = true;
        var point = number.IndexOf('.');
        var wholeDigits = point < 0 ? number : number[..point];

        UInt128 whole = 0;
        foreach (var c in wholeDigits)
        {
            if (c != '_') whole = (whole * 10) + (uint)(c - '0');
            if (whole > ulong.MaxValue) return false;
        }

        var total = whole * scale;
        if (point >= 0) total += ScaleFraction(number[(point + 1)..], scale, out isExact);
        product = (ulong)total;
        return total <= MaxMagnitude;
    }

    /// <summary>The digits after a point, times <paramref name="scale"/>, with a half rounded up.</summary>
    private static UInt128 ScaleFraction(ReadOnlySpan<char> digits, ulong scale, out bool isExact)
    {
        UInt128 numerator = 0;
        UInt128 denominator = 1;
        var droppedDigits = false;
        foreach (var c in digits)
        {
            if (c == '_') continue;
            if (denominator < MaxDenominator)
            {
                numerator = (numerator * 10) + (uint)(c - '0');
                denominator *= 10;
            }
            else if (c != '0')
            {
                droppedDigits = true;
            }
        }

        var scaled = numerator * scale;
        isExact = !droppedDigits && scaled % denominator == 0;
        return (scaled + (denominator / 2)) / denominator;
    }
}
