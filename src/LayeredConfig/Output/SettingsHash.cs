using System.Security.Cryptography;
using System.Text;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>A short hash of some settings, whatever their order, the case of their keys and their sources.</summary>
internal static class SettingsHash
{
    private const int Bytes = 6;

    public static string Of(Setting root)
    {
        var lines = Lines(root, "").Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(lines))), 0, Bytes);
    }

    // Each part has its length before it, so that no two settings give the same line.
    private static IEnumerable<string> Lines(Setting setting, string key)
    {
        if (setting.IsWithheld || setting.IsSecret || setting.Kind == SettingKind.Null) return [];
        if (setting is { IsUntyped: true, NeedsQuotes: true }) key += '"';
        if (setting.IsLeaf) return [$"{key}={setting.Text.Length}:{setting.Text}\n"];
        if (setting is { IsUnordered: true, IsFlatList: true }) return setting.Children.SelectMany(element => Lines(element, $"{key}*"));
        return setting.Children.SelectMany(child => Lines(child, $"{key}{child.Name.Length}:{child.Name.ToUpperInvariant()}"));
    }
}
