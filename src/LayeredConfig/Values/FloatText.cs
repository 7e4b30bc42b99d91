using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>The spellings of floating-point numbers that the base library does not read or write.</summary>
internal static class FloatText
{
    /// <summary>The form of a well-formed finite number, else null.</summary>
    public static NumberForm? FormOf(ReadOnlySpan<char> text)
    {
        if (text is ['+' or '-', ..]) text = text[1..];
        var hex = text is ['0', 'x' or 'X', ..];
        int at = hex ? 2 : 0, digits = 0, points = 0;
        for (; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]) || (hex && char.IsAsciiHexDigit(text[at]))) digits++;
            else if (text[at] == '.') points++;
            else break;
        }

        if (digits == 0 || points > 1) return null;
        if (at == text.Length) return hex ? NumberForm.HexFloat : NumberForm.Fixed;
        if ((text[at] | 0x20) != (hex ? 'p' : 'e')) return null;
        var exponent = text[(at + 1)..];
        if (!IntegerText.IsDigits(exponent is ['+' or '-', ..] ? exponent[1..] : exponent)) return null;
        return hex ? NumberForm.HexFloat : NumberForm.Scientific;
    }

    /// <summary>
    /// Up to 15 digits and a point. Both the digits and the power of ten are then exact as doubles, so their quotient is correctly rounded.
    /// </summary>
    public static bool TryReadShort(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        long digits = 0, scale = 0;
        if (text.Length > 15 || text is [] or ['.']) return false;
        foreach (var c in text)
        {
            if (char.IsAsciiDigit(c)) (digits, scale) = ((digits * 10) + (c - '0'), scale * 10);
            else if (c == '.' && scale == 0) scale = 1;
            else return false;
        }

        value = scale == 0 ? digits : (double)digits / scale;
        return true;
    }

    public static bool IsZero(ReadOnlySpan<char> text) => text.TrimStart("+-0.") is [] or ['e' or 'E', ..];

    public static bool TryReadSpecial(ReadOnlySpan<char> text, out double value)
    {
        var word = text is ['+' or '-', ..] ? text[1..] : text;
        var nan = word.Equals("nan", StringComparison.OrdinalIgnoreCase);
        value = nan ? double.NaN : text is ['-', ..] ? double.NegativeInfinity : double.PositiveInfinity;
        return nan || word.Equals("inf", StringComparison.OrdinalIgnoreCase) || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);
    }

    public static bool TryReadHex(ReadOnlySpan<char> text, out double value, out bool isZero)
    {
        (value, isZero) = (0, false);
        if (FormOf(text) != NumberForm.HexFloat) return false;
        var digits = text[(text.IndexOfAny('x', 'X') + 1)..];
        long exponent = 0;
        if (digits.IndexOfAny('p', 'P') is var p and >= 0)
        {
            if (!int.TryParse(digits[(p + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var written)) return false;
            exponent = written;
            digits = digits[..p];
        }

        // Digits past 60 bits matter only as "more than nothing", which the lowest bit records for rounding.
        long mantissa = 0;
        var fraction = false;
        foreach (var c in digits)
        {
            if (c == '.')
            {
                fraction = true;
                continue;
            }

            if (mantissa >> 59 == 0) mantissa = (mantissa << 4) | IntegerText.DigitOf(c);
            else (mantissa, exponent) = (mantissa | (c == '0' ? 0L : 1L), exponent + 4);
            if (fraction) exponent -= 4;
        }

        isZero = mantissa == 0;
        value = Math.ScaleB(mantissa, (int)Math.Clamp(exponent, -5000, 5000)) * (text[0] == '-' ? -1 : 1);
        return true;
    }

    public static void WriteHex(double value, ref SpanWriter writer)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        var exponent = (int)(bits >> 52) & 0x7FF;
        Span<char> fraction = stackalloc char[13];
        (bits & ((1L << 52) - 1)).TryFormat(fraction, out _, "x13", CultureInfo.InvariantCulture);
        writer.Add(bits < 0 ? "-0x" : "0x");
        writer.Add(exponent == 0 ? '0' : '1');
        AddFraction(fraction, ref writer);
        writer.Add('p');
        writer.AddFormatted(value == 0 ? 0 : Math.Max(exponent, 1) - 1023);
    }

    /// <summary>Moves the point in the shortest exact text of a number, so that no digit is added or lost.</summary>
    public static void Write(scoped ReadOnlySpan<char> shortest, NumberForm form, ref SpanWriter writer)
    {
        var e = shortest.IndexOf('E');
        if (form == default || (form == NumberForm.Fixed && e < 0))
        {
            writer.Add(shortest);
            return;
        }

        if (shortest[0] == '-') writer.Add('-');
        var mantissa = (e < 0 ? shortest : shortest[..e]).TrimStart('-');
        var point = (mantissa.IndexOf('.') is var dot and >= 0 ? dot : mantissa.Length)
            + (e < 0 ? 0 : int.Parse(shortest[(e + 1)..], CultureInfo.InvariantCulture));
        Span<char> digits = stackalloc char[48];
        var count = 0;
        foreach (var c in mantissa)
        {
            if (c == '0' && count == 0) point--;
            else if (c != '.') digits[count++] = c;
        }

        if (form == NumberForm.Scientific)
        {
            writer.Add(count == 0 ? '0' : digits[0]);
            if (count > 1) AddFraction(digits[1..count], ref writer);
            writer.Add('e');
            writer.AddFormatted(count == 0 ? 0 : point - 1);
            return;
        }

        for (var i = Math.Min(point - 1, 0); i < Math.Max(count, point); i++)
        {
            if (i == point) writer.Add('.');
            writer.Add(i >= 0 && i < count ? digits[i] : '0');
        }
    }

    public static void AddFraction(scoped ReadOnlySpan<char> digits, ref SpanWriter writer)
    {
        digits = digits.TrimEnd('0');
        if (digits.IsEmpty) return;
        writer.Add('.');
        writer.Add(digits);
    }
}
