using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>
/// Says where the name of a variable or of a secret's file nests. <c>__</c> always does. A single separator does where that leads to
/// one bound setting, or else to one key of the layers beneath. The merge then matches each part by <see cref="LooseNames"/>.
/// </summary>
/// <param name="schema">What is bound.</param>
/// <param name="lowerKeys">Merges the layers beneath, which few names need.</param>
internal sealed class KeyResolver(ConfigSchema schema, Func<IEnumerable<string>> lowerKeys)
{
    public const string VariableSeparators = "_";
    public const string FileSeparators = "_-.";

    private ILookup<string, string> LowerKeys => field ??= lowerKeys().ToLookup(LooseNames.Skeleton, StringComparer.OrdinalIgnoreCase);

    /// <summary>The name with colons where it surely nests.</summary>
    public string KeyOf(string name)
    {
        if (!name.Contains("___", StringComparison.Ordinal)) return WithColons(name);

        // Version 11 of the stock provider reads three underscores as a dot.
        var dotted = WithColons(name.Replace("___", ".", StringComparison.Ordinal));
        return IsKnown(dotted) ? dotted : WithColons(name);
    }

    /// <summary>As it stands, the key is a bound setting or has a value beneath.</summary>
    public bool IsKnown(string key) => InBoundTypes(key, separators: "").Count > 0 || InLowerLayers(key, separators: "").Count > 0;

    /// <summary>The key of the layers beneath that has the same letters and digits, wherever it nests; null unless there is just one.</summary>
    public string? OnlyLowerKeyLike(string key) => LowerKeys[LooseNames.Skeleton(key)].ToList() is [var only] ? only : null;

    /// <summary>Some key of the layers beneath is inside this one.</summary>
    public bool IsLowerSection(string key) => LowerKeys.SelectMany(keys => keys).Any(lower => lower.StartsWith(key + ":", StringComparison.OrdinalIgnoreCase));

    /// <summary>The keys that it may mean if single separators nest too.</summary>
    public KeyReadings Read(string key, string separators)
    {
        if (!key.AsSpan().ContainsAny(separators)) return new KeyReadings(key, []);
        var bound = InBoundTypes(key, separators);
        if (bound.Count == 1 || bound.Contains(key)) return new KeyReadings(key, bound);
        if (bound.Count == 0) return Unbound(key, InLowerLayers(key, separators));

        var inUse = bound.FindAll(reading => InLowerLayers(reading, separators: "").Count > 0);
        return new KeyReadings(key, inUse.Count == 1 ? inUse : bound);
    }

    /// <summary>The problem of a name with several readings, which says how to write each.</summary>
    public Problem Ambiguity(KeyReadings readings, string name, string prefix) => Problem.Ambiguous(
        readings.Chosen is null ? ConfigSeverity.Error : ConfigSeverity.Warning, name, readings.All.ConvertAll(reading => prefix + UnambiguousName(reading)));

    private static string WithColons(string name) => name.Replace("__", ":", StringComparison.Ordinal);

    private static bool NestsAlike(string first, string second) => Cuts(first, ":").SetEquals(Cuts(second, ":"));

    // Names that nest alike are left for the merge to tell apart.
    private static KeyReadings Unbound(string key, List<string> lower)
    {
        var nested = lower.FindAll(other => !NestsAlike(other, key));
        return lower.Count == 1 ? new KeyReadings(key, nested) : new KeyReadings(key, []) { Flags = nested.Count > 0 ? EntryFlags.ExactKey : EntryFlags.None };
    }

    // Where those characters stand, counted in the letters and digits before them.
    private static HashSet<int> Cuts(string key, string separators) =>
        [.. Enumerable.Range(0, key.Length).Where(at => separators.Contains(key[at])).Select(at => LooseNames.Skeleton(key[..at]).Length)];

    private List<string> InBoundTypes(string key, string separators) => schema.Root is null ? [] : BoundReadings.Of(key, schema.Root, separators);

    private List<string> InLowerLayers(string key, string separators) => [.. LowerKeys[LooseNames.Skeleton(key)]
        .Where(lower => Cuts(lower, ":").IsSupersetOf(Cuts(key, ":")) && Cuts(lower, ":").IsSubsetOf(Cuts(key, ":" + separators)))];

    // A member's name matches without its underscores, and then cannot be cut. A dictionary's key needs them.
    private string UnambiguousName(string key)
    {
        var names = key.Split(':');
        var path = schema.RootPath;
        for (var at = 0; at < names.Length; at++)
        {
            path = path.Child(names[at]);
            if (path.Member is not null) names[at] = names[at].Replace("_", "", StringComparison.Ordinal);
        }

        return string.Join("__", names);
    }
}

/// <summary>What a name may mean.</summary>
/// <param name="Written">The name as a key, with no single separator nesting.</param>
/// <param name="All">The keys that it reaches.</param>
internal sealed record KeyReadings(string Written, List<string> All)
{
    /// <summary>What to say of its entry. A name that spells several unbound keys means only itself.</summary>
    public EntryFlags Flags { get; init; }

    public bool IsAmbiguous => All.Count > 1;

    /// <summary>Null if there are several readings, and the name as it stands is none of them.</summary>
    public string? Chosen => All switch
    {
        [] => Written,
        [var only] => only,
        _ => All.Contains(Written) ? Written : null,
    };
}
