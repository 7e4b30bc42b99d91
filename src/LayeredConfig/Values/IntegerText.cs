namespace LayeredConfig.Values;

/// <summary>The spellings of integers: a sign, a prefix such as <c>0x</c>, and digits that <c>_</c> may group.</summary>
internal static class IntegerText
{
    private const uint NoPrefix = 0;

    /// <summary>False for text that is no integer. A well-formed one is read however large it is.</summary>
    public static bool TryRead(ReadOnlySpan<char> text, NumberForm form, out WideInteger integer)
    {
        integer = default;
        var digits = Sign.Skip(text);
        var radix = RadixOf(digits, form);

        // Any other prefix is left in place. In base sixteen the "0b" of 0b11 is two digits; elsewhere it is refused below.
        if (RadixOfPrefix(digits) == radix) digits = digits[2..];
        if (digits.IsEmpty || HasStrayUnderscore(digits)) return false;

        UInt128 magnitude = 0;
        var overflowed = false;
        var largestToMultiply = UInt128.MaxValue / radix;
        foreach (var c in digits)
        {
            if (c == '_') continue;
            var digit = DigitOf(c);
            if (digit >= radix) return false;
            if (magnitude > largestToMultiply || magnitude * radix > UInt128.MaxValue - digit) overflowed = true;
            magnitude = (magnitude * radix) + digit;
        }

        integer = new WideInteger(Sign.IsNegative(text), magnitude, overflowed);
        return true;
    }

    public static void WriteHex(UInt128 magnitude, ref SpanWriter writer)
    {
        writer.Add("0x");
        writer.AddFormatted(magnitude, "X");
    }

    /// <summary>Writes a leading zero, as C does, and then a digit for every three bits.</summary>
    public static void WriteOctal(UInt128 magnitude, ref SpanWriter writer)
    {
        writer.Add('0');
        if (magnitude == 0) return;

        var highestDigit = (int)UInt128.Log2(magnitude) / 3;
        for (var place = highestDigit; place >= 0; place--)
        {
            var digit = (int)((magnitude >> (3 * place)) & 7);
            writer.Add((char)('0' + digit));
        }
    }

    /// <summary>
    /// The value of a digit up to base sixteen. Any other character gives one that is too large for every base.
    /// </summary>
    public static uint DigitOf(char c)
    {
        if (char.IsAsciiDigit(c)) return (uint)(c - '0');
        if (char.IsAsciiHexDigitLower(c)) return (uint)(c - 'a' + 10);
        if (char.IsAsciiHexDigitUpper(c)) return (uint)(c - 'A' + 10);
        return uint.MaxValue;
    }

    /// <summary>One or more of 0 to 9, and nothing else.</summary>
    public static bool IsDigits(ReadOnlySpan<char> text)
    {
        // Asked of every integer and many keys. They are short, so a plain loop beats a vectorised search.
        foreach (var c in text)
        {
            if (!char.IsAsciiDigit(c)) return false;
        }

        return text.Length > 0;
    }

    private static uint RadixOf(ReadOnlySpan<char> unsigned, NumberForm form)
    {
        if (form == NumberForm.Decimal) return 10;
        if (form == NumberForm.Octal) return 8;
        if (form == NumberForm.Hex) return 16;

        var prefixed = RadixOfPrefix(unsigned);
        if (prefixed != NoPrefix) return prefixed;

        // 010 is ten, unless the member asks for integers as C reads them.
        return form == NumberForm.AnyBase && HasLeadingZero(unsigned) ? 8u : 10u;
    }

    private static uint RadixOfPrefix(ReadOnlySpan<char> unsigned)
    {
        if (!HasLeadingZero(unsigned)) return NoPrefix;
        return char.ToLowerInvariant(unsigned[1]) switch
        {
            'x' => 16,
            'o' => 8,
            'b' => 2,
            _ => NoPrefix,
        };
    }

    private static bool HasLeadingZero(ReadOnlySpan<char> unsigned) => unsigned.Length > 1 && unsigned[0] == '0';

    // An underscore stands only between two digits.
    private static bool HasStrayUnderscore(ReadOnlySpan<char> digits) =>
        digits[0] == '_' || digits[^1] == '_' || digits.Contains("__", StringComparison.Ordinal);
}
