using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>All layers merged. Nothing changes it once it is built.</summary>
internal sealed class ConfigTree(Branch root, ConfigSchema schema, Dictionary<Node, Node>? overridden)
{
    public readonly Branch Root = root;

    public readonly ConfigSchema Schema = schema;

    /// <summary>A cache for those who search the tree for secrets.</summary>
    public HashSet<string>? SecretTexts;

    /// <summary>The text of a value as its converter should see it: only text keeps its spaces and a doubtful comment.</summary>
    public static ReadOnlySpan<char> TextFor(Entry entry, Converter? converter)
    {
        var text = entry.Text;
        if (converter is null || converter.IsText) return text;
        if (entry.HasAmbiguousComment && TrailingComment.Find(text) is var comment and >= 0) text = text[..comment];
        return text.Trim();
    }

    /// <summary>The tree of a program that no layer says anything to.</summary>
    public static ConfigTree Empty(ConfigSchema schema) =>
        new(new Branch(schema.Root, Entry.Whole(new SourceText("", "", SourceRole.Provider), "")), schema, null);

    /// <summary>Some node replaced another.</summary>
    public bool HasOverrides => overridden is not null;

    public bool Overrides(Node node) => overridden?.ContainsKey(node) == true;

    /// <summary>The nodes that this one replaced, latest first.</summary>
    public IEnumerable<Node> Beneath(Node node)
    {
        while (overridden is not null && overridden.TryGetValue(node, out var lower)) yield return node = lower;
    }
}
