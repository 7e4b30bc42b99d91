using System.Text;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Writes settings as JSON. A withheld secret is left out, since JSON has no comments.</summary>
internal static class JsonWriter
{
    private const int LongList = 80;
    private const int QuotesAndSeparator = 4;

    public static string Write(Setting root) => Value(root, JsonStyle.Indented) + "\n";

    /// <summary>On one line, for a value in an INI file or an argument.</summary>
    public static string Inline(Setting setting) => Value(setting, JsonStyle.OneLine);

    /// <summary>A value that stands among members of this style.</summary>
    public static string Value(Setting setting, JsonStyle style)
    {
        var json = new StringBuilder();
        Append(json, setting, style);
        return json.ToString();
    }

    /// <summary>The children of a section or a list, with no brackets round them.</summary>
    public static string Members(Setting parent, JsonStyle style)
    {
        var json = new StringBuilder();
        AppendMembers(json, parent, style);
        return json.ToString();
    }

    /// <summary>A key in its quotes.</summary>
    public static string Name(Shape? parent, string name)
    {
        var inside = Escapes.Encode(name);
        return $"\"{(WouldNestAtColon(parent) ? inside.Replace(":", "\\u003a", StringComparison.Ordinal) : inside)}\"";
    }

    private static void Append(StringBuilder json, Setting setting, JsonStyle style)
    {
        switch (setting.Kind)
        {
            case SettingKind.Null:
                json.Append("null");
                break;
            case SettingKind.Value when setting.IsReference:
                json.Append('"').Append(Escapes.EncodeReference(setting.Text)).Append('"');
                break;
            case SettingKind.Value when setting is { Shape: null, Node: Entry { IsStructured: true } entry } && entry.Text.SequenceEqual(setting.Text):
                json.Append(entry.AsJsonWord() ?? QuotedText.ToJson(setting.Text));
                break;
            case SettingKind.Value:
                json.Append(IsJsonLiteral(setting) ? setting.Text : QuotedText.ToJson(setting.Text));
                break;
            case SettingKind.List:
                json.Append('[');
                AppendContent(json, setting, IsShortList(setting) ? JsonStyle.OneLine : style);
                json.Append(']');
                break;
            default:
                json.Append('{');
                AppendContent(json, setting, style);
                json.Append('}');
                break;
        }
    }

    private static bool IsJsonLiteral(Setting value) => value.ValueKind switch
    {
        ValueKind.Boolean => true,
        ValueKind.Text => false,
        _ => PlainValue.IsNumber(value.Text),
    };

    private static bool IsShortList(Setting list) =>
        list.IsFlatList && list.Children.Sum(element => element.Text.Length + QuotesAndSeparator) < LongList;

    private static void AppendContent(StringBuilder json, Setting parent, JsonStyle style)
    {
        if (parent.Children.TrueForAll(child => child.IsOmitted)) return;
        var inside = style.Inside;
        json.Append(inside.NewLine);
        AppendMembers(json, parent, inside);
        json.Append(style.NewLine);
    }

    private static void AppendMembers(StringBuilder json, Setting parent, JsonStyle style)
    {
        var separator = style.Separator;
        foreach (var (index, child) in ColonKeys.Rejoin(parent).Where(child => !child.IsOmitted).Index())
        {
            if (index > 0) json.Append(separator);
            if (parent.Kind != SettingKind.List) AppendName(json, parent, child, style);
            Append(json, child, style);
        }
    }

    private static void AppendName(StringBuilder json, Setting parent, Setting child, JsonStyle style)
    {
        // "paths": [] drops the default's elements, and "paths[]" then adds these.
        var isCleared = child.NeedsClearing && child.IsNonEmptyList;
        if (isCleared) json.Append(Name(parent.Shape, child.Name)).Append(": [],").Append(style.NewLine);
        json.Append(Name(parent.Shape, isCleared ? child.Name + "[]" : child.Name)).Append(": ");
    }

    private static bool WouldNestAtColon(Shape? parent) => parent?.Kind switch
    {
        ShapeKind.Any => true,
        ShapeKind.Dictionary => parent.Element.Kind != ShapeKind.Scalar,
        _ => false,
    };
}
