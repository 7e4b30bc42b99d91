using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats.Json;

namespace LayeredConfig.Formats;

/// <summary>Finds the comments that belong to an element of an array: those above it, and one after it on its last line.</summary>
internal static class JsonComments
{
    /// <summary>Where the comments above an element start. With none, that is where the element does.</summary>
    public static int StartOfLeading(string text, JsonOutline element)
    {
        var at = element.Previous is { } previous ? AfterComma(text, previous) : element.Parent!.Entry.ValueStart + 1;
        at = Trailing(text, at).End;
        while (at < element.Start && char.IsWhiteSpace(text[at])) at++;
        return Math.Min(at, element.Start);
    }

    /// <summary>The comment after an element and its comma, with the space before it. It is empty if there is none.</summary>
    public static (int Start, int End) Trailing(string text, JsonOutline element) => Trailing(text, AfterComma(text, element));

    public static IEnumerable<string> In(string text, JsonOutline value) =>
        Regex.Matches(text[value.Entry.ValueStart..value.End], @"""(?:\\.|[^""\\])*""|//[^\r\n]*|/\*(?s:.*?)\*/").Select(match => match.Value).Where(found => found[0] == '/');

    private static (int Start, int End) Trailing(string text, int at)
    {
        var rest = text.AsSpan(at, Lines.End(text, at) - at);
        var comment = rest.Trim();
        var isOneBlock = comment.StartsWith("/*") && comment.IndexOf("*/", StringComparison.Ordinal) == comment.Length - 2;
        return (at, comment.StartsWith("//") || isOneBlock ? at + rest.Length : at);
    }

    private static int AfterComma(string text, JsonOutline element) => JsonLayout.CommaAfter(text, element) + 1 ?? element.End;
}
