namespace LayeredConfig.Diagnostics;

/// <summary>Recognises secrets by their names. <see cref="EmbeddedPasswords"/> does so by their text.</summary>
internal static class SecretNames
{
    // Only so much of a name is looked at, so that a huge one costs no more than an ordinary one.
    private const int LongestName = 256;

    private static readonly string[] Words =
    [
        "password", "passwd", "passphrase", "secret", "token", "apikey", "privatekey", "secretkey",
        "accesskey", "presharedkey", "signingkey", "encryptionkey", "connectionstring", "passkey", "mnemonic", "seedphrase", "recoveryphrase",
    ];

    // These are short or common, so they count only as whole words at the end of a name: "db_pass" does, and "bypass" does not.
    private static readonly string[] WholeWords =
    [
        "pass", "pwd", "pw", "bindpw", "rootpw", "passcode", "psk", "credential", "credentials", "authorization", "secretkeybase", "appkey", "applicationkey", "webhookkey",
        "jwtkey", "masterkey", "hmackey", "authkey", "accountkey", "subscriptionkey", "licensekey", "licencekey", "sharedkey", "sshkey",
        "securitykey", "tokenkey", "fernetkey", "adminkey", "deploykey", "clientkeydata", "passwordhash", "passwordsalt", "hashsalt",
    ];

    // After one of these, a pass is a round of work or a filter.
    private static readonly string[] OtherPasses =
    [
        "render", "shadow", "depth", "lighting", "geometry", "forward", "deferred", "compiler", "optimization", "first", "second", "final",
        "single", "multi", "two", "high", "low", "band", "boarding", "season", "must", "fastcgi", "uwsgi", "grpc",
    ];

    // These say which secret it is, or in what form: PASSWORD_PROD, ApiKeyPrimary, AesKeyHex.
    private static readonly string[] Qualifiers =
        ["prod", "production", "live", "staging", "dev", "primary", "secondary", "old", "new", "previous", "current", "value", "hex"];

    /// <summary>
    /// The name ends by saying that it is secret: <c>DbPassword</c>, but not <c>MaxTokens</c> or <c>TokenUrl</c>.
    /// </summary>
    public static bool IsSecretName(ReadOnlySpan<char> name)
    {
        // This is asked of every text member at start-up, so it uses the stack and a plain loop.
        name = WithoutQualifier(name);
        var letters = LastLetters(name, stackalloc char[LongestName]);
        foreach (var word in Words)
        {
            if (letters.EndsWith(word, StringComparison.Ordinal)) return true;
        }

        if (letters.EndsWith("pass", StringComparison.Ordinal) && EndsInWord(name[..name.LastIndexOfAny('p', 'P')], OtherPasses)) return false;

        return EndsInWord(name, WholeWords) || letters is "connectionstrings";
    }

    /// <summary>The name's last word, or its last words run together, are among these.</summary>
    public static bool EndsInWord(ReadOnlySpan<char> name, string[] words)
    {
        var letters = LastLetters(name, stackalloc char[LongestName]);
        foreach (var word in words)
        {
            if (letters.EndsWith(word, StringComparison.Ordinal) && StartsWord(name, lettersFromEnd: word.Length)) return true;
        }

        return false;
    }

    /// <summary><c>ApiKey</c> for <c>ApiKeyV3</c>, <c>api_key_v3</c> or <c>ApiKeyProd</c>.</summary>
    public static ReadOnlySpan<char> WithoutQualifier(ReadOnlySpan<char> name)
    {
        foreach (var word in Qualifiers)
        {
            var isQualified = name.Length > word.Length && name.EndsWith(word, StringComparison.OrdinalIgnoreCase) && StartsWord(name, word.Length);
            if (isQualified && !Punctuation.IsKeySeparator(name[^(word.Length + 1)])) return name[..^word.Length].TrimEnd("_-");
        }

        var end = name.Length;
        while (end > 0 && char.IsAsciiDigit(name[end - 1])) end--;
        var hasVersion = end < name.Length && end > 1 && name[end - 1] is 'v' or 'V' && StartsWord(name, lettersFromEnd: 1);
        return hasVersion ? name[..(end - 1)] : name;
    }

    /// <summary>A plain <c>key</c> is as secret as its section makes it: under <c>[jwt]</c> or <c>JwtSettings</c> it is, and under <c>[cache]</c> it is not.</summary>
    public static bool IsSecretKeyOf(string section, string name)
    {
        if (!name.Equals("key", StringComparison.OrdinalIgnoreCase)) return false;
        return Spelling.Kebab(section).Split('-').Append(section).Any(word => IsSecretName($"{word}-key") || IsSecretName($"{word.TrimEnd('s')}-key"));
    }

    /// <summary>The name ends in a secret word with one slip, as <c>DB_PASWORD</c> does. A plural is no slip, and "passed" is a word.</summary>
    public static bool IsMisspeltSecretName(ReadOnlySpan<char> name)
    {
        var letters = LastLetters(name, stackalloc char[LongestName]);
        foreach (var word in Words)
        {
            if (word is not ("token" or "passwd") && !IsPlural(letters) && EndsWithMisspelling(name, letters, word, allowedEdits: 1)) return true;
        }

        return false;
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
            if (EndsWithMisspelling(text, letters, word, allowedEdits: word.Length > 6 ? 2 : 1)) return true;
        }

        if (letters.Contains("pwd", StringComparison.Ordinal)) return true;
        return IsSecretName(text) || IsSecretName(FirstWord(text)) || RandomText.IsInLine(FirstWord(text), text);
    }

    private static ReadOnlySpan<char> FirstWord(ReadOnlySpan<char> text)
    {
        text = text.TrimStart(" \t\"{");
        var end = text.IndexOfAny(" \t=:\"");
        return end < 0 ? text : text[..end];
    }

    // A word starts after what is no letter, or where a capital follows a small letter, or a run of capitals ends: DBPass.
    private static bool StartsWord(ReadOnlySpan<char> name, int lettersFromEnd)
    {
        var at = name.Length;
        while (lettersFromEnd > 0)
        {
            at--;
            if (char.IsLetter(name[at])) lettersFromEnd--;
        }

        if (at == 0 || !char.IsLetter(name[at - 1])) return true;
        if (!char.IsUpper(name[at])) return false;
        return char.IsLower(name[at - 1]) || (at + 1 < name.Length && char.IsLower(name[at + 1]));
    }

    public static bool IsPlural(ReadOnlySpan<char> name) => name.EndsWith("s", StringComparison.OrdinalIgnoreCase);

    // A misspelling may be a letter shorter or longer than the word. That of a short word must stand alone, or "broken" would be a token.
    private static bool EndsWithMisspelling(ReadOnlySpan<char> text, ReadOnlySpan<char> letters, string word, int allowedEdits)
    {
        var longest = Math.Min(letters.Length, word.Length + 1);
        for (var length = word.Length - 1; length <= longest; length++)
        {
            if (Spelling.Distance(letters[^length..], word) <= allowedEdits && (word.Length > 6 || StartsWord(text, length))) return true;
        }

        return false;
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
