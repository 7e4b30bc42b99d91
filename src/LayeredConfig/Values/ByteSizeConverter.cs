using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Sizes such as <c>512</c>, <c>10kB</c> (decimal), <c>1.5GiB</c> and <c>512M</c> (both binary).</summary>
/// <param name="defaultUnit">The unit of a bare number.</param>
internal sealed class ByteSizeConverter(string defaultUnit = "B") : SpanConverter<ByteSize>
{
    // Kilo, mega, giga and so on: the first to the sixth power of 1000, or of 1024.
    private const string Prefixes = "KMGTPE";

    private const ulong UnknownUnit = 0;
    private const ulong OneByte = 1;

    public override string ValueName => "size";

    private bool BareNumberIsBytes => defaultUnit == "B";

    public override bool TryParse(ReadOnlySpan<char> text, out ByteSize value)
    {
        value = default;
        if (!TrySplit(text, out var number, out var bytesPerUnit)) return false;
        if (!Quantity.TryScale(number, bytesPerUnit, out var magnitude, out var isExact)) return false;

        // 0.3KiB is rounded to a byte, but 1.5B is a mistake.
        if (bytesPerUnit == OneByte && !isExact) return false;
        if (!Quantity.TrySign(Sign.IsNegative(text), magnitude, out var bytes)) return false;
        if (bytes < 0) return false;

        value = new ByteSize(bytes);
        return true;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text)
    {
        if (!TrySplit(text, out var number, out var bytesPerUnit))
            return ParseFailure.Not("a size, such as 512, 10kB or 1.5GiB; the units are B, kB, MB, GB, TB, KiB, MiB, GiB and TiB");
        if (bytesPerUnit == OneByte && number.Contains('.')) return ParseFailure.Not("a whole number of bytes");
        return ParseFailure.Outside("0", "8EiB");
    }

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        // The stock binder reads sizes through ByteSizeTypeConverter, which knows nothing of a default unit.
        if (BareNumberIsBytes) return null;
        return TryParse(text, out var value) ? Format(value) : null;
    }

    public override Converter? WithUnit(string unit) => BytesIn(unit) == UnknownUnit ? null : new ByteSizeConverter(unit);

    /// <summary>Writes the size in the unit that gives the smallest whole number.</summary>
    protected override void Write(ByteSize value, ref SpanWriter writer)
    {
        var binary = Reduce(value.Bytes, 1024);
        var metric = Reduce(value.Bytes, 1000);
        if (metric.Number < binary.Number)
        {
            WriteMetric(metric, ref writer);
        }
        else if (binary.Power > 0)
        {
            WriteBinary(binary, ref writer);
        }
        else
        {
            writer.AddFormatted(value.Bytes);
            if (!BareNumberIsBytes) writer.Add('B');
        }
    }

    private static void WriteMetric(Multiple size, ref SpanWriter writer)
    {
        writer.AddFormatted(size.Number);
        writer.Add(size.Power == 1 ? 'k' : PrefixOf(size.Power));
        writer.Add('B');
    }

    private static void WriteBinary(Multiple size, ref SpanWriter writer)
    {
        // 1536MiB reads better as 1.5GiB.
        var endsInHalf = size.Number > 1024 && size.Number % 512 == 0;
        if (endsInHalf)
        {
            writer.AddFormatted(size.Number / 1024);
            writer.Add(".5");
            writer.Add(PrefixOf(size.Power + 1));
        }
        else
        {
            writer.AddFormatted(size.Number);
            writer.Add(PrefixOf(size.Power));
        }

        writer.Add("iB");
    }

    private static char PrefixOf(int power) => Prefixes[power - 1];

    /// <summary>Divides by <paramref name="step"/> for as long as nothing is left over.</summary>
    private static Multiple Reduce(long number, int step)
    {
        var power = 0;
        while (number > 0 && number % step == 0)
        {
            number /= step;
            power++;
        }

        return new Multiple(number, power);
    }

    private static ulong BytesIn(ReadOnlySpan<char> unit)
    {
        if (unit.IsEmpty) return UnknownUnit;
        if (Is(unit, "B") || Is(unit, "byte") || Is(unit, "bytes")) return OneByte;

        var power = Prefixes.IndexOf(char.ToUpperInvariant(unit[0]), StringComparison.Ordinal) + 1;
        if (power == 0) return UnknownUnit;

        // MB is decimal. M, Mi and MiB are binary.
        var suffix = unit[1..];
        if (Is(suffix, "B")) return Raise(1000, power);
        if (suffix.IsEmpty || Is(suffix, "i") || Is(suffix, "iB")) return Raise(1024, power);
        return UnknownUnit;
    }

    private static ulong Raise(ulong step, int power)
    {
        ulong result = 1;
        for (var i = 0; i < power; i++) result *= step;
        return result;
    }

    private static bool Is(ReadOnlySpan<char> text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>False unless the text is one number, with a known unit or none.</summary>
    private bool TrySplit(ReadOnlySpan<char> text, out ReadOnlySpan<char> number, out ulong bytesPerUnit)
    {
        bytesPerUnit = UnknownUnit;
        var rest = Sign.Skip(text);
        if (!Quantity.TryTake(ref rest, out number, out var unit)) return false;
        if (!rest.IsEmpty) return false;

        bytesPerUnit = BytesIn(unit.IsEmpty ? defaultUnit : unit);
        return bytesPerUnit != UnknownUnit;
    }

    /// <summary>A size as a whole number times a power of 1000, or of 1024.</summary>
    private readonly record struct Multiple(long Number, int Power);
}
