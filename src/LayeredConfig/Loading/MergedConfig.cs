using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The result of one load: every layer read and merged, and nothing yet bound or validated. It never changes.</summary>
internal sealed class MergedConfig(
    LoadPlan plan, LoadInputs inputs, ConfigTree tree, IReadOnlyList<LoadedLayer> layers, FileStore files, Report report, BuiltInCommand? command)
{
    public LoadPlan Plan => plan;

    public LoadInputs Inputs => inputs;

    public ConfigTree Tree => tree;

    /// <summary>Lowest first.</summary>
    public IReadOnlyList<LoadedLayer> Layers => layers;

    public FileStore Files => files;

    /// <summary>The problems of reading and merging.</summary>
    public Report Report => report;

    /// <summary>The built-in flag that the arguments gave.</summary>
    public BuiltInCommand? Command => command;

    /// <summary>The plan's options, then one for each child of a <c>BindEach</c> section.</summary>
    public NamedOptions[] Options =>
        field ??= plan.Families.Count == 0 ? plan.Options : [.. plan.Options, .. plan.Families.SelectMany(family => family.ChildrenIn(tree))];

    public TreeView View => field ??= new TreeView(tree);

    public LayerContents Contents => field ??= new LayerContents(this);

    /// <summary>Which layer a text belongs to. An included file is part of the layer that includes it.</summary>
    public LayerSource? SourceOf(SourceText text) => Sources.GetValueOrDefault(text);

    /// <summary>Its position in <see cref="Options"/>; -1 for a child that this load does not have.</summary>
    public int PositionOf(NamedOptions options)
    {
        if (options.Binding.Children is null) return Array.IndexOf(plan.Options, options);
        return Positions.GetValueOrDefault(options, -1);
    }

    /// <summary>The child of a <c>BindEach</c> section that has this name.</summary>
    public NamedOptions? FindChild(Type type, string name) => plan.Families
        .Where(family => family.Binding.Model.Type == type)
        .Select(family => family.Find(tree, name))
        .FirstOrDefault(child => child is not null);

    private Dictionary<NamedOptions, int> Positions => field ??= Options.Index().ToDictionary(pair => pair.Item, pair => pair.Index);

    private Dictionary<SourceText, LayerSource> Sources => field ??= IndexSources();

    private Dictionary<SourceText, LayerSource> IndexSources()
    {
        var sources = new Dictionary<SourceText, LayerSource>();
        foreach (var (source, layer) in layers)
        {
            foreach (var entry in layer.Entries) sources[entry.Source] = source;
        }

        return sources;
    }
}
