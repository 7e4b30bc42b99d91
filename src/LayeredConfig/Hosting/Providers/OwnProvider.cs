using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>A source that the library added to a builder.</summary>
internal abstract class OwnSource(Installation installation, bool isFromCall) : IConfigurationSource
{
    public Installation Installation => installation;

    /// <summary>False for the one that a host adds as it is built, which says nothing about which layers there are.</summary>
    public bool IsFromCall => isFromCall;

    public IConfigurationProvider Build(IConfigurationBuilder builder)
    {
        if (builder is not IConfigurationRoot) BuildChain.KeepStreams(builder.Sources.TakeWhile(source => source != this));
        var provider = Create(installation.SessionFor(this));
        provider.Session.Add(provider);
        return provider;
    }

    protected abstract OwnProvider Create(RootState session);
}

/// <summary>
/// One of the library's providers. It derives from <see cref="ConfigurationProvider"/> because Microsoft.FeatureManagement gives up its
/// own merging at the sight of any other kind.
/// </summary>
internal abstract class OwnProvider(OwnSource source, RootState session) : ConfigurationProvider
{
    public OwnSource Source => source;

    public RootState Session => session;

    public override void Set(string key, string? value) => session.OnWrite(key, value);
}
