using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Why some text is not a duration.</summary>
internal enum DurationFault
{
    None,
    Malformed,
    NoUnit,
    TooLong,
    TooFine,
}

/// <summary>
/// Reads a duration written with units (<c>1h30m</c>), as a clock (<c>1:30:00</c>) or in ISO 8601 (<c>PT1H30M</c>).
/// It is a struct that adds up the parts as it goes, so that reading allocates nothing.
/// </summary>
internal struct DurationParser
{
    private ulong _ticks;
    private DurationFault _fault;

    /// <param name="text">The whole of the duration.</param>
    /// <param name="defaultUnit">The unit of a bare number, or null if one is refused.</param>
    /// <param name="value">The duration, or zero if there is a fault.</param>
    public static DurationFault Parse(ReadOnlySpan<char> text, string? defaultUnit, out TimeSpan value)
    {
        if (IsInfinite(text))
        {
            value = Timeout.InfiniteTimeSpan;
            return DurationFault.None;
        }

        value = default;
        var parser = default(DurationParser);
        if (!parser.ReadUnsigned(Sign.Skip(text), defaultUnit)) return parser._fault;
        if (!Quantity.TrySign(Sign.IsNegative(text), parser._ticks, out var ticks)) return DurationFault.TooLong;

        value = new TimeSpan(ticks);
        return DurationFault.None;
    }

    private static bool IsInfinite(ReadOnlySpan<char> text) =>
        text.Equals("infinite", StringComparison.OrdinalIgnoreCase) || text.Equals("infinity", StringComparison.OrdinalIgnoreCase);

    private bool ReadUnsigned(ReadOnlySpan<char> text, string? defaultUnit)
    {
        if (text is ['P' or 'p', ..]) return ReadIso(text[1..]);
        if (text.Contains(':')) return ReadClock(text);
        return ReadUnits(text, defaultUnit);
    }

    private bool ReadUnits(ReadOnlySpan<char> text, string? defaultUnit)
    {
        var previousUnit = DurationUnit.Unknown;
        while (Quantity.TryTake(ref text, out var number, out var unitName))
        {
            var isFirst = previousUnit == DurationUnit.Unknown;
            if (unitName.IsEmpty)
            {
                if (!text.IsEmpty) return Fail(DurationFault.Malformed);
                if (!isFirst) return Fail(DurationFault.NoUnit);
                return ReadBareNumber(number, defaultUnit);
            }

            var unit = DurationUnit.Named(unitName);
            if (unit == DurationUnit.Unknown) return Fail(DurationFault.Malformed);

            // Units run from large to small, each once: "1m1m" and "5s1h" are more likely slips than sums.
            if (!isFirst && unit >= previousUnit) return Fail(DurationFault.Malformed);
            if (!Add(number, unit)) return false;
            if (text.IsEmpty) return true;

            previousUnit = unit;
            text = text.TrimStart();
        }

        return Fail(DurationFault.Malformed);
    }

    private bool ReadBareNumber(ReadOnlySpan<char> number, string? defaultUnit)
    {
        if (defaultUnit is not null) return Add(number, DurationUnit.Named(defaultUnit));

        // Zero is the same in every unit.
        if (FloatText.IsZero(number)) return true;
        return Fail(DurationFault.NoUnit);
    }

    // What follows the P. Months and years have no fixed length, so before the T only weeks and days are read.
    private bool ReadIso(ReadOnlySpan<char> text)
    {
        const string DateCharacters = "0123456789.WDwd";
        const string TimeCharacters = "0123456789.HMShms";

        var separator = text.IndexOfAny('T', 't');
        var hasTime = separator >= 0;
        var date = hasTime ? text[..separator] : text;
        if (date.ContainsAnyExcept(DateCharacters)) return Fail(DurationFault.Malformed);
        if (!hasTime) return ReadIsoPart(date);

        var time = text[(separator + 1)..];
        if (time.ContainsAnyExcept(TimeCharacters)) return Fail(DurationFault.Malformed);
        if (date.IsEmpty) return ReadIsoPart(time);
        return ReadIsoPart(date) && ReadIsoPart(time);
    }

