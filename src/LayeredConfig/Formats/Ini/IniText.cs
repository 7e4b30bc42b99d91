using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>
/// Spells values so that the default dialect reads them back the same, with quotes only where they are needed.
/// </summary>
internal static class IniText
{
    /// <summary>What stands in place of a secret.</summary>
    public const string WithheldMark = "(secret, withheld)";

    public const string Null = "!null";

    private const string OpeningQuotes = "\"'“„‘";

    public static string Value(string text, bool needsQuotes = false)
    {
        if (needsQuotes || !IsPlain(text)) return Escapes.Quote(text);
        return text;
    }

    public static string Value(Setting value, bool needsQuotes)
    {
        if (value.Notes.InDialect is { } spelling) return spelling;
        if (!value.IsReference) return Value(value.Text, needsQuotes);
        if (!needsQuotes && IsPlain(WithoutReferenceMarks(value))) return value.Text;
        var inside = Escapes.EncodeReference(value.Text);
        return inside == value.Text ? $"\"{inside}\"" : $"e\"{inside}\"";
    }

    public static string Value(Setting setting)
    {
        if (setting.Kind == SettingKind.Null) return Null;
        if (setting.Kind == SettingKind.Value) return Value(setting, setting.NeedsQuotes);
        if (IsSimpleList(setting)) return WithCommas(setting);
        return JsonWriter.Inline(setting);
    }

    /// <summary>A value on a line of its own among those of a list, where a comma would split it.</summary>
    public static string Element(Setting element) => Value(element, needsQuotes: !IsSimpleElement(element));

    /// <summary>A list whose elements need only commas between them.</summary>
    public static bool IsSimpleList(Setting list)
    {
        // An object member would take "a, b" for one string.
        if (list.Shape?.Kind == ShapeKind.Any) return false;
        if (!list.IsNonEmptyList || !list.Children.TrueForAll(IsSimpleElement)) return false;
        return !IniValues.HasCodeComment(WithCommas(list));
    }

    /// <summary>A secret as a dump shows it: nothing, or a URL with all of it but the password.</summary>
    public static string Withheld(Setting setting) => Display.Escape(setting.MaskedText ?? WithheldMark);

    // Only a ${ that is meant as text needs an escape.
    private static string WithoutReferenceMarks(Setting value) => value.IsReference ? value.Text.Replace("${", "$(", StringComparison.Ordinal) : value.Text;

    private static string WithCommas(Setting list) => string.Join(", ", list.Children.Select(element => element.Text));

    private static bool IsSimpleElement(Setting element)
    {
        if (element.Kind != SettingKind.Value || element.NeedsQuotes) return false;
        var text = WithoutReferenceMarks(element);
        if (text.Length == 0) return false;

        // Such a start would read as JSON, a comment or a flag.
        if ("[{#".Contains(text[0]) || text.StartsWith("--", StringComparison.Ordinal)) return false;
        return IsPlain(text) && !text.AsSpan().ContainsAny(",\"'");
    }

    // Whether the text reads back the same with no quotes.
    private static bool IsPlain(string text)
    {
        if (text.Length == 0) return true;
        if (text == Null) return false;
        if (WouldBeTrimmed(text) || WouldContinueLine(text)) return false;
        if (LooksQuoted(text) || HoldsComment(text)) return false;
        return !Escapes.NeedsEscapes(text);
    }

    private static bool WouldBeTrimmed(string text) => text.StartsWith(' ') || text.EndsWith(' ');

    private static bool WouldContinueLine(string text) => text.EndsWith('\\');

    private static bool LooksQuoted(string text) =>
        OpeningQuotes.Contains(text[0]) || text.StartsWith("e\"", StringComparison.Ordinal);

    // A leading # that touches a word, as in the colour #fff, is no comment.
    private static bool HoldsComment(string text)
    {
        if (text.StartsWith(';') || IniValues.HasCodeComment(text)) return true;
        if (text == "#" || text.StartsWith("# ", StringComparison.Ordinal)) return true;
        return text.Contains(" ;", StringComparison.Ordinal) || text.Contains(" #", StringComparison.Ordinal);
    }
}
