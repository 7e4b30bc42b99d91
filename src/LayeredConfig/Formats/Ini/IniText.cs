using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Spells values so that the default dialect reads them back the same, with quotes only where they are needed.</summary>
internal static class IniText
{
    public static string Value(string text, bool needsQuotes = false) => !needsQuotes && IsPlain(text) ? text : Escapes.Quote(text);

    public static string Value(Setting setting) => setting.Kind switch
    {
        SettingKind.Null => "!null",
        SettingKind.Value => Value(setting.Text, setting.NeedsQuotes),
        _ => IsSimpleList(setting) ? string.Join(", ", setting.Children.Select(child => child.Text)) : JsonWriter.Inline(setting),
    };

    /// <summary>A list whose elements need only commas between them.</summary>
    public static bool IsSimpleList(Setting list) =>
        list is { Kind: SettingKind.List, Children.Count: > 0, Shape: not { Kind: ShapeKind.Any } }
        && list.Children.TrueForAll(child => child is { Kind: SettingKind.Value, NeedsQuotes: false, Text: not ([] or ['[' or '{' or '#', ..] or ['-', '-', ..]) } && IsPlain(child.Text) && !child.Text.AsSpan().ContainsAny(",\"'"));

    /// <summary>A secret as a dump shows it: nothing, or a URL with all of it but the password.</summary>
    public static string Withheld(Setting setting)
    {
        var text = setting.Text;
        var (scheme, sign) = (text.IndexOf("://", StringComparison.Ordinal), text.LastIndexOf('@'));
        var colon = scheme < 0 ? -1 : text.IndexOf(':', scheme + 3);
        var isOnlyUrl = colon > 0 && colon < sign && setting.Member?.IsSecret == false
            && setting.Node?.Start.IsSecret != true && !text.AsSpan().ContainsAny(" ?;");
        return isOnlyUrl ? Display.Escape($"{text[..(colon + 1)]}{Secrets.Mask}{text[sign..]}") : "(secret, withheld)";
    }

    private static bool IsPlain(string text) =>
        text is not ("!null" or [' ' or '"' or '\'' or ';' or '“' or '„' or '‘', ..] or ['e',
            '"', ..] or ['#'] or ['#', ' ', ..] or [.., ' ' or '\\'])
        && !text.Contains(" ;", StringComparison.Ordinal) && !text.Contains(" #", StringComparison.Ordinal) && !Escapes.NeedsEscapes(text);
}
