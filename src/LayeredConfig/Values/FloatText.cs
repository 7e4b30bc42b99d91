using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Tells the forms of floating-point numbers apart, and reads and writes what the base library does not.</summary>
internal static class FloatText
{
    /// <summary>Room for the shortest exact text of any floating-point number.</summary>
    public const int MaxLength = 48;

    // A double holds any 15 digits exactly.
    private const int MaxExactDigits = 15;

    /// <summary>The form of a well-formed finite number, else null.</summary>
    public static NumberForm? FormOf(ReadOnlySpan<char> text)
    {
        var number = Sign.Skip(text);
        var isHex = number.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        if (isHex) number = number[2..];

        var mantissaLength = MantissaLength(number, isHex);
        if (mantissaLength == 0) return null;

        var exponent = number[mantissaLength..];
        if (!exponent.IsEmpty && !IsExponent(exponent, isHex)) return null;
        if (isHex) return NumberForm.HexFloat;
        return exponent.IsEmpty ? NumberForm.Fixed : NumberForm.Scientific;
    }

    /// <summary>
    /// The fast path for most doubles: up to 15 digits and a point. Both the digits and the power of ten are then exact as
    /// doubles, so their quotient is correctly rounded.
    /// </summary>
    public static bool TryReadShort(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length > MaxExactDigits) return false;
        if (text is "" or ".") return false;

        long digits = 0;
        long divisor = 1;
        var isPastPoint = false;
        foreach (var c in text)
        {
            if (char.IsAsciiDigit(c))
            {
                digits = (digits * 10) + (c - '0');
                if (isPastPoint) divisor *= 10;
            }
            else if (c == '.' && !isPastPoint)
            {
                isPastPoint = true;
            }
            else
            {
                return false;
            }
        }

        value = (double)digits / divisor;
        return true;
    }

    /// <summary><c>1000.5</c> for <c>1_000.5</c>. A text with an underscore anywhere but between two digits stays as it is.</summary>
    public static ReadOnlySpan<char> WithoutDigitGroups(ReadOnlySpan<char> text)
    {
        if (!text.Contains('_')) return text;
        for (var at = 0; at < text.Length; at++)
        {
            var isBetweenDigits = at > 0 && at < text.Length - 1 && char.IsAsciiDigit(text[at - 1]) && char.IsAsciiDigit(text[at + 1]);
            if (text[at] == '_' && !isBetweenDigits) return text;
        }

        return text.ToString().Replace("_", "", StringComparison.Ordinal);
    }

    /// <summary>Every digit before the exponent is zero.</summary>
    public static bool IsZero(ReadOnlySpan<char> text)
    {
        var rest = text.TrimStart("+-0.");
        return rest.IsEmpty || IsExponentMark(rest[0], isHex: false);
    }

    /// <summary>Reads <c>nan</c>, <c>inf</c> and <c>infinity</c>, in any case and with either sign.</summary>
    public static bool TryReadSpecial(ReadOnlySpan<char> text, out double value)
    {
        var word = Sign.Skip(text);

        // YAML writes .inf and .nan.
        if (word.StartsWith('.')) word = word[1..];
        if (word.Equals("nan", StringComparison.OrdinalIgnoreCase))
        {
            value = double.NaN;
            return true;
        }

        value = Sign.IsNegative(text) ? double.NegativeInfinity : double.PositiveInfinity;
        return word.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Moves the point in the shortest exact text of a number, so that no digit is added or lost.</summary>
    public static void Write(scoped ReadOnlySpan<char> shortest, NumberForm form, ref SpanWriter writer)
    {
        var isAlreadyFixed = form == NumberForm.Fixed && !shortest.Contains('E');
        if (form == default || isAlreadyFixed)
        {
            writer.Add(shortest);
            return;
        }

        if (Sign.IsNegative(shortest)) writer.Add('-');
        Span<char> buffer = stackalloc char[MaxLength];
        var digits = SignificantDigits(Sign.Skip(shortest), buffer, out var point);
        if (form == NumberForm.Scientific) WriteScientific(digits, point, ref writer);
        else WriteFixed(digits, point, ref writer);
    }

    /// <summary>The length of the leading digits and their point. Zero if there are no digits, or several points.</summary>
    private static int MantissaLength(ReadOnlySpan<char> number, bool isHex)
    {
        var digits = 0;
        var points = 0;
        foreach (var c in number)
        {
            var isDigit = isHex ? char.IsAsciiHexDigit(c) : char.IsAsciiDigit(c);
            if (isDigit) digits++;
            else if (c == '.') points++;
            else break;
        }

        if (digits == 0 || points > 1) return 0;
        return digits + points;
    }

    private static bool IsExponent(ReadOnlySpan<char> text, bool isHex) =>
        IsExponentMark(text[0], isHex) && IntegerText.IsDigits(Sign.Skip(text[1..]));

    private static bool IsExponentMark(char c, bool isHex)
    {
        if (isHex) return c is 'p' or 'P';
        return c is 'e' or 'E';
    }

    /// <summary>
    /// The digits from the first that is not zero, and how many of them come before the point: 1.5E+03 gives 15 and 4, and
    /// 0.015 gives 15 and -1.
    /// </summary>
    private static Span<char> SignificantDigits(scoped ReadOnlySpan<char> unsigned, Span<char> buffer, out int point)
    {
        var mantissa = unsigned;
        var exponent = 0;
        var mark = unsigned.IndexOf('E');
        if (mark >= 0)
        {
            mantissa = unsigned[..mark];
            exponent = int.Parse(unsigned[(mark + 1)..], CultureInfo.InvariantCulture);
        }

        var dot = mantissa.IndexOf('.');
        var wholeDigits = dot < 0 ? mantissa.Length : dot;
        point = wholeDigits + exponent;

        var count = 0;
        foreach (var c in mantissa)
        {
            if (c == '.') continue;
            var isLeadingZero = c == '0' && count == 0;
            if (isLeadingZero) point--;
            else buffer[count++] = c;
        }

        return buffer[..count];
    }

    private static void WriteScientific(scoped ReadOnlySpan<char> digits, int point, ref SpanWriter writer)
    {
        if (digits.IsEmpty)
        {
            writer.Add("0e0");
            return;
        }

        writer.Add(digits[0]);
        writer.AddFraction(digits[1..]);
        writer.Add('e');
        writer.AddFormatted(point - 1);
    }

    // Zeros fill the places between the digits and the point, on whichever side it is, and one always precedes it.
    private static void WriteFixed(scoped ReadOnlySpan<char> digits, int point, ref SpanWriter writer)
    {
        var first = Math.Min(point - 1, 0);
        var end = Math.Max(digits.Length, point);
        for (var place = first; place < end; place++)
        {
            if (place == point) writer.Add('.');
            var isSignificant = place >= 0 && place < digits.Length;
            writer.Add(isSignificant ? digits[place] : '0');
        }
    }
}
