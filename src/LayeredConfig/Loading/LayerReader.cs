using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The second stage of a load: reads each source as its layers.</summary>
/// <param name="invocation">The first stage.</param>
internal sealed class LayerReader(Invocation invocation)
{
    private readonly List<LoadedLayer> _layers = [];

    private LoadPlan Plan => invocation.Plan;

    private FileStore Files => invocation.Files;

    private Report Report => invocation.Report;

    /// <param name="sources">Lowest first.</param>
    public List<LoadedLayer> Read(IEnumerable<LayerSource> sources)
    {
        foreach (var source in sources)
        {
            foreach (var layer in Read(source)) _layers.Add(new LoadedLayer(source, layer));
            if (source.Changes is { } changes) _layers.Add(new LoadedLayer(source, changes));
        }

        if (invocation.Inputs.Host.KeepsOwnLayers) invocation.OverlayFiles.ReportProfilesWithNoFile(Report);
        return _layers;
    }

    private ConfigTree MergeSoFar() => Loader.Merge(invocation, _layers, new Report(), outside: null).Tree;

    private KeyResolver NewResolver() => new(Plan.Schema, () => new TreeView(MergeSoFar()).Values.Keys);

    private IEnumerable<Layer> Read(LayerSource source) => source switch
    {
        FileSource file => ReadFile(file),
        TextSource text => ReadText(text),
        SecretsSource secrets => [new SecretsFolder(Plan.Schema, Files, NewResolver(), Report).Read(secrets.Folder)],
        EnvFileSource file => invocation.Variables.Read(file, NewResolver()),
        VariablesSource variables => invocation.Variables.Read(variables, NewResolver()),
        ArgumentsSource arguments => [ReadArguments(arguments)],
        _ => [ReadProvider((ProviderSource)source)],
    };

    private bool IsSkipped(FileRequest request) =>
        Plan.SkipsUnreadableFile && request.FullPath == invocation.WritableFile?.FullPath && UnreadableFile.WhyUnreadable(request, Files) is not null;

    private Layer[] ReadFile(FileSource file)
    {
        var problems = file.AfterHandledError is null ? Report : new Report();
        if (IsSkipped(file.Request)) return [];
        Layer[] layers = TextOf(file.Request, problems) is { } text ? [Parse(text, Watched(file.Request), problems)] : [];
        if (file.AfterHandledError is null) return layers;
        if (problems.HasErrors) return [file.AfterHandledError];
        Report.Absorb(problems);
        return layers;
    }

    private FileRequest Watched(FileRequest request) => request with { IsWatched = request.IsWatched || Plan.Reloads };

    // A file that its provider has read already is only watched.
    private SourceText? TextOf(FileRequest request, Report problems)
    {
        var text = Files.Read(Watched(request), request.IsAlreadyRead ? new Report() : problems);
        return request.IsAlreadyRead ? null : text;
    }

    // The library's reading counts only if the provider cannot read the file.
    private Layer ReadProvider(ProviderSource provider)
    {
        if (provider.StockFile is not { } request || TextOf(request, Report) is not { } text) return provider.Layer;
        return StockReading.Of(text.Text, request.Format) is null ? Parse(text, request, Report) : provider.Layer;
    }

    private Layer[] ReadText(TextSource source)
    {
        var planned = source.Planned;
        var text = new SourceText(source.Name, planned.Value.TrimEnd('\x1A'), SourceKind.NamedFile)
        {
            HasLines = true,
            Directory = source.Folder,
            Order = Files.NextOrder(),
        };
        if (text.Text.Length > Limits.FileBytes)
        {
            Report.Add(Problem.FileTooLarge(source.Name));
            return [];
        }

        var request = new FileRequest(source.Name, "", text.Kind) { Format = planned.Format, IsWatched = Plan.Reloads };
        return [Parse(text, request, Report)];
    }

    private Layer ReadArguments(ArgumentsSource source)
    {
        var commandLine = invocation.CommandLineOf(source, MergeSoFar);
        Report.Absorb(commandLine.Report);
        return commandLine.Layer;
    }

    private Layer Parse(SourceText text, FileRequest request, Report report)
    {
        var format = request.Format ?? DetectedFormat.Default;
        if (format is DetectedFormat detected) format = detected with { Added = Plan.Formats };
        return format.Read(text, request, Files, report);
    }
}
