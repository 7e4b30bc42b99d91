using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>One type that an object may be.</summary>
/// <param name="Tag">The value that picks it; null for the base type, which is what an object with no tag is.</param>
/// <param name="Shape">Its own settings, the inherited ones too.</param>
internal sealed record Subtype(string? Tag, Shape Shape);

/// <summary>
/// The types that one key chooses among. The shape that has them lists the keys of all, since the tag may come from any layer.
/// Only a finished section or object has one of them.
/// </summary>
internal sealed class Subtypes
{
    /// <summary>The key that chooses.</summary>
    public Member TagMember { get; set; } = null!;

    public List<Subtype> All { get; } = [];

    public List<string> Tags => [.. All.Select(subtype => subtype.Tag).OfType<string>()];

    /// <summary>The type of an object with no tag; null if the base type cannot be made.</summary>
    public Subtype? Untagged => All.Find(subtype => subtype.Tag is null);

    /// <summary>A tag matches as a key does, unless another is spelt exactly so.</summary>
    public Subtype? WithTag(string tag) =>
        All.Find(subtype => subtype.Tag == tag) ?? All.Find(subtype => subtype.Tag is not null && Spelling.Matches(tag, Spelling.Relax(subtype.Tag)));

    /// <summary>The declared type that an object is, or else the nearest that it derives from.</summary>
    public Subtype? Of(object? instance)
    {
        for (var type = instance?.GetType(); type is not null; type = type.BaseType)
        {
            if (All.Find(subtype => subtype.Shape.Type == type) is { } found) return found;
        }

        return null;
    }
}
