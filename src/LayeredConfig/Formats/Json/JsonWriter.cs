using System.Text;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Writes settings as JSON. A withheld secret is left out, since JSON has no comments.</summary>
internal static class JsonWriter
{
    public static string Write(Setting root) => Append(new StringBuilder(), root, 0).Append('\n').ToString();

    /// <summary>On one line, for a value in an INI file or an argument.</summary>
    public static string Inline(Setting setting) => Append(new StringBuilder(), setting, -1).ToString();

    /// <summary>A list of values goes whole or not at all, so that no element moves up.</summary>
    public static bool IsOmitted(Setting setting) => setting.IsWithheld || (setting.IsFlatList && setting.HidesSomething);

    private static StringBuilder Append(StringBuilder json, Setting setting, int depth)
    {
        if (setting.Kind == SettingKind.Null) return json.Append("null");
        if (setting.Kind == SettingKind.Value)
        {
            var isBare = setting.ValueKind == ValueKind.Boolean || (setting.ValueKind != ValueKind.Text && PlainNumber.Is(setting.Text));
            return isBare ? json.Append(setting.Text) : json.Append('"').Append(Escapes.Encode(setting.Text)).Append('"');
        }

        var isList = setting.Kind == SettingKind.List;
        var inner = depth < 0 || (setting.IsFlatList && setting.Children.Sum(child => child.Text.Length + 4) < 80) ? -1 : depth + 1;
        var isFirst = true;
        json.Append(isList ? '[' : '{');
        foreach (var child in setting.Children.Where(child => !IsOmitted(child)))
        {
            if (!isFirst) json.Append(inner < 0 ? ", " : ",");
            isFirst = false;
            NewLine(json, inner);
            if (!isList) AppendName(json, setting, child, inner);
            Append(json, child, inner);
        }

        if (!isFirst && inner >= 0) NewLine(json, depth);
        return json.Append(isList ? ']' : '}');
    }

    private static void AppendName(StringBuilder json, Setting parent, Setting child, int depth)
    {
        // A plain colon would nest.
        var name = Escapes.Encode(child.Name);
        if (parent.Shape is { Kind: ShapeKind.Dictionary, Element.Kind: not ShapeKind.Scalar } or { Kind: ShapeKind.Any })
            name = name.Replace(":", "\\u003a", StringComparison.Ordinal);
        if (child is { NeedsClearing: true, Kind: SettingKind.List, Children.Count: > 0 })
        {
            NewLine(json.Append('"').Append(name).Append("\": [],"), depth);
            name += "[]";
        }

        json.Append('"').Append(name).Append("\": ");
    }

    private static void NewLine(StringBuilder json, int depth)
    {
        if (depth >= 0) json.Append('\n').Append(' ', 2 * depth);
    }
}
