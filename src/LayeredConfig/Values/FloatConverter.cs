using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary><see cref="Half"/>, <see cref="float"/>, <see cref="double"/> and <see cref="decimal"/>.</summary>
internal sealed class FloatConverter<T>(NumberForm form = default) : SpanConverter<T>
    where T : struct, IFloatingPoint<T>, IMinMaxValue<T>
{
    private const NumberStyles Styles = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    public override string ValueName => "number";

    public override ValueKind Kind => ValueKind.Number;

    public override bool TryParse(ReadOnlySpan<char> text, out T value)
    {
        if (typeof(T) == typeof(double) && form == default && FloatText.TryReadShort(text, out var number))
        {
            value = Unsafe.BitCast<double, T>(number);
            return true;
        }

        if (FloatText.FormOf(text) is not { } written || written == NumberForm.HexFloat) return TryParseRare(text, out value);
        value = default;
        return (form == default || form == written)
            && T.TryParse(text, Styles, CultureInfo.InvariantCulture, out value) && T.IsFinite(value)
            && (!T.IsZero(value) || FloatText.IsZero(text));
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text)
    {
        if (FloatText.FormOf(text) is { } written && (form == default || form == written))
        {
            var plain = new FloatConverter<T>();
            return new ParseFailure($"is outside {plain.Format(T.MinValue)} to {plain.Format(T.MaxValue)}, or too close to zero to hold", IsRange: true);
        }

        return ParseFailure.Not(form switch
        {
            _ when text.Contains(',') => "a number: write a decimal point, not a comma, and no thousands separators",
            NumberForm.Fixed => "a number with no exponent, such as 1500.25",
            NumberForm.Scientific => "a number with an exponent, such as 1.5e3",
            NumberForm.HexFloat => "a hexadecimal floating-point number, such as 0x1.8p1",
            _ => "a number, such as 1.5 or 2e-3",
        });
    }

    public override string? ToStockText(ReadOnlySpan<char> text) =>
        FloatText.FormOf(text) is null or NumberForm.HexFloat && TryParseRare(text, out var value)
            ? value.ToString(null, CultureInfo.InvariantCulture)
            : null;

    public override Converter? WithForm(NumberForm form) =>
        form is NumberForm.Fixed or NumberForm.Scientific || (form == NumberForm.HexFloat && typeof(T) != typeof(decimal))
            ? new FloatConverter<T>(form)
            : null;

    protected override void Write(T value, ref SpanWriter writer)
    {
        if (!T.IsFinite(value))
        {
            writer.Add(T.IsNaN(value) ? "nan" : T.IsNegative(value) ? "-inf" : "inf");
        }
        else if (form == NumberForm.HexFloat)
        {
            FloatText.WriteHex(double.CreateTruncating(value), ref writer);
        }
        else
        {
            Span<char> shortest = stackalloc char[48];
            value.TryFormat(shortest, out var length, default, CultureInfo.InvariantCulture);
            FloatText.Write(shortest[..length], form, ref writer);
        }
    }

    private bool TryParseRare(ReadOnlySpan<char> text, out T value)
    {
        value = default;
        var isDecimal = typeof(T) == typeof(decimal);
        if (FloatText.TryReadSpecial(text, out var number))
        {
            if (!isDecimal) value = T.CreateTruncating(number);
            return !isDecimal;
        }

        if (form is not (0 or NumberForm.HexFloat) || !FloatText.TryReadHex(text, out number, out var isZero) || !double.IsFinite(number))
            return false;
        if (isDecimal)
        {
            // A cast keeps only 15 digits; the text keeps all that a decimal can hold.
            Span<char> digits = stackalloc char[48];
            if (!number.TryFormat(digits, out var length, "G28", CultureInfo.InvariantCulture)
                || !T.TryParse(digits[..length], Styles, CultureInfo.InvariantCulture, out value)) return false;
        }
        else
        {
            value = T.CreateTruncating(number);
        }

        return T.IsFinite(value) && T.IsZero(value) == isZero;
    }
}
