using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Loading;

/// <summary>One merged tree as a read-only configuration provider.</summary>
internal sealed class SnapshotProvider(TreeView view) : ConfigurationProvider
{
    public override bool TryGet(string key, out string? value) => view.TryGet(key, out value);

    public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath) =>
        earlierKeys.Concat(view.ChildKeys(parentPath));

    public override void Set(string key, string? value) =>
        throw new NotSupportedException("An EffectiveConfig never changes. Write to the host's IConfiguration instead.");

    public override string ToString() => "LayeredConfig";
}
