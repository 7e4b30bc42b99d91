namespace LayeredConfig.Diagnostics;

/// <summary>Recognises a secret by its text, whatever its key is called.</summary>
internal static class EmbeddedPasswords
{
    // Only so much of a URL is looked at, so that a huge one costs no more than an ordinary one.
    private const int LongestUserInfo = 4096;

    private static readonly string[] WebSchemes = ["http", "https"];

    /// <summary>The text has a password inside: <c>scheme://user:password@host</c> or <c>Host=db;Password=x</c>.</summary>
    public static bool AreIn(ReadOnlySpan<char> text)
    {
        // Most values are one word or a number, which only a token can be.
        if (!text.ContainsAny(':', '=', ' ')) return AccessTokens.AreIn(text);
        if (HasUrlWithPassword(text) || HasSecretPair(text)) return true;
        if (AccessTokens.AreIn(text) || HasSecretHeader(text)) return true;
        if (HasMySqlDsnWithPassword(text) || HasOracleUrlWithPassword(text)) return true;
        if (HasSecretFlag(text) || IsJsonWithSecretMember(text)) return true;
        return text.Contains("PRIVATE KEY-----", StringComparison.Ordinal) || text.Contains("PRIVATE KEY BLOCK", StringComparison.Ordinal);
    }

    /// <summary>A flag such as <c>--password</c>, after which the next argument is a secret.</summary>
    public static bool IsSecretFlag(ReadOnlySpan<char> word) => word is ['-', ..] && !word.ContainsAny('=', ' ') && SecretNames.IsSecretName(word);

    /// <summary>A key or a message with each URL that holds a password, and each token, masked.</summary>
    public static string Mask(string text)
    {
        static bool IsSecret(string word) => (word.Contains("://", StringComparison.Ordinal) && AreIn(word)) || AccessTokens.AreIn(word);
        return string.Join(' ', Array.ConvertAll(text.Split(' '), word => IsSecret(word) ? StartOf(word) + Redaction.Mask : word));
    }

    /// <summary>The passwords themselves, of a URL, a query or a connection string.</summary>
    public static IEnumerable<string> PasswordsIn(string text)
    {
        if (!AreIn(text)) yield break;
        foreach (var field in text.Split([';', '&', '?', ' ']))
        {
            if (field.Split('=', 2) is [var name, var value] && SecretNames.IsSecretName(name)) yield return value.Trim('"', '\'');
            if (field.Split("://", 2) is [_, var rest] && rest[..Math.Max(rest.LastIndexOf('@'), 0)].Split(':', 2) is [_, var password]) yield return password;
        }
    }

    // What leads up to a URL, as in "mirrors.https://", is a key and a scheme.
    private static string StartOf(string word) => word.IndexOf("://", StringComparison.Ordinal) is >= 0 and var end && !AreIn(word.AsSpan(0, end)) ? word[..(end + 3)] : "";

    // In "login --password x" or "curl -u me:x".
    private static bool HasSecretFlag(ReadOnlySpan<char> text)
    {
        if (!text.Contains(' ') || !text.Contains('-')) return false;
        var isCurl = text.Contains("curl ", StringComparison.Ordinal);
        ReadOnlySpan<char> previous = [];
        foreach (var range in text.Split(' '))
        {
            var word = text[range];
            if (word.IsEmpty) continue;
            var follows = IsSecretFlag(previous) || (previous is ['-', ..] && RandomText.IsSecretUnder(previous, word));
            if (follows && word[0] is not ('-' or '<')) return true;
            if (isCurl && previous is "-u" or "--user" && HasUserPassword(word)) return true;
            previous = word;
        }

        return false;
    }

    private static bool IsJsonWithSecretMember(ReadOnlySpan<char> text)
    {
        if (text.Trim() is not ['{', .., '}']) return false;
        for (var end = text.IndexOf("\":"); end >= 0; end = text.IndexOf("\":"))
        {
            var name = text[(text[..end].LastIndexOf('"') + 1)..end];
            text = text[(end + 2)..];
            if (text.TrimStart() is ['"', not '"', ..] && SecretNames.IsSecretName(name)) return true;
        }

        return false;
    }

