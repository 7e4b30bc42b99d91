using LayeredConfig.Merging;

namespace LayeredConfig.Settings;

/// <summary>Holds an object against settings that were read for a save. Plain objects, lists and values are compared with no new setting made.</summary>
internal static class SettingComparison
{
    /// <summary>Whether reading the object would give the same values.</summary>
    public static bool Describes(this Setting earlier, object? value, ConfigTree tree) => earlier switch
    {
        _ when value is null => earlier.Kind == SettingKind.Null,
        { IsLeaf: true } when value is string or int or long or bool or Enum => value.Equals(earlier.Instance),
        { IsObject: true } when HasOneSettingAMember(earlier) => value.GetType() == earlier.Instance?.GetType() && HasSameMembers(earlier, value, tree),
        { Kind: SettingKind.List, IsUnordered: false, IsUntyped: false } => HasSameElements(earlier, earlier.Shape!.List.Read(value), tree),
        _ => earlier.SameAs(SettingReader.ForSaving(tree).ReadInPlaceOf(earlier, value)),
    };

    // A member that is null or is not saved has no setting, a subtype has a tag, and a key with a colon has a section.
    private static bool HasOneSettingAMember(Setting section) => section.Shape is { Subtypes: null } shape
        && section.Children.Count == shape.Members.Length && section.Children.TrueForAll(child => child.Shape == child.Member?.Shape);

    private static bool HasSameMembers(Setting section, object value, ConfigTree tree)
    {
        foreach (var child in section.Children)
        {
            if (!child.Member!.Accessor.TryGet(value, out var member) || !child.Describes(member, tree)) return false;
        }

        return true;
    }

    private static bool HasSameElements(Setting list, List<object?> elements, ConfigTree tree) =>
        elements.Count == list.Children.Count && list.Children.Zip(elements).All(pair => pair.First.Describes(pair.Second, tree));
}
