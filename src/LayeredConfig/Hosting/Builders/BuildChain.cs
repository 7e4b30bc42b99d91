using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// The providers beneath the library's in one build of a plain builder, which shows a source neither the root nor the other providers.
/// A decorated source tells what it built. For any other, a shadow provider is built that stands in for the real provider.
/// </summary>
internal sealed class BuildChain : ProviderChain, IDisposable
{
    private readonly List<BuiltSource> _built = [];
    private readonly List<IConfigurationProvider> _shadows = [];

    /// <param name="builder">The builder that is building.</param>
    /// <param name="sources">Its sources.</param>
    /// <param name="setup">Tells the library's sources from the app's.</param>
    /// <param name="providerOf">Gives what one of the library's sources has built.</param>
    public BuildChain(IConfigurationBuilder builder, List<IConfigurationSource> sources, BuilderSetup setup, Func<OwnSource, OwnProvider?> providerOf)
    {
        foreach (var source in sources[..(sources.FindLastIndex(source => setup.Own(source) is not null) + 1)])
        {
            var own = setup.Own(source);
            var provider = own is not null ? providerOf(own) : (source as ISourceDecorator)?.Built ?? BuildShadow(source, builder);
            _built.Add(new BuiltSource(source, provider) { Own = own });
        }

        Providers = [.. _built.Select(built => built.Provider).OfType<IConfigurationProvider>()];
    }

    public override IReadOnlyList<IConfigurationProvider> Providers { get; }

    public override bool AnnouncesReload => false;

    public override bool HasShadowProviders => _shadows.Count > 0;

    public override List<BuiltSource> List() => _built;

    public override IChangeToken GetChangeToken() =>
        new CompositeChangeToken([.. _built.Where(built => built.Own is null).Select(built => built.Provider!.GetReloadToken())]);

    public override void Forward(Action<IConfigurationProvider> action) => _shadows.ForEach(action);

    public void Dispose() => Forward(shadow => (shadow as IDisposable)?.Dispose());

    /// <summary>A stream can be read only once, so an undecorated one is kept in memory before the real provider reads it.</summary>
    public static void KeepStreams(IEnumerable<IConfigurationSource> sources)
    {
        foreach (var source in sources.OfType<StreamConfigurationSource>())
        {
            if (source.Stream is not { CanRead: true } stream || stream is KeptStream) continue;
            using (stream) stream.CopyTo(source.Stream = new KeptStream());
            source.Stream.Position = 0;
        }
    }

    private IConfigurationProvider BuildShadow(IConfigurationSource source, IConfigurationBuilder builder)
    {
        if (source is StreamConfigurationSource { Stream: KeptStream kept } streamed) streamed.Stream = new MemoryStream(kept.ToArray());
        var shadow = source.Build(builder);
        shadow.Load();

        // Some sources are their own provider, which the root already reloads and disposes.
        if (!ReferenceEquals(shadow, source)) _shadows.Add(shadow);
        return shadow;
    }

    private sealed class KeptStream : MemoryStream;
}
