using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>
/// Adds the keys that no type is bound to: those that files, flags and the program's own variables gave, and that would load again.
/// </summary>
internal sealed class UnboundSettings(ConfigTree tree, bool includeSecrets)
{
    private readonly Trail _trail = new();

    public void AddTo(Setting root) => AddTo(root, tree.Root);

    /// <summary>The node at the trail's end, wherever it came from.</summary>
    public Setting? ReadAt(Trail trail)
    {
        _trail.Restore(trail.Steps);
        return trail[trail.Depth - 1].Node is { } node ? Read(trail[trail.Depth - 1].Text, node, takesAll: true) : null;
    }

    private void AddTo(Setting section, Branch branch)
    {
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not { } node) continue;
            _trail.Push(branch, slot);
            if (branch.Shape is null || (branch.Shape.Kind == ShapeKind.Object && slot >= branch.MemberCount))
            {
                if (WouldLoad()) Add(section, branch.NameAt(slot), node, takesAll: false);
            }
            else if (node is Branch { Shape.Kind: ShapeKind.Object } inner && branch.MemberAt(slot) is { } member
                && section.Child(member.Name) is { Kind: SettingKind.Section } child)
            {
                AddTo(child, inner);
            }

            _trail.Pop();
        }
    }

    private bool WouldLoad() =>
        tree.Schema.Root is null || tree.Schema.UnknownKeys is UnknownKeyPolicy.Warn or UnknownKeyPolicy.Ignore
            || tree.Schema.IsAllowed(_trail.Names());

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
            _trail.Push(branch, slot);
            Add(setting, branch.NameAt(slot), child, takesAll);
            _trail.Pop();
        }

        return setting.Children.Count > 0 || (branch.Count == 0 && IsOwn(node)) ? setting : null;
    }

    private Setting ReadValue(string name, Entry entry)
    {
        if (entry.Has(Traits.Null)) return new Setting(name, SettingKind.Null) { Node = entry };
        var text = entry.Text.ToString();

        // Only text that JSON would write the same way is given a type.
        var kind = entry.Has(Traits.Quoted) && entry.Has(Traits.Json)
            ? ValueKind.Text
            : text is "true" or "false" ? ValueKind.Boolean : JsonWriter.IsNumber(text) ? ValueKind.Number : ValueKind.Text;
        var isSecret = !includeSecrets && text.Length > 0
            && (entry.IsSecret || _trail.IsSecret(kind != ValueKind.Boolean) || Secrets.HoldsPassword(text));
        return new Setting(name, SettingKind.Value) { Text = text, ValueKind = kind, Node = entry, IsWithheld = isSecret };
    }

    // Where and as what the host runs is not a setting to carry elsewhere.
    private bool IsOwn(Node node) =>
        node.Start.Source.Role switch
        {
            SourceRole.NamedFile or SourceRole.SharedFile => true,
            SourceRole.Variable or SourceRole.Argument => !(_trail.Depth == 1
                && _trail[0].Text.ToLowerInvariant() is "environment" or "contentroot" or "applicationname"),
            _ => node.Start.Source.HasLines || tree.Beneath(node).Any(lower => lower.Start.Source.IsFile),
        };
}
