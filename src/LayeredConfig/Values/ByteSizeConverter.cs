using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal sealed class ByteSizeConverter(string defaultUnit = "B") : SpanConverter<ByteSize>
{
    private const string Prefixes = "KMGTPE";

    public override string ValueName => "size";

    public override bool TryParse(ReadOnlySpan<char> text, out ByteSize value)
    {
        value = default;
        if (!TrySplit(text, out var number, out var scale) || !Quantity.TryScale(number, scale, out var bytes, out var isExact)
            || (scale == 1 && !isExact) || !Quantity.TrySign(text[0] == '-', bytes, out var signed) || signed < 0) return false;
        value = new ByteSize(signed);
        return true;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) =>
        !TrySplit(text, out var number, out var scale)
            ? ParseFailure.Not("a size, such as 512, 10kB or 1.5GiB; the units are B, kB, MB, GB, TB, KiB, MiB, GiB and TiB")
        : scale == 1 && number.Contains('.') ? ParseFailure.Not("a whole number of bytes")
        : ParseFailure.Outside("0", "8EiB");

    public override string? ToStockText(ReadOnlySpan<char> text) => defaultUnit != "B" && TryParse(text, out var value) ? Format(value) : null;

    public override Converter? WithUnit(string unit) => ScaleOf(unit) == 0 ? null : new ByteSizeConverter(unit);

    protected override void Write(ByteSize value, ref SpanWriter writer)
    {
        var (binary, binaryPower) = Reduce(value.Bytes, 1024);
        var (metric, metricPower) = Reduce(value.Bytes, 1000);
        var (number, power) = binary <= metric ? (binary, binaryPower) : (metric, metricPower);
        // 1536MiB reads better as 1.5GiB.
        var isHalf = binary <= metric && number > 1024 && number % 512 == 0 && power > 0;
        writer.AddFormatted(isHalf ? number / 1024 : number);
        if (isHalf) writer.Add(".5");
        if (power > 0) writer.Add(binary > metric && power == 1 ? 'k' : Prefixes[isHalf ? power : power - 1]);
        if (power > 0 && binary <= metric) writer.Add('i');
        if (power > 0 || defaultUnit != "B") writer.Add('B');
    }

    private static (long Number, int Power) Reduce(long bytes, int step)
    {
        var power = 0;
        for (; bytes > 0 && bytes % step == 0; power++) bytes /= step;
        return (bytes, power);
    }

    private static ulong ScaleOf(ReadOnlySpan<char> unit)
    {
        if (unit is "B" or "b" || unit.Equals("bytes", StringComparison.OrdinalIgnoreCase) || unit.Equals("byte", StringComparison.OrdinalIgnoreCase))
            return 1;
        var power = unit.IsEmpty ? 0 : Prefixes.IndexOf(char.ToUpperInvariant(unit[0]), StringComparison.Ordinal) + 1;
        if (power == 0) return 0;
        if (unit[1..] is [] or ['i' or 'I'] or ['i' or 'I', 'B' or 'b']) return 1UL << (10 * power);
        ulong scale = unit[1..] is ['B' or 'b'] ? 1u : 0u;
        while (power-- > 0) scale *= 1000;
        return scale;
    }

    private bool TrySplit(ReadOnlySpan<char> text, out ReadOnlySpan<char> number, out ulong scale)
    {
        if (text is ['-' or '+', ..]) text = text[1..];
        var wellFormed = Quantity.TryTake(ref text, out number, out var unit) && text.IsEmpty;
        scale = ScaleOf(unit.IsEmpty ? defaultUnit : unit);
        return wellFormed && scale != 0;
    }
}

/// <summary>Lets the stock binder and <see cref="RangeAttribute"/> read sizes.</summary>
internal sealed class ByteSizeTypeConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) => sourceType == typeof(string);

    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is string text ? ByteSize.Parse(text.Trim(), CultureInfo.InvariantCulture) : base.ConvertFrom(context, culture, value);
}
