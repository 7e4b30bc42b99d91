using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;

namespace LayeredConfig.Hosting;

/// <summary>
/// A builder's list of sources, read once: which of them the library reads by its own rules, what the others hold, and the level of each.
/// </summary>
internal sealed class BuilderReading
{
    private readonly List<BuiltSource> _built;
    private readonly FileRequest?[] _files;
    private readonly BuilderFacts _facts;
    private readonly LoadPlan _plan;
    private readonly ProviderLayers _layers;

    // The sources before this index were added before the call.
    private readonly int _call;

    // The sources before this index are the host's own settings, or were inserted among them.
    private readonly int _lowestEnd;
    private readonly Dictionary<int, ArgumentsSource> _arguments;
    private bool _hasEarlierProvider;

    public BuilderReading(Installation installation, LoadPlan plan, List<BuiltSource> built, IReadOnlyList<KeyValuePair<string, string?>> writes)
    {
        _built = built;
        _facts = installation.Facts;
        _plan = plan;
        _layers = new ProviderLayers(plan, writes);
        var firstOwn = built.FindIndex(each => each.Source is null ? each.Provider is OwnProvider : each.Source is OwnSource { IsFromCall: true });
        _call = Math.Max(firstOwn, 0);
        _files = [.. built.Take(_call).Select(each => StockFiles.RequestFor(each.Source, installation.Builder))];
        _lowestEnd = FindLowestEnd();
        _arguments = FindArguments();

        var sources = Enumerable.Range(0, built.Count).Select(Describe).OfType<LayerSource>().ToList();
        if (writes.Count > 0) sources.Add(new ProviderSource("writes", "IConfiguration indexer", _layers.OfWrites()) { Level = Precedence.LaterProviders });
        var shown = built.Select(each => each.Source).OfType<LayerProviderSource>().Select(source => source.Layer.Id);
        Layout = new HostLayout
        {
            IsHost = _facts.IsHost,
            ContentRoot = _facts.ContentRoot,
            EnvironmentName = _facts.CorrectedEnvironment ?? _facts.EnvironmentName,
            LacksEnvironmentFile = _files.Any(file => file is not null && _facts.IsForWrongEnvironment(file.Name)),
            GetsDefaultLayers = _facts.StartedEmpty && firstOwn >= 0,
            KeepsOwnLayers = firstOwn >= 0,
            RemovedLayers = [.. installation.OwnLayers.Except(shown)],
            Sources = sources,
        };
    }

    public HostLayout Layout { get; }

    /// <summary>What each provider held that the library does not read itself.</summary>
    public List<ProviderCapture> Captures { get; } = [];

    /// <summary>The list as it will be once the call has added its sources, with no provider asked for its values.</summary>
    public static BuilderReading BeforeBuild(Installation installation, LoadPlan plan)
    {
        IConfigurationSource[] sources = [.. installation.Builder.Sources, new MergedProviderSource(installation, isFromCall: true)];
        return new BuilderReading(installation, plan, [.. sources.Select(source => new BuiltSource(source, null))], []);
    }

    public bool SameAs(BuilderReading earlier)
    {
        if (!ReferenceEquals(_plan, earlier._plan) || !_layers.WrittenKeys.SetEquals(earlier._layers.WrittenKeys)) return false;
        if (!_built.SequenceEqual(earlier._built)) return false;
        return Captures.Count == earlier.Captures.Count && Captures.Zip(earlier.Captures).All(pair => pair.First.SameAs(pair.Second, _layers.WrittenKeys));
    }

