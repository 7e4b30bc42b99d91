namespace LayeredConfig.Hosting;

/// <summary>
/// Stands on top of the other providers, and answers only where the merged tree differs from what they give: for a replaced list,
/// a relaxed name, or the last good value.
/// </summary>
internal sealed class MergedProvider(OwnSource source, RootState root) : TableProvider<MergedTable>(source, root)
{
    /// <summary>Collects the sections that this thread lists, as the stock binder does to bind a list; null while nobody asks.</summary>
    [field: ThreadStatic]
    public static Action<string>? OnListing { get; set; }

    public override bool TryGet(string key, out string? value)
    {
        value = null;
        if (Root.Reads.IsListening && NoteRead(key, isListing: false)) return true;
        if (Table() is not { } table) return false;
        var isPutOff = Root.Loader.Writes.TryGetLater(key, table.Merged.Inputs.Writes, out value);
        if (!isPutOff) return table.TryGet(key, out value);

        // A write to a bound key is validated before it shows.
        return !table.Merged.Plan.Validates(key) || (Table(withAllWrites: true) ?? table).TryGet(key, out value);
    }

    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        OnListing?.Invoke(parentPath ?? "");
        if (Root.Reads.IsListening) NoteRead(parentPath ?? "", isListing: true);
        return Table(withAllWrites: true)?.ChildKeys(earlierKeys, parentPath) ?? earlierKeys;
    }

    public override string ToString() => "LayeredConfig";

    protected override MergedTable? MakeTable(ShownConfig shown)
    {
        var sources = shown.Latest.Providers.Sources;
        var position = sources.FindLastIndex(each => each.Own == Source);
        return position < 0 ? null : new MergedTable(shown.Merged, sources, position);
    }

    // A load asks a provider that wraps this one for all its keys, which is no read of the app's.
    private bool NoteRead(string key, bool isListing) => !Root.Loader.IsLoading && Root.Reads.Note(key, isListing);
}
