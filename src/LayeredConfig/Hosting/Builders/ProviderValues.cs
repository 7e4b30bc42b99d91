namespace LayeredConfig.Hosting;

/// <summary>What a root's providers held at one moment, lowest first, and the writes through the indexer that stood then.</summary>
internal sealed class ProviderValues(List<BuiltSource> sources, List<IndexerWrite> writes)
{
    public List<BuiltSource> Sources => sources;

    public List<IndexerWrite> Writes => writes;

    public HashSet<string> WrittenKeys { get; } = new(writes.ConvertAll(write => write.Key), StringComparer.OrdinalIgnoreCase);

    public bool HasOpaqueProvider => sources.Exists(each => each.Capture is { IsOpaque: true });

    public bool HasOwnProvider => sources.Exists(each => each.Own is not null);

    // A provider that reads the library's is asked only in a load, when those show it what is beneath it.
    public bool HaveChangedSilently() => sources.Exists(each => each is { Shown: null, Capture: { } capture } && capture.HasChangedSilently());

    public bool SameAs(ProviderValues earlier)
    {
        if (sources.Count != earlier.Sources.Count || !WrittenKeys.SetEquals(earlier.WrittenKeys)) return false;
        var position = 0;
        return sources.TrueForAll(source => source.GivesSameAs(earlier.Sources[position++], WrittenKeys));
    }
}
