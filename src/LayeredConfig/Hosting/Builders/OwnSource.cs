using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>A source that the library added to a builder.</summary>
/// <param name="setup">That of the builder that it was added to.</param>
/// <param name="build">Makes its provider, for that builder or for another.</param>
internal sealed class OwnSource(BuilderSetup setup, Func<OwnSource, IConfigurationBuilder, IConfigurationProvider> build) : IConfigurationSource
{
    public object Owner { get; } = setup.Owner;

    private IConfigurationBuilder Home { get; } = setup.Builder;

    /// <summary>The one layer that it shows; null for the source on top, which shows the merged result.</summary>
    public LayerSource? Layer { get; init; }

    /// <summary>False for the one that a host adds as it is built, which says nothing about which layers there are.</summary>
    public bool IsFromCall { get; init; } = true;

    /// <summary>For the source on top: the builder's list as it was when this was added.</summary>
    public IConfigurationSource[] AddedAfter { get; init; } = [];

    /// <summary>What the earlier calls on this builder have made; null if there were none. A source that was copied from another builder is that one's.</summary>
    public static object? OwnerIn(IConfigurationBuilder builder, HostParts? host)
    {
        foreach (var source in builder.Sources)
        {
            if (source is OwnSource own && own.Home == builder) return own.Owner;
        }

        return host?.Properties.TryGetValue(typeof(OwnSource), out var known) == true ? known : null;
    }

    public IConfigurationProvider Build(IConfigurationBuilder builder) => build(this, builder);
}

/// <summary>
/// One of the library's providers. It derives from <see cref="ConfigurationProvider"/> because Microsoft.FeatureManagement gives up its
/// own merging at the sight of any other kind.
/// </summary>
internal abstract class OwnProvider(OwnSource source) : ConfigurationProvider
{
    public OwnSource Source => source;

    public void RaiseChanged() => OnReload();
}
