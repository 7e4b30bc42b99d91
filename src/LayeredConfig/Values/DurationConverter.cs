using System.Globalization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Reads what <see cref="DurationParser"/> does, and writes durations as <c>1h30m</c>.</summary>
/// <param name="defaultUnit">The unit of a bare number, or null if one is refused.</param>
internal sealed class DurationConverter(string? defaultUnit = null) : SpanConverter<TimeSpan>
{
    public override string ValueName => "duration";

    public override bool TryParse(ReadOnlySpan<char> text, out TimeSpan value)
    {
        if (TryParseStockForm(text, out value)) return true;
        return DurationParser.Parse(text, defaultUnit, out value) == DurationFault.None;
    }

    // As inherited, but not generic, so that it is precompiled. See Int32Converter.
    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        var parsed = TryParse(text, out var duration);
        value = parsed ? duration : null;
        return parsed;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => DurationParser.Parse(text, defaultUnit, out _) switch
    {
        DurationFault.NoUnit => new ParseFailure("has no unit; write a duration such as 30s, 5m or 1h30m"),
        DurationFault.TooLong => ParseFailure.Outside(Format(TimeSpan.MinValue), Format(TimeSpan.MaxValue)),
        DurationFault.TooFine => new ParseFailure("is finer than 100ns, the smallest step of a duration"),
        _ => ParseFailure.Not("a duration, such as 250ms, 30s, 1h30m, 2d or 01:30:00"),
    };

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        var isTimeOfDay = TryParseStockForm(text, out var value) && value.Days == 0;
        if (isTimeOfDay || !TryParse(text, out value)) return null;
        var stockAgrees = TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var stock) && stock == value;
        return stockAgrees ? null : value.ToString();
    }

    public override Converter? WithUnit(string unit) =>
        DurationUnit.Named(unit) == DurationUnit.Unknown ? null : new DurationConverter(unit);

    protected override void Write(TimeSpan value, ref SpanWriter writer)
    {
        if (value == Timeout.InfiniteTimeSpan) writer.Add("infinite");
        else if (value == TimeSpan.Zero) writer.Add("0s");
        else WriteUnits(value, ref writer);
    }

    // hh:mm:ss is what every file written for the stock binder has, so it is read without the general parser.
    private static bool TryParseStockForm(ReadOnlySpan<char> text, out TimeSpan value)
    {
        value = default;
        if (text.Length != "hh:mm:ss".Length) return false;
        if (text[2] != ':' || text[5] != ':') return false;
        if (!TryReadTwoDigits(text[0], text[1], out var hours)) return false;
        if (!TryReadTwoDigits(text[3], text[4], out var minutes)) return false;
        if (!TryReadTwoDigits(text[6], text[7], out var seconds)) return false;
        if (minutes >= 60 || seconds >= 60) return false;

        value = new TimeSpan(hours, minutes, seconds);
        return true;
    }

    private static bool TryReadTwoDigits(char tens, char ones, out int number)
    {
        number = ((tens - '0') * 10) + (ones - '0');
        return char.IsAsciiDigit(tens) && char.IsAsciiDigit(ones);
    }

    private static void WriteUnits(TimeSpan value, ref SpanWriter writer)
    {
        if (value.Ticks < 0) writer.Add('-');
        var ticks = Quantity.Magnitude(value.Ticks);
        ticks = WriteWhole(ticks, TimeSpan.TicksPerDay, 'd', ref writer);
        ticks = WriteWhole(ticks, TimeSpan.TicksPerHour, 'h', ref writer);
        ticks = WriteWhole(ticks, TimeSpan.TicksPerMinute, 'm', ref writer);

        // What is left of a minute goes in one unit, with a fraction: 1.5s, not 1s500ms.
        if (ticks >= TimeSpan.TicksPerSecond)
            WriteWithFraction(ticks, TimeSpan.TicksPerSecond, fractionFormat: "D7", "s", ref writer);
        else if (ticks >= TimeSpan.TicksPerMillisecond)
            WriteWithFraction(ticks, TimeSpan.TicksPerMillisecond, fractionFormat: "D4", "ms", ref writer);
        else if (ticks > 0)
            WriteWithFraction(ticks, TimeSpan.TicksPerMicrosecond, fractionFormat: "D1", "us", ref writer);
    }

    /// <summary>Writes the whole units, if there are any, and returns the ticks left over.</summary>
    private static ulong WriteWhole(ulong ticks, ulong ticksPerUnit, char unit, ref SpanWriter writer)
    {
        if (ticks < ticksPerUnit) return ticks;
        writer.AddFormatted(ticks / ticksPerUnit);
        writer.Add(unit);
        return ticks % ticksPerUnit;
    }

    private static void WriteWithFraction(
        ulong ticks, ulong ticksPerUnit, string fractionFormat, string unit, ref SpanWriter writer)
    {
        Span<char> fraction = stackalloc char[7];
        (ticks % ticksPerUnit).TryFormat(fraction, out var length, fractionFormat, CultureInfo.InvariantCulture);
        writer.AddFormatted(ticks / ticksPerUnit);
        writer.AddFraction(fraction[..length]);
        writer.Add(unit);
    }
}
