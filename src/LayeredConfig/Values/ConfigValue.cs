using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig;

/// <summary>The conversions that binding uses, for any text. All are culture-invariant and read the whole text or fail.</summary>
public static class ConfigValue
{
    /// <summary>Reads a value. Never throws, and allocates nothing for numbers, booleans, enums and durations.</summary>
    /// <returns>False if the text is not a <typeparamref name="T"/>, or that type has no text form.</returns>
    public static bool TryParse<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>(
        ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value)
    {
        if (ConverterOf<T>.Instance is { } converter && converter.TryParse(text, out value)) return true;
        value = default;
        return false;
    }

    /// <summary>Reads a value, or says why it cannot.</summary>
    /// <exception cref="FormatException">
    /// The text is not a <typeparamref name="T"/>. The message says what would be right.
    /// </exception>
    /// <exception cref="NotSupportedException"><typeparamref name="T"/> has no text form.</exception>
    public static T Parse<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var converter = Require<T>();
        if (converter.TryParse(text, out var value)) return value;

        var message = $"{Display.Value(text)} {converter.Explain(text).Reason}";
        throw new FormatException(Display.Escape(message));
    }

    /// <summary>Reads a value, or gives <paramref name="fallback"/> for null or unreadable text.</summary>
    /// <exception cref="NotSupportedException"><typeparamref name="T"/> has no text form.</exception>
    public static T Parse<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>(string? text, T fallback)
    {
        var converter = Require<T>();
        if (text is null) return fallback;
        return converter.TryParse(text, out var value) ? value : fallback;
    }

    /// <summary>
    /// Writes a value as <see cref="Format"/> does. Never throws for a built-in type, and allocates nothing for numbers,
    /// booleans, enums and durations.
    /// </summary>
    /// <returns>False if <paramref name="destination"/> is too short, or the type has no text form.</returns>
    public static bool TryFormat<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>(
        T value, Span<char> destination, out int written)
    {
        written = 0;
        if (ConverterOf<T>.Instance is not { } converter) return false;

        // Null is written as no text. Structs are ruled out first, because unoptimised code boxes one to compare it with null.
        if (!typeof(T).IsValueType && value is null) return true;
        return converter.TryFormat(value, destination, out written);
    }

    /// <summary>
    /// Writes a value as a person would (<c>1h30m</c>, <c>64MiB</c>), in text that reads back equal. Null is empty.
    /// </summary>
    /// <exception cref="NotSupportedException"><typeparamref name="T"/> has no text form.</exception>
    public static string Format<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>(T value) =>
        value is null ? "" : Require<T>().Format(value);

    /// <summary>
    /// Guesses a type: <see cref="long"/>, else <see cref="double"/>, else <see cref="bool"/>, else the text itself.
    /// Digits that a number would change, such as <c>007</c> or a 30-digit identifier, stay text.
    /// </summary>
    public static object Infer(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (HasPaddingZero(text)) return text;
        if (TryParse(text, out long integer)) return integer;

        var isIntegerBeyondLong = IntegerText.TryRead(text, default, out _);
        if (isIntegerBeyondLong) return text;
        if (TryParse(text, out double number)) return number;
        if (TryParse(text, out bool truth)) return truth;
        return text;
    }

    // As in 007, but not in 0.5 or 0x1F.
    private static bool HasPaddingZero(string text)
    {
        var unsigned = text.AsSpan().TrimStart("+-");
        if (unsigned.Length < 2 || unsigned[0] != '0') return false;
        return char.IsAsciiDigit(unsigned[1]) || unsigned[1] == '_';
    }

    private static Converter<T> Require<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>() =>
        ConverterOf<T>.Instance ?? throw new NotSupportedException(
            $"{typeof(T)} has no text form. Implement IParsable<T> or give it a [TypeConverter].");
}
