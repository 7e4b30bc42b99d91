using System.ComponentModel.DataAnnotations;
using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Tells why a key has its value: the winner, then all that it overrode, down to the default.</summary>
internal sealed class Explanation(ConfigTree tree, bool includeSecrets)
{
    private const int MaxValueColumn = 40;

    // Overridden values were never bound, so they are shown as the layers gave them.
    private readonly UnboundSettings _asGiven = new(tree);
    private readonly SecretSettings? _secrets = includeSecrets ? null : new(tree, withholds: true);

    /// <summary>The setting at a key as a person would type it, with its key in full; null if there is none.</summary>
    public (string Key, Setting Setting)? Find(Setting root, string key) => Find(new SettingIndex(root), key);

    /// <summary>The same, for a caller that looks up many keys.</summary>
    public (string Key, Setting Setting)? Find(SettingIndex settings, string key)
    {
        if (key.Length == 0) return null;
        // Only the settings have a member of other code's options that is at its default.
        if (TreeSearch.FindLeniently(tree.Root, key, tree.Schema) is not { } keyPath)
            return settings.At(KeySyntax.Pieces(key)) is { Node: null } unset ? (key.Replace(':', '.'), unset) : null;
        if (SettingAt(settings, keyPath) is not { } setting) return null;

        var fullKey = string.Join('.', keyPath.Steps.Select(step => step.Member?.Name ?? KeySyntax.Quote(step.Text)));
        return (fullKey, setting);
    }

    public static ConfigException NoSuchKey(Setting root, string key)
    {
        var suggestion = Spelling.Closest(key.Replace(':', '.'), root.Leaves("").Select(leaf => leaf.Key));
        return Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key), suggestion), key: key);
    }

    public string Write(string key, Setting setting)
    {
        var text = new StringBuilder();
        foreach (var leaf in setting.Leaves(key)) WriteLeaf(text, leaf.Key, leaf.Setting);
        return text.ToString();
    }

    private Setting? AsGiven(KeyPathStack keyPath) => _asGiven.ReadAt(keyPath) is { } setting ? _secrets?.Mark(setting, keyPath.Path) ?? setting : null;

    private Setting? SettingAt(SettingIndex settings, KeyPathStack keyPath)
    {
        if (settings.At(keyPath.Names()) is { } setting) return setting;
        if (AsGiven(keyPath) is { } given) return given;

        var isUnsetMember = keyPath.LastNode is null && keyPath.Steps.All(step => step.Member is not null);
        return isUnsetMember ? new Setting("", SettingKind.Null) { IsDefault = true } : null;
    }

    private void WriteLeaf(StringBuilder text, string key, Setting setting)
    {
        // If the winner is secret, so is all that it overrode.
        var isSecret = setting.HidesSomething;
        var rows = RowsFor(key, setting);
        var values = rows.ConvertAll(row => SettingText.Show(row.Value, isSecret));
        var width = Math.Min(MaxValueColumn, values.Select(value => value.Length).DefaultIfEmpty().Max());

        text.Append(key).Append(" = ").Append(SettingText.Show(setting, isSecret)).Append('\n');
        foreach (var (index, row) in rows.Index())
        {
            text.Append("  ").Append(values[index].PadRight(width)).Append("  ").Append(row.Origin);
            if (index > 0) text.Append(", overridden");
            text.Append('\n');
        }
    }

    /// <summary>The winner comes first, then all that it overrode. The values may be secret if the setting is.</summary>
    public List<Row> RowsFor(string key, Setting setting)
    {
        var rows = new List<Row>();
        if (setting.IsFromCode) rows.Add(new Row(setting, "set by the program"));
        if (TreeSearch.Find(tree.Root, key, tree.Schema) is not { } keyPath) return setting.IsDefault ? [new Row(setting, "default")] : rows;

        var byDefault = DefaultAt(keyPath);
        var isGiven = keyPath.LastNode is not null;
        var firstOfLayers = rows.Count;
        var versions = History(tree.Root, keyPath, depth: 0).ToList();

        // A key that is also a section has its value beside the keys in it.
        if (setting.IsLeaf && keyPath.LastNode is Branch { Value: { } own, IsList: false }) versions = [own, .. tree.Beneath(own)];
        foreach (var node in versions) AddRows(node, keyPath, rows);

        // A key goes back to its default when a list is replaced by one whose element lacks it.
        var wasReplaced = !isGiven && rows.Count > firstOfLayers;
        if (wasReplaced) rows.Insert(firstOfLayers, new Row(byDefault ?? setting.AsAbsent(), "default"));
        else if (byDefault is not null) rows.Add(new Row(byDefault, "default"));
        return rows;
    }

    private Setting? DefaultAt(KeyPathStack keyPath)
    {
        if (keyPath.LastShape is not { } shape) return null;
        var byDefault = SettingReader.OfDefaults(tree.Schema, includeSecrets).ReadAlone(shape, keyPath.DefaultValue(), keyPath);

        if (keyPath.Last.Member is { IsRequired: true }) return null;
        return byDefault?.Kind == SettingKind.Null && !CanBeNullByDefault(keyPath.Last.Member) ? null : byDefault;
    }

    // For an element of a collection, null means that the default has no such element.
    private static bool CanBeNullByDefault(Member? member)
    {
        if (member is null || member.Rules.Any(rule => rule is RequiredAttribute)) return false;
        return member.Shape.IsNullableValue || (!member.Shape.Type.IsValueType && member.AllowsNull(0));
    }

    // A whole list that was replaced takes its elements with it, so the history of each ancestor is searched too.
    private IEnumerable<Node> History(Node? node, KeyPathStack keyPath, int depth)
    {
        if (node is null) return [];
        var versions = tree.Beneath(node).Prepend(node);
        if (depth == keyPath.Depth) return versions;
        return versions.SelectMany(version => History(version.Child(keyPath[depth].Text), keyPath, depth + 1));
    }

    private void AddRows(Node node, KeyPathStack keyPath, List<Row> rows)
    {
        keyPath.LastNode = node;
        if (AsGiven(keyPath) is not { } value) return;
        if (node is Branch { IsList: true } list && value.Children.Count > 0)
        {
            rows.Add(new Row(value, OriginsOfElements(value)));
            AddOverriddenElements(list, keyPath, rows);
        }
        else
        {
            rows.Add(new Row(value, value.ShownOrigin!));
        }
    }

    // Several layers may have built one list.
    private static string OriginsOfElements(Setting list)
    {
        var origins = list.Children
            .DistinctBy(element => element.Node!.Start.Source)
            .Select(element => element.ShownOrigin)
            .Distinct();
        return string.Join(" and ", origins);
    }

    private void AddOverriddenElements(Branch list, KeyPathStack keyPath, List<Row> rows)
    {
        foreach (var element in keyPath.Visit(list))
        {
            foreach (var overridden in tree.Beneath(element.Node)) AddRows(overridden, keyPath, rows);
        }
    }

    public sealed record Row(Setting Value, string Origin);
}
