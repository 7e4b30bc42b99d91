using System.Text;

namespace LayeredConfig.Diagnostics;

/// <summary>Recognises secrets by their names and by their text.</summary>
internal static class Secrets
{
    public const string Mask = "***";

    private const int LongestUserInfo = 4096;

    private static readonly string[] Words =
    [
        "password", "passwd", "passphrase", "secret", "token", "apikey", "privatekey", "secretkey",
        "accesskey", "presharedkey", "signingkey", "encryptionkey", "connectionstring",
    ];

    /// <summary>The name ends by saying that it is secret: <c>DbPassword</c>, but not <c>MaxTokens</c> or <c>TokenUrl</c>.</summary>
    public static bool IsSecretName(ReadOnlySpan<char> name)
    {
        var letters = Letters(name);
        foreach (var word in Words)
        {
            if (letters.EndsWith(word, StringComparison.Ordinal)) return true;
        }

        return letters is "pwd" or "connectionstrings";
    }

    /// <summary>The same for a collection, whose name is plural: <c>ApiKeys</c>.</summary>
    public static bool IsSecretCollectionName(ReadOnlySpan<char> name) =>
        IsSecretName(name) || (name is [.. var singular, 's' or 'S'] && IsSecretName(singular));

    /// <summary>A secret word is somewhere in the text, or a misspelt one is at its end.</summary>
    public static bool IsMentioned(ReadOnlySpan<char> text)
    {
        var letters = Letters(text);
        foreach (var word in Words)
        {
            if (letters.Contains(word, StringComparison.Ordinal)) return true;
            for (var length = word.Length - 1; length <= Math.Min(letters.Length, word.Length + 1); length++)
            {
                if (Spelling.Distance(letters.AsSpan(letters.Length - length), word) <= (word.Length > 6 ? 2 : 1)) return true;
            }
        }

        return letters.Contains("pwd", StringComparison.Ordinal);
    }

    /// <summary>The text has a password inside: <c>scheme://user:password@host</c> or <c>Host=db;Password=x</c>.</summary>
    public static bool HoldsPassword(ReadOnlySpan<char> text)
    {
        for (var rest = text; rest.IndexOf("://", StringComparison.Ordinal) is var at and >= 0;)
        {
            rest = rest[(at + 3)..];
            var authority = rest[..Math.Min(rest.Length, LongestUserInfo)];
            if (authority.IndexOfAny(' ', '\n') is var end and >= 0) authority = authority[..end];
            var sign = authority.LastIndexOf('@');
            if (sign < 0) rest = rest[authority.Length..];
            else if (HasUserPassword(authority[..sign])) return true;
        }

        return HasPair(text, "password=") || HasPair(text, "pwd=") || HasPair(text, "accountkey=");
    }

    /// <summary>A key that a slip has run together with a secret value, as in <c>password hunter2</c>, cut short before the value.</summary>
    public static string WithoutValue(string key)
    {
        if (HoldsPassword(key)) return key[..key.AsSpan().IndexOfAny(':', '=')];
        var end = key.AsSpan().IndexOfAny(' ', '\t', ':');
        return Display.Shorten(end > 0 && IsMentioned(key.AsSpan(0, end))
            && (key[end] != ':' || !key.AsSpan(0, end).EndsWith("s", StringComparison.OrdinalIgnoreCase)) ? key[..end] : key);
    }

    // "host:8080/path/@user" has a port, not a password.
    private static bool HasUserPassword(ReadOnlySpan<char> userInfo)
    {
        var colon = userInfo.IndexOfAny(':', '/');
        if (colon < 0 || userInfo[colon] == '/') return false;
        var password = userInfo[(colon + 1)..];
        var digits = password.IndexOfAnyExceptInRange('0', '9');
        return password.Length > 0 && !(digits > 0 && password[digits] == '/');
    }

    private static bool HasPair(ReadOnlySpan<char> text, string name) =>
        text.IndexOf(name, StringComparison.OrdinalIgnoreCase) is var at and >= 0
            && at + name.Length < text.Length && text.ContainsAny(';', '?', ',');

    // Only the end is kept, so that a huge name costs nothing.
    private static string Letters(ReadOnlySpan<char> text)
    {
        var letters = new StringBuilder();
        foreach (var c in text[Math.Max(0, text.Length - 256)..])
        {
            if (char.IsLetter(c)) letters.Append(char.ToLowerInvariant(c));
        }

        return letters.ToString();
    }
}
