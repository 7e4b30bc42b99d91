namespace LayeredConfig.Diagnostics;

/// <summary>Recognises the tokens whose issuers give them a form of their own, so that secret scanners can find them.</summary>
internal static class AccessTokens
{
    // Less than this after a prefix is a name or a placeholder.
    private const int ShortestBody = 16;

    private static readonly string[] Prefixes =
    [
        "ghp_", "gho_", "ghu_", "ghs_", "ghr_", "github_pat_", // GitHub
        "glpat-", // GitLab
        "xoxb-", "xoxp-", "xapp-", // Slack
        "sk_live_", "sk_test_", "rk_live_", "whsec_", // Stripe
        "AIza", // Google
        "hvs.", // Vault
        "Bearer ",

        // Whoever knows such a URL may post to it.
        "hooks.slack.com/services/", "discord.com/api/webhooks/",

        // A JSON Web Token starts with a JSON object in Base64: {"alg" or {"typ".
        "eyJhbGci", "eyJ0eXAi",
    ];

    public static bool AreIn(ReadOnlySpan<char> text)
    {
        if (text.Length <= ShortestBody) return false;
        foreach (var prefix in Prefixes)
        {
            if (HasTokenWith(prefix, text)) return true;
        }

        return false;
    }

    private static bool HasTokenWith(string prefix, ReadOnlySpan<char> text)
    {
        while (true)
        {
            var start = text.IndexOf(prefix, StringComparison.Ordinal);
            if (start < 0) return false;

            var startsWord = start == 0 || !char.IsLetterOrDigit(text[start - 1]);
            text = text[(start + prefix.Length)..];
            if (text.Length < ShortestBody) return false;
            if (startsWord && !text[..ShortestBody].Contains(' ')) return true;
        }
    }
}
