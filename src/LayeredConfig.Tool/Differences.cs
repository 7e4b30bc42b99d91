using System.Globalization;
using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Tool;

/// <summary>Compares two configurations by their settings, not their layout.</summary>
internal static class Differences
{
    /// <summary>
    /// A <c>-</c> line for each value only in the first, a <c>+</c> line for each only in the second, and both for one that changed.
    /// </summary>
    public static string Between(Setting first, Setting second)
    {
        var text = new StringBuilder();
        Compare("", first, second, text);
        return text.ToString();
    }

    private static void Compare(string key, Setting? a, Setting? b, StringBuilder text)
    {
        // With no bound type, one [slave] is a section and "a, b" is one value; beside a list, each is a list.
        if (a?.Kind == SettingKind.List && b is { Kind: SettingKind.Section or SettingKind.Value }) b = ListOf(b);
        else if (b?.Kind == SettingKind.List && a is { Kind: SettingKind.Section or SettingKind.Value }) a = ListOf(a);
        if (a?.IsLeaf == true || b?.IsLeaf == true)
        {
            if (a?.Kind == b?.Kind && (a!.Text == b!.Text || Means(a, b) || Means(b, a))) return;
            Write('-', key, a, text);
            Write('+', key, b, text);
            return;
        }

        // Names match exactly where they can, and otherwise as relaxed names do.
        var exact = (b?.Children ?? []).ToLookup(child => child.Name);
        var relaxed = (b?.Children ?? []).ToLookup(child => Spelling.Relax(child.Name));
        var mine = (a?.Children ?? []).Select(child => child.Name).ToHashSet();
        var matched = new HashSet<Setting>();
        foreach (var child in a?.Children ?? [])
        {
            var other = exact[child.Name].Concat(relaxed[Spelling.Relax(child.Name)].Where(candidate => !mine.Contains(candidate.Name)))
                .FirstOrDefault(matched.Add);
            Compare(Join(key, child), child, other, text);
        }

        foreach (var child in b?.Children.Where(child => !matched.Contains(child)) ?? []) Compare(Join(key, child), null, child, text);
    }

    private static Setting ListOf(Setting single)
    {
        var list = new Setting(single.Name, SettingKind.List);
        var items = single.Node is Entry entry
            ? new InlineValues().ReadList(entry, null, new MergeContext(new ConfigSchema([], [], []), new Report(), new InlineValues()))
            : null;
        if (items?.TrueForAll(item => item.Kind == EntryKind.Value) == true)
            list.Children.AddRange(
                items.Select(item => new Setting("", SettingKind.Value) { Text = item.Text.ToString(), IsWithheld = single.IsWithheld }));
        else list.Children.Add(single);
        foreach (var (index, child) in list.Children.Index()) child.Name = index.ToString(CultureInfo.InvariantCulture);
        return list;
    }

    // A JSON number or boolean shows what type the other file's text has: beside true, "yes" is true.
    private static bool Means(Setting text, Setting typed) => typed.Node is Entry entry && entry.IsStructured && typed.ValueKind switch
    {
        ValueKind.Boolean => ConfigValue.TryParse(text.Text, out bool truth) && ConfigValue.Format(truth) == typed.Text,
        ValueKind.Number => ConfigValue.TryParse(text.Text, out decimal mine)
            && ConfigValue.TryParse(typed.Text, out decimal theirs) && mine == theirs,
        _ => false,
    };

    private static string Join(string key, Setting child) => key.Length == 0 ? child.Part : $"{key}.{child.Part}";

    private static void Write(char sign, string key, Setting? setting, StringBuilder text)
    {
        foreach (var (path, leaf) in setting?.Leaves(key) ?? [])
            text.Append($"{sign} {path} = {(leaf.HidesSomething ? "(secret, withheld)" : IniText.Value(leaf))}".TrimEnd()).Append('\n');
    }
}
