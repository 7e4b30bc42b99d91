namespace LayeredConfig.Values;

/// <summary>Integers of every width as a sign and a magnitude.</summary>
internal static class IntegerText
{
    /// <summary>False for text that is no integer. A well-formed one beyond 128 bits sets <paramref name="overflow"/>.</summary>
    public static bool TryRead(ReadOnlySpan<char> text, NumberForm form, out bool negative, out UInt128 magnitude, out bool overflow)
    {
        (negative, magnitude, overflow) = (text is ['-', ..], 0, false);
        if (text is ['-' or '+', ..]) text = text[1..];
        var prefixed = text is ['0', var letter, ..]
            ? (letter | 0x20) switch { 'x' => 16u, 'o' => 8u, 'b' when form != NumberForm.Hex => 2u, _ => 0u }
            : 0u;
        var radix = form switch
        {
            NumberForm.Decimal => 10u,
            NumberForm.Octal => 8u,
            NumberForm.Hex => 16u,
            _ when prefixed != 0 => prefixed,
            NumberForm.AnyBase when text is ['0', _, ..] => 8u,
            _ => 10u,
        };
        if (prefixed == radix) text = text[2..];
        if (text is [] or ['_', ..] or [.., '_'] || text.Contains("__", StringComparison.Ordinal)) return false;
        var largest = UInt128.MaxValue / radix;
        foreach (var c in text)
        {
            if (c == '_') continue;
            var digit = DigitOf(c);
            if (digit >= radix) return false;
            overflow |= magnitude > largest || magnitude * radix > UInt128.MaxValue - digit;
            magnitude = (magnitude * radix) + digit;
        }

        return true;
    }

    public static void Write(bool negative, UInt128 magnitude, NumberForm form, ref SpanWriter writer)
    {
        if (negative) writer.Add('-');
        if (form == NumberForm.Hex)
        {
            writer.Add("0x");
            writer.AddFormatted(magnitude, "X");
            return;
        }

        writer.Add('0');
        for (var shift = magnitude == 0 ? -1 : (int)UInt128.Log2(magnitude) / 3 * 3; shift >= 0; shift -= 3)
            writer.Add((char)('0' + (int)((magnitude >> shift) & 7)));
    }

    public static uint DigitOf(char c) =>
        char.IsAsciiDigit(c) ? (uint)(c - '0') : char.IsAsciiHexDigit(c) ? (uint)((c | 0x20) - 'a' + 10) : uint.MaxValue;

    public static bool IsDigits(ReadOnlySpan<char> text)
    {
        foreach (var c in text)
        {
            if (!char.IsAsciiDigit(c)) return false;
        }

        return text.Length > 0;
    }
}
