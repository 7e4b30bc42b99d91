using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Converters for the program's own types.</summary>
internal static class CustomConverters
{
    public const DynamicallyAccessedMemberTypes Parsers = DynamicallyAccessedMemberTypes.PublicMethods | DynamicallyAccessedMemberTypes.NonPublicMethods | DynamicallyAccessedMemberTypes.Interfaces;

    public static Converter<T> From<T>(IValueConverter<T> converter) =>
        Create<T>(typeof(T), (text, [MaybeNullWhen(false)] out value) => converter.TryParse(text, out value), converter.Format);

    public static Converter<T> FromParsable<T>()
        where T : IParsable<T> =>
        Create<T>(typeof(T), (text, [MaybeNullWhen(false)] out value) => T.TryParse(text, CultureInfo.InvariantCulture, out value),
            value => ToText(value));

    /// <summary>The converter that a type declares for itself, by <see cref="TypeConverterAttribute"/> or <see cref="IParsable{TSelf}"/>.</summary>
    public static Converter? Declared([DynamicallyAccessedMembers(Parsers)] Type type)
    {
        foreach (var attribute in type.GetCustomAttributes(inherit: true))
        {
            if (FromAttribute(type, attribute) is { } converter) return converter;
        }

        return IsParsable(type) ? FromParseMethod(type) : null;
    }

    public static Converter? FromAttribute(Type type, object attribute) =>
        attribute is TypeConverterAttribute declared ? FromTypeConverter(type, declared) : null;

    public static bool IsParsable([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.Interfaces)] Type type)
    {
        foreach (var face in type.GetInterfaces())
        {
            if (face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IParsable<>) && face.GenericTypeArguments[0] == type) return true;
        }

        return false;
    }

    private static ParsedConverter<object>? FromParseMethod([DynamicallyAccessedMembers(Parsers)] Type type)
    {
        // An explicit implementation is private, and its name starts with the interface's.
        var method = Array.Find(
            type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic),
            m => m.Name.EndsWith("TryParse", StringComparison.Ordinal) && m.GetParameters() is [var text, var provider, { IsOut: true }]
                && text.ParameterType == typeof(string) && provider.ParameterType == typeof(IFormatProvider));
        return method is null ? null : Create<object>(
            type,
            (text, [MaybeNullWhen(false)] out value) =>
            {
                object?[] arguments = [text, CultureInfo.InvariantCulture, null];
                value = method.Invoke(null, arguments) is true ? arguments[2] : null;
                return value is not null;
            },
            ToText);
    }

    private static ParsedConverter<object>? FromTypeConverter(Type type, TypeConverterAttribute attribute)
    {
        if (Type.GetType(attribute.ConverterTypeName) is not { } converterType) return null;
        var created = converterType.GetConstructor([typeof(Type)])?.Invoke([type]) ?? Activator.CreateInstance(converterType);
        return created is TypeConverter converter && converter.CanConvertFrom(typeof(string))
            ? Create<object>(
                type,
                (text, [MaybeNullWhen(false)] out value) => (value = converter.ConvertFromInvariantString(text)) is not null,
                value => converter.ConvertToInvariantString(value) ?? "")
            : null;
    }

    private static string ToText(object value) =>
        (value is IFormattable formattable ? formattable.ToString(null, CultureInfo.InvariantCulture) : value.ToString()) ?? "";

    private static ParsedConverter<T> Create<T>(Type type, TextParser<T> parse, Func<T, string> format)
    {
        var name = type.Name.Split('`')[0];
        return new ParsedConverter<T>(Spelling.Kebab(name), $"a valid {name}", parse, format) { KeepsSpace = type == typeof(string) };
    }
}
