using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Gives a type to a converter that deals only in objects, at the price of a box for each value.</summary>
internal sealed class BoxedConverter<T>(Converter inner) : Converter<T>
{
    public override string ValueName => inner.ValueName;

    private static bool IsNullable => Nullable.GetUnderlyingType(typeof(T)) is not null;

    public override bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value)
    {
        value = default!;
        if (text.IsEmpty && IsNullable) return true;
        if (!inner.TryParseObject(text, out var boxed)) return false;
        if (boxed is not T typed) return false;

        value = typed;
        return true;
    }

    public override string Format(T value) => value is null ? "" : inner.FormatObject(value);

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);
}
