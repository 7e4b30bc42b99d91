using System.Text;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>
/// Writes settings as arguments, each <c>--key=value</c> in one piece, so that no value can be taken for a flag.
/// </summary>
internal sealed class ArgumentWriter(bool expands)
{
    private readonly List<string> _flags = [];

    /// <summary>With <paramref name="onlyChanged"/>, the defaults are removed from <paramref name="root"/>.</summary>
    public string[] Write(Setting root, bool onlyChanged = false)
    {
        var positionals = PositionalArguments.Of(root, onlyChanged);
        var command = CommandSet.WordsOf(PositionalArguments.ChosenCommand(root)).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (onlyChanged) root.RemoveDefaults();
        foreach (var child in root.Children) Add(child.Part, child, isInCollection: false);
        return positionals.Count == 0 ? [.. _flags, .. command] : [.. _flags, .. command, "--", .. positionals];
    }

    private void Add(string key, Setting setting, bool isInCollection)
    {
        var isPositional = !isInCollection && setting.Member?.Positional is not null;
        if (setting.IsOmitted || isPositional) return;
        if (setting.IsLeaf) AddFlag(key, Value(setting));
        else if (FitsInOneFlag(setting)) AddWhole(key, setting);
        else AddChildren(key, setting, isInCollection);
    }

    private static bool FitsInOneFlag(Setting setting)
    {
        if (setting.Shape is null || setting.Member is { NeverSplits: true }) return false;
        if (setting.Shape.Kind == ShapeKind.Any) return true;
        return setting.IsFlatList && setting.Children.Count > 0;
    }

    private void AddWhole(string key, Setting setting)
    {
        // A [ListMerge] list is emptied first, so that it is not added to itself.
        if (setting.Member?.ListMerge is not null) AddFlag(key, "");
        if (IniText.IsSimpleList(setting)) AddFlag(key, string.Join(',', setting.Children.Select(element => element.Text)));
        else AddFlag(key, JsonWriter.Inline(setting));
    }

    private void AddChildren(string key, Setting setting, bool isInCollection)
    {
        if (NeedsEmptyFlag(setting)) AddFlag(key, "");
        foreach (var child in setting.Children) Add($"{key}.{child.Part}", child, isInCollection || child.Member is null);
    }

    // Indexes alone would only change the list that the child process already has, and an empty section would go unsaid.
    private static bool NeedsEmptyFlag(Setting setting)
    {
        if (setting.Shape is null || setting.Member?.Command is not null) return false;
        return setting.Kind == SettingKind.List || setting.Children.TrueForAll(child => child.IsOmitted);
    }

    private void AddFlag(string key, string value) => _flags.Add($"--{key}={value}");

    private string Value(Setting setting)
    {
        if (setting.Kind == SettingKind.Null) return IniText.Null;
        var text = setting.Text;
        var needsEscapes = setting.NeedsQuotes || WouldBeReadAsSyntax(text) || !SurvivesCommandLine(text);
        return needsEscapes ? $"e\"{Escapes.Encode(text)}\"" : text;
    }

    private bool WouldBeReadAsSyntax(string text)
    {
        if (text == IniText.Null) return true;
        if (text.StartsWith("e\"", StringComparison.Ordinal)) return true;
        return expands && text.Contains("${", StringComparison.Ordinal);
    }

    // A NUL ends an argument, and half of a surrogate pair has no UTF-8.
    private static bool SurvivesCommandLine(string text) =>
        !text.Contains('\0') && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) == text;
}
