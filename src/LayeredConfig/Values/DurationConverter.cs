using System.Globalization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal sealed class DurationConverter(string? defaultUnit = null) : SpanConverter<TimeSpan>
{
    // Nanoseconds are finer than a tick, so they have a scale of their own.
    private const ulong Nanosecond = ulong.MaxValue;

    private enum Outcome
    {
        Read,
        Malformed,
        NoUnit,
        TooLong,
        TooFine,
    }

    public override string ValueName => "duration";

    public override bool TryParse(ReadOnlySpan<char> text, out TimeSpan value)
    {
        // hh:mm:ss is what every file written for the stock binder has.
        if (text is not [>= '0' and <= '9', >= '0' and <= '9', ':', >= '0' and <= '5', >= '0' and <= '9', ':', >= '0' and <= '5', >= '0' and <= '9'])
            return Read(text, out value) == Outcome.Read;
        value = new TimeSpan(((text[0] - '0') * 10) + text[1] - '0', ((text[3] - '0') * 10) + text[4] - '0', ((text[6] - '0') * 10) + text[7] - '0');
        return true;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => Read(text, out _) switch
    {
        Outcome.NoUnit => new ParseFailure("has no unit; write a duration such as 30s, 5m or 1h30m"),
        Outcome.TooLong => ParseFailure.Outside(Format(TimeSpan.MinValue), Format(TimeSpan.MaxValue)),
        Outcome.TooFine => new ParseFailure("is finer than 100ns, the smallest step of a duration"),
        _ => ParseFailure.Not("a duration, such as 250ms, 30s, 1h30m, 2d or 01:30:00"),
    };

    public override string? ToStockText(ReadOnlySpan<char> text) =>
        TryParse(text, out var value) && !(TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var stock) && stock == value)
            ? value.ToString()
            : null;

    public override Converter? WithUnit(string unit) => ScaleOf(unit) == 0 ? null : new DurationConverter(unit);

    protected override void Write(TimeSpan value, ref SpanWriter writer)
    {
        if (value == Timeout.InfiniteTimeSpan || value == TimeSpan.Zero)
        {
            writer.Add(value == TimeSpan.Zero ? "0s" : "infinite");
            return;
        }

        if (value.Ticks < 0) writer.Add('-');
        var ticks = Quantity.Magnitude(value.Ticks);
        WriteWhole(ref ticks, TimeSpan.TicksPerDay, 'd', ref writer);
        WriteWhole(ref ticks, TimeSpan.TicksPerHour, 'h', ref writer);
        WriteWhole(ref ticks, TimeSpan.TicksPerMinute, 'm', ref writer);
        if (ticks == 0) return;
        var (scale, format, unit) = ticks >= TimeSpan.TicksPerSecond
            ? (10_000_000UL, "D7", "s")
            : ticks >= TimeSpan.TicksPerMillisecond ? (10_000UL, "D4", "ms") : (10UL, "D1", "us");
        Span<char> fraction = stackalloc char[7];
        (ticks % scale).TryFormat(fraction, out var length, format, CultureInfo.InvariantCulture);
        writer.AddFormatted(ticks / scale);
        FloatText.AddFraction(fraction[..length], ref writer);
        writer.Add(unit);
    }

    private static void WriteWhole(ref ulong ticks, ulong scale, char unit, ref SpanWriter writer)
    {
        if (ticks < scale) return;
        writer.AddFormatted(ticks / scale);
        writer.Add(unit);
        ticks %= scale;
    }

    private static ulong ScaleOf(ReadOnlySpan<char> unit)
    {
        Span<char> lower = stackalloc char[12];
        var length = unit.ToLowerInvariant(lower);
        return length < 0 ? 0 : lower[..length] switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => TimeSpan.TicksPerSecond,
            "ms" or "msec" or "millisecond" or "milliseconds" => TimeSpan.TicksPerMillisecond,
            "m" or "min" or "mins" or "minute" or "minutes" => TimeSpan.TicksPerMinute,
            "h" or "hr" or "hrs" or "hour" or "hours" => TimeSpan.TicksPerHour,
            "d" or "day" or "days" => TimeSpan.TicksPerDay,
            "w" or "week" or "weeks" => 7 * TimeSpan.TicksPerDay,
            "us" or "µs" or "μs" or "usec" or "microsecond" or "microseconds" => TimeSpan.TicksPerMicrosecond,
            "ns" or "nanosecond" or "nanoseconds" => Nanosecond,
            _ => 0,
        };
    }

    private static Outcome Add(ReadOnlySpan<char> number, ulong scale, ref ulong ticks)
    {
        if (!Quantity.TryScale(number, scale == Nanosecond ? 1 : scale, out var part, out var isExact)) return Outcome.TooLong;
        if (!isExact || (scale == Nanosecond && part % 100 != 0)) return Outcome.TooFine;
        if (scale == Nanosecond) part /= 100;
        if (part > (1UL << 63) - ticks) return Outcome.TooLong;
        ticks += part;
        return Outcome.Read;
    }

    // [d.]h:mm[:ss[.f]] or d:h:mm:ss. With no days, the hours may pass 23.
    private static Outcome ReadClock(ReadOnlySpan<char> text, ref ulong ticks)
    {
        Span<Range> parts = stackalloc Range[5];
        var count = text.Split(parts, ':');
        if (count > 4) return Outcome.Malformed;
        var first = count == 4 ? 1 : 0;
        ReadOnlySpan<char> days = count == 4 ? text[parts[0]] : "0", hours = text[parts[first]], minutes = text[parts[first + 1]];
        ReadOnlySpan<char> seconds = count > 2 ? text[parts[first + 2]] : "0";
        var hasDays = count == 4;
        if (!hasDays && hours.IndexOf('.') is var dot and >= 0)
        {
            days = hours[..dot];
            hours = hours[(dot + 1)..];
            hasDays = true;
        }

        var point = seconds.IndexOf('.');
        var wellFormed = IntegerText.IsDigits(days) && (hasDays ? IsBelow(hours, 24) : IntegerText.IsDigits(hours)) && IsBelow(minutes, 60)
            && (point < 0 ? IsBelow(seconds, 60) : IsBelow(seconds[..point], 60) && IntegerText.IsDigits(seconds[(point + 1)..]));
        if (!wellFormed) return Outcome.Malformed;
        var outcome = Add(days, TimeSpan.TicksPerDay, ref ticks);
        if (outcome == Outcome.Read) outcome = Add(hours, TimeSpan.TicksPerHour, ref ticks);
        if (outcome == Outcome.Read) outcome = Add(minutes, TimeSpan.TicksPerMinute, ref ticks);
        return outcome == Outcome.Read ? Add(seconds, TimeSpan.TicksPerSecond, ref ticks) : outcome;
    }

    private static bool IsBelow(ReadOnlySpan<char> text, int limit) =>
        text.Length <= 2 && IntegerText.IsDigits(text) && int.Parse(text, CultureInfo.InvariantCulture) < limit;

    // ISO 8601. Months and years have no fixed length, so before the T only weeks and days are read.
    private static Outcome ReadIso(ReadOnlySpan<char> text, ref ulong ticks)
    {
        var t = text.IndexOfAny('T', 't');
        ReadOnlySpan<char> date = t < 0 ? text : text[..t], time = t < 0 ? [] : text[(t + 1)..];
        if (date.ContainsAnyExcept("0123456789.WDwd") || time.ContainsAnyExcept("0123456789.HMShms")) return Outcome.Malformed;
        var outcome = t == 0 ? Outcome.Read : ReadUnits(date, null, ref ticks);
        if (outcome == Outcome.Read && t >= 0) outcome = ReadUnits(time, null, ref ticks);
        return outcome == Outcome.NoUnit ? Outcome.Malformed : outcome;
    }

    // Units run from large to small, each once: "1m1m" and "5s1h" are more likely slips than sums.
    private static Outcome ReadUnits(ReadOnlySpan<char> text, string? defaultUnit, ref ulong ticks)
    {
        ulong previous = 0;
        while (true)
        {
            if (!Quantity.TryTake(ref text, out var number, out var unit)) return Outcome.Malformed;
            if (unit.IsEmpty)
            {
                if (!text.IsEmpty) return Outcome.Malformed;
                if (previous != 0 || defaultUnit is null) return previous == 0 && FloatText.IsZero(number) ? Outcome.Read : Outcome.NoUnit;
                unit = defaultUnit;
            }

            var scale = ScaleOf(unit);
            var rank = scale == Nanosecond ? 1 : scale;
            if (scale == 0 || (previous != 0 && rank >= previous)) return Outcome.Malformed;
            previous = rank;
            var outcome = Add(number, scale, ref ticks);
            if (outcome != Outcome.Read || text.IsEmpty) return outcome;
            text = text.TrimStart();
        }
    }

    private Outcome Read(ReadOnlySpan<char> text, out TimeSpan value)
    {
        if (text.Equals("infinite", StringComparison.OrdinalIgnoreCase))
        {
            value = Timeout.InfiniteTimeSpan;
            return Outcome.Read;
        }

        value = default;
        var negative = text is ['-', ..];
        if (text is ['-' or '+', ..]) text = text[1..];
        ulong ticks = 0;
        var outcome = text is ['P' or 'p', ..] ? ReadIso(text[1..], ref ticks)
            : text.Contains(':') ? ReadClock(text, ref ticks)
            : ReadUnits(text, defaultUnit, ref ticks);
        if (outcome != Outcome.Read) return outcome;
        if (!Quantity.TrySign(negative, ticks, out var signed)) return Outcome.TooLong;
        value = new TimeSpan(signed);
        return Outcome.Read;
    }
}
