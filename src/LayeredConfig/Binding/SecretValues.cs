using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;

namespace LayeredConfig.Binding;

/// <summary>The secret texts of a configuration, for keeping them out of words that the program's own code wrote.</summary>
internal static class SecretValues
{
    public static string Scrub(string message, ConfigTree tree)
    {
        foreach (var secret in tree.SecretTexts.OrderByDescending(text => text.Length))
            message = message.Replace(secret, Secrets.Mask, StringComparison.Ordinal);
        return string.Join(' ', message.Split(' ').Select(word => EmbeddedPasswords.AreIn(word) ? Secrets.Mask : word));
    }
}
