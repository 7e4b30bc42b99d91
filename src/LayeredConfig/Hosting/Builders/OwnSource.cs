using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>A source that the library added to a builder.</summary>
/// <param name="owner">Stands for the builder that it was added to.</param>
/// <param name="build">Makes its provider, for that builder or for another.</param>
internal sealed class OwnSource(object owner, Func<OwnSource, IConfigurationBuilder, IConfigurationProvider> build) : IConfigurationSource
{
    public object Owner => owner;

    /// <summary>The one layer that it shows; null for the source on top, which shows the merged result.</summary>
    public LayerSource? Layer { get; init; }

    /// <summary>False for the one that a host adds as it is built, which says nothing about which layers there are.</summary>
    public bool IsFromCall { get; init; } = true;

    /// <summary>For the source on top: the builder's list as it was when this was added.</summary>
    public IConfigurationSource[] AddedAfter { get; init; } = [];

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
