namespace LayeredConfig.Diagnostics;

/// <summary>Recognises a secret by its name and its value together: text that looks random, under a name that may grant access.</summary>
internal static class RandomText
{
    private const int Shortest = 16;
    private const int Longest = 8192;

    private static readonly string[] AccessWords =
    [
        "key", "keys", "cookie", "cookies", "seed", "salt", "pepper", "session", "signature", "auth", "bearer", "license", "licence", "pat", "hmac", "otp", "code",
    ];

    // Such a key is meant to be seen, or only names something.
    private static readonly string[] OpenKinds =
        ["public", "pub", "publishable", "site", "partition", "sort", "row", "routing", "cache", "idempotency", "foreign", "object", "host", "verification"];

    // After such a last word, the name is about a secret and does not hold one: TokenId, SigningKeyThumbprint.
    private static readonly string[] WordsAboutSecrets =
        ["id", "ids", "name", "url", "uri", "endpoint", "file", "path", "folder", "dir", "directory", "arn", "version", "thumbprint", "fingerprint", "prefix", "audience", "issuer"];

    /// <summary>A setting of this name could hold a secret, though many do not.</summary>
    public static bool MayGrantAccess(ReadOnlySpan<char> name)
    {
        name = SecretNames.WithoutQualifier(name);
        var key = name.LastIndexOf("key", StringComparison.OrdinalIgnoreCase);
        if (key >= 0 && SecretNames.EndsInWord(name[..key], OpenKinds)) return false;

        // A variable's name is in capitals, where only a separator would show a word's start.
        if (SecretNames.EndsInWord(name, AccessWords) || name.EndsWith("key", StringComparison.OrdinalIgnoreCase)) return true;
        return !SecretNames.EndsInWord(name, WordsAboutSecrets) && HasSecretNameBeforeItsEnd(name.ToString());
    }

    public static bool IsSecretUnder(ReadOnlySpan<char> name, ReadOnlySpan<char> text) => LooksRandom(text) && MayGrantAccess(name);

    /// <summary>The same for a line that could not be read, whose first word is <paramref name="name"/>.</summary>
    public static bool IsInLine(ReadOnlySpan<char> name, ReadOnlySpan<char> line)
    {
        if (line.Length < Shortest || !MayGrantAccess(name)) return false;
        foreach (var word in line.SplitAny(" \t=:,\"'"))
        {
            if (LooksRandom(line[word]) && !line[word].SequenceEqual(name)) return true;
        }

        return false;
    }

    /// <summary>One word that switches often between digits, capitals and small letters, or that has too few vowels to be language.</summary>
    public static bool LooksRandom(ReadOnlySpan<char> text)
    {
        if (text.Length is < Shortest or > Longest) return false;
        var (switches, letters, vowels, run, longestRun) = (0, 0, 0, 0, 0);
        for (var at = 0; at < text.Length; at++)
        {
            var c = text[at];
            if (char.IsWhiteSpace(c) || !char.IsAscii(c) || text[at..].StartsWith("://")) return false;
            if (at > 0 && Switches(text[at - 1], c)) switches++;
            if (char.IsAsciiLetter(c)) letters++;
            if ("aeiouyAEIOUY".Contains(c)) vowels++;
            run = char.IsAsciiLetterOrDigit(c) ? run + 1 : 0;
            longestRun = Math.Max(longestRun, run);
        }

        var isPaddedBase64 = text[^1] == '=' && text.Length % 4 == 0 && longestRun >= Shortest;

        // Short words, such as Ctrl+Shift, may have few vowels too.
        var isUnspeakable = longestRun >= Shortest / 2 && letters >= Shortest / 2 && vowels * 6 < letters;
        return switches * 5 >= text.Length || isUnspeakable || isPaddedBase64;
    }

    // As in TOKEN_GITHUB or PrivateKeyPem.
    private static bool HasSecretNameBeforeItsEnd(string name)
    {
        const int MostWords = 16;
        var words = Spelling.Kebab(name).Split('-', MostWords);
        return Enumerable.Range(1, words.Length - 1).Any(count => SecretNames.IsSecretName(string.Join('-', words[..count])));
    }

    // A capital before a small letter only starts a word.
    private static bool Switches(char before, char after)
    {
        if (!char.IsAsciiLetterOrDigit(before) || !char.IsAsciiLetterOrDigit(after)) return false;
        return char.IsAsciiDigit(before) != char.IsAsciiDigit(after) || (char.IsAsciiLetterLower(before) && char.IsAsciiLetterUpper(after));
    }
}
