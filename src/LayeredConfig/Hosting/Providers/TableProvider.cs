namespace LayeredConfig.Hosting;

/// <summary>
/// A provider that answers from a table, made once for each tree that its root shows. Of several in one root, the highest
/// passes on the writes and the reloads, since by its turn the others have had them.
/// </summary>
internal abstract class TableProvider<TTable>(OwnSource source, RootState root) : OwnProvider(source), IDisposable
    where TTable : class
{
    private Made? _latest;

    // During a reload, its callbacks read one tree and all other code another.
    private Made? _previous;
    private bool _isLoaded;

    public RootState Root => root;

    private bool IsHighest => root.Loader.HighestOwnProvider == this;

    public override void Set(string key, string? value)
    {
        if (IsHighest) root.OnWrite(key, value);
    }

    public override void Load()
    {
        var isReload = _isLoaded;
        _isLoaded = true;
        if (isReload && IsHighest) root.OnReloadRequested();
        if (!isReload && Source == root.StartsAt) root.StartWithoutServices();
    }

    /// <summary>A manager disposes an old provider after building its successor, so only the latest ends things.</summary>
    public void Dispose()
    {
        if (Source.Layer is null && root.ProviderOf(Source) == this) root.Dispose();
    }

    /// <summary>Null where the provider has nothing to say.</summary>
    protected abstract TTable? MakeTable(ShownConfig shown);

    protected TTable? Table(bool withAllWrites = false)
    {
        if (!root.TryShow(withAllWrites, out var shown)) return null;
        if (_latest is { } latest && latest.IsFor(shown)) return latest.Table;
        if (_previous is { } previous && previous.IsFor(shown)) return previous.Table;
        var made = new Made(shown, MakeTable(shown));
        (_previous, _latest) = (_latest, made);
        return made.Table;
    }

    private sealed class Made(ShownConfig madeFor, TTable? table)
    {
        public TTable? Table => table;

        public bool IsFor(ShownConfig shown) => shown.Merged == madeFor.Merged && shown.Latest.Providers == madeFor.Latest.Providers;
    }
}
