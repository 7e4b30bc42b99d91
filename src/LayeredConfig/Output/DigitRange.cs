using System.Globalization;

namespace LayeredConfig.Output;

/// <summary>A range of whole numbers that are written in base 8 or 16, in the terms that JSON Schema has.</summary>
internal sealed record DigitRange(long Minimum, long Maximum, int Radix)
{
    private const string Digits = "0123456789abcdef";

    /// <summary>Matches the numbers of the range, with their prefix or without.</summary>
    public string Pattern
    {
        get
        {
            var high = Convert.ToString(Maximum, Radix);
            var low = Convert.ToString(Minimum, Radix);
            var byLength = Enumerable.Range(low.Length, high.Length - low.Length + 1).Select(length => Between(
                length == low.Length ? low : "1".PadRight(length, '0'),
                length == high.Length ? high : new string(Digits[Radix - 1], length)));
            var prefix = Radix == 8 ? "0[oO]" : "0[xX]";
            return $"^({prefix})?0*({string.Join('|', byLength)})$";
        }
    }

    /// <summary>The digits of a JSON number are read in this base too: 644 is octal. These are the least and greatest such numbers.</summary>
    public (decimal Least, decimal Greatest) AsJsonNumbers => (AtLeast(Convert.ToString(Minimum, Radix)), AtMost(Convert.ToString(Maximum, Radix)));

    private static decimal AtMost(string digits)
    {
        var decimals = string.Concat(digits.TakeWhile(char.IsAsciiDigit));
        return decimal.Parse(decimals.PadRight(digits.Length, '9'), CultureInfo.InvariantCulture);
    }

    private static decimal AtLeast(string digits) => digits.All(char.IsAsciiDigit) ? AtMost(digits) : AtMost(digits) + 1;

    private static string AnyOfDigits(int first, int last)
    {
        var digits = Digits[first..(last + 1)];
        return $"[{digits}{string.Concat(digits.Where(char.IsLetter)).ToUpperInvariant()}]";
    }

    // Both have the same length. The numbers with the lowest first digit, those with the highest, and all between.
    private string Between(string low, string high)
    {
        if (low.Length == 0) return "";
        var first = Digits.IndexOf(low[0]);
        var last = Digits.IndexOf(high[0]);
        if (first == last) return AnyOfDigits(first, first) + Between(low[1..], high[1..]);

        var rest = low.Length - 1;
        var zeros = new string('0', rest);
        var nines = new string(Digits[Radix - 1], rest);
        var anyRest = rest == 0 ? "" : $"{AnyOfDigits(0, Radix - 1)}{{{rest}}}";
        var parts = new List<string>();
        if (low[1..] != zeros) parts.Add(AnyOfDigits(first, first++) + Between(low[1..], nines));
        if (high[1..] != nines) parts.Add(AnyOfDigits(last, last--) + Between(zeros, high[1..]));
        if (first <= last) parts.Add(AnyOfDigits(first, last) + anyRest);
        return $"({string.Join('|', parts)})";
    }
}
