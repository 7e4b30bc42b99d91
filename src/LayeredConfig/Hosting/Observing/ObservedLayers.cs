using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;

namespace LayeredConfig.Hosting;

/// <summary>Gives what a root's providers hold as layers that merge as the stock stack does. A stock file's layer has its lines.</summary>
internal sealed class ObservedLayers
{
    private readonly Invocation _invocation;
    private readonly ProviderLayers _flat;

    public ObservedLayers(IConfigurationRoot root, IndexerWrites writes, Invocation invocation)
    {
        var providers = Flatten(root);
        var apps = providers.FindAll(provider => provider is not ListeningProvider);
        Values = new ProviderValues(apps.ConvertAll(provider => new BuiltSource(null, provider) { Capture = new ProviderCapture(provider, []) }), writes.Standing(apps));
        _invocation = invocation;
        _flat = new ProviderLayers(invocation.Plan, Values, invocation.Inputs.Cache);

        // A read is heard unless a provider above the first listener answers it.
        var heard = providers.FindIndex(provider => provider is ListeningProvider { Source.IsFromCall: true });
        foreach (var (position, built) in Values.Sources.Index()) Add(built.Capture!, position, position < heard ? Precedence.EarlierProviders : Precedence.LaterProviders);
        if (_flat.OfWrites() is { } written) Add(written, written.Layer);
    }

    public ProviderValues Values { get; }

    /// <summary>Lowest first.</summary>
    public List<LoadedLayer> Layers { get; } = [];

    private static List<IConfigurationProvider> Flatten(IConfigurationRoot root) =>
        [.. root.Providers.SelectMany(provider => provider is ChainedConfigurationProvider { Configuration: IConfigurationRoot inner } ? Flatten(inner) : [provider])];

    private void Add(LayerSource source, Layer layer) => Layers.Add(new LoadedLayer(source, new Layer(layer.Rules with { OnlyAddsKeys = true }, layer.Entries)));

    private void Add(ProviderCapture capture, int position, Precedence level)
    {
        var provider = capture.Provider;
        var request = StockFiles.RequestFor((provider as FileConfigurationProvider)?.Source, new ConfigurationBuilder());
        var inText = request is null ? null : ReadLines(request with { IsSecret = request.IsSecret || _flat.IsMarkedSecret(provider) }, capture);
        LayerSource source = provider switch
        {
            _ when request is not null => new FileSource(request),
            CommandLineConfigurationProvider => new ArgumentsSource([]),
            _ when Assumptions.PrefixOf(provider) is { } prefix => new VariablesSource(prefix),
            _ => new ProviderSource(provider, provider.ToString() ?? "Provider", new Layer(LayerRules.Flat, [])),
        };

        source = source with { Position = position, Level = level };
        if (inText is not null) Add(source, inText.Layer);
        Add(source, _flat.Of(capture, value => IsBuiltInFlag(value) || (inText?.Values.TryGetValue(value.Key, out var text) == true && text == value.Text)));
    }

    private bool IsBuiltInFlag(CapturedValue value) => value.From is CommandLineConfigurationProvider && value.Key == _invocation.Command?.Flag.Name;

    // Null if the library's reading has a key that the provider lacks, as when the file has changed since.
    private FileReading? ReadLines(FileRequest request, ProviderCapture capture)
    {
        var problems = new Report();
        if (_invocation.Files.Read(request, problems) is not { } text) return null;
        var layer = request.Format!.Read(text, request, _invocation.Files, problems);
        layer = new Layer(layer.Rules with { OnlyAddsKeys = true }, layer.Entries);
        var values = new TreeView(Merger.Merge([layer], new MergeContext(_invocation.Plan.Schema, problems, new InlineValues()), outside: null)).Values;
        return !problems.HasErrors && values.Keys.All(capture.Has) ? new FileReading(layer, values) : null;
    }

    private sealed record FileReading(Layer Layer, IReadOnlyDictionary<string, string?> Values);
}
