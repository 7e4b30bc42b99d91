using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary><see cref="Half"/>, <see cref="float"/>, <see cref="double"/> and <see cref="decimal"/>.</summary>
/// <param name="form">The one form allowed. The default allows all of them.</param>
internal sealed class FloatConverter<T>(NumberForm form = default) : SpanConverter<T>
    where T : struct, IFloatingPoint<T>, IMinMaxValue<T>
{
    private const NumberStyles Styles =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    public override string ValueName => "number";

    public override ValueKind Kind => ValueKind.Number;

    private static bool IsDecimal => typeof(T) == typeof(decimal);

    private bool AllowsAnyForm => form == default;

    public override bool TryParse(ReadOnlySpan<char> text, out T value)
    {
        // Most doubles are a few digits and a point, which one division reads faster than the base library does.
        if (typeof(T) == typeof(double) && AllowsAnyForm && FloatText.TryReadShort(text, out var number))
        {
            value = Unsafe.BitCast<double, T>(number);
            return true;
        }

        value = default;
        text = FloatText.WithoutDigitGroups(text);
        if (FloatText.FormOf(text) is not { } written) return TryParseSpecial(text, out value);
        if (!Allows(written)) return false;
        if (written == NumberForm.HexFloat) return TryParseHex(text, out value);
        return TryParseBaseTen(text, out value);
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text)
    {
        if (FloatText.FormOf(FloatText.WithoutDigitGroups(text)) is { } written && Allows(written)) return OutOfRange();
        if (text.Contains(','))
            return ParseFailure.Not("a number: write a decimal point, not a comma, and no thousands separators");
        return ParseFailure.Not(form switch
        {
            NumberForm.Fixed => "a number with no exponent, such as 1500.25",
            NumberForm.Scientific => "a number with an exponent, such as 1.5e3",
            NumberForm.HexFloat => "a hexadecimal floating-point number, such as 0x1.8p1",
            _ => "a number, such as 1.5 or 2e-3",
        });
    }

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        var stockReadsIt = FloatText.FormOf(text) is NumberForm.Fixed or NumberForm.Scientific;
        if (stockReadsIt) return null;
        return TryParse(text, out var value) ? value.ToString(null, CultureInfo.InvariantCulture) : null;
    }

    public override Converter? WithForm(NumberForm form) => form switch
    {
        NumberForm.Fixed or NumberForm.Scientific => new FloatConverter<T>(form),
        NumberForm.HexFloat when !IsDecimal => new FloatConverter<T>(form),
        _ => null,
    };

    protected override void Write(T value, ref SpanWriter writer)
    {
        if (T.IsNaN(value)) writer.Add("nan");
        else if (T.IsInfinity(value)) writer.Add(T.IsNegative(value) ? "-inf" : "inf");
        else if (form == NumberForm.HexFloat) HexFloatText.Write(double.CreateTruncating(value), ref writer);
        else WriteBaseTen(value, ref writer);
    }

    private static ParseFailure OutOfRange()
    {
        // The limits are shown in their shortest form: with no exponent, a double's would run to 309 digits.
        var shortest = new FloatConverter<T>();
        var range = $"{shortest.Format(T.MinValue)} to {shortest.Format(T.MaxValue)}";
        return new ParseFailure($"is outside {range}, or too close to zero to hold", IsRange: true);
    }

    private static bool TryParseBaseTen(ReadOnlySpan<char> text, out T value)
    {
        if (!T.TryParse(text, Styles, CultureInfo.InvariantCulture, out value)) return false;

        // The base library turns overflow into infinity and underflow into zero. Both are refused.
        var underflowed = T.IsZero(value) && !FloatText.IsZero(text);
        return T.IsFinite(value) && !underflowed;
    }

    private static bool TryParseSpecial(ReadOnlySpan<char> text, out T value)
    {
        value = default;
        if (IsDecimal) return false;
        if (!FloatText.TryReadSpecial(text, out var number)) return false;

        value = T.CreateTruncating(number);
        return true;
    }

    private static bool TryParseHex(ReadOnlySpan<char> text, out T value)
    {
        value = default;
        if (!HexFloatText.TryRead(text, out var number, out var saysZero)) return false;
        if (!double.IsFinite(number)) return false;
        if (!TryConvert(number, out value)) return false;

        var underflowed = T.IsZero(value) && !saysZero;
        return T.IsFinite(value) && !underflowed;
    }

    private static bool TryConvert(double number, out T value)
    {
        if (!IsDecimal)
        {
            value = T.CreateTruncating(number);
            return true;
        }

        // A cast keeps only 15 digits; the text keeps all that a decimal can hold.
        value = default;
        Span<char> digits = stackalloc char[FloatText.MaxLength];
        if (!number.TryFormat(digits, out var length, "G28", CultureInfo.InvariantCulture)) return false;
        return T.TryParse(digits[..length], Styles, CultureInfo.InvariantCulture, out value);
    }

    private bool Allows(NumberForm written) => AllowsAnyForm || form == written;

    private void WriteBaseTen(T value, ref SpanWriter writer)
    {
        Span<char> shortest = stackalloc char[FloatText.MaxLength];
        value.TryFormat(shortest, out var length, default, CultureInfo.InvariantCulture);
        FloatText.Write(shortest[..length], form, ref writer);
    }
}
