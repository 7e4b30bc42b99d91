using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>A nullable struct without boxing. Empty text is null.</summary>
internal sealed class NullableConverter<T>(Converter<T> inner) : Converter<T?>
    where T : struct
{
    public override string ValueName => inner.ValueName;

    public override bool TryParse(ReadOnlySpan<char> text, out T? value)
    {
        value = null;
        if (text.IsEmpty) return true;
        if (!inner.TryParse(text, out var parsed)) return false;

        value = parsed;
        return true;
    }

    public override string Format(T? value) => value.HasValue ? inner.Format(value.Value) : "";

    public override bool TryFormat(T? value, Span<char> destination, out int written)
    {
        if (value.HasValue) return inner.TryFormat(value.Value, destination, out written);
        written = 0;
        return true;
    }

    public override ParseFailure Explain(ReadOnlySpan<char> text) => inner.Explain(text);
}
