namespace LayeredConfig.Diagnostics;

/// <summary>Recognises secrets by their names and by their text.</summary>
internal static class Secrets
{
    public const string Mask = "***";

    // Only so much of a name or a URL is looked at, so that a huge one costs no more than an ordinary one.
    private const int LongestName = 256;
    private const int LongestUserInfo = 4096;

    private static readonly string[] Words =
    [
        "password", "passwd", "passphrase", "secret", "token", "apikey", "privatekey", "secretkey",
        "accesskey", "presharedkey", "signingkey", "encryptionkey", "connectionstring",
    ];

    /// <summary>
    /// The name ends by saying that it is secret: <c>DbPassword</c>, but not <c>MaxTokens</c> or <c>TokenUrl</c>.
    /// </summary>
    public static bool IsSecretName(ReadOnlySpan<char> name)
    {
        // This is asked of every text member at start-up, so it uses the stack and a plain loop.
        var letters = LastLetters(name, stackalloc char[LongestName]);
        foreach (var word in Words)
        {
            if (letters.EndsWith(word, StringComparison.Ordinal)) return true;
        }

        return letters is "pwd" or "connectionstrings";
    }

    /// <summary>The same for a collection, whose name is plural: <c>ApiKeys</c>.</summary>
    public static bool IsSecretCollectionName(ReadOnlySpan<char> name)
    {
        if (IsSecretName(name)) return true;
        return IsPlural(name) && IsSecretName(name[..^1]);
    }

    /// <summary>A secret word is somewhere in the text, or a misspelt one is at its end.</summary>
    public static bool IsMentioned(ReadOnlySpan<char> text)
    {
        var letters = LastLetters(text, stackalloc char[LongestName]);
        foreach (var word in Words)
        {
            if (letters.Contains(word, StringComparison.Ordinal)) return true;
            if (EndsWithMisspelling(letters, word)) return true;
        }

        return letters.Contains("pwd", StringComparison.Ordinal);
    }

    /// <summary>The text has a password inside: <c>scheme://user:password@host</c> or <c>Host=db;Password=x</c>.</summary>
    public static bool HoldsPassword(ReadOnlySpan<char> text)
    {
        if (HasUrlWithPassword(text)) return true;
        return HasPair(text, "password=") || HasPair(text, "pwd=") || HasPair(text, "accountkey=");
    }

    /// <summary>
    /// A key that a slip has run together with a secret value, as in <c>password hunter2</c>, cut short before the value.
    /// </summary>
    public static string WithoutValue(string key)
    {
        if (HoldsPassword(key)) return key[..key.AsSpan().IndexOfAny(':', '=')];

        var separator = key.AsSpan().IndexOfAny(' ', '\t', ':');
        if (separator <= 0) return Display.Shorten(key);

        // In "ConnectionStrings:Main" or "Tokens:Admin", the colon leads to a key inside a section and not to a value.
        var firstWord = key.AsSpan(0, separator);
        var isSectionPath = key[separator] == ':' && IsPlural(firstWord);
        if (isSectionPath || !IsMentioned(firstWord)) return Display.Shorten(key);
        return Display.Shorten(firstWord);
    }

    private static bool IsPlural(ReadOnlySpan<char> name) => name.EndsWith("s", StringComparison.OrdinalIgnoreCase);

    // A misspelling may be a letter shorter or longer than the word.
    private static bool EndsWithMisspelling(ReadOnlySpan<char> letters, string word)
    {
        var allowedEdits = word.Length > 6 ? 2 : 1;
        var longest = Math.Min(letters.Length, word.Length + 1);
        for (var length = word.Length - 1; length <= longest; length++)
        {
            if (Spelling.Distance(letters[^length..], word) <= allowedEdits) return true;
        }

        return false;
    }

    private static bool HasUrlWithPassword(ReadOnlySpan<char> text)
    {
        const string SchemeEnd = "://";
        while (true)
        {
            var schemeEnd = text.IndexOf(SchemeEnd, StringComparison.Ordinal);
            if (schemeEnd < 0) return false;
            text = text[(schemeEnd + SchemeEnd.Length)..];

            // The last @ counts, because a password may hold an @ or a / of its own.
            var url = RestOfUrl(text);
            var at = url.LastIndexOf('@');
            if (at < 0) text = text[url.Length..];
            else if (HasUserPassword(url[..at])) return true;
        }
    }

    private static ReadOnlySpan<char> RestOfUrl(ReadOnlySpan<char> text)
    {
        var url = text[..Math.Min(text.Length, LongestUserInfo)];
        var end = url.IndexOfAny(' ', '\n');
        return end < 0 ? url : url[..end];
    }

    private static bool HasUserPassword(ReadOnlySpan<char> userInfo)
    {
        // A colon after the first slash is part of the path.
        var colon = userInfo.IndexOfAny(':', '/');
        if (colon < 0 || userInfo[colon] == '/') return false;

        var password = userInfo[(colon + 1)..];
        if (password.IsEmpty) return false;

        // "host:8080/path/@user" has a port, not a password.
        var digits = password.IndexOfAnyExceptInRange('0', '9');
        var isPort = digits > 0 && password[digits] == '/';
        return !isPort;
    }

    /// <summary>The name has a value, and is one of several pairs, as in a connection string or a query.</summary>
    private static bool HasPair(ReadOnlySpan<char> text, string name)
    {
        var start = text.IndexOf(name, StringComparison.OrdinalIgnoreCase);
        if (start < 0) return false;

        var hasValue = start + name.Length < text.Length;
        return hasValue && text.ContainsAny(';', '?', ',');
    }

    /// <summary>The letters in as much of the end of the text as fits the buffer, in lower case.</summary>
    private static ReadOnlySpan<char> LastLetters(ReadOnlySpan<char> text, Span<char> buffer)
    {
        if (text.Length > buffer.Length) text = text[^buffer.Length..];

        var count = 0;
        foreach (var c in text)
        {
            if (char.IsLetter(c)) buffer[count++] = char.ToLowerInvariant(c);
        }

        return buffer[..count];
    }
}
