using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>The merged tree as a configuration provider. It has absorbed the providers before it, so it answers for them too.</summary>
internal sealed class LayeredProvider : IConfigurationProvider, IDisposable
{
    private readonly LiveConfig? _live;
    private readonly TreeView? _fixed;
    private ConfigurationReloadToken _token = new();
    private bool _isLoaded;

    /// <summary>A read-only view of one snapshot.</summary>
    public LayeredProvider(TreeView view) => _fixed = view;

    public LayeredProvider(LiveConfig live, bool isFront) => (_live, IsFront) = (live, isFront);

    /// <summary>A second face of the same tree, above the providers that were added later. Loads and writes go to the first.</summary>
    public readonly bool IsFront;

    private TreeView View => _fixed ?? _live!.View;

    public bool TryGet(string key, out string? value) => View.TryGet(key, out value);

    // Leaving out the earlier keys is what hides the old elements of a replaced list.
    public IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath) => View.ChildKeys(parentPath);

    public void Set(string key, string? value)
    {
        if (_live is null) throw new NotSupportedException("An EffectiveConfig never changes. Write to the host's IConfiguration instead.");
        if (!IsFront) _live.Write(key, value);
    }

    public void Load()
    {
        if (!IsFront) _live?.Load(isFirst: !_isLoaded);
        _isLoaded = true;
    }

    public IChangeToken GetReloadToken() => _token;

    public void RaiseChanged() => Interlocked.Exchange(ref _token, new ConfigurationReloadToken()).OnReload();

    public void Dispose() => _live?.Release(this);

    public override string ToString() => "LayeredConfig";
}

internal sealed class LayeredSource(LiveConfig live, bool isFront) : IConfigurationSource
{
    public readonly LiveConfig Live = live;

    public IConfigurationProvider Build(IConfigurationBuilder builder) => isFront ? new LayeredProvider(Live, isFront: true) : Live.CreateProvider();
}
