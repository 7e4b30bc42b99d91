using LayeredConfig.Schema;

namespace LayeredConfig.Formats;

/// <summary>Git's rule for a key: a section up to the first dot, a name after the last, and any text between as the subsection.</summary>
internal static class GitNames
{
    /// <summary>The key with its subsection in quotes, so that it is one part.</summary>
    public static string WithQuotedSubsection(string key)
    {
        var first = key.IndexOf('.');
        var last = key.LastIndexOf('.');
        if (first == last || key.Contains('"')) return key;
        return $"{key[..first]}.{KeySyntax.Quote(key[(first + 1)..last])}{key[last..]}";
    }

    public static bool IsAllowed(string key)
    {
        var parts = KeySyntax.Split(key, null, KeyStyle.Quotes | KeyStyle.Dots);
        if (parts.Count < 2 || parts.Exists(part => part.Name.AsSpan().ContainsAny('\n', '\r', '\0'))) return false;
        return IsWord(parts[0].Name) && IsWord(parts[^1].Name) && char.IsAsciiLetter(parts[^1].Name[0]);
    }

    private static bool IsWord(string name) => name.Length > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '-');
}
