using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Binding;

/// <summary>Follows a member's name as a validation result gives it, such as <c>Port</c> or <c>Slave[1].Address</c>.</summary>
internal static class NamedMembers
{
    /// <summary>The steps to it, as far as the shape has them. They have no nodes.</summary>
    public static List<KeyStep> Follow(Shape shape, string? name)
    {
        var steps = new List<KeyStep>();
        var rest = name ?? "";
        while (rest.Length > 0)
        {
            // A dictionary's key in brackets may have dots in it.
            var end = rest[0] == '[' ? rest.IndexOf(']') : rest.IndexOfAny(['.', '[', ':']);
            if (end < 0 || shape.FindByCodeName(rest) is not null) end = rest.Length;
            var part = rest[..end].Trim('[', '"', '\'');
            var member = shape.FindByCodeName(part);
            if (member is null && !shape.IsCollection) break;
            var isIndex = shape.Kind == ShapeKind.List && IntegerText.IsDigits(part);
            steps.Add(isIndex ? new KeyStep(null, null, TreeSearch.ParseIndex(part), null) : new KeyStep(member, member is null ? part : null, 0, null));
            shape = member?.Shape ?? shape.Element;
            rest = rest[end..].TrimStart(']', '.', ':');
        }

        return steps;
    }
}
