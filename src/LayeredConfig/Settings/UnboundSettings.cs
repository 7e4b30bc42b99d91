using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

/// <summary>
/// Adds the keys that no type is bound to: those that files, flags and the program's own variables gave,
/// and that would load again.
/// </summary>
internal sealed class UnboundSettings(ConfigTree tree)
{
    private readonly KeyPathStack _keyPath = new(tree.Schema);

    /// <summary>Picks out keys to add though a dump would not load with them.</summary>
    public Predicate<Node>? AlsoAdds { get; init; }

    private bool IsAtHostIdentityKey => _keyPath.Depth == 1 && ConfigSchema.IsHostIdentity(_keyPath[0].Text);

    public void AddTo(Setting root) => AddTo(root, tree.Root);

    /// <summary>The node at the key path's end, wherever it came from.</summary>
    public Setting? ReadAt(KeyPathStack keyPath)
    {
        _keyPath.Restore(keyPath.Steps);
        if (keyPath.LastNode is not { } node) return null;
        return Read(keyPath.Last.Text, node, fromAnySource: true);
    }

    /// <summary>The keys of a bound object that are none of the members that a save writes, wherever they came from.</summary>
    public List<Setting> ReadBesideSavedMembers(Branch section)
    {
        if (section.Count == section.MemberCount && Array.TrueForAll(section.Shape?.Members ?? [], member => member.IsSaved)) return [];
        var keys = new Setting("", SettingKind.Section);
        foreach (var (position, name, node) in section.Given().Where(key => section.MemberAt(key.Position) is not { IsSaved: true }))
            Add(keys, section.MemberAt(position)?.Name ?? name, node, fromAnySource: true);

        if (section.HasCaseVariants) keys.MarkCaseVariants();
        return keys.Children;
    }

    private void AddTo(Setting section, Branch branch)
    {
        foreach (var (position, name, node) in _keyPath.Visit(branch))
        {
            if (!IsUnbound(branch, position)) AddInsideMember(section, branch.MemberAt(position), node);
            else if (WouldLoadAgain() || AlsoAdds?.Invoke(node) == true) Add(section, name, node, fromAnySource: false);
        }

        if (branch.HasCaseVariants) section.MarkCaseVariants();
    }

    private static bool IsUnbound(Branch branch, int position)
    {
        if (branch.Shape is null) return true;
        return branch.Shape.Kind == ShapeKind.Object && position >= branch.MemberCount;
    }

    // A bound object may have unbound keys beside its own members.
    private void AddInsideMember(Setting owner, Member? member, Node node)
    {
        if (member is null) return;
        if (node is not Branch { Shape.Kind: ShapeKind.Object } branch) return;
        if (owner.Child(member.Name) is { Kind: SettingKind.Section } section) AddTo(section, branch);
    }

    private bool WouldLoadAgain()
    {
        var schema = tree.Schema;
        if (schema.Root is null) return true;
        if (schema.UnknownKeys is UnknownKeyPolicy.Warn or UnknownKeyPolicy.Ignore) return true;
        return schema.IsAllowed(_keyPath.Names()) || (schema.LeavesUnknownKeysToApp && !schema.Binds(string.Join(':', _keyPath.Names())));
    }

    private void Add(Setting parent, string name, Node node, bool fromAnySource)
    {
        // A key can be both a value and a section.
        if (node is Branch { IsList: false, Value: { } ownValue })
        {
            if (Read(name, ownValue, fromAnySource) is { } value) parent.Children.Add(value);
        }

        if (Read(name, node, fromAnySource) is not { } setting) return;
        parent.Children.Add(setting);
        parent.IsDefault = false;
    }

    private Setting? Read(string name, Node node, bool fromAnySource)
    {
        if (node is Branch branch) return ReadBranch(name, branch, fromAnySource);
        if (fromAnySource || BelongsInDump(node)) return ReadValue(name, (Entry)node);
        return null;
    }

    private Setting? ReadBranch(string name, Branch branch, bool fromAnySource)
    {
        // A list goes whole, whichever sources changed its elements.
        if (branch.IsList && !fromAnySource) fromAnySource = BelongsInDump(branch);

        var kind = IsWrittenAsList(branch) ? SettingKind.List : SettingKind.Section;
        var setting = new Setting(name, kind) { Node = branch };
        foreach (var child in _keyPath.Visit(branch)) Add(setting, child.Name, child.Node, fromAnySource);
        if (branch.HasCaseVariants) setting.MarkCaseVariants();
        if (setting.Children.Count > 0) return setting;
        var wasGivenEmpty = branch.Count == 0 && BelongsInDump(branch);
        return wasGivenEmpty ? setting : null;
    }

    // A section whose names are 0, 1, 2 and so on is a list too.
    private static bool IsWrittenAsList(Branch branch)
    {
        // An element cannot be both a value and a section.
        bool IsElement(int position) => branch.NameAt(position) == Setting.NameOfIndex(position) && branch[position] is not Branch { Value: not null };
        return branch.IsList || (branch.Count > 0 && Enumerable.Range(0, branch.Count).All(IsElement));
    }

    private static Setting ReadValue(string name, Entry entry)
    {
        if (entry.IsNull) return new Setting(name, SettingKind.Null) { Node = entry };
        var text = entry.Text.ToString();
        return new Setting(name, SettingKind.Value) { Text = text, ValueKind = KindOf(entry, text), Node = entry };
    }

    // Only text that JSON would write the same way is given a type.
    private static ValueKind KindOf(Entry entry, string text)
    {
        var isJsonString = entry is { IsQuoted: true, IsStructured: true };
        if (isJsonString) return ValueKind.Text;
        if (PlainValue.IsBoolean(text)) return ValueKind.Boolean;
        return PlainValue.IsNumber(text) ? ValueKind.Number : ValueKind.Text;
    }

    // It came from a file, a flag or a prefixed variable, or it overrides a file. The rest of the environment stays out.
    private bool BelongsInDump(Node node) => node.Start.Source.Kind switch
    {
        { IsFile: true } => true,
        { Audience: Audience.Program } => !IsAtHostIdentityKey,
        _ => node.Start.Source.HasLines || tree.Beneath(node).Any(lower => lower.Start.Source.Kind.IsFile) || AlsoAdds?.Invoke(node) == true,
    };
}