    // jdbc:oracle:thin:user/password@host
    private static bool HasOracleUrlWithPassword(ReadOnlySpan<char> text)
    {
        var start = text.IndexOf("jdbc:oracle:", StringComparison.Ordinal);
        if (start < 0) return false;
        var url = RestOfUrl(text[start..]);
        return url[..Math.Max(url.IndexOf('@'), 0)].Contains('/');
    }

    private static bool HasSecretHeader(ReadOnlySpan<char> text)
    {
        const string Separator = ": ";
        text = text.TrimEnd();
        while (true)
        {
            var separator = text.IndexOf(Separator, StringComparison.Ordinal);
            if (separator < 0) return false;

            var before = text[..separator];
            if (IsSecretHeaderName(before[(before.LastIndexOf(' ') + 1)..])) return true;
            text = text[(separator + Separator.Length)..];
        }
    }

    // "Authorization" or "X-Api-Key". The prompt "Password: {0}" is no header.
    private static bool IsSecretHeaderName(ReadOnlySpan<char> name)
    {
        if (name.EndsWith("Authorization", StringComparison.OrdinalIgnoreCase)) return true;
        return name.Contains('-') && SecretNames.IsSecretName(name);
    }

    // user:password@tcp(host:3306)/db
    private static bool HasMySqlDsnWithPassword(ReadOnlySpan<char> text)
    {
        var at = text.IndexOf("@tcp(", StringComparison.Ordinal);
        return at > 0 && HasUserPassword(text[..at]);
    }

    private static bool HasUrlWithPassword(ReadOnlySpan<char> text)
    {
        const string SchemeEnd = "://";
        while (true)
        {
            var schemeEnd = text.IndexOf(SchemeEnd, StringComparison.Ordinal);
            if (schemeEnd < 0) return false;
            var isWeb = IsWebScheme(text[..schemeEnd]);
            text = text[(schemeEnd + SchemeEnd.Length)..];

            // The last @ counts, because a password may hold an @ or a / of its own.
            var url = RestOfUrl(text);
            var at = url.LastIndexOf('@');
            if (at < 0) text = text[url.Length..];
            else if (HasUserPassword(url[..at])) return true;
            else if (isWeb && IsLoneUserInfo(url[..at])) return true;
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

    /// <summary>A secret name has a value, and is not all there is: it is in a connection string, a query or a command line.</summary>
    private static bool HasSecretPair(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var isOnePair = !text.ContainsAny(";?,") && text.Count('=') == 1 && !SetsVariableForCommand(text);

        // A last "=" has no value after it.
        var rest = text[..Math.Max(0, text.Length - 1)];
        for (var equals = rest.IndexOf('='); equals >= 0; equals = rest.IndexOf('='))
        {
            var before = rest[..equals].TrimEnd();
            var name = before[(before.LastIndexOfAny(";?&, \t") + 1)..];
            var standsAlone = isOnePair && name.Length == before.Length && name is not ['-', ..];
            var value = text[(text.Length - 1 - rest.Length + equals + 1)..];
            value = value[..(value.IndexOfAny(";&, ") is >= 0 and var end ? end : value.Length)];
            var isSecret = SecretNames.IsSecretName(name) || name is "sig" || RandomText.IsSecretUnder(name, value);
            if (isSecret && !standsAlone) return true;
            rest = rest[(equals + 1)..];
        }

        return false;
    }

    // As in "PGPASSWORD=x psql".
    private static bool SetsVariableForCommand(ReadOnlySpan<char> text)
    {
        var name = text[..text.IndexOf('=')];
        return !name.Contains(' ') && !name.ContainsAnyInRange('a', 'z') && text.Contains(' ');
    }

    private static bool IsLoneUserInfo(ReadOnlySpan<char> beforeAtSign) => !beforeAtSign.IsEmpty && !beforeAtSign.ContainsAny("/?#");

    // On the web, what stands alone before the @ is mostly a token. In ssh://git@host it is only a user.
    private static bool IsWebScheme(ReadOnlySpan<char> beforeSchemeEnd)
    {
        foreach (var scheme in WebSchemes)
        {
            if (beforeSchemeEnd.EndsWith(scheme, StringComparison.OrdinalIgnoreCase)) return true;
        }

        return false;
    }
}
