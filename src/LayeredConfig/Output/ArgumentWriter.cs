using System.Text;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>Writes settings as arguments, each <c>--key=value</c> in one piece, so that no value can be taken for a flag.</summary>
internal sealed class ArgumentWriter(bool expands)
{
    private readonly List<string> _arguments = [];
    private readonly List<(int Order, string Text)> _positionals = [];

    public string[] Write(Setting root)
    {
        foreach (var child in root.Children) Add(child.Part, child, isInCollection: false);
        return _positionals.Count == 0
            ? [.. _arguments]
            : [.. _arguments, "--", .. _positionals.OrderBy(item => item.Order).Select(item => item.Text)];
    }

    private void Add(string key, Setting setting, bool isInCollection)
    {
        if (JsonWriter.IsOmitted(setting)) return;
        if (setting.Member?.Positional is { } positional && !isInCollection)
        {
            _positionals.AddRange((setting.Kind == SettingKind.List ? setting.Children : [setting])
                .Where(item => item.Kind == SettingKind.Value).Select(item => (positional.Order, item.Text)));
        }
        else if (setting.IsLeaf)
        {
            _arguments.Add($"--{key}={Value(setting)}");
        }
        else if (setting.Shape?.Kind == ShapeKind.Any || (setting is { IsFlatList: true, Shape: not null, Children.Count: > 0 }))
        {
            if (setting.Member?.ListMerge is not null) _arguments.Add($"--{key}=");
            _arguments.Add($"--{key}={(IniText.IsSimpleList(setting) ? string.Join(',', setting.Children.Select(item => item.Text)) : JsonWriter.Inline(setting))}");
        }
        else
        {
            // Indexes alone would only change the child's own list.
            if (setting.Shape is not null && (setting.Kind == SettingKind.List || setting.Children.TrueForAll(JsonWriter.IsOmitted)))
                _arguments.Add($"--{key}=");
            foreach (var child in setting.Children) Add($"{key}.{child.Part}", child, isInCollection || child.Member is null);
        }
    }

    private string Value(Setting setting)
    {
        var text = setting.Text;
        if (setting.Kind == SettingKind.Null) return "!null";
        var needsEscapes = setting.NeedsQuotes || text is "!null" or ['e', '"', ..] || text.Contains('\0')
            || (expands && text.Contains("${", StringComparison.Ordinal)) || Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) != text;
        return needsEscapes ? $"e\"{Escapes.Encode(text)}\"" : text;
    }
}
