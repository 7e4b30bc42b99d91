using System.ComponentModel.DataAnnotations;
using System.Reflection;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>
/// The raw facts about a type. Reflection gives them, or generated code does; <see cref="ShapeBuilder"/> applies the rules to either.
/// </summary>
internal abstract class TypeModel(Type type)
{
    public Type Type { get; } = type;

    /// <summary>The <c>T</c> of a <see cref="Nullable{T}"/>.</summary>
    public abstract TypeModel? Underlying { get; }

    public abstract Converter? DeclaredConverter();

    /// <summary>Null unless the type is a list, a set or a dictionary.</summary>
    public abstract CollectionModel? AsCollection();

    public abstract ObjectModel AsObject();

    /// <summary>The facts about another type, such as a subtype, from the same source; null if that has none.</summary>
    public abstract TypeModel? ModelOf(Type other);

    /// <summary>The attributes of a collection type. The standard collections have none that matter, and reading them is slow.</summary>
    public ValidationAttribute[] CollectionRules()
    {
        var isStandard = Type.IsArray || Type.Namespace?.StartsWith("System.", StringComparison.Ordinal) == true;
        return isStandard ? [] : (ValidationAttribute[])Attribute.GetCustomAttributes(Type, typeof(ValidationAttribute), inherit: true);
    }
}

/// <summary>A list when <paramref name="List"/> is given, else a dictionary.</summary>
internal sealed record CollectionModel(TypeModel Element, ListAccess? List, TypeModel? Key = null, DictionaryAccess? Dictionary = null);

/// <summary><paramref name="Create"/> takes one argument a place, each perhaps <see cref="Shape.Unset"/>, or null when none is given.</summary>
internal sealed record ObjectModel(List<PropertyModel> Properties, object[] Attributes, Func<object?[]?, object>? Create, int ArgumentCount);

/// <summary>A public, readable instance property, with the constructor parameter that fills it.</summary>
internal sealed class PropertyModel(string name, TypeModel type, Accessor accessor, object[] attributes)
{
    public string Name { get; } = name;

    public TypeModel Type { get; } = type;

    public Accessor Accessor { get; } = accessor;

    public object[] Attributes { get; } = attributes;

    /// <summary>The position of its constructor parameter, or -1.</summary>
    public int Argument { get; init; } = -1;

    /// <summary>It has the <c>required</c> keyword.</summary>
    public bool IsRequired { get; init; }

    /// <summary>Its constructor parameter has no default.</summary>
    public bool NeedsArgument { get; init; }

    /// <summary>Asked only when a null turns up, because reading the annotations is slow.</summary>
    public required Func<PropertyInfo?> Info { get; init; }

    /// <summary>It is written with a <c>?</c>. Code without annotations allows null, but does not ask for it.</summary>
    public bool IsDeclaredNullable => Nullability?.ReadState == NullabilityState.Nullable;

    private NullabilityInfo? Nullability => field ??= Info() is { } property ? new NullabilityInfoContext().Create(property) : null;

    /// <summary>Whether null is allowed in the property (depth 0), in its elements (1), in theirs (2).</summary>
    public bool AllowsNull(int depth)
    {
        var info = Nullability;
        if (depth == 0 && info?.WriteState == NullabilityState.Nullable) return true;
        for (var level = 0; level < depth; level++) info = info?.ElementType ?? info?.GenericTypeArguments.LastOrDefault();
        return info?.ReadState != NullabilityState.NotNull;
    }
}
