using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using LayeredConfig.Schema;

namespace LayeredConfig.Settings;

/// <summary>All that an object holds, as text that is only ever compared. It tells apart two objects whose own text is the same.</summary>
internal static class ObjectState
{
    // Objects may point back at one another.
    private const int Deepest = 4;

    public static bool AreEqual(object value, object? other) => value.Equals(other) || Of(value) == Of(other);

    public static string Of(object? value, int depth = 0) => value switch
    {
        null => "null",
        string text => $"{text.Length}:{text}",
        DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        _ when depth == Deepest => "",
        ICollection elements => $"[{string.Join(',', elements.Cast<object?>().Select(element => Of(element, depth + 1)))}]",
        _ when value is Enum || IsFrameworks(value.GetType()) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        _ => $"{{{string.Join(',', FieldsOf(value.GetType()).Select(field => Of(field.GetValue(value), depth + 1)))}}}",
    };

    // Such a type says itself in its text, and its fields are mostly caches. A pair or a tuple holds the program's objects.
    private static bool IsFrameworks(Type type) => !type.IsGenericType && Machinery.IsOfFramework(type);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A field that was trimmed is not noticed, which the manual says.")]
    private static FieldInfo[] FieldsOf(Type? type) => type is null
        ? []
        : [.. type.GetFields(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.DeclaredOnly), .. FieldsOf(type.BaseType)];
}
