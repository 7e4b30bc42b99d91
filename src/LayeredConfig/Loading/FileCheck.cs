using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>
/// Checks the syntax, keys and values of the program's files, for every environment that has one. It reads no variable or provider, and
/// asks for nothing that a deployment may supply.
/// </summary>
/// <param name="plan">What the program reads and binds.</param>
/// <param name="host">The builder's sources, of which only the files count.</param>
/// <param name="nameOf">What messages call a file, given its full path; null for the name that the program wrote.</param>
internal sealed class FileCheck(LoadPlan plan, HostLayout host, Func<string, string>? nameOf)
{
    private readonly SourceCache _cache = new();
    private readonly HashSet<string> _environments = new(StringComparer.OrdinalIgnoreCase);

    // The standard files are the machine's and the user's, and any file at an absolute path may be put there by the deployment.
    private readonly LoadPlan _plan = plan with
    {
        Sources = [.. plan.Sources.Where(source => !source.IsStandard).Select(OptionalIfAbsolute)],
        Writable = plan.Writable is { IsStandard: false } own ? own : null,
        Variables = [],
        Reloads = false,
    };

    /// <summary>The full paths of the files that were read.</summary>
    public SortedSet<string> Files { get; } = new(StringComparer.Ordinal);

    /// <summary>Each problem once, though several environments share its file.</summary>
    public List<ConfigDiagnostic> Run()
    {
        var problems = Check(environment: null);
        foreach (var environment in _environments.Order(StringComparer.Ordinal).ToList()) problems.AddRange(Check(environment));
        return [.. problems.DistinctBy(problem => (problem.Origin, problem.Message))];
    }

    private static PlannedSource OptionalIfAbsolute(PlannedSource source)
    {
        if (source.Kind == PlannedKind.Text || !Path.IsPathRooted(source.Value)) return source;
        return new PlannedSource(source.Kind, source.Value, source.Format, isOptional: true);
    }

    // A missing value may come later, and the program's own code may fail for the want of it.
    private static bool IsDeploymentsBusiness(Problem problem) => problem is { IsOfMissingValue: true } or { IsOfProgramsCode: true };

    private List<ConfigDiagnostic> Check(string? environment)
    {
        var invocation = new Invocation(_plan, new LoadInputs(FilesOfHost(environment), _cache) { NameOf = nameOf });
        var sources = invocation.Sources.Where(source => source is FileSource or TextSource or SecretsSource).Select(source => source with { Changes = null });
        var layers = new LayerReader(invocation).Read(sources);
        if (_plan.Expands) layers = layers.ConvertAll(loaded => loaded with { Layer = Expander.WithReferencesUnchecked(loaded.Layer) });
        var merged = Loader.Merge(invocation, layers, invocation.Report, outside: null);
        Files.UnionWith(merged.Files.Paths);
        if (environment is null) FindEnvironments(invocation.Sources);

        var evaluation = new Evaluation(merged, (options, tree, report) => Evaluation.BindAndValidate(options, tree, report, onlyGivenValues: true));
        return [.. evaluation.ReportOf(evaluation.AllProblems().Items.Where(item => !IsDeploymentsBusiness(item.Problem))).ToDiagnostics()];
    }

    // The host has chosen the file of its own environment, which gives way to that of the one being checked.
    private HostLayout FilesOfHost(string? environment)
    {
        bool IsForEveryEnvironment(FileSource file) =>
            !file.Request.IsSecret && !file.Request.Name.Contains($".{host.EnvironmentName}.", FilePaths.Comparison);

        var files = host.SourcesOfKind<FileSource>();
        return host with
        {
            EnvironmentName = environment ?? SourceOrder.NoEnvironment,
            LacksEnvironmentFile = files.Exists(file => FilePaths.AreSame(file.Request.Name, "appsettings.json")),
            Sources = [.. files.Where(IsForEveryEnvironment), .. host.Arguments],
        };
    }

    // The sources of a load name an overlay of each file that may have one, such as cluster.(none).ini.
    private void FindEnvironments(IEnumerable<LayerSource> sources)
    {
        foreach (var path in sources.Select(source => source.File?.FullPath).OfType<string>())
        {
            if (Path.GetFileName(path).Split(SourceOrder.NoEnvironment) is not [var start, var end]) continue;
            var overlays = _cache.Folder(Path.GetDirectoryName(path)!).Files.Select(file => Path.GetFileName(file))
                .Where(name => name.Length > start.Length + end.Length)
                .Where(name => name.StartsWith(start, FilePaths.Comparison) && name.EndsWith(end, FilePaths.Comparison));

            // cluster.schema.json describes cluster.json, and App.deps.json is the runtime's.
            _environments.UnionWith(overlays.Select(name => name[start.Length..^end.Length]).Except(["schema", "deps", "runtimeconfig"]));
        }
    }
}
