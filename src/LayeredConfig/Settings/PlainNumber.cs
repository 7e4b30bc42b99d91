using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>The numbers that every format can write without quotes and read back the same, which are those of JSON.</summary>
internal static class PlainNumber
{
    public static bool Is(string text)
    {
        if (FloatText.FormOf(text) is not (NumberForm.Fixed or NumberForm.Scientific)) return false;
        return HasPlainWholePart(text.AsSpan().TrimStart('-')) && !HasPointWithoutDigit(text);
    }

    // Neither ".5", "+5" nor "007".
    private static bool HasPlainWholePart(ReadOnlySpan<char> digits)
    {
        if (digits.IsEmpty || !char.IsAsciiDigit(digits[0])) return false;
        if (digits[0] != '0' || digits.Length == 1) return true;
        return digits[1] is '.' or 'e' or 'E';
    }

    private static bool HasPointWithoutDigit(string text)
    {
        var point = text.IndexOf('.');
        if (point < 0) return false;
        return point + 1 == text.Length || !char.IsAsciiDigit(text[point + 1]);
    }
}
