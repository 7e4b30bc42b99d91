using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Converters for the program's own types.</summary>
internal static class CustomConverters
{
    /// <summary>What trimming must keep of a type for its <c>TryParse</c> to be found.</summary>
    public const DynamicallyAccessedMemberTypes Parsers =
        DynamicallyAccessedMemberTypes.PublicMethods
        | DynamicallyAccessedMemberTypes.NonPublicMethods
        | DynamicallyAccessedMemberTypes.Interfaces;

    public static Converter<T> From<T>(IValueConverter<T> converter)
    {
        return Create<T>(typeof(T), TryParse, converter.Format);

        bool TryParse(string text, [MaybeNullWhen(false)] out T value) => converter.TryParse(text, out value);
    }

    public static Converter<T> FromParsable<T>()
        where T : IParsable<T>
    {
        return Create<T>(typeof(T), TryParse, value => ToInvariantText(value));

        static bool TryParse(string text, [MaybeNullWhen(false)] out T value) =>
            T.TryParse(text, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>
    /// The converter that a type declares for itself, by <see cref="TypeConverterAttribute"/> or else
    /// <see cref="IParsable{TSelf}"/>.
    /// </summary>
    public static Converter? Declared([DynamicallyAccessedMembers(Parsers)] Type type)
    {
        foreach (var attribute in type.GetCustomAttributes(inherit: true))
        {
            if (FromAttribute(type, attribute) is { } converter) return converter;
        }

        return IsParsable(type) ? FromParseMethod(type) : null;
    }

    /// <summary>Null unless the attribute names a <see cref="TypeConverter"/> that reads text.</summary>
    public static Converter? FromAttribute(Type type, object attribute) =>
        attribute is TypeConverterAttribute declared ? FromTypeConverter(type, declared) : null;

    /// <summary>The type implements <see cref="IParsable{TSelf}"/> for itself, and not only for a base class.</summary>
    public static bool IsParsable([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.Interfaces)] Type type)
    {
        foreach (var implemented in type.GetInterfaces())
        {
            if (!implemented.IsGenericType) continue;
            if (implemented.GetGenericTypeDefinition() != typeof(IParsable<>)) continue;
            if (implemented.GenericTypeArguments[0] == type) return true;
        }

        return false;
    }

    private static ParsedConverter<object>? FromParseMethod([DynamicallyAccessedMembers(Parsers)] Type type)
    {
        var methods = type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic);
        if (Array.Find(methods, IsParsableTryParse) is not { } method) return null;
        return Create<object>(type, TryParse, ToInvariantText);

        bool TryParse(string text, [MaybeNullWhen(false)] out object value)
        {
            object?[] arguments = [text, CultureInfo.InvariantCulture, null];
            var parsed = method.Invoke(null, arguments) is true;
            value = parsed ? arguments[2] : null;
            return value is not null;
        }
    }

    // TryParse(string, IFormatProvider, out T)
    private static bool IsParsableTryParse(MethodInfo method)
    {
        // An explicit implementation is private, and its name starts with the interface's.
        if (!method.Name.EndsWith("TryParse", StringComparison.Ordinal)) return false;

        var parameters = method.GetParameters();
        if (parameters.Length != 3) return false;
        return parameters[0].ParameterType == typeof(string)
            && parameters[1].ParameterType == typeof(IFormatProvider)
            && parameters[2].IsOut;
    }

    private static ParsedConverter<object>? FromTypeConverter(Type type, TypeConverterAttribute attribute)
    {
        if (Type.GetType(attribute.ConverterTypeName) is not { } converterType) return null;

        // As in TypeDescriptor, a converter that serves many types is told which one it is for.
        var created = converterType.GetConstructor([typeof(Type)])?.Invoke([type]) ?? Activator.CreateInstance(converterType);
        if (created is not TypeConverter converter) return null;
        if (!converter.CanConvertFrom(typeof(string))) return null;
        return Create<object>(type, TryParse, value => converter.ConvertToInvariantString(value) ?? "");

        bool TryParse(string text, [MaybeNullWhen(false)] out object value)
        {
            value = converter.ConvertFromInvariantString(text);
            return value is not null;
        }
    }

    private static string ToInvariantText(object value)
    {
        if (value is IFormattable formattable) return formattable.ToString(null, CultureInfo.InvariantCulture) ?? "";
        return value.ToString() ?? "";
    }

    private static ParsedConverter<T> Create<T>(Type type, TextParser<T> parse, Func<T, string> format)
    {
        // The name of a generic type ends in its arity, as in Range`1.
        var name = type.Name.Split('`')[0];
        return new ParsedConverter<T>(Spelling.Kebab(name), $"a valid {name}", parse, format)
        {
            KeepsSpace = type == typeof(string),
        };
    }
}
