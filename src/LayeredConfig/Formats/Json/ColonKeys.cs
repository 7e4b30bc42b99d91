using LayeredConfig.Settings;

namespace LayeredConfig.Formats;

/// <summary>Where no type is bound, a colon in a key nests, as <c>IConfiguration</c> needs. This puts such keys together again for JSON.</summary>
internal static class ColonKeys
{
    /// <summary>The children, with those that a document wrote as <c>"build:prod"</c>, or that stand below a value, named so.</summary>
    public static IEnumerable<Setting> Rejoin(Setting parent)
    {
        if (parent.Kind == SettingKind.List || !parent.Children.Exists(IsUnboundSection)) return parent.Children;
        var values = parent.Children.Where(child => child.IsLeaf).Select(child => child.Name).ToHashSet();
        return parent.Children.SelectMany(child => IsUnboundSection(child) ? Rejoin(child, isBesideValue: values.Contains(child.Name)) : [child]);
    }

    private static bool IsUnboundSection(Setting setting) => setting is { Kind: SettingKind.Section, Shape: null, Member: null, Children.Count: > 0 };

    private static List<Setting> Rejoin(Setting section, bool isBesideValue)
    {
        var isJoined = section.Children.ToLookup(child => isBesideValue || WasWrittenJoined(section.Name, child));
        if (!isJoined[true].Any()) return [section];

        var joined = Rejoin(section.WithChildren([.. isJoined[true].Select(child => child.WithName($"{section.Name}:{child.Name}"))]));
        return isJoined[false].Any() ? [section.WithChildren([.. isJoined[false]]), .. joined] : [.. joined];
    }

    private static bool WasWrittenJoined(string section, Setting child) =>
        child.Node?.Start is { IsStructured: true } entry && $"{entry.Key}:".StartsWith($"{section}:{child.Name}:", StringComparison.Ordinal);
}
