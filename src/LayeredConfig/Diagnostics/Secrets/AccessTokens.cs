using System.Buffers.Text;
using System.Text.Unicode;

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
        "sk-proj-", "sk-svcacct-", "sk-admin-", "sk-ant-", "hf_", // OpenAI, Anthropic, Hugging Face
        "npm_", "pypi-AgE", "dop_v1_", "shpat_", "dckr_pat_", "SG.", "AGE-SECRET-KEY-",
        "Bearer ",

        // Whoever knows such a URL may post to it.
        "hooks.slack.com/services/", "hooks.slack.com/triggers/", "hooks.slack.com/workflows/", "discord.com/api/webhooks/", "discordapp.com/api/webhooks/",
        "office.com/webhookb2/", "office.com/webhook/", "hooks.zapier.com/hooks/",

        // A JSON Web Token starts with a JSON object in Base64: {"alg" or {"typ".
        "eyJhbGci", "eyJ0eXAi",
    ];

    public static bool AreIn(ReadOnlySpan<char> text)
    {
        if (text.Length <= ShortestBody) return HasBasicCredentials(text);
        foreach (var prefix in Prefixes)
        {
            if (HasTokenWith(prefix, text)) return true;
        }

        return HasBotToken(text) || HasBasicCredentials(text);
    }

    // HTTP's basic scheme: the word, then user:password in Base64.
    private static bool HasBasicCredentials(ReadOnlySpan<char> text)
    {
        const string Scheme = "Basic ";
        var start = text.IndexOf(Scheme, StringComparison.OrdinalIgnoreCase);
        if (start < 0) return false;
        var encoded = text[(start + Scheme.Length)..].ToString().Split(' ', ',', '"', '\'')[0];
        return Base64.IsValid(encoded) && Convert.FromBase64String(encoded) is var decoded && Utf8.IsValid(decoded) && decoded.Contains((byte)':');
    }

    // Telegram's: the bot's number, a colon, and 35 characters that start with AA. It also stands in each URL of the bot.
    private static bool HasBotToken(ReadOnlySpan<char> text)
    {
        const int ShortestNumber = 6;
        var colon = text.IndexOf(":AA", StringComparison.Ordinal);
        if (colon >= ShortestNumber && text.Length - colon > ShortestBody && !text[(colon - ShortestNumber)..colon].ContainsAnyExceptInRange('0', '9')) return true;
        var bot = text.IndexOf("/bot", StringComparison.Ordinal);
        return bot >= 0 && text[(bot + "/bot".Length)..].TrimStart("0123456789") is [':', _, ..];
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

            // The shortest prefixes also start ordinary names, such as npm_config_registry.
            var isDistinct = prefix is not ("hf_" or "npm_" or "SG.") || RandomText.LooksRandom(text[..ShortestBody]);
            if (startsWord && isDistinct && !text[..ShortestBody].Contains(' ')) return true;
        }
    }
}
