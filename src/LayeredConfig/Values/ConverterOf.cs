using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>The converter that <see cref="ConfigValue"/> uses for a type, found once.</summary>
internal static class ConverterOf<[DynamicallyAccessedMembers(CustomConverters.Parsers)] T>
{
    public static readonly Converter<T>? Instance = Find();

    [UnconditionalSuppressMessage("Trimming", "IL2071",
        Justification = "The generic types made here ask nothing of their argument but to be a struct.")]
    [UnconditionalSuppressMessage("Trimming", "IL2055",
        Justification = "The generic types made here ask nothing of their argument but to be a struct.")]
    [UnconditionalSuppressMessage("Trimming", "IL2091",
        Justification = "The generic types made here ask nothing of their argument but to be a struct.")]
    private static Converter<T>? Find()
    {
        var underlying = Nullable.GetUnderlyingType(typeof(T));
        var type = underlying ?? typeof(T);
        var found = (type.IsEnum ? CustomConverters.Declared(type) : null) ?? BuiltInConverters.For(type) ?? CustomConverters.Declared(type);
        if (found is null or Converter<T>) return (Converter<T>?)found;
        if (underlying is null) return found is ChoiceConverter plain ? new ChoiceConverter<T>(plain) : new BoxedConverter<T>(found);
        if (RuntimeFeature.IsDynamicCodeSupported && found is not Converter<object>)
        {
            var inner = found is ChoiceConverter ? Activator.CreateInstance(typeof(ChoiceConverter<>).MakeGenericType(underlying), found) : found;
            return (Converter<T>?)Activator.CreateInstance(typeof(OptionalConverter<>).MakeGenericType(underlying), inner);
        }

        return new BoxedConverter<T>(found);
    }
}

internal sealed class BoxedConverter<T>(Converter inner) : Converter<T>
{
    public override string ValueName => inner.ValueName;

    public override bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value)
    {
        value = default!;
        if (text.IsEmpty && Nullable.GetUnderlyingType(typeof(T)) is not null) return true;
        if (!inner.TryParseObject(text, out var boxed) || boxed is not T typed) return false;
        value = typed;
        return true;
    }

    public override string Format(T value) => value is null ? "" : inner.FormatObject(value);

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);
}

internal sealed class OptionalConverter<T>(Converter<T> inner) : Converter<T?>
    where T : struct
{
    public override string ValueName => inner.ValueName;

    public override bool TryParse(ReadOnlySpan<char> text, out T? value)
    {
        value = !text.IsEmpty && inner.TryParse(text, out var parsed) ? parsed : null;
        return text.IsEmpty || value.HasValue;
    }

    public override string Format(T? value) => value.HasValue ? inner.Format(value.Value) : "";

    public override bool TryFormat(T? value, Span<char> destination, out int written)
    {
        written = 0;
        return !value.HasValue || inner.TryFormat(value.Value, destination, out written);
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);
}
