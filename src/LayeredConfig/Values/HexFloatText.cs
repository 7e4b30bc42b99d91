using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>C's hexadecimal floating-point numbers: <c>0x1.8p1</c> is 1.5 times 2 to the power of 1.</summary>
internal static class HexFloatText
{
    // The layout of a double: a sign, 11 bits of biased exponent, and the fraction.
    private const int FractionBits = 52;
    private const long FractionMask = (1L << FractionBits) - 1;
    private const int ExponentMask = 0x7FF;
    private const int ExponentBias = 1023;

    private const int BitsPerDigit = 4;

    // From here on, another digit would not fit in a long.
    private const long FullMantissa = 1L << 59;

    // Far beyond the range of a double, and well within that of an int.
    private const int MaxExponent = 5000;

    /// <param name="text">The whole of the number.</param>
    /// <param name="value">The nearest double, which may be infinite.</param>
    /// <param name="isZero">The text says zero, as opposed to a number too small to hold.</param>
    public static bool TryRead(ReadOnlySpan<char> text, out double value, out bool isZero)
    {
        value = 0;
        isZero = false;
        if (FloatText.FormOf(text) != NumberForm.HexFloat) return false;

        var digits = Sign.Skip(text)["0x".Length..];
        var writtenExponent = 0;
        var mark = digits.IndexOfAny('p', 'P');
        if (mark >= 0)
        {
            var exponentText = digits[(mark + 1)..];
            if (!int.TryParse(exponentText, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out writtenExponent))
                return false;
            digits = digits[..mark];
        }

        var mantissa = ReadMantissa(digits, out var shift);
        var exponent = (int)Math.Clamp(writtenExponent + shift, -MaxExponent, MaxExponent);
        var magnitude = Math.ScaleB(mantissa, exponent);
        value = Sign.IsNegative(text) ? -magnitude : magnitude;
        isZero = mantissa == 0;
        return true;
    }

    public static void Write(double value, ref SpanWriter writer)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        var biasedExponent = (int)(bits >> FractionBits) & ExponentMask;
        Span<char> fraction = stackalloc char[FractionBits / BitsPerDigit];
        (bits & FractionMask).TryFormat(fraction, out _, "x13", CultureInfo.InvariantCulture);

        // Zero and the subnormal numbers have no leading 1, and the subnormal share the exponent of the smallest normal number.
        var isNormal = biasedExponent != 0;
        var exponent = Math.Max(biasedExponent, 1) - ExponentBias;

        if (double.IsNegative(value)) writer.Add('-');
        writer.Add(isNormal ? "0x1" : "0x0");
        writer.AddFraction(fraction);
        writer.Add('p');
        writer.AddFormatted(value == 0 ? 0 : exponent);
    }

    /// <summary>
    /// The digits as an integer, and the power of two that makes up for the point and for digits that did not fit.
    /// </summary>
    private static long ReadMantissa(ReadOnlySpan<char> digits, out long shift)
    {
        long mantissa = 0;
        shift = 0;
        var isPastPoint = false;
        foreach (var c in digits)
        {
            if (c == '.')
            {
                isPastPoint = true;
                continue;
            }

            if (mantissa < FullMantissa)
            {
                mantissa = (mantissa << BitsPerDigit) | IntegerText.DigitOf(c);
            }
            else
            {
                // Later digits matter only as "more than nothing", which the lowest bit records for rounding.
                if (c != '0') mantissa |= 1;
                shift += BitsPerDigit;
            }

            if (isPastPoint) shift -= BitsPerDigit;
        }

        return mantissa;
    }
}
