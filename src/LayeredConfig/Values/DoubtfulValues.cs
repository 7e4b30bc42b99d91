using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>
/// Texts that convert, though most likely not to what their author meant. Each method gives the rest of a sentence that starts with the
/// value, or null if there is no doubt.
/// </summary>
internal static class DoubtfulValues
{
    public const string StockDurationForm = "a duration as [days.]hh:mm:ss, such as 00:00:30 for 30 seconds";

    /// <summary><see cref="TimeSpan"/> reads both <c>30</c> and <c>24:00:00</c> as days.</summary>
    public static string? OfStockDuration(string text)
    {
        var parts = text.Split(':');
        var namesDays = parts[0].Contains('.') || parts.Length > 3;
        if (namesDays || !TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var duration) || duration.Days == 0) return null;
        return $"is read as a number of days; write {StockDurationForm}, or 1.00:00:00 for a day";
    }

    /// <summary>Nearly any text is a relative address, so a placeholder or a broken URL passes as one.</summary>
    public static string? OfAddress(string text)
    {
        if (text.Length == 0 || Uri.TryCreate(text, UriKind.Absolute, out _)) return null;
        var isPlaceholder = text is ['"' or '\'' or '<' or '$', ..] or ['#'] or ['#' or '{', '{', ..];
        var hasBrokenScheme = text.Split('/')[0].TrimEnd(':', ';').ToLowerInvariant() is "http" or "https" && text.Contains('/');
        var startsWithHost = text.Split('/') is [var host, _, ..] && host.Split('.') is [_, .., [>= 'a' and <= 'z', _, ..]] && Uri.CheckHostName(host) == UriHostNameType.Dns;
        return isPlaceholder || hasBrokenScheme || startsWithHost ? "is read as a relative address; write a whole URL, such as https://example.com/path" : null;
    }
}
