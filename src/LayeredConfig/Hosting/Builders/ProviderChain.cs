using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>A source with the provider that it built. Before a build there is no provider, and some providers have no known source.</summary>
internal sealed record BuiltSource(IConfigurationSource? Source, IConfigurationProvider? Provider)
{
    /// <summary>The source, if the library added it to this very builder.</summary>
    public OwnSource? Own { get; init; }

    /// <summary>What one of the app's providers held, once a load has asked.</summary>
    public ProviderCapture? Capture { get; init; }

    /// <inheritdoc cref="StockVersion.HasReloaded"/>
    public bool HasReloaded { get; init; }

    /// <summary>What the library's providers showed this one, if it read them while it was asked.</summary>
    public TreeView? Shown { get; init; }

    /// <summary>It is the same provider, with the same values but for some that are being written.</summary>
    public bool GivesSameAs(BuiltSource earlier, HashSet<string> written) => Provider == earlier.Provider && Capture?.SameAs(earlier.Capture!, written) != false;

    /// <summary>The provider gives this key only because the library's providers told it so.</summary>
    public bool PassesOn(string key) => Shown is not null && Shown.TryGet(key, out var text) && Capture!.Gave(key, text);
}

/// <summary>The providers of one configuration, lowest first, as far as the library can reach them.</summary>
internal abstract class ProviderChain
{
    public abstract IReadOnlyList<IConfigurationProvider> Providers { get; }

    /// <summary>The token fires at the end of <see cref="IConfigurationRoot.Reload"/>, when every provider has loaded.</summary>
    public abstract bool AnnouncesReload { get; }

    /// <summary>Some providers stand in for the root's, which therefore may have announced a change before they did.</summary>
    public virtual bool HasShadowProviders => false;

    public abstract List<BuiltSource> List();

    public abstract IChangeToken GetChangeToken();

    /// <summary>Passes a reload or a write on to the providers that the root does not know of.</summary>
    public virtual void Forward(Action<IConfigurationProvider> action)
    {
    }
}

/// <summary>The providers of a root that is at hand: a manager, or a host's configuration.</summary>
internal sealed class RootChain(IConfigurationBuilder builder, IConfigurationRoot root) : ProviderChain
{
    public override IReadOnlyList<IConfigurationProvider> Providers => root.Providers as IReadOnlyList<IConfigurationProvider> ?? [.. root.Providers];

    public override bool AnnouncesReload => true;

    public override IChangeToken GetChangeToken() => root.GetReloadToken();

    public override List<BuiltSource> List()
    {
        var sources = new List<IConfigurationSource>(builder.Sources);
        List<IConfigurationProvider> providers = [.. Providers];

        // The lists differ while a source is being added, and for good once one has failed to load.
        var (areAligned, position) = (sources.Count == providers.Count, 0);
        return providers.ConvertAll(provider => new BuiltSource(areAligned ? sources[position++] : TakeSourceOf(provider, sources), provider));
    }

    private static IConfigurationSource? TakeSourceOf(IConfigurationProvider provider, List<IConfigurationSource> unpaired)
    {
        var source = provider switch
        {
            OwnProvider own => own.Source,
            FileConfigurationProvider file => file.Source,
            CommandLineConfigurationProvider => unpaired.Find(candidate => candidate is CommandLineConfigurationSource),
            EnvironmentVariablesConfigurationProvider => unpaired.Find(candidate => candidate is EnvironmentVariablesConfigurationSource),
            _ => null,
        };
        if (source is not null) unpaired.Remove(source);
        return source;
    }
}
