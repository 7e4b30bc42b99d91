using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>What a configuration builder's list of sources says at one moment, in terms that need none of a host's assemblies.</summary>
internal sealed record HostLayout
{
    /// <summary>For a program with no builder.</summary>
    public static readonly HostLayout None = new() { GetsDefaultLayers = true };

    /// <summary>A host reads its default files even when the program names others.</summary>
    public bool IsHost { get; init; }

    /// <summary>The builder loads each source as it is added, so a stock provider would throw before the library is called.</summary>
    public bool LoadsAtOnce { get; init; }

    public string? ContentRoot { get; init; }

    /// <summary>Null with no host.</summary>
    public string? EnvironmentName { get; init; }

    /// <summary>The host missed <c>--environment</c>, so it has no source for the file of <see cref="EnvironmentName"/>.</summary>
    public bool LacksEnvironmentFile { get; init; }

    /// <summary>The builder started with no sources, so the library supplies <c>appsettings.*</c> and the variables.</summary>
    public bool GetsDefaultLayers { get; init; }

    /// <summary>False once the app has cleared the builder's sources after the call.</summary>
    public bool KeepsOwnLayers { get; init; } = true;

    /// <summary>The ids of the library's own layers whose sources the app has removed.</summary>
    public List<object> RemovedLayers { get; init; } = [];

    /// <summary>A built-in flag in arguments that the app has moved inside a source of its own.</summary>
    public BuiltInCommand? WrappedCommand { get; init; }

    /// <summary>The program's own command that such arguments name.</summary>
    public MemberPath? WrappedNamedCommand { get; init; }

    /// <summary>The app's sources, in the builder's order.</summary>
    public List<LayerSource> Sources { get; init; } = [];

    public List<ArgumentsSource> Arguments => SourcesOfKind<ArgumentsSource>();

    public List<VariablesSource> Variables => SourcesOfKind<VariablesSource>();

    /// <summary>These sources, but each stock file as it stood in an earlier layout.</summary>
    public HostLayout WithFilesOf(HostLayout earlier) => this with
    {
        Sources = Sources.ConvertAll(source => source is FileSource or ProviderSource { StockFile: not null }
            ? earlier.Sources.Find(old => old.Id.Equals(source.Id) && old.Position == source.Position) ?? source
            : source),
    };

    public List<T> SourcesOfKind<T>()
        where T : LayerSource => Sources.FindAll(source => source is T).ConvertAll(source => (T)source);
}

/// <summary>Everything but the plan that a load depends on. Equal inputs give an equal result.</summary>
internal sealed record LoadInputs(HostLayout Host, SourceCache Cache)
{
    /// <summary>Of two loads, the one with the greater version read its inputs later.</summary>
    public long Version { get; init; }

    /// <summary>What messages call a file, given its full path; null for the name that it was asked for by.</summary>
    public Func<string, string>? NameOf { get; init; }

    /// <summary>How many writes through the indexer there have been.</summary>
    public long Writes { get; init; }

    /// <summary>How often the app has asked for a reload.</summary>
    public int ReloadRequests { get; init; }

    /// <summary>One request reloads the providers one by one, and so causes several loads. They have the same round.</summary>
    public int ReloadRound { get; init; }
}
