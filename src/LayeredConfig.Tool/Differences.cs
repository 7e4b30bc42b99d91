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
    /// A <c>-</c> line for each value only in the first, a <c>+</c> line for each only in the second,
    /// and both for one that changed.
    /// </summary>
    public static string Between(Setting first, Setting second)
    {
        var text = new StringBuilder();
        Compare("", first, second, text);
        return text.ToString();
    }

    // Either side is null where only the other has the key.
    private static void Compare(string key, Setting? first, Setting? second, StringBuilder text)
    {
        if (IsListOnlyByComparison(second, first)) second = AsList(second!);
        else if (IsListOnlyByComparison(first, second)) first = AsList(first!);

        var eitherIsValue = first is { IsLeaf: true } || second is { IsLeaf: true };
        if (!eitherIsValue)
        {
            CompareChildren(key, first?.Children ?? [], second?.Children ?? [], text);
            return;
        }

        if (AreSameValue(first, second)) return;
        Write('-', key, first, text);
        Write('+', key, second, text);
    }

    // Names match exactly where they can, and otherwise as relaxed names do.
    private static void CompareChildren(string key, List<Setting> first, List<Setting> second, StringBuilder text)
    {
        var namesInFirst = first.Select(child => child.Name).ToHashSet();
        var byExactName = second.ToLookup(child => child.Name);
        var byRelaxedName = second
            .Where(child => !namesInFirst.Contains(child.Name))
            .ToLookup(child => Spelling.Relax(child.Name));
        var matched = new HashSet<Setting>();
        foreach (var child in first)
        {
            var candidates = byExactName[child.Name].Concat(byRelaxedName[Spelling.Relax(child.Name)]);
            var counterpart = candidates.FirstOrDefault(candidate => !matched.Contains(candidate));
            if (counterpart is not null) matched.Add(counterpart);
            Compare(child.KeyUnder(key), child, counterpart, text);
        }

        foreach (var child in second.Where(child => !matched.Contains(child))) Compare(child.KeyUnder(key), null, child, text);
    }

    // With no bound type, one [slave] is a section and "a, b" is one value; beside a list, each is a list.
    private static bool IsListOnlyByComparison(Setting? setting, Setting? other)
    {
        if (other?.Kind != SettingKind.List) return false;
        return setting?.Kind is SettingKind.Section or SettingKind.Value;
    }

    private static Setting AsList(Setting single)
    {
        var list = new Setting(single.Name, SettingKind.List);
        list.Children.AddRange(SplitIntoValues(single) ?? [single]);
        list.RenumberChildren();
        return list;
    }

    // Null unless the setting's text reads as a list of plain values.
    private static List<Setting>? SplitIntoValues(Setting single)
    {
        if (single.Node is not Entry entry) return null;
        var context = new MergeContext(new ConfigSchema([], [], []), new Report(), new InlineValues());
        if (new InlineValues().ReadList(entry, null, context) is not { } elements) return null;
        if (!elements.TrueForAll(element => element.Kind == EntryKind.Value)) return null;
        return elements.ConvertAll(element =>
            new Setting("", SettingKind.Value) { Text = element.Text.ToString(), IsWithheld = single.IsWithheld });
    }

    private static bool AreSameValue(Setting? first, Setting? second)
    {
        if (first is null || second is null) return false;
        if (first.Kind != second.Kind) return false;
        if (first.Text == second.Text) return true;
        return ReadsAs(first.Text, second) || ReadsAs(second.Text, first);
    }

    // A JSON number or boolean shows what type the other file's text has: beside true, "yes" is true.
    private static bool ReadsAs(string text, Setting typed)
    {
        if (typed.Node is not Entry { IsStructured: true }) return false;
        return typed.ValueKind switch
        {
            ValueKind.Boolean => ConfigValue.TryParse(text, out bool truth) && ConfigValue.Format(truth) == typed.Text,
            ValueKind.Number => AreSameNumber(text, typed.Text),
            _ => false,
        };
    }

    private static bool AreSameNumber(string first, string second)
    {
        if (!ConfigValue.TryParse(first, out decimal firstNumber)) return false;
        return ConfigValue.TryParse(second, out decimal secondNumber) && firstNumber == secondNumber;
    }

    private static void Write(char sign, string key, Setting? setting, StringBuilder text)
    {
        if (setting is null) return;
        foreach (var (leafKey, leaf) in setting.Leaves(key))
        {
            var value = leaf.HidesSomething ? IniText.WithheldMark : IniText.Value(leaf);
            text.Append($"{sign} {leafKey} = {value}".TrimEnd()).Append('\n');
        }
    }
}
