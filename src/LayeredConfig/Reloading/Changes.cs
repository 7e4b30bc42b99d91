using LayeredConfig.Loading;
using LayeredConfig.Settings;

namespace LayeredConfig.Reloading;

/// <summary>What differs between two evaluations.</summary>
internal sealed class Changes(Evaluation before, Evaluation after)
{
    /// <summary>The keys that were added, removed or given another value.</summary>
    public List<string> Keys { get; } = ChangedKeys(before.Merged.View.Values, after.Merged.View.Values);

    /// <summary>The same, as a log may show them.</summary>
    public List<string> ShownKeys => Keys.ConvertAll(key => before.Merged.Tree.Redaction.Scrub(after.Merged.Tree.Redaction.Scrub(key)));

    /// <summary>The options that have other settings now, and the children that are gone.</summary>
    public HashSet<NamedOptions> Options => field ??= [.. after.Merged.Options.Where(Affects), .. before.Merged.Options.Except(after.Merged.Options)];

    // An object that nobody had asked for is judged by the keys.
    private bool Affects(NamedOptions options)
    {
        if (after.Peek(options) is not { } now) return false;
        if (before.Peek(options) is not { } old) return Keys.Count > 0;
        return !Read(before, options, old).SameAs(Read(after, options, now));
    }

    private static List<string> ChangedKeys(IReadOnlyDictionary<string, string?> old, IReadOnlyDictionary<string, string?> now)
    {
        var addedOrChanged = now.Keys.Where(key => !old.TryGetValue(key, out var value) || value != now[key]);
        return [.. addedOrChanged, .. old.Keys.Where(key => !now.ContainsKey(key))];
    }

    private static Setting Read(Evaluation evaluation, NamedOptions options, object instance) =>
        new SettingReader(evaluation.Merged.Tree, includeSecrets: true).Read(options.BoundSection, instance);
}