    private static KeyValuePair<string, string?>[] ReadAsStock(string[] args, IDictionary<string, string>? mappings)
    {
        var provider = new CommandLineConfigurationProvider(args, mappings);
        try
        {
            provider.Load();
        }
        catch (FormatException)
        {
            // The stock provider cannot read -p=80, so no stock source holds these arguments.
            return [];
        }

        return [.. new ProviderCapture(provider).Values.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Text))];
    }

    // The library's prefixes end at a separator, and a host's own variables are not the program's.
    private static string? ReadablePrefixOf(IConfigurationSource? source)
    {
        if (source is not EnvironmentVariablesConfigurationSource variables || BuilderFacts.IsHostVariables(source)) return null;
        if (variables.Prefix is not { Length: > 0 } prefix) return "";
        return char.IsLetterOrDigit(prefix[^1]) || prefix.Contains(':') ? null : prefix;
    }

    private bool IsDefaultFile(FileRequest? file) => file is not null && _facts.IsDefaultFile(file.Name);

    private int FindLowestEnd()
    {
        var earlier = _built[.._call];
        var buildersOwn = _facts.FirstSource is null ? -1 : earlier.FindIndex(each => _facts.FirstSource.Equals(each.Source));
        var hostVariables = earlier.FindIndex(each => each.Source is EnvironmentVariablesConfigurationSource { Prefix: "DOTNET_" });
        var firstDefaultFile = Array.FindIndex(_files, buildersOwn + 1, IsDefaultFile);
        if (firstDefaultFile >= 0) return firstDefaultFile;
        return Math.Max(buildersOwn, _facts.IsHost ? hostVariables : -1) + 1;
    }

    // The library reads the arguments that the program gave it, or else those that the builder had. The last source of each list is its place.
    private Dictionary<int, ArgumentsSource> FindArguments()
    {
        var found = new Dictionary<int, ArgumentsSource>();
        var earlierLists = _built[.._call].Select(each => each.Source).OfType<CommandLineConfigurationSource>().Select(source => source.Args.ToArray());
        var lists = _plan.Args is null || _call == 0 ? earlierLists : [_plan.Args];
        foreach (var args in lists)
        {
            var sources = _built.Select(each => each.Source).OfType<CommandLineConfigurationSource>().Where(source => source.Args.SequenceEqual(args)).ToList();
            var position = _built.FindLastIndex(each => each.Source is CommandLineConfigurationSource source && sources.Contains(source));
            var mappings = sources.FindLast(source => source.SwitchMappings is not null)?.SwitchMappings;
            if (!found.ContainsKey(position)) found[position] = new ArgumentsSource(args) { Mappings = mappings, StockReading = ReadAsStock(args, mappings) };
        }

        return found;
    }

    private LayerSource? Describe(int position)
    {
        var (source, provider) = _built[position];
        if (source is OwnSource || provider is OwnProvider) return null;
        var layer = DescribeStock(position) ?? DescribeOther(position);
        return layer is null ? null : layer with { Position = position, Name = provider?.ToString() ?? layer.Name };
    }

    // Null for a source that is not read by the library's rules, or not at this position.
    private LayerSource? DescribeStock(int position)
    {
        // A host has its arguments in the list twice, so those before its files were meant to be low. Elsewhere the kind decides.
        var isKeptLow = _facts.IsHost && position < _lowestEnd;
        if (_arguments.TryGetValue(position, out var arguments))
            return arguments with { Level = isKeptLow || position >= _call ? LevelAt(position, Precedence.Arguments) : Precedence.Arguments };
        if (position >= _call) return null;
        if (_files[position] is { } file) return IsSuperseded(file, position) ? null : DescribeFile(file, position);
        if (isKeptLow || ReadablePrefixOf(_built[position].Source) is not { } prefix) return null;
        return new VariablesSource(prefix) { Level = Precedence.Variables };
    }

    // Apps often add appsettings.json a second time.
    private bool IsSuperseded(FileRequest file, int position) =>
        _facts.IsForWrongEnvironment(file.Name) || (IsDefaultFile(file) && _files.Skip(position + 1).Any(later => later?.FullPath == file.FullPath));

    private FileSource DescribeFile(FileRequest file, int position)
    {
        var provider = _built[position].Provider;
        var fallback = file.HasErrorHandler && provider is not null ? _layers.Of(Capture(provider), []) : null;
        return new FileSource(file) { Level = LevelOfFile(file, position), AfterHandledError = fallback };
    }

    // Stock INI sources are the program's first files, unless that would move one beneath a provider that it was added after.
    private Precedence LevelOfFile(FileRequest file, int position)
    {
        if (position < _lowestEnd) return Precedence.Lowest;
        if (IsDefaultFile(file)) return Precedence.DefaultFiles;
        if (file.Format == LayerKind.Ini && !_hasEarlierProvider) return Precedence.ProgramFiles;
        _hasEarlierProvider |= !file.IsSecret;
        return Precedence.EarlierProviders;
    }

    private ProviderSource? DescribeOther(int position)
    {
        var (source, provider) = _built[position];
        if (IsReadElsewhere(position)) return null;
        var level = LevelAt(position, source switch
        {
            CommandLineConfigurationSource => Precedence.Arguments,
            EnvironmentVariablesConfigurationSource => Precedence.Variables,
            _ => Precedence.EarlierProviders,
        });

        // A web host ends its list with a chained source of its own.
        _hasEarlierProvider |= level == Precedence.EarlierProviders && ((source as ISourceTap)?.Original ?? source) is not ChainedConfigurationSource;
        var readAlready = position < _call ? _arguments.Values.SelectMany(arguments => arguments.StockReading) : [];
        var layer = provider is null ? new Layer(LayerKind.Flat, []) : _layers.Of(Capture(provider), readAlready);
        return new ProviderSource((object?)source ?? provider!, source?.GetType().Name ?? "", layer) { Level = level };
    }

    private bool IsReadElsewhere(int position)
    {
        if (position < _call && _files[position] is not null) return true;
        return _built[position].Source is CommandLineConfigurationSource source && _arguments.Values.Any(read => read.Args.SequenceEqual(source.Args));
    }

    private Precedence LevelAt(int position, Precedence usual)
    {
        if (position >= _call) return Precedence.LaterProviders;
        return position < _lowestEnd ? Precedence.Lowest : usual;
    }

    private ProviderCapture Capture(IConfigurationProvider provider)
    {
        Captures.Add(new ProviderCapture(provider));
        return Captures[^1];
    }
}
