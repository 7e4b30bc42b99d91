using System.Collections.Concurrent;
using LayeredConfig.Settings;

namespace LayeredConfig.Output;

/// <summary>Finds settings by key in a tree that no longer changes, without searching a large section each time.</summary>
internal sealed class SettingIndex(Setting root)
{
    private readonly ConcurrentDictionary<Setting, ILookup<string, Setting>> _children = new();

    public Setting Root { get; } = root;

    public Setting? At(IEnumerable<string> names) => names.Aggregate((Setting?)Root, Child);

    private Setting? Child(Setting? parent, string name)
    {
        if (parent is null) return null;
        var namesakes = _children.GetOrAdd(parent, ByName)[name];
        return namesakes.FirstOrDefault(child => child.Name == name) ?? namesakes.FirstOrDefault() ?? parent.Child(name);
    }

    private static ILookup<string, Setting> ByName(Setting parent) =>
        parent.Children.ToLookup(child => child.Name, StringComparer.OrdinalIgnoreCase);
}
