using LayeredConfig.Schema;

namespace LayeredConfig.Cataloging;

/// <summary>A section that other code binds to a type.</summary>
/// <param name="Key">The section, with colons; empty for the root.</param>
/// <param name="Shape">What the stock binder makes of the type.</param>
/// <param name="Instance">The object that the app's code made from it; null if it made none.</param>
internal sealed record OptionsSection(string Key, Shape Shape, object? Instance);

/// <summary>Every setting of an app, as far as its readers have told. It knows nothing of hosts, and never changes.</summary>
/// <param name="readers">A root for each reader: the bound types, other code's options, the keys that were asked for, the framework.</param>
internal sealed class Catalog(List<CatalogKey> readers)
{
    public KnownKey Root { get; } = new(readers);

    public List<OptionsSection> Options { get; init; } = [];

    /// <summary>It has the app's options too, and not only what was asked for. Only then does an unread key say much.</summary>
    public bool IsOfWholeApp { get; init; }

    /// <summary>The keys that were read by code which then failed. A mistake in one of them stops the app.</summary>
    public HashSet<string> KeysOfFailedCode { get; init; } = [];
}
