using System.Collections;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Loading;

namespace LayeredConfig.Hosting;

/// <summary>Shows one layer under its own name, for code that walks the providers: <c>GetDebugView</c>, Serilog, FeatureManagement.</summary>
internal sealed class LayerProvider : TableProvider<LayerTable>
{
    private readonly LayerSource _layer;

    public LayerProvider(OwnSource source, RootState root)
        : base(source, root)
    {
        _layer = source.Layer!;
        Data = new CurrentKeys(() => Table()?.Keys ?? []);
    }

    public override bool TryGet(string key, out string? value)
    {
        value = null;
        return Table() is { } table && table.TryGet(key, out value);
    }

    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath) =>
        Table(withAllWrites: true)?.ChildKeys(earlierKeys, parentPath) ?? earlierKeys;

    public override string ToString() => Table()?.Name ?? _layer.Name;

    protected override LayerTable MakeTable(ShownConfig shown)
    {
        var (merged, latest) = shown;
        var layer = merged.Layers.FirstOrDefault(loaded => loaded.Source.Id.Equals(_layer.Id))?.Source;

        // While a change stands refused, the app's provider holds values that are not to be shown.
        var original = layer is { IsOwn: false } && merged == latest.Merged ? latest.Providers.Sources[layer.Position].Capture : null;
        return new LayerTable((layer ?? _layer).Name, merged.Contents.Of(_layer.Id), original);
    }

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
