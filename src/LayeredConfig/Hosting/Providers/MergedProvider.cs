using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

internal sealed class MergedProviderSource(Installation installation, bool isFromCall) : OwnSource(installation, isFromCall)
{
    protected override OwnProvider Create(RootState session) => new MergedProvider(this, session);
}

/// <summary>
/// Stands on top of the other providers, and answers only where the merged tree differs from what they give: for a replaced list,
/// a relaxed name, or the last good value.
/// </summary>
internal sealed class MergedProvider(OwnSource source, RootState session) : OwnProvider(source, session), IDisposable
{
    private bool _isLoaded;

    public override bool TryGet(string key, out string? value)
    {
        value = null;
        if (VisibleFor(key) is not { } merged) return false;
        var isGiven = TryGetBeneath(merged, key, out var given, out var appsAnswer);
        var isMerged = TryGetMerged(merged, key, appsAnswer, out value);
        if (isMerged) return !isGiven || given != value;

        // A key that lost in the merge is hidden by answering null for it.
        return !string.IsNullOrEmpty(given);
    }

    // Leaving out the earlier keys is what hides the old elements of a replaced list.
    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        if (Session.Visible(withAllWrites: true) is not { } merged) return earlierKeys;
        var children = merged.View.ChildKeys(parentPath);
        var unannounced = new List<string>();
        foreach (var capture in Session.Feed.Captures) unannounced.AddRange(UnannouncedChildren(capture, parentPath));
        return unannounced.Count == 0 ? children : [.. children.Concat(unannounced).Order(ConfigurationKeyComparer.Instance)];
    }

    public override void Load()
    {
        var isReload = _isLoaded;
        _isLoaded = true;
        if (isReload) Session.OnReloadRequested();
        else Session.OnFirstLoad(this);
    }

    public void RaiseChanged() => OnReload();

    public void Dispose() => Session.OnDisposed(this);

    public override string ToString() => "LayeredConfig";

    private static IEnumerable<string> UnannouncedChildren(ProviderCapture capture, string? parentPath) =>
        capture.Provider.GetChildKeys([], parentPath).Where(name => !capture.Paths.Contains(parentPath is null ? name : $"{parentPath}:{name}"));

    // A write to a bound key is validated before it shows.
    private MergedConfig? VisibleFor(string key)
    {
        if (Session.Visible() is not { } merged) return null;
        var isPutOff = Session.Feed.Writes.TryGetLater(key, merged.Inputs.Writes, out _) && merged.Plan.Schema.Binds(key);
        return isPutOff ? Session.Visible(withAllWrites: true) : merged;
    }

    private bool TryGetMerged(MergedConfig merged, string key, Answer? appsAnswer, out string? value)
    {
        var schema = merged.Plan.Schema;
        if (Session.Feed.Writes.TryGetLater(key, merged.Inputs.Writes, out value) && !schema.Binds(key)) return true;
        if (appsAnswer is { } answer && IsUnannounced(key, answer) && !schema.Binds(key))
        {
            value = answer.Value;
            return true;
        }

        return merged.View.TryGet(key, out value);
    }

    // A provider may change a value without firing its token, or make one up on demand. An unbound key needs no validation, and shows at once.
    private bool IsUnannounced(string key, Answer answer)
    {
        var captures = Session.Feed.Captures;
        for (var i = 0; i < captures.Count; i++)
        {
            if (captures[i].Provider == answer.Provider) return !captures[i].Gave(key, answer.Value);
        }

        return false;
    }

    /// <param name="merged">The load that the root shows.</param>
    /// <param name="key">The key.</param>
    /// <param name="given">What the root would give without this provider.</param>
    /// <param name="appsAnswer">What it would give without any of the library's.</param>
    private bool TryGetBeneath(MergedConfig merged, string key, out string? given, out Answer? appsAnswer)
    {
        given = null;
        appsAnswer = null;
        var isGiven = false;
        var providers = Session.Feed.Chain.Providers;
        for (var i = IndexIn(providers) - 1; i >= 0; i--)
        {
            if (!TryAsk(providers[i], merged, key, out var value)) continue;
            if (!isGiven) given = value;
            isGiven = true;
            if (providers[i] is OwnProvider) continue;
            appsAnswer = new Answer(providers[i], value);
            break;
        }

        return isGiven;
    }

    // The library's own layers are spared finding out again which load is shown.
    private bool TryAsk(IConfigurationProvider provider, MergedConfig merged, string key, out string? value)
    {
        if (provider is LayerProvider layer && layer.Session == Session) return layer.KeysIn(merged).TryGetValue(key, out value);
        return provider.TryGet(key, out value);
    }

    private int IndexIn(IReadOnlyList<IConfigurationProvider> providers)
    {
        var index = providers.Count - 1;
        while (index >= 0 && providers[index] != this) index--;
        return index;
    }

    private readonly record struct Answer(IConfigurationProvider Provider, string? Value);
}
