using System.Collections;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Loading;

namespace LayeredConfig.Hosting;

internal sealed class LayerProviderSource(Installation installation, LayerSource layer) : OwnSource(installation, isFromCall: true)
{
    public LayerSource Layer => layer;

    protected override OwnProvider Create(RootState session) => new LayerProvider(this, session);
}

/// <summary>Shows one layer under its own name, for code that walks the providers: <c>GetDebugView</c>, Serilog, FeatureManagement.</summary>
internal sealed class LayerProvider : OwnProvider
{
    private static readonly Dictionary<string, string?> Nothing = [];

    private readonly LayerSource _layer;
    private Shown? _shown;

    public LayerProvider(LayerProviderSource source, RootState session)
        : base(source, session)
    {
        _layer = source.Layer;
        Data = new CurrentKeys(() => KeysIn(session.Visible()));
    }

    public override bool TryGet(string key, out string? value) => KeysIn(Session.Visible()).TryGetValue(key, out value);

    /// <summary>The layer's keys in one load. They are kept for the next call, since every read through the indexer asks.</summary>
    public Dictionary<string, string?> KeysIn(MergedConfig? merged)
    {
        if (merged is null) return Nothing;
        var shown = _shown;
        if (shown?.Merged != merged) _shown = shown = new Shown(merged, merged.Contents.Of(_layer.Id));
        return shown.Keys;
    }

    // The merged provider above lists the keys anew and never enumerates this, so the scan is put off.
    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        foreach (var key in base.GetChildKeys(earlierKeys, parentPath)) yield return key;
    }

    public override string ToString()
    {
        var current = Session.Visible()?.Layers.FirstOrDefault(loaded => loaded.Source.Id.Equals(_layer.Id));
        return current?.Source.Name ?? _layer.Name;
    }

    private sealed record Shown(MergedConfig Merged, Dictionary<string, string?> Keys);

    /// <summary>A read-only dictionary that always shows the layer as it is in the tree that the root shows.</summary>
    private sealed class CurrentKeys(Func<IDictionary<string, string?>> current) : IDictionary<string, string?>
    {
        public ICollection<string> Keys => current().Keys;

        public ICollection<string?> Values => current().Values;

        public int Count => current().Count;

        public bool IsReadOnly => true;

        public string? this[string key]
        {
            get => current()[key];
            set => throw new NotSupportedException();
        }

        public bool TryGetValue(string key, [MaybeNullWhen(false)] out string? value) => current().TryGetValue(key, out value);

        public bool ContainsKey(string key) => current().ContainsKey(key);

        public bool Contains(KeyValuePair<string, string?> item) => current().Contains(item);

        public void CopyTo(KeyValuePair<string, string?>[] array, int arrayIndex) => current().CopyTo(array, arrayIndex);

        public IEnumerator<KeyValuePair<string, string?>> GetEnumerator() => current().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        public void Add(string key, string? value) => throw new NotSupportedException();

        public void Add(KeyValuePair<string, string?> item) => throw new NotSupportedException();

        public bool Remove(string key) => throw new NotSupportedException();

        public bool Remove(KeyValuePair<string, string?> item) => throw new NotSupportedException();

        public void Clear() => throw new NotSupportedException();
    }
}
