using System.Globalization;

namespace LayeredConfig.Diagnostics;

/// <summary>Quotes a source line under a message, with a caret and without secrets.</summary>
internal static class Excerpt
{
    private const int Margin = 60;

    /// <param name="place">What to point at.</param>
    /// <param name="origin">The same place as a line and column.</param>
    /// <param name="expectSecrets">The program has secret settings, so an unreadable line may be part of one.</param>
    public static string? Render(SourceSpan place, Origin origin, bool expectSecrets)
    {
        if (place.Source is not { } source || origin.Line == 0) return null;
        var text = source.Text;
        var lineStart = place.Start - origin.Column + 1;
        var from = Math.Max(lineStart, place.Start - Margin);
        var window = text.AsSpan(place.Start, Math.Min(text.Length - place.Start, 2 * Margin));
        var clipped = !window.ContainsAny('\n', '\r') && place.Start + window.Length < text.Length;
        var to = clipped ? place.Start + window.Length : Lines.End(text, place.Start);
        if (place.Own is var (ownStart, ownEnd))
        {
            if (ownStart > from && ownStart <= place.Start && !text.AsSpan(from, ownStart - from).IsWhiteSpace()) from = ownStart;
            if (ownEnd < to && ownEnd >= place.Start && text.AsSpan(ownEnd, to - ownEnd).ContainsAnyExcept(" \t,}]\""))
                (to, clipped) = (ownEnd, true);
        }

        // A clipped line hides what says that it is secret, so only its key is trusted.
        var line = text.AsSpan(from, to - from);
        var mask = place.SecretFrom ?? int.MaxValue;
        var partial = clipped || from > lineStart;
        if (source.IsSecret || Secrets.HoldsPassword(line) || (place.IsUnparsed && (expectSecrets || partial || Secrets.IsMentioned(line))))
            mask = Math.Min(mask, from + (place.IsUnparsed && from > lineStart ? 0 : KeyLength(line)));
        else if (place.Start + place.Length < to && Secrets.IsMentioned(text.AsSpan(place.Start + place.Length, to - place.Start - place.Length)))
            (to, clipped) = (place.Start + place.Length, true);

        var masked = mask < to;
        if (masked) to = Math.Max(from, mask);
        var caretStart = Math.Min(place.Start, to);
        var caretEnd = Math.Min(place.Start + place.Length, to);
        var before = (from > lineStart ? "..." : "") + Show(text[from..caretStart]);
        var marked = Show(text[caretStart..caretEnd]);
        var after = Show(text[caretEnd..to]) + (masked ? Secrets.Mask : clipped ? "..." : "");
        var carets = masked && marked.Length == 0 ? Secrets.Mask.Length : Math.Max(1, Display.Width(marked));
        var number = origin.Line.ToString(CultureInfo.InvariantCulture).PadLeft(5);
        return $"\n{number} | {before}{marked}{after}\n{new string(' ', number.Length)} | {new string(' ', Display.Width(before))}{new string('^', carets)}";
    }

    private static string Show(string text) => Display.Escape(text.Replace('\t', ' '));

    // The length of a leading name and its separator; 0 when the line does not start like a setting.
    private static int KeyLength(ReadOnlySpan<char> line)
    {
        var end = line.Length - line.TrimStart(" \t{[\"").Length;
        var start = end;
        while (end < line.Length && (char.IsLetterOrDigit(line[end]) || line[end] is '-' or '_' or '.')) end++;
        var rest = line[end..].TrimStart(" \t\"");
        if (rest is ['=' or ':', ..]) return line.Length - rest[1..].TrimStart(" \t").Length;
        return Secrets.IsSecretName(line[start..end]) ? line.Length - rest.Length : 0;
    }
}
