using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>Dates and times. The machine's time zone plays no part, and no field is filled in from today.</summary>
internal static class DateConverters
{
    private const DateTimeStyles Spaces = DateTimeStyles.AllowInnerWhite;
    private const string Utc = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";
    private const string Unambiguous = "; put the year first or name the month";

    private static readonly string[] Dates =
    [
        "yyyy-M-d", "yyyyMMdd", "yyyy/M/d", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy",
        "MMM d yyyy", "MMMM d yyyy", "d-MMM-yyyy", "yyyy-MMM-d", "ddd, d MMM yyyy",
    ];

    private static readonly string[] Times = ["H:mm:ss.FFFFFFF", "H:mm", "h:mm:ss tt", "h:mm tt", "h:mmtt", "h tt", "htt"];

    private static readonly string[] Moments =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzz", "yyyyMMdd'T'HHmmssK", .. Dates,
        .. Dates.SelectMany(date => Times.Take(4).SelectMany(time => new[] { $"{date} {time}K", $"{date} {time} K" })),
    ];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static Converter Date() => new ParsedConverter<DateOnly>(
        "date",
        "a date, such as 2026-03-04 or 4 March 2026" + Unambiguous,
        (text, out value) => DateOnly.TryParseExact(text, Dates, Invariant, Spaces, out value),
        value => value.ToString("yyyy-MM-dd", Invariant));

    public static Converter Time() => new ParsedConverter<TimeOnly>(
        "time",
        "a time of day, such as 14:30 or 2:30 PM",
        (text, out value) => TimeOnly.TryParseExact(text, Times, Invariant, Spaces, out value),
        value => value.ToString("HH:mm:ss.FFFFFFF", Invariant));

    public static Converter Moment() => new ParsedConverter<DateTime>(
        "datetime",
        "a date and time, such as 2026-03-04 or 2026-03-04T14:30:00Z" + Unambiguous,
        (text, out value) => DateTime.TryParseExact(WithZoneMark(text), Moments, Invariant, Spaces | DateTimeStyles.AdjustToUniversal, out value),
        value => value.ToString(
            value.Kind == DateTimeKind.Utc ? Utc : value.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", Invariant));

    public static Converter MomentWithOffset() => new ParsedConverter<DateTimeOffset>(
        "datetime",
        "a date and time, such as 2026-03-04T14:30:00+01:00" + Unambiguous,
        (text, out value) => DateTimeOffset.TryParseExact(WithZoneMark(text), Moments, Invariant, Spaces | DateTimeStyles.AssumeUniversal, out value),
        value => value.ToString(value.Offset == default ? Utc : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", Invariant));

    private static string WithZoneMark(string text) =>
        text.EndsWith(" UTC", StringComparison.OrdinalIgnoreCase) || text.EndsWith(" GMT", StringComparison.OrdinalIgnoreCase)
            ? text[..^4] + "Z"
            : text.ToUpperInvariant();
}
