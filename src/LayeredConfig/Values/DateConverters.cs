using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Dates and times. The machine's time zone plays no part in reading, and no field is filled in from today.</summary>
internal static class DateConverters
{
    private const DateTimeStyles Spaces = DateTimeStyles.AllowInnerWhite;
    private const string Unambiguous = "; put the year first or name the month";

    // The formats that are written. An F drops trailing zeros, and the point with them.
    private const string IsoDate = "yyyy-MM-dd";
    private const string IsoTime = "HH:mm:ss.FFFFFFF";
    private const string IsoMoment = IsoDate + "'T'" + IsoTime;
    private const string IsoMomentInUtc = IsoMoment + "'Z'";
    private const string IsoMomentWithOffset = IsoMoment + "zzz";

    // The formats that are read. 03/04/2026 is not among them, because it is March to some and April to others.
    private static readonly string[] Dates =
    [
        "yyyy-M-d", "yyyyMMdd", "yyyy/M/d", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy",
        "MMM d yyyy", "MMMM d yyyy", "d-MMM-yyyy", "yyyy-MMM-d", "ddd, d MMM yyyy",
    ];

    private static readonly string[] TimesAfterADate = ["H:mm:ss.FFFFFFF", "H:mm", "h:mm:ss tt", "h:mm tt"];

    private static readonly string[] Times = [.. TimesAfterADate, "h:mmtt", "h tt", "htt"];

    private static readonly string[] Moments =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz", "yyyyMMdd'T'HHmmssK",
        .. Dates,
        .. DatesWithTimes(),
    ];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static Converter Date() => new ParsedConverter<DateOnly>(
        "date",
        "a date, such as 2026-03-04 or 4 March 2026" + Unambiguous,
        (text, out value) => DateOnly.TryParseExact(text, Dates, Invariant, Spaces, out value),
        value => value.ToString(IsoDate, Invariant));

    public static Converter Time() => new ParsedConverter<TimeOnly>(
        "time",
        "a time of day, such as 14:30 or 2:30 PM",
        (text, out value) => TimeOnly.TryParseExact(CutToTicks(text), Times, Invariant, Spaces, out value),
        value => value.ToString(IsoTime, Invariant));

    public static Converter Moment() => new ParsedConverter<DateTime>(
        "datetime",
        "a date and time, such as 2026-03-04 or 2026-03-04T14:30:00Z" + Unambiguous,
        TryParseMoment,
        FormatMoment);

    public static Converter MomentWithOffset() => new ParsedConverter<DateTimeOffset>(
        "datetime",
        "a date and time, such as 2026-03-04T14:30:00+01:00" + Unambiguous,
        TryParseMomentWithOffset,
        FormatMomentWithOffset);

    // K is an optional offset or Z.
    private static IEnumerable<string> DatesWithTimes()
    {
        foreach (var date in Dates)
        {
            foreach (var time in TimesAfterADate)
            {
                yield return $"{date} {time}K";
                yield return $"{date} {time} K";
            }
        }
    }

    // One with an offset becomes UTC, and one without stays unspecified.
    private static bool TryParseMoment(string text, out DateTime value) =>
        DateTime.TryParseExact(WithIsoMarks(text), Moments, Invariant, Spaces | DateTimeStyles.AdjustToUniversal, out value);

    // One without an offset is UTC.
    private static bool TryParseMomentWithOffset(string text, out DateTimeOffset value) =>
        DateTimeOffset.TryParseExact(WithIsoMarks(text), Moments, Invariant, Spaces | DateTimeStyles.AssumeUniversal, out value);

    private static string FormatMoment(DateTime value)
    {
        if (value.Kind == DateTimeKind.Utc) return value.ToString(IsoMomentInUtc, Invariant);
        if (value.TimeOfDay == TimeSpan.Zero) return value.ToString(IsoDate, Invariant);
        return value.ToString(value.Kind == DateTimeKind.Local ? IsoMomentWithOffset : IsoMoment, Invariant);
    }

    private static string FormatMomentWithOffset(DateTimeOffset value) =>
        value.ToString(value.Offset == TimeSpan.Zero ? IsoMomentInUtc : IsoMomentWithOffset, Invariant);

    // The formats know UTC only as Z, and T and Z only as capitals.
    private static string WithIsoMarks(string text)
    {
        text = CutToTicks(text);
        var namesUtc = text.EndsWith(" UTC", StringComparison.OrdinalIgnoreCase)
            || text.EndsWith(" GMT", StringComparison.OrdinalIgnoreCase);
        if (namesUtc) return text[..^" UTC".Length] + "Z";
        return text.ToUpperInvariant();
    }

    // Go and TOML write nanoseconds, and .NET holds hundreds of them.
    private static string CutToTicks(string text)
    {
        const int TickDigits = 7;
        var start = text.IndexOf('.') + 1;
        var end = start;
        while (end < text.Length && char.IsAsciiDigit(text[end])) end++;
        return start > 0 && end - start > TickDigits ? text.Remove(start + TickDigits, end - start - TickDigits) : text;
    }
}
