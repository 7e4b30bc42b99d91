using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>The secret texts of a configuration, for keeping them out of words that the program's own code wrote.</summary>
internal static class SecretValues
{
    public static string Scrub(string message, ConfigTree tree)
    {
        foreach (var secret in Of(tree).OrderByDescending(text => text.Length))
            message = message.Replace(secret, Secrets.Mask, StringComparison.Ordinal);
        return string.Join(' ', message.Split(' ').Select(word => Secrets.HoldsPassword(word) ? Secrets.Mask : word));
    }

    public static HashSet<string> Of(ConfigTree tree) => tree.SecretTexts ??= Collect(tree.Root, new KeyPathStack(), []);

    private static HashSet<string> Collect(Node? node, KeyPathStack keyPath, HashSet<string> found)
    {
        if ((node as Entry ?? (node as Branch)?.Value) is { Text.Length: > 2 } entry && !entry.IsNull
            && (entry.IsSecret || keyPath.IsSecret() || Secrets.HoldsPassword(entry.Text))) found.Add(entry.Text.ToString());
        for (var slot = 0; node is Branch branch && slot < branch.Count; slot++)
        {
            keyPath.Push(branch, slot);
            Collect(branch[slot], keyPath, found);
            keyPath.Pop();
        }

        return found;
    }
}
