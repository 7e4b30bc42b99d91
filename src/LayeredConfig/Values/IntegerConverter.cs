using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal sealed class IntegerConverter<T>(NumberForm form = default) : SpanConverter<T>
    where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
{
    public override string ValueName => form switch { NumberForm.Octal => "octal", NumberForm.Hex => "hex", _ => "integer" };

    public override ValueKind Kind => IsBaseTen ? ValueKind.Integer : ValueKind.Text;

    public override (object Min, object Max)? Bounds => Unsafe.SizeOf<T>() <= sizeof(int) ? (T.MinValue, T.MaxValue) : null;

    private bool IsBaseTen => form is not (NumberForm.Octal or NumberForm.Hex);

    public override bool TryParse(ReadOnlySpan<char> text, out T value) => IsPlain(text)
        ? T.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value)
        : TryParseAnyForm(text, out value);

    public override ParseFailure Explain(ReadOnlySpan<char> text) => IntegerText.TryRead(text, form, out _, out _, out _)
        ? ParseFailure.Outside(Format(T.MinValue), Format(T.MaxValue))
        : ParseFailure.Not(form switch
        {
            NumberForm.Decimal => "a whole number in base ten, such as 42",
            NumberForm.Octal => "an octal number, such as 0755",
            NumberForm.Hex => "a hexadecimal number, such as 0x1F",
            _ => "a whole number, such as 42, 1_000 or 0x1F",
        });

    public override string? ToStockText(ReadOnlySpan<char> text) =>
        !IsPlain(text) && TryParseAnyForm(text, out var value) ? value.ToString(null, CultureInfo.InvariantCulture) : null;

    public override Converter? WithForm(NumberForm form) =>
        form is >= NumberForm.Decimal and <= NumberForm.AnyBase ? new IntegerConverter<T>(form) : null;

    protected override void Write(T value, ref SpanWriter writer)
    {
        if (IsBaseTen) writer.AddFormatted(value);
        else IntegerText.Write(T.IsNegative(value), Magnitude(value), form, ref writer);
    }

    private static UInt128 Magnitude(T value) => T.IsNegative(value) ? UInt128.CreateTruncating(~value) + 1 : UInt128.CreateTruncating(value);

    private bool IsPlain(ReadOnlySpan<char> text) => form <= NumberForm.Decimal && IntegerText.IsDigits(text);

    private bool TryParseAnyForm(ReadOnlySpan<char> text, out T value)
    {
        var fits = IntegerText.TryRead(text, form, out var negative, out var magnitude, out var overflow)
            && !overflow && magnitude <= Magnitude(negative ? T.MinValue : T.MaxValue);
        value = fits ? T.CreateTruncating(negative ? ~magnitude + 1 : magnitude) : default;
        return fits;
    }
}
