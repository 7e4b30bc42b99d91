using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Tells why a key has its value: the winner, then all that it overrode, down to the default.</summary>
internal sealed class Explanation(ConfigTree tree, bool includeSecrets)
{
    private readonly UnboundSettings _raw = new(tree, includeSecrets);

    /// <summary>The setting at a key as a person would type it, with its key in full; null if there is none.</summary>
    public (string Key, Setting Setting)? Find(Setting root, string key)
    {
        if (key.Length == 0 || TreeSearch.Find(tree.Root, key, tree.Schema) is not { } keyPath) return null;
        var setting = (Setting?)root;
        foreach (var name in keyPath.Names()) setting = setting?.Child(name);
        var isUnset = keyPath.Last is { Member: not null, Node: null } && keyPath.Steps.All(step => step.Member is not null);
        setting ??= _raw.ReadAt(keyPath) ?? (isUnset ? new Setting("", SettingKind.Null) { IsDefault = true } : null);
        return setting is null ? null : (string.Join('.', keyPath.Steps.Select(step => step.Member?.Name ?? KeySyntax.Quote(step.Text))), setting);
    }

    public static ConfigException NoSuchKey(Setting root, string key) =>
        Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key),
            Spelling.Closest(key.Replace(':', '.'), root.Leaves("").Select(leaf => leaf.Key))), key: key);

    public string Write(string key, Setting setting) => string.Concat(setting.Leaves(key).Select(leaf => WriteOne(leaf.Key, leaf.Setting)));

    private static string Show(Setting setting, bool isSecret) =>
        setting.Kind != SettingKind.Null && (isSecret || setting.HidesSomething)
            ? "(secret, withheld)"
            : IniText.Value(setting) is { Length: > 0 } text ? text : "\"\"";

    // A whole list that was replaced takes its elements with it, so the history of each ancestor is searched too.
    private IEnumerable<Node> History(Node? node, KeyPathStack keyPath, int depth)
    {
        foreach (var version in node is null ? [] : tree.Beneath(node).Prepend(node))
        {
            var found = depth == keyPath.Depth ? [version]
                : version is Branch branch && branch.Find(keyPath[depth].Text) is var slot and >= 0 ? History(branch[slot], keyPath, depth + 1)
                : [];
            foreach (var earlier in found) yield return earlier;
        }
    }

    private string WriteOne(string key, Setting setting)
    {
        var rows = new List<(Setting Value, string Origin)>();
        if (setting.IsFromCode) rows.Add((setting, "set by the program"));
        if (TreeSearch.Find(tree.Root, key, tree.Schema) is { } keyPath)
        {
            var shape = keyPath.LastShape;
            var byDefault = shape is null ? null : new SettingReader(tree, includeSecrets).ReadAlone(shape, keyPath.DefaultValue(), keyPath);
            foreach (var node in History(tree.Root, keyPath, 0).ToList()) AddRows(node, keyPath, rows);
            if (byDefault is not null && (keyPath.Last.Member is not null || byDefault.Kind != SettingKind.Null))
                rows.Add((byDefault, "default"));
        }

        var isSecret = setting.HidesSomething;
        var shown = rows.ConvertAll(row => Show(row.Value, isSecret));
        var width = Math.Min(40, shown.Select(text => text.Length).DefaultIfEmpty().Max());
        return $"{key} = {Show(setting, isSecret)}\n"
            + string.Concat(rows.Select((row, i) => $"  {shown[i].PadRight(width)}  {row.Origin}{(i == 0 ? "" : ", overridden")}\n"));
    }

    // A list that several layers built has a row for each.
    private void AddRows(Node node, KeyPathStack keyPath, List<(Setting Value, string Origin)> rows)
    {
        keyPath.LastNode = node;
        if (_raw.ReadAt(keyPath) is not { } value) return;
        if (node is not Branch { IsList: true } list || value.Children.Count == 0)
        {
            rows.Add((value, node.Start.Origin.ToString()));
            return;
        }

        var sources = value.Children.Select(child => child.Node!.Start).DistinctBy(entry => entry.Source)
            .Select(entry => entry.Origin.ToString()).Distinct();
        rows.Add((value, string.Join(" and ", sources)));
        for (var slot = 0; slot < list.Count; slot++)
        {
            keyPath.PushChild(list, slot);
            foreach (var earlier in list[slot] is { } element ? tree.Beneath(element) : []) AddRows(earlier, keyPath, rows);
            keyPath.Pop();
        }
    }
}
