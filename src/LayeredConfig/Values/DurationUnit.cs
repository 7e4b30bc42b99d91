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

    // "milliseconds" and "microseconds".
    private const int LongestName = 12;

    /// <summary>The unit with this name, in any case, or <see cref="Unknown"/>.</summary>
    public static ulong Named(ReadOnlySpan<char> name)
    {
        if (name.Length > LongestName) return Unknown;

        // Lowered on the stack, because reading a duration must not allocate.
        Span<char> lower = stackalloc char[LongestName];
        var length = name.ToLowerInvariant(lower);
        return lower[..length] switch
        {
            "ns" or "nanosecond" or "nanoseconds" => Nanosecond,
            "us" or "usec" or "microsecond" or "microseconds" => Microsecond,
            "\u00B5s" or "\u03BCs" => Microsecond, // The micro sign and the Greek mu, which look alike.
            "ms" or "msec" or "millisecond" or "milliseconds" => Millisecond,
            "s" or "sec" or "secs" or "second" or "seconds" => Second,
            "m" or "min" or "mins" or "minute" or "minutes" => Minute,
            "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
            "d" or "day" or "days" => Day,
            "w" or "week" or "weeks" => Week,
            _ => Unknown,
        };
    }
}
