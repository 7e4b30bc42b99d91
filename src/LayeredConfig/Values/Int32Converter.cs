using System.Globalization;

namespace LayeredConfig.Values;

/// <summary>
/// Reads <see cref="int"/> exactly as its base class does. Generic code over a value type is not precompiled, and nearly
/// every program has an <see cref="int"/> setting, so the members that every load calls are repeated here to spare the JIT at each start.
/// </summary>
internal sealed class Int32Converter : IntegerConverter<int>
{
    public override ValueKind Kind => ValueKind.Integer;

    public override string? ToStockText(ReadOnlySpan<char> text) => IntegerText.IsDigits(text) ? null : base.ToStockText(text);

    public override bool TryParse(ReadOnlySpan<char> text, out int value)
    {
        if (IntegerText.IsDigits(text)) return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value);
        return base.TryParse(text, out value);
    }

    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        var parsed = TryParse(text, out var number);
        value = parsed ? number : null;
        return parsed;
    }
}
