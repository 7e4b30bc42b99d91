using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Tells when the commas in a list of numbers may not all be meant as separators.</summary>
internal static class DigitGroups
{
    /// <summary>As in <c>1,000</c>, where no element would start with a zero, or <c>1,500, 2,500</c>, where the spacing differs.</summary>
    public static bool MayBeIn(ReadOnlySpan<char> text, Converter? element)
    {
        if (element?.Kind is not (ValueKind.Integer or ValueKind.Number)) return false;
        var hasTightComma = false;
        var hasSpacedComma = false;
        for (var at = 1; at < text.Length - 1; at++)
        {
            if (text[at] != ',') continue;
            var after = text[(at + 1)..];
            var isTight = char.IsAsciiDigit(text[at - 1]) && char.IsAsciiDigit(after[0]);
            if (isTight && IsPaddedGroup(after)) return true;
            hasTightComma |= isTight;
            hasSpacedComma |= after[0] == ' ';
        }

        return hasTightComma && hasSpacedComma;
    }

    private static bool IsPaddedGroup(ReadOnlySpan<char> text)
    {
        var digits = 0;
        while (digits < text.Length && char.IsAsciiDigit(text[digits])) digits++;
        return digits == 3 && text[0] == '0';
    }
}
