using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>
/// Adds the keys that no type is bound to: those that files, flags and the program's own variables gave, and that would load again.
/// </summary>
internal sealed class UnboundSettings(ConfigTree tree, bool includeSecrets)
{
    private readonly KeyPathStack _keyPath = new();

    public void AddTo(Setting root) => AddTo(root, tree.Root);

    /// <summary>The node at the key path's end, wherever it came from.</summary>
    public Setting? ReadAt(KeyPathStack keyPath)
    {
        _keyPath.Restore(keyPath.Steps);
        return keyPath.LastNode is { } node ? Read(keyPath.Last.Text, node, takesAll: true) : null;
    }

    private void AddTo(Setting section, Branch branch)
    {
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not { } node) continue;
            _keyPath.PushChild(branch, slot);
            if (branch.Shape is null || (branch.Shape.Kind == ShapeKind.Object && slot >= branch.MemberCount))
            {
                if (WouldLoad()) Add(section, branch.NameAt(slot), node, takesAll: false);
            }
            else if (node is Branch { Shape.Kind: ShapeKind.Object } inner && branch.MemberAt(slot) is { } member
                && section.Child(member.Name) is { Kind: SettingKind.Section } child)
            {
                AddTo(child, inner);
            }

            _keyPath.Pop();
        }
    }

    private bool WouldLoad() =>
        tree.Schema.Root is null || tree.Schema.UnknownKeys is UnknownKeyPolicy.Warn or UnknownKeyPolicy.Ignore
            || tree.Schema.IsAllowed(_keyPath.Names());

    private void Add(Setting parent, string name, Node node, bool takesAll)
    {
        // A key can be both a value and a section.
        if (node is Branch { IsList: false, Value: { } own } && Read(name, own, takesAll) is { } value) parent.Children.Add(value);
        if (Read(name, node, takesAll) is not { } setting) return;
        parent.Children.Add(setting);
        parent.IsDefault = false;
    }

    private Setting? Read(string name, Node node, bool takesAll)
    {
        takesAll |= node is Branch { IsList: true } && IsOwn(node);
        if (node is Entry entry) return takesAll || IsOwn(entry) ? ReadValue(name, entry) : null;
        var branch = (Branch)node;
        var isList = branch.IsList || (branch.Count > 0
            && Enumerable.Range(0, branch.Count)
            .All(slot => branch.NameAt(slot) == slot.ToString(CultureInfo.InvariantCulture) && branch[slot] is not Branch { Value: not null }));
        var setting = new Setting(name, isList ? SettingKind.List : SettingKind.Section) { Node = node };
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not { } child) continue;
            _keyPath.PushChild(branch, slot);
            Add(setting, branch.NameAt(slot), child, takesAll);
            _keyPath.Pop();
        }

        return setting.Children.Count > 0 || (branch.Count == 0 && IsOwn(node)) ? setting : null;
    }

    private Setting ReadValue(string name, Entry entry)
    {
        if (entry.IsNull) return new Setting(name, SettingKind.Null) { Node = entry };
        var text = entry.Text.ToString();

        // Only text that JSON would write the same way is given a type.
        var kind = entry.IsQuoted && entry.IsStructured
            ? ValueKind.Text
            : text is "true" or "false" ? ValueKind.Boolean : PlainNumber.Is(text) ? ValueKind.Number : ValueKind.Text;
        var isSecret = !includeSecrets && text.Length > 0
            && (entry.IsSecret || _keyPath.IsSecret(kind != ValueKind.Boolean) || Secrets.HoldsPassword(text));
        return new Setting(name, SettingKind.Value) { Text = text, ValueKind = kind, Node = entry, IsWithheld = isSecret };
    }

    // Where and as what the host runs is not a setting to carry elsewhere.
    private bool IsOwn(Node node) =>
        node.Start.Source.Role switch
        {
            SourceRole.NamedFile or SourceRole.SharedFile => true,
            SourceRole.Variable or SourceRole.Argument => !(_keyPath.Depth == 1
                && _keyPath[0].Text.ToLowerInvariant() is "environment" or "contentroot" or "applicationname"),
            _ => node.Start.Source.HasLines || tree.Beneath(node).Any(lower => lower.Start.Source.IsFile),
        };
}
