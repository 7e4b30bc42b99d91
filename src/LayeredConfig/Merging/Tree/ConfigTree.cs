using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>All layers merged. Nothing changes it once it is built.</summary>
/// <param name="root">The top level.</param>
/// <param name="schema">What is bound.</param>
/// <param name="notes">What the merge found out.</param>
internal sealed class ConfigTree(Branch root, ConfigSchema schema, MergeNotes notes)
{
    public Branch Root { get; } = root;

    public ConfigSchema Schema { get; } = schema;

    /// <summary>The command that the arguments chose; null for none.</summary>
    public MemberPath? Command { get; private set; }

    /// <summary>A built-in flag will end the program, which therefore needs nothing that only the command line gives.</summary>
    public bool IsOnlyInspected { get; set; }

    public MergeNotes Notes => notes;

    public FileSpelling Spelling => field ??= new FileSpelling(this);

    public TreeRedaction Redaction => field ??= new TreeRedaction(this);

    /// <summary>Some node replaced another.</summary>
    public bool HasOverrides => !notes.History.IsEmpty;

    /// <summary>The tree of a program that no layer says anything to.</summary>
    public static ConfigTree Empty(ConfigSchema schema)
    {
        var nothing = Entry.Whole(new SourceText("", "", SourceKind.Provider), "");
        return new ConfigTree(new Branch(schema.Root, nothing), schema, new MergeNotes());
    }

    /// <summary>The last step in building the tree. It gives the command a section even if no layer has, so that its member is made.</summary>
    public void Choose(MemberPath command)
    {
        Command = command;
        SectionOf(command);

        Branch? SectionOf(MemberPath flag)
        {
            if ((flag.Parent is null ? Root : SectionOf(flag.Parent)) is not { } parent) return null;
            var position = parent.Find(flag.Member.Key);
            if (parent[position] is null or Entry { IsNull: true })
                parent[position] = new Branch(parent.ShapeAt(position)!.KeyShape, Entry.Whole(new SourceText("", "", SourceKind.Provider), ""));
            return parent[position] as Branch;
        }
    }

    /// <summary>A last step in building the tree: puts another tree's node at a key, with all that it overrode there.</summary>
    public void Keep(ConfigTree other, string[] path)
    {
        var section = Root;
        foreach (var name in path[..^1])
        {
            var position = section.FindOrAdd(name);
            section = (Branch)(section[position] = section[position] as Branch ?? new Branch(section.ShapeAt(position)?.KeyShape, section.Start));
        }

        var kept = path.Aggregate((Node?)other.Root, TreeSearch.Child);
        section[section.FindOrAdd(path[^1])] = kept;
        if (kept is not null) CopyHistory(kept, other);
    }

    /// <summary>The command with this dotted key is the chosen one, or leads to it.</summary>
    public bool IsChosen(string commandKey) => Command?.IsAtOrUnder(commandKey) == true;

    /// <inheritdoc cref="OverrideHistory.StartsOf"/>
    public IEnumerable<Entry> StartsOf(Node node) => notes.History.StartsOf(node);

    public bool Overrides(Node node) => notes.History.Beneath(node) is not null;

    /// <summary>The nodes that this one replaced, latest first.</summary>
    public IEnumerable<Node> Beneath(Node node)
    {
        for (var lower = notes.History.Beneath(node); lower is not null; lower = notes.History.Beneath(lower)) yield return lower;
    }

    private void CopyHistory(Node node, ConfigTree from)
    {
        foreach (var child in (node as Branch)?.Children() ?? []) CopyHistory(child, from);
        if (from.Beneath(node).FirstOrDefault() is not { } lower) return;
        notes.History.Add(lower, node);
        CopyHistory(lower, from);
    }
}
