using System.Text;
using LayeredConfig.Formats;
using LayeredConfig.Framework;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>
/// Which version of its file a stock provider holds. The provider and the library each read the file, at different moments, and their
/// readings may be used together only if they are of one version. So after each change the provider is given the library's text.
/// </summary>
/// <param name="provider">The provider, as it is now.</param>
/// <param name="cache">Has the text that goes with its values.</param>
internal sealed class StockVersion(FileConfigurationProvider provider, SourceCache cache)
{
    private readonly IChangeToken _token = provider.GetReloadToken();
    private readonly IDictionary<string, string?> _values = Assumptions.DataOf(provider);

    public FileConfigurationProvider Provider => provider;

    /// <summary>False while the provider has only its first reading, which stands whatever has become of the file since.</summary>
    public bool HasReloaded { get; private init; }

    public bool HasAnnouncedLoad => _token.HasChanged;

    /// <summary>A provider replaces its values a moment before it announces that.</summary>
    public bool HasOtherValues => Assumptions.DataOf(provider) != _values;

    /// <summary>The library's new reading of the file, if the provider has read it again; null to keep the one that it has.</summary>
    public WatchedFile? ReadAgainIfLoaded(FileRequest? request, TimeProvider time)
    {
        if (request is null || !(HasAnnouncedLoad || HasOtherValues)) return null;
        var text = TextFile.Read(request.FullPath);

        // The stock watcher does not wait for a writer to end, and half an INI file looks like a whole one. The library's watch will read it.
        var mustBeQuiet = request is { Format: IniFormat, IsWatched: true, HasErrorHandler: false };
        return mustBeQuiet && FileStamp.Of(request.FullPath).MayBeHalfWritten(time) ? null : new WatchedFile(request, text);
    }

    /// <summary>The version for a load that reads from <paramref name="latest"/>.</summary>
    /// <param name="request">Null for a provider whose file the library does not read.</param>
    /// <param name="latest">The cache of that load.</param>
    /// <param name="isFollowed">Each change is loaded as it is announced, so nothing has been set on the provider since.</param>
    public StockVersion Next(FileRequest? request, SourceCache latest, bool isFollowed)
    {
        var hasLoaded = HasAnnouncedLoad || HasOtherValues;
        var isDue = isFollowed && request is { HasErrorHandler: false } && (hasLoaded || !latest.File(request.FullPath).SameAs(cache.File(request.FullPath)));
        if (isDue) Give(latest.File(request!.FullPath), request);
        return new StockVersion(provider, latest) { HasReloaded = HasReloaded || hasLoaded || isDue };
    }

    // Unlike Load(), this fires no token, so nobody hears of a version that is then refused.
    private void Give(TextFile file, FileRequest request)
    {
        var text = file.IsMissing ? (request.Format is JsonFormat ? "{}" : "") : file.Text;
        if (text is null || StockReading.Of(text, request.Format) is null) return;
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        provider.Load(stream);
    }
}
