using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>The numbers and booleans that every format can write without quotes and read back the same, which are those of JSON.</summary>
internal static class PlainValue
{
    private const string PointOrExponent = ".eE";

    public static bool IsBoolean(ReadOnlySpan<char> text) => text is "true" or "false";

    public static bool IsNumberOrBoolean(string text) => IsBoolean(text) || IsNumber(text);

    public static bool IsNumber(string text)
    {
        if (FloatText.FormOf(text) is not (NumberForm.Fixed or NumberForm.Scientific)) return false;
        return HasPlainWholePart(text.AsSpan().TrimStart('-')) && !HasPointWithoutDigit(text);
    }

    /// <summary>JSON's spelling of a number or a boolean that YAML 1.2 or TOML spells otherwise, such as <c>0x1F</c> or <c>True</c>; else null.</summary>
    public static string? FromDocumentWord(string text)
    {
        if (text is "True" or "TRUE" or "False" or "FALSE") return text.ToLowerInvariant();
        if (text.Contains('_') || !text.AsSpan().ContainsAnyInRange('0', '9')) return null;
        return ConfigValue.Infer(text) switch
        {
            long whole => whole.ToString(CultureInfo.InvariantCulture),
            double number when FloatText.FormOf(text) != NumberForm.HexFloat => WithPoint(number.ToString(CultureInfo.InvariantCulture)),
            _ => null,
        };
    }

    /// <summary>A whole number that was written with a point or an exponent, as <c>9000.0</c>, in plain digits. Any other text stays.</summary>
    public static ReadOnlySpan<char> AsWhole(ReadOnlySpan<char> text)
    {
        // A decimal would round a longer text, and so could turn a fraction into a whole number.
        const int MostDigits = 28;
        if (text.Length > MostDigits || !text.ContainsAny(PointOrExponent)) return text;
        if (!decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)) return text;
        var hasUnderflowed = number == 0 && text.Contains("e-", StringComparison.OrdinalIgnoreCase);
        if (!decimal.IsInteger(number) || hasUnderflowed) return text;
        return number.ToString("0", CultureInfo.InvariantCulture);
    }

    private static string WithPoint(string number) => number.AsSpan().ContainsAny(PointOrExponent) ? number : number + ".0";

    // Neither ".5", "+5" nor "007".
    private static bool HasPlainWholePart(ReadOnlySpan<char> digits)
    {
        if (digits.IsEmpty || !char.IsAsciiDigit(digits[0])) return false;
        if (digits[0] != '0' || digits.Length == 1) return true;
        return PointOrExponent.Contains(digits[1]);
    }

    private static bool HasPointWithoutDigit(string text)
    {
        var point = text.IndexOf('.');
        if (point < 0) return false;
        return point + 1 == text.Length || !char.IsAsciiDigit(text[point + 1]);
    }
}
