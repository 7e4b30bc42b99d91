using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>Writes settings as the variables of a <c>.env</c> file. What no variable can say becomes a comment.</summary>
internal sealed class EnvWriter(ConfigSchema schema)
{
    private readonly StringBuilder _text = new();

    /// <summary>The variable for a key, in the key's own spelling.</summary>
    public static string NameOf(IEnumerable<string> path, ConfigSchema schema) => schema.VariablePrefix + string.Join("__", path);

    /// <summary>A value in a spelling that a shell and Compose read alike.</summary>
    public static string Spell(string value)
    {
        if (value.All(c => char.IsAsciiLetterOrDigit(c) || "_-./:@%+,=".Contains(c))) return value;
        if (!value.Contains('\'')) return $"'{value}'";
        return $"\"{string.Concat(value.Select(c => "\"\\$`".Contains(c) ? $"\\{c}" : $"{c}"))}\"";
    }

    /// <summary>The name of a member in a variable, where a hyphen cannot stand.</summary>
    public static string PartOf(Member member) => member.Owner.FollowsStock ? member.Key : member.Name.Replace('-', '_').TrimStart('$').ToUpperInvariant();

    public string Write(Setting root)
    {
        foreach (var child in root.Children) Add([], child);
        return _text.ToString();
    }

    // Indexes alone would only change the default of a bound collection, so that goes whole, as JSON.
    private static bool GoesWhole(Setting setting) =>
        setting is { IsLeaf: false, Shape: { FollowsStock: false, Kind: not ShapeKind.Object }, HidesSomething: false };

    private static bool CanBeInName(string part) =>
        part is [not '_', ..] and [.., not '_'] && part.All(Punctuation.IsInName) && !part.Contains("__", StringComparison.Ordinal);

    private void Add(List<string> above, Setting setting)
    {
        List<string> path = [.. above, setting.Member is null || setting.Member.Owner.FollowsStock ? setting.Name : PartOf(setting.Member)];
        var name = NameOf(path, schema);
        var isBound = setting.Shape is { FollowsStock: false };
        if (setting.IsLeftToDefault || (setting.Kind == SettingKind.Null && (!isBound || setting.IsDefault))) return;
        if (setting.IsOmitted) AddComment(name, IniText.WithheldMark);
        else if (!setting.IsLeaf && !GoesWhole(setting)) setting.Children.ForEach(child => Add(path, child));
        else if (!path.TrueForAll(CanBeInName)) AddComment(name, "(no variable can have this name)");
        else if (isBound && path.Count == 1 && schema.VariablePrefix.Length == 0) AddComment(name, "(no variable sets this, since the program has no prefix)");
        else if (setting.Kind == SettingKind.Null) _text.Append(name).Append('=').Append(IniText.Null).Append('\n');
        else _text.Append(name).Append('=').Append(Spell(setting.IsLeaf ? setting.Text : JsonWriter.Inline(setting))).Append('\n');
    }

    private void AddComment(string name, string remark) => _text.Append("# ").Append(Display.Escape(name)).Append('=').Append(remark).Append('\n');
}
