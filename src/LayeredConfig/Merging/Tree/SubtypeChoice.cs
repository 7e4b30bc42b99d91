using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Reads which subtype a section names.</summary>
internal static class SubtypeChoice
{
    /// <summary>The section's tag, as written; null if it gives none.</summary>
    public static Entry? TagOf(this Subtypes subtypes, Branch section) =>
        section.Child(subtypes.TagMember.Key) is Entry { IsNull: false } tag ? tag : null;

    /// <summary>Null if the tag is none of the declared ones.</summary>
    public static Subtype? NamedBy(this Subtypes subtypes, Entry tag) => subtypes.WithTag(tag.TextFor(subtypes.TagMember.Shape.Converter).ToString());
}
