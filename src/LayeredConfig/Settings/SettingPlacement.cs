using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Settings;

/// <summary>
/// Puts a setting at a path where there may be one already: two types may share a section, and a key name with a colon nests.
/// </summary>
internal static class SettingPlacement
{
    public static void PlaceAtKeyPath(Setting root, KeyPathStack keyPath, Setting setting)
    {
        var path = Array.ConvertAll(keyPath.Steps, step => new Step(step.Member?.Name ?? step.Text, step.Member));
        if (path.Length == 0) MergeChildren(root, setting);
        else Place(root, path, setting);
    }

    public static void PlaceMember(Setting owner, Member member, Setting setting) =>
        Place(owner, Array.ConvertAll(member.Name.Split(':'), name => new Step(name, member)), setting);

    private static void Place(Setting parent, Step[] path, Setting setting)
    {
        var isLastStep = path.Length == 1;
        var existing = parent.Child(path[0].Name) ?? Add(parent, path[0], isLastStep ? setting : NewPrefixSection());
        if (existing == setting) return;

        if (!setting.IsDefault) existing.IsDefault = false;
        if (!isLastStep) Place(existing, path[1..], setting);
        else if (existing.IsObject) MergeChildren(existing, setting);
        if (existing.Kind == SettingKind.List) MergeElements(existing, setting);
    }

    private static Setting Add(Setting parent, Step step, Setting child)
    {
        child.Name = step.Name;
        child.Member = step.Member;
        parent.Add(child);
        return child;
    }

    // A section that only leads to others, such as "a" in "a:b".
    private static Setting NewPrefixSection() =>
        new("", SettingKind.Section) { Shape = KeyShapes.PrefixOnly(), IsDefault = true };

    private static void MergeChildren(Setting section, Setting addition)
    {
        foreach (var child in addition.Children)
        {
            // Only members are merged. Dictionary keys that look alike are still different keys.
            if (child.Member is null) section.Children.Add(child);
            else Place(section, [new Step(child.Name, child.Member)], child);
        }
    }

    private static void MergeElements(Setting list, Setting addition)
    {
        foreach (var (element, added) in list.Children.Zip(addition.Children))
        {
            if (element.Kind == SettingKind.Section) MergeChildren(element, added);
        }
    }

    private readonly record struct Step(string Name, Member? Member);
}
