using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>
/// Runs the stages of a load: the <see cref="Invocation"/>, the <see cref="LayerReader"/>, then the merge. An <see cref="Evaluation"/> follows.
/// A program with no host, a host's start and a reload all go through it.
/// </summary>
internal static class Loader
{
    /// <summary>Never throws for bad input: the problems are in the result's report.</summary>
    public static MergedConfig Load(Invocation invocation)
    {
        try
        {
            return ReadAndMerge(invocation);
        }
        catch (OutOfMemoryException)
        {
            invocation.Report.Add(Problem.OutOfMemory(invocation.Sources.Select(source => source.File?.FullPath).Where(File.Exists).MaxBy(path => new FileInfo(path!).Length)));
            invocation.Report.IsIncomplete = true;
            return Merge(invocation, [], invocation.Report, outside: null);
        }
    }

    /// <summary>The third stage. A check of files, or the recovery of one, filters the layers before it.</summary>
    /// <param name="invocation">The first stage.</param>
    /// <param name="layers">Lowest first.</param>
    /// <param name="report">Where the problems of merging go.</param>
    /// <param name="outside">What references can name besides settings; null to expand nothing.</param>
    /// <param name="skipped">What recovery has left out of the layers.</param>
    public static MergedConfig Merge(Invocation invocation, List<LoadedLayer> layers, Report report, OutsideValues? outside, SkippedEntries? skipped = null)
    {
        var tree = Merger.Merge(layers.ConvertAll(loaded => loaded.Layer), new MergeContext(invocation.Plan.Schema, report, new InlineValues()), outside);
        if (invocation.ChosenCommand is { } chosen) tree.Choose(chosen);
        tree.IsOnlyInspected = invocation.Command is not null;
        return new MergedConfig(invocation.Plan, invocation.Inputs, tree, layers, invocation.Files, report, invocation.Command)
        {
            Outside = outside,
            WritableFile = invocation.WritableFile,
            SkippedEntries = skipped ?? SkippedEntries.Nothing,
        };
    }

    private static MergedConfig ReadAndMerge(Invocation invocation)
    {
        var (plan, inputs) = (invocation.Plan, invocation.Inputs);
        var layers = new LayerReader(invocation).Read(invocation.Sources);
        var outside = plan.Expands
            ? new OutsideValues(invocation.Variables.All, invocation.Files, inputs.Cache) { Resolvers = plan.Resolvers, WatchesFiles = plan.Reloads }
            : null;
        var skipped = plan.Recovers ? PassOverMistakes(invocation, layers, outside) : null;
        var merged = Merge(invocation, layers, invocation.Report, outside, skipped);
        WarnOfPathsAsOldNames(plan.Schema, invocation.Report);
        if (inputs.Host.Sources.Count > 0) new StockDifferences(merged).Warn();
        return merged;
    }

    private static void WarnOfPathsAsOldNames(ConfigSchema schema, Report report)
    {
        foreach (var path in schema.MemberPaths)
        {
            if (path.Member.HasPathAsOldName) report.Add(Problem.OldNameIsPath($"{path.Member.Owner.Type.Name}.{path.Member.ClrName}"));
        }
    }

    // Takes out of the writable file's layer whatever would stop the start.
    private static SkippedEntries? PassOverMistakes(Invocation invocation, List<LoadedLayer> layers, OutsideValues? outside)
    {
        if (invocation.Plan.Recovery is { } warning) invocation.Report.Add(warning);
        var position = layers.FindIndex(loaded => loaded.Source.File?.FullPath == invocation.WritableFile?.FullPath);
        if (invocation.WritableFile is not { } file || position < 0) return null;
        var found = SkippedEntries.Find(layers[position].Layer, invocation.Files.TextOf(file.FullPath)!, LoadWith, invocation.Report, out var rest);
        layers[position] = layers[position] with { Layer = rest };
        return found;

        MergedConfig LoadWith(Layer layer, Report report)
        {
            layers[position] = layers[position] with { Layer = layer };
            return Merge(invocation, layers, report, outside);
        }
    }
}
