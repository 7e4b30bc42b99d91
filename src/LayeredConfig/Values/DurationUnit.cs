namespace LayeredConfig.Values;

/// <summary>The units of a duration, each as its length in nanoseconds.</summary>
internal static class DurationUnit
{
    public const ulong Unknown = 0;
    public const ulong Nanosecond = 1;
    public const ulong Tick = 100;
    public const ulong Microsecond = 1000;
    public const ulong Millisecond = 1000 * Microsecond;
    public const ulong Second = 1000 * Millisecond;
    public const ulong Minute = 60 * Second;
    public const ulong Hour = 60 * Minute;
    public const ulong Day = 24 * Hour;
    public const ulong Week = 7 * Day;

    private static readonly Unit[] Units =
    [
        new(Second, ["s", "sec", "secs", "second", "seconds"]),
        new(Minute, ["m", "min", "mins", "minute", "minutes"]),
        new(Hour, ["h", "hr", "hrs", "hour", "hours"]),
        new(Day, ["d", "day", "days"]),
        new(Week, ["w", "week", "weeks"]),
        new(Millisecond, ["ms", "msec", "millisecond", "milliseconds"]),

        // The micro sign and the Greek mu look alike.
        new(Microsecond, ["us", "usec", "microsecond", "microseconds", "\u00B5s", "\u03BCs"]),
        new(Nanosecond, ["ns", "nanosecond", "nanoseconds"]),
    ];

    /// <summary>The unit with this name, in any case, or <see cref="Unknown"/>.</summary>
    public static ulong Named(ReadOnlySpan<char> name)
    {
        foreach (var unit in Units)
        {
            foreach (var known in unit.Names)
            {
                if (name.Equals(known, StringComparison.OrdinalIgnoreCase)) return unit.Length;
            }
        }

        return Unknown;
    }

    private sealed record Unit(ulong Length, string[] Names);
}
