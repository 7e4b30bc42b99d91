using System.Text;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Writes settings as JSON. A withheld secret is left out, since JSON has no comments.</summary>
internal static class JsonWriter
{
    // In place of a depth: no line breaks and no indentation.
    private const int OneLine = -1;
    private const int LongList = 80;
    private const int QuotesAndSeparator = 4;

    public static string Write(Setting root) => ToJson(root, depth: 0) + "\n";

    /// <summary>On one line, for a value in an INI file or an argument.</summary>
    public static string Inline(Setting setting) => ToJson(setting, OneLine);

    private static string ToJson(Setting setting, int depth)
    {
        var json = new StringBuilder();
        Append(json, setting, depth);
        return json.ToString();
    }

    private static void Append(StringBuilder json, Setting setting, int depth)
    {
        switch (setting.Kind)
        {
            case SettingKind.Null:
                json.Append("null");
                break;
            case SettingKind.Value when IsJsonLiteral(setting):
                json.Append(setting.Text);
                break;
            case SettingKind.Value:
                json.Append(QuotedText.ToJson(setting.Text));
                break;
            case SettingKind.List:
                json.Append('[');
                AppendChildren(json, setting, IsShortList(setting) ? OneLine : depth);
                json.Append(']');
                break;
            default:
                json.Append('{');
                AppendChildren(json, setting, depth);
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

    private static void AppendChildren(StringBuilder json, Setting parent, int depth)
    {
        var children = parent.Children.FindAll(child => !child.IsOmitted);
        if (children.Count == 0) return;

        var childDepth = depth == OneLine ? OneLine : depth + 1;
        var separator = depth == OneLine ? ", " : ",";
        foreach (var (index, child) in children.Index())
        {
            if (index > 0) json.Append(separator);
            NewLine(json, childDepth);
            if (parent.Kind != SettingKind.List) AppendName(json, parent, child, childDepth);
            Append(json, child, childDepth);
        }

        NewLine(json, depth);
    }

    private static void AppendName(StringBuilder json, Setting parent, Setting child, int depth)
    {
        var name = Escapes.Encode(child.Name);
        if (WouldNestAtColon(parent.Shape)) name = name.Replace(":", "\\u003a", StringComparison.Ordinal);

        // "paths": [] drops the default's elements, and "paths[]" then adds these.
        if (child.NeedsClearing && child.IsNonEmptyList)
        {
            json.Append('"').Append(name).Append("\": [],");
            NewLine(json, depth);
            name += "[]";
        }

        json.Append('"').Append(name).Append("\": ");
    }

    private static bool WouldNestAtColon(Shape? parent) => parent?.Kind switch
    {
        ShapeKind.Any => true,
        ShapeKind.Dictionary => parent.Element.Kind != ShapeKind.Scalar,
        _ => false,
    };

    private static void NewLine(StringBuilder json, int depth)
    {
        if (depth != OneLine) json.Append('\n').Append(' ', 2 * depth);
    }
}
