namespace LayeredConfig.Merging;

/// <summary>A variable's name has only letters, digits and <c>_</c>, so <c>EU_WEST</c> is the nearest that it comes to the key <c>eu-west</c>.</summary>
internal static class ShellNames
{
    /// <summary>The keys that a variable may mean by a name that is none of them.</summary>
    public static List<string> KeysMeantBy(string name, IEnumerable<string> keys) =>
        name.Contains('_') ? [.. keys.Where(key => Matches(name, key))] : [];

    private static bool Matches(string name, string key)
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