    private bool ReadIsoPart(ReadOnlySpan<char> text)
    {
        if (ReadUnits(text, defaultUnit: null)) return true;

        // The advice for a missing unit is about the 1h30m notation, and would mislead here.
        if (_fault == DurationFault.NoUnit) _fault = DurationFault.Malformed;
        return false;
    }

    // [d.]h:mm[:ss[.f]] or d:h:mm:ss[.f]
    private bool ReadClock(ReadOnlySpan<char> text)
    {
        // One more than is allowed, so that too many fields show in the count.
        Span<Range> fields = stackalloc Range[5];
        return text.Split(fields, ':') switch
        {
            2 => ReadClockFields(text[fields[0]], text[fields[1]], seconds: "0"),
            3 => ReadClockFields(text[fields[0]], text[fields[1]], text[fields[2]]),
            4 => ReadDaysAndHours(text[fields[0]], text[fields[1]], text[fields[2]], text[fields[3]]),
            _ => Fail(DurationFault.Malformed),
        };
    }

    private bool ReadClockFields(ReadOnlySpan<char> hours, ReadOnlySpan<char> minutes, ReadOnlySpan<char> seconds)
    {
        var dot = hours.IndexOf('.');
        if (dot >= 0) return ReadDaysAndHours(hours[..dot], hours[(dot + 1)..], minutes, seconds);

        // With no days, the hours may pass 23.
        if (!IntegerText.IsDigits(hours)) return Fail(DurationFault.Malformed);
        return AddClock(days: "0", hours, minutes, seconds);
    }

    private bool ReadDaysAndHours(
        ReadOnlySpan<char> days, ReadOnlySpan<char> hours, ReadOnlySpan<char> minutes, ReadOnlySpan<char> seconds)
    {
        if (!IntegerText.IsDigits(days)) return Fail(DurationFault.Malformed);
        if (!IsFieldBelow(hours, 24)) return Fail(DurationFault.Malformed);
        return AddClock(days, hours, minutes, seconds);
    }

    private bool AddClock(
        ReadOnlySpan<char> days, ReadOnlySpan<char> hours, ReadOnlySpan<char> minutes, ReadOnlySpan<char> seconds)
    {
        if (!IsFieldBelow(minutes, 60)) return Fail(DurationFault.Malformed);
        if (!IsSecondsField(seconds)) return Fail(DurationFault.Malformed);
        return Add(days, DurationUnit.Day)
            && Add(hours, DurationUnit.Hour)
            && Add(minutes, DurationUnit.Minute)
            && Add(seconds, DurationUnit.Second);
    }

    private static bool IsSecondsField(ReadOnlySpan<char> field)
    {
        var point = field.IndexOf('.');
        if (point < 0) return IsFieldBelow(field, 60);
        return IsFieldBelow(field[..point], 60) && IntegerText.IsDigits(field[(point + 1)..]);
    }

    private static bool IsFieldBelow(ReadOnlySpan<char> field, int limit)
    {
        if (field.Length > 2) return false;
        return IntegerText.IsDigits(field) && int.Parse(field, CultureInfo.InvariantCulture) < limit;
    }

    private bool Add(ReadOnlySpan<char> number, ulong unit)
    {
        if (unit == DurationUnit.Nanosecond) return AddNanoseconds(number);

        var ticksPerUnit = unit / DurationUnit.Tick;
        if (!Quantity.TryScale(number, ticksPerUnit, out var ticks, out var isExact)) return Fail(DurationFault.TooLong);
        if (!isExact) return Fail(DurationFault.TooFine);
        return AddTicks(ticks);
    }

    // The one unit that is finer than a tick, so it is divided where the others are multiplied.
    private bool AddNanoseconds(ReadOnlySpan<char> number)
    {
        if (!Quantity.TryScale(number, 1, out var nanoseconds, out var isExact)) return Fail(DurationFault.TooLong);
        if (!isExact || nanoseconds % DurationUnit.Tick != 0) return Fail(DurationFault.TooFine);
        return AddTicks(nanoseconds / DurationUnit.Tick);
    }

    private bool AddTicks(ulong ticks)
    {
        if (ticks > Quantity.MaxMagnitude - _ticks) return Fail(DurationFault.TooLong);
        _ticks += ticks;
        return true;
    }

    private bool Fail(DurationFault fault)
    {
        _fault = fault;
        return false;
    }
}
