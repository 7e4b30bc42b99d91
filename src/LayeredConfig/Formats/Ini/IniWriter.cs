using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Formats;

/// <summary>Writes settings as INI: keys first, then sections, with a repeated header for each element of a list.</summary>
internal sealed class IniWriter(bool origins, bool descriptions)
{
    private const int LongLine = 100;

    private readonly StringBuilder _text = new();

    public string Write(Setting root)
    {
        WriteSection(root, "", needsHeader: false);
        return _text.ToString();
    }

    /// <summary>Where a setting came from, in a few words.</summary>
    public static string OriginOf(Setting setting) => setting.IsFromCode ? "set by the program" : setting.Node?.Start.Origin.ToString() ?? "default";

    private static bool IsKey(Setting setting) => setting.Kind switch
    {
        _ when setting.Shape?.Kind == ShapeKind.Any => true,
        SettingKind.Section => false,
        SettingKind.List when setting.Shape is null => setting.IsFlatList,
        SettingKind.List => setting.Children.Count == 0
            || !setting.Children.TrueForAll(child => child is { Kind: SettingKind.Section, Shape.Kind: ShapeKind.Object }),
        _ => true,
    };

    // With no bound type, repeated headers read back as a list only if their keys collide.
    private static bool Repeats(Setting list) => list.Shape is not null
        || (list.Children.Count > 1
            && list.Children.TrueForAll(element => element.Kind == SettingKind.Section
                && !element.Children.Exists(child => IntegerText.IsDigits(child.Name)))
            && list.Children.SelectMany(element => element.Children).Where(child => child.IsLeaf && !child.IsWithheld)
                .GroupBy(child => child.Name).Any(same => same.Skip(1).Any()));

    // Dots in a key do not nest where nothing is bound, nor in a dictionary of values.
    private static string KeyOf(Setting parent, Setting child)
    {
        var keepsDots = parent.Shape is null or { Kind: ShapeKind.Dictionary, Element.Kind: ShapeKind.Scalar };
        return IsBare(child, keepsDots ? ":=" : ":=.") && child.Name is not (['[' or '!' or '/' or '<', ..] or [.., '[', ']'])
            ? child.Name
            : child.Part;
    }

    private static bool IsBare(Setting setting, string special) =>
        setting is { IsCaseVariant: false, Name: not ([] or [' ', ..] or [.., ' ']) and var name }
            && !name.AsSpan().ContainsAny(special + "\";#") && !Escapes.NeedsEscapes(name);

    private static string Join(string path, Setting child)
    {
        var part = IsBare(child, ":.[]") ? child.Name : child.Part;
        return path.Length == 0 ? part : part.Contains('"') ? $"{path} {part}" : $"{path}.{part}";
    }

    // Given to --config, a dump lies over the program's files, and would be added to their list.
    private static bool NeedsClearing(Setting setting) =>
        setting is { Kind: SettingKind.List, Children.Count: > 0, Member.ListMerge.Mode: not ListMergeMode.Replace };

    private void WriteSection(Setting section, string path, bool needsHeader)
    {
        var keys = section.Children.FindAll(child => IsKey(child) || NeedsClearing(child));
        if (path.Length > 0 && (needsHeader || keys.Count > 0 || section.Children.Count == 0))
        {
            if (_text.Length > 0) _text.Append('\n');
            if (descriptions) Comment(section.Member?.Description);
            _text.Append('[').Append(path).Append("]\n");
        }

        foreach (var key in keys) WriteKey(KeyOf(section, key), key);
        foreach (var child in section.Children.Where(child => !IsKey(child)))
        {
            if (child.Kind == SettingKind.List && Repeats(child))
                child.Children.ForEach(element => WriteSection(element, Join(path, child), needsHeader: true));
            else WriteSection(child, Join(path, child), needsHeader: false);
        }
    }

    private void WriteKey(string key, Setting setting)
    {
        if (descriptions) Comment(setting.Member?.Description);
        if (origins) Comment(setting.Node is null || setting.IsFromCode ? OriginOf(setting) : "from " + OriginOf(setting));
        if (setting.HidesSomething) Comment($"{key} = {IniText.Withheld(setting)}");
        if (JsonWriter.IsOmitted(setting)) return;
        if (NeedsClearing(setting)) Line(key, "[]");
        if (!IsKey(setting)) return;
        if (setting is { Kind: SettingKind.List, Shape: null })
        {
            if (setting.Children.Count == 0) Line(key, "");
            foreach (var item in setting.Children) Line(setting.Children.Count == 1 ? key + "[]" : key, IniText.Value(item));
        }
        else if (IniText.Value(setting) is { Length: > LongLine } && IniText.IsSimpleList(setting))
        {
            foreach (var item in setting.Children) Line(key, item.Text);
        }
        else
        {
            Line(key, IniText.Value(setting));
        }
    }

    private void Line(string key, string value) => _text.Append(key).Append(value.Length == 0 ? " =" : " = ").Append(value).Append('\n');

    private void Comment(string? text)
    {
        foreach (var line in text?.ReplaceLineEndings("\n").Split('\n') ?? []) _text.Append(("; " + Display.Escape(line)).TrimEnd()).Append('\n');
    }
}
