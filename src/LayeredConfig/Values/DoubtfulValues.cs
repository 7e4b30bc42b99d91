using System.Globalization;
using LayeredConfig.Diagnostics;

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

    /// <summary>An enum takes any number. The framework's own, such as that of HTTP's status codes, do not name all that are meant.</summary>
    public static string? OfStockChoice(Type type, string text)
    {
        var takesOtherNumbers = type.IsDefined(typeof(FlagsAttribute), inherit: false) || type.Namespace?.Split('.')[0] == "System";
        if (takesOtherNumbers || !IntegerText.IsDigits(text) || !Enum.TryParse(type, text, out var value) || Enum.IsDefined(type, value)) return null;
        return $"is the number of no choice; write {Display.List(Enum.GetNames(type), "or")}";
    }

    /// <summary>Nearly any text is a relative address, so a placeholder or a broken URL passes as one.</summary>
    public static string? OfAddress(string text)
    {
        if (text.Length == 0 || Uri.TryCreate(text, UriKind.Absolute, out _)) return null;
        var isMeantAsWholeUrl = IsPlaceholder(text) || StartsLikeWholeUrl(text);
        return isMeantAsWholeUrl ? "is read as a relative address; write a whole URL, such as https://example.com/path" : null;
    }

    // As in <url>, $URL, {{url}}, #{url} or a lone #. Quotes that were left in count too.
    private static bool IsPlaceholder(string text)
    {
        string[] starts = ["<", "$", "{{", "#{", "\"", "'"];
        return text == "#" || Array.Exists(starts, start => text.StartsWith(start, StringComparison.Ordinal));
    }

    // As in http//a or example.com/a.
    private static bool StartsLikeWholeUrl(string text)
    {
        if (text.Split('/') is not [var first, _, ..]) return false;
        var isBrokenScheme = first.TrimEnd(':', ';').ToLowerInvariant() is "http" or "https";
        return isBrokenScheme || IsHostName(first);
    }

    // The last label tells a host from a folder such as v1.2.
    private static bool IsHostName(string name)
    {
        if (name.Split('.') is not [_, .., var lastLabel]) return false;
        var endsLikeDomain = lastLabel.Length > 1 && char.IsAsciiLetterLower(lastLabel[0]);
        return endsLikeDomain && Uri.CheckHostName(name) == UriHostNameType.Dns;
    }
}
