using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>Explains a key that names something in a type, but no setting.</summary>
internal static class NonSettingNames
{
    /// <summary>Why the name does not bind, and what to do; null if the type has nothing of that name.</summary>
    public static string? Explain(Shape owner, string name)
    {
        if (owner.Kind != ShapeKind.Object) return null;
        if (Array.Find(owner.NonSettings, member => Spelling.Matches(name, member.Relaxed)) is { } property) return property.WhyNoSetting;
        return AsJsonName(owner, name) ?? AsField(owner.Type, name);
    }

    private static string? AsJsonName(Shape owner, string name)
    {
        foreach (var member in owner.Members)
        {
            var jsonName = member.Property?.Attributes.OfType<JsonPropertyNameAttribute>().FirstOrDefault()?.Name;
            if (jsonName is null || !Spelling.Matches(name, Spelling.Relax(jsonName))) continue;
            return $"[JsonPropertyName] does not name keys; write '{member.Name}', or give {member.ClrName} a [ConfigurationKeyName]";
        }

        return null;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "If the field was trimmed, the key is only reported as unknown.")]
    private static string? AsField(Type type, string name)
    {
        var field = Array.Find(type.GetFields(), field => !field.IsStatic && Spelling.Matches(name, Spelling.Relax(field.Name)));
        return field is null ? null : $"{type.Name}.{field.Name} is a field; make it a property with a public setter";
    }
}
