namespace LayeredConfig.Merging;

/// <summary>A variable's name has only letters, digits and <c>_</c>, so <c>EU_WEST</c> is the nearest that it comes to the key <c>eu-west</c>.</summary>
internal static class ShellNames
{
    /// <summary>The one key that a variable may mean by this name; null if there is none, or there are several.</summary>
    public static string? OnlyMatch(string name, IEnumerable<string> keys)
    {
        if (!name.Contains('_')) return null;
        var matches = keys.Where(key => Matches(name, key)).Take(2).ToList();
        return matches.Count == 1 ? matches[0] : null;
    }

    public static bool Matches(string name, string key)
    {
        if (name.Length != key.Length) return false;
        for (var at = 0; at < name.Length; at++)
        {
            var standsIn = name[at] == '_' && !char.IsAsciiLetterOrDigit(key[at]);
            if (!standsIn && char.ToUpperInvariant(name[at]) != char.ToUpperInvariant(key[at])) return false;
        }

        return true;
    }
}
