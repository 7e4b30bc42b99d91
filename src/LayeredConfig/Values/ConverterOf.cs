using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace LayeredConfig.Values;

/// <summary>The converter that <see cref="ConfigValue"/> uses for a type, found once.</summary>
internal static class ConverterOf<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>
{
    private const string OnlyNeedsAStruct = "The generic types made here ask nothing of their argument but to be a struct.";

    /// <summary>Null if the type has no text form.</summary>
    public static readonly Converter<T>? Instance = Find();

    [UnconditionalSuppressMessage("Trimming", "IL2071", Justification = OnlyNeedsAStruct)]
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = OnlyNeedsAStruct)]
    [UnconditionalSuppressMessage("Trimming", "IL2091", Justification = OnlyNeedsAStruct)]
    private static Converter<T>? Find()
    {
        var underlying = Nullable.GetUnderlyingType(typeof(T));
        var found = FindUntyped(underlying ?? typeof(T));
        if (found is null) return null;
        if (found is Converter<T> typed) return typed;
        if (underlying is null)
            return found is EnumConverter choices ? new TypedEnumConverter<T>(choices) : new BoxedConverter<T>(found);

        // T is a nullable struct. To avoid boxing takes a generic type made at run time, which Native AOT cannot do.
        if (!RuntimeFeature.IsDynamicCodeSupported) return new BoxedConverter<T>(found);
        if (found is Converter<object>) return new BoxedConverter<T>(found);

        object? inner = found;
        if (found is EnumConverter)
            inner = Activator.CreateInstance(typeof(TypedEnumConverter<>).MakeGenericType(underlying), found);
        return (Converter<T>?)Activator.CreateInstance(typeof(NullableConverter<>).MakeGenericType(underlying), inner);
    }

    private static Converter? FindUntyped([DynamicallyAccessedMembers(CustomConverters.Parsers)] Type type)
    {
        // An enum is the program's own type, so a converter that it declares wins over ours.
        if (type.IsEnum) return CustomConverters.Declared(type) ?? BuiltInConverters.For(type);
        return BuiltInConverters.For(type) ?? CustomConverters.Declared(type);
    }
}
