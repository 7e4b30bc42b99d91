using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Integers of every width.</summary>
/// <param name="form">The one form allowed. The default allows base ten, and other bases by their prefix.</param>
internal class IntegerConverter<T>(NumberForm form = default) : SpanConverter<T>
    where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
{
    public override string ValueName => form switch
    {
        NumberForm.Octal => "octal",
        NumberForm.Hex => "hex",
        _ => "integer",
    };

    public override ValueKind Kind => IsWrittenInBaseTen ? ValueKind.Integer : ValueKind.Text;

    public override (object Min, object Max)? Bounds => Unsafe.SizeOf<T>() <= sizeof(int) || T.IsZero(T.MinValue) ? (T.MinValue, T.MaxValue) : null;

    public override int Radix => form switch
    {
        NumberForm.Octal => 8,
        NumberForm.Hex => 16,
        _ => 10,
    };

    private bool IsWrittenInBaseTen => form is not (NumberForm.Octal or NumberForm.Hex);

    public override bool TryParse(ReadOnlySpan<char> text, out T value)
    {
        // Most integers are plain digits, which the base library reads far faster than our 128-bit arithmetic.
        if (IsPlainDecimal(text)) return T.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value);
        return TryParseAnyForm(text, out value);
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text)
    {
        if (IntegerText.TryRead(text, form, out _)) return ParseFailure.Outside(Format(T.MinValue), Format(T.MaxValue));
        return ParseFailure.Not(form switch
        {
            NumberForm.Decimal => "a whole number in base ten, such as 42",
            NumberForm.Octal => "an octal number, such as 0755",
            NumberForm.Hex => "a hexadecimal number, such as 0x1F",
            _ => "a whole number, such as 42, 1_000 or 0x1F",
        });
    }

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        if (IsPlainDecimal(text)) return null;
        return TryParseAnyForm(text, out var value) ? value.ToString(null, CultureInfo.InvariantCulture) : null;
    }

    public override Converter? WithForm(NumberForm form) => form switch
    {
        NumberForm.Decimal or NumberForm.Octal or NumberForm.Hex or NumberForm.AnyBase => new IntegerConverter<T>(form),
        _ => null,
    };

    protected override void Write(T value, ref SpanWriter writer)
    {
        if (IsWrittenInBaseTen)
        {
            writer.AddFormatted(value);
            return;
        }

        if (T.IsNegative(value)) writer.Add('-');
        if (form == NumberForm.Hex) IntegerText.WriteHex(Magnitude(value), ref writer);
        else IntegerText.WriteOctal(Magnitude(value), ref writer);
    }

    // Negating T.MinValue would overflow, so the 1 of the two's complement is added after widening.
    private static UInt128 Magnitude(T value) =>
        T.IsNegative(value) ? UInt128.CreateTruncating(~value) + 1 : UInt128.CreateTruncating(value);

    private bool IsPlainDecimal(ReadOnlySpan<char> text)
    {
        var digitsAreDecimal = form == default || form == NumberForm.Decimal;
        return digitsAreDecimal && IntegerText.IsDigits(text);
    }

    private bool TryParseAnyForm(ReadOnlySpan<char> text, out T value)
    {
        value = default;
        if (!IntegerText.TryRead(text, form, out var integer)) return false;
        if (!integer.IsWithin(Magnitude(T.MinValue), Magnitude(T.MaxValue))) return false;

        value = T.CreateTruncating(integer.Bits);
        return true;
    }
}
