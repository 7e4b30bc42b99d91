using LayeredConfig.Checking;

namespace LayeredConfig.Hosting;

/// <summary>Stands on top of the app's providers, hears what they are asked and told, and has no key of its own.</summary>
internal sealed class ListeningProvider(OwnSource source, KeyReads reads, IndexerWrites writes) : OwnProvider(source)
{
    public override bool TryGet(string key, out string? value)
    {
        value = null;
        return reads.IsListening && reads.Note(key, isListing: false);
    }

    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        if (reads.IsListening) reads.Note(parentPath ?? "", isListing: true);
        return earlierKeys;
    }

    public override void Set(string key, string? value) => writes.Add(key, value, follow: () => { });

    public override string ToString() => "LayeredConfig";
}
