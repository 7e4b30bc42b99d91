using System.Globalization;
using System.Text.Json.Serialization;

namespace LayeredConfig.Schema;

/// <summary>One <c>[JsonDerivedType]</c>: a type, and the value that picks it.</summary>
internal sealed record DeclaredSubtype(string Tag, Type Type);

/// <summary>What <c>[JsonPolymorphic]</c> and <c>[JsonDerivedType]</c> say about a type.</summary>
/// <param name="TagKey">The key that picks the subtype.</param>
/// <param name="Subtypes">In the order declared.</param>
internal sealed record SubtypeDeclaration(string TagKey, List<DeclaredSubtype> Subtypes)
{
    /// <summary>Null if the type declares no subtypes. That is learnt by name, so that most programs never load the attributes' assembly.</summary>
    public static SubtypeDeclaration? In(object[] attributes) =>
        Array.Exists(attributes, attribute => attribute.GetType().Name == "JsonDerivedTypeAttribute") ? Read(attributes) : null;

    private static SubtypeDeclaration Read(object[] attributes)
    {
        var tagKey = attributes.OfType<JsonPolymorphicAttribute>().FirstOrDefault()?.TypeDiscriminatorPropertyName ?? "$type";
        var subtypes = attributes.OfType<JsonDerivedTypeAttribute>().Select(derived => new DeclaredSubtype(TagOf(derived), derived.DerivedType));
        return new SubtypeDeclaration(tagKey, [.. subtypes]);
    }

    private static string TagOf(JsonDerivedTypeAttribute derived) =>
        derived.TypeDiscriminator is { } tag ? Convert.ToString(tag, CultureInfo.InvariantCulture)! : derived.DerivedType.Name;
}
