using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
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

    /// <summary>Null if nothing is expanded.</summary>
    public OutsideValues? Outside { get; init; }

    /// <summary>Null if the program has none.</summary>
    public FileRequest? WritableFile { get; init; }

    /// <summary>What <c>RecoverWritableFile</c> has left out of the writable file.</summary>
    public SkippedEntries SkippedEntries { get; init; } = SkippedEntries.Nothing;

    /// <summary>The keys for which the tree has the running values, and not those of the layers.</summary>
    public IReadOnlyList<string> PendingRestart { get; set; } = [];

    /// <summary>The load as the layers give it; null unless some key is pending.</summary>
    public MergedConfig? AfterRestart { get; set; }

    public TreeView View => field ??= new TreeView(tree);

    public LayerContents Contents => field ??= new LayerContents(this);

    /// <summary>The full path of the file of <c>AddDefaultFile</c>, if this load looked for it in vain; else null.</summary>
    public string? MissingDefaultFile() => plan.Schema.DefaultFile is not { } name ? null
        : new Invocation(plan, inputs).Sources.FirstOrDefault(source => source.File?.Name == name && files.TextOf(source.File.FullPath) is null)?.File!.FullPath;

    /// <summary>A new load of the same plan, from these inputs.</summary>
    public MergedConfig LoadAgain(LoadInputs others) => Loader.Load(new Invocation(plan, others));

    /// <summary>An empty report for problems with this load's tree.</summary>
    public Report NewReport() => new() { Redaction = tree.Redaction };

    /// <summary>Some of the layers, merged again. Their problems are in <see cref="Report"/> already.</summary>
    /// <param name="some">The layers.</param>
    /// <param name="referents">The tree whose settings their references mean; null for the result itself.</param>
    public ConfigTree TreeOf(IEnumerable<Layer> some, ConfigTree? referents = null) =>
        Merger.Merge([.. some], new MergeContext(plan.Schema, new Report(), new InlineValues()) { Referents = referents?.Root }, Outside);

    /// <summary>The same load with other layers, and no command chosen. Its report has only the problems of merging.</summary>
    public MergedConfig WithLayers(IEnumerable<Layer> others)
    {
        var problems = new Report();
        var merged = Merger.Merge([.. others], new MergeContext(plan.Schema, problems, new InlineValues()), Outside);
        return new MergedConfig(plan, inputs, merged, layers, files, problems, command);
    }

    /// <summary>A file that had text and now has none is most likely being written. Null if there is no such file.</summary>
    public ConfigException? RefusalOfEmptiedFiles(MergedConfig lastGood)
    {
        var problems = new Report();
        foreach (var request in files.Empty.Where(request => !request.HasErrorHandler))
        {
            if (files.WasEmptiedSince(lastGood.Files, request.FullPath)) problems.Add(ProblemOfEmptied(request), files.SpanOf(request));
        }

        return problems.HasErrors ? problems.ToException() : null;
    }

    /// <summary>The options of a type that a section or a name means; null for the first.</summary>
    /// <param name="type">The bound type.</param>
    /// <param name="section">A section, or else an options name.</param>
    /// <param name="mayBeNew">It may be a child of a <c>BindEach</c> section that no layer has yet.</param>
    /// <exception cref="InvalidOperationException">There are no such options.</exception>
    public NamedOptions Require(Type type, string? section, bool mayBeNew)
    {
        if (Find(type, section) is { } found) return found;
        var family = plan.Families.Find(family => family.Binding.Model.Type == type);
        if (mayBeNew && family is not null && !string.IsNullOrEmpty(section)) return family.Child(section);
        var where = section is null ? "" : $" to '{section}'";
        throw new InvalidOperationException($"{type} is not bound{where}. Call Bind<{type.Name}>() on the builder.");
    }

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

    // The usual advice is to leave a comment, which in a secret's file would be the secret.
    private static Problem ProblemOfEmptied(FileRequest request)
    {
        var isFolder = Directory.Exists(request.FullPath);
        var holdsSecrets = !request.Kind.IsFile && !request.Kind.IsFlag && (request.IsSecret || isFolder);
        if (holdsSecrets) return Problem.SecretEmptied(request.FullPath);
        return isFolder ? Problem.FolderEmptied(request.FullPath) : Problem.FileEmptied(request.FullPath);
    }

    private NamedOptions? Find(Type type, string? section)
    {
        if (section is null) return plan.Find(type, "") ?? Array.Find(plan.Options, options => options.Type == type);
        bool IsAtSection(NamedOptions options) => options.Type == type && options.IsAt(section);
        if (Array.Find(plan.Options, IsAtSection) is { } bound) return bound;
        if (plan.Find(type, section) is { } named) return named;
        return FindChild(type, section) ?? Array.Find(Options, IsAtSection);
    }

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
