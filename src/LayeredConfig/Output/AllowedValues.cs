using System.ComponentModel.DataAnnotations;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>Reads a member's <see cref="AllowedValuesAttribute"/>, for help and for the JSON Schema.</summary>
internal static class AllowedValues
{
    /// <summary>The values as a person would write them; null if the member has no such rule.</summary>
    public static List<string>? TextsFor(Member? member, Shape shape)
    {
        if (member?.Rules.OfType<AllowedValuesAttribute>().FirstOrDefault() is not { } allowed) return null;
        if (shape.Converter is not { } converter) return null;
        return [.. allowed.Values.Where(shape.Type.IsInstanceOfType).Select(value => converter.FormatObject(value!))];
    }
}
