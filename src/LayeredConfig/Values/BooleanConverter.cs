using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal sealed class BooleanConverter : Converter<bool>
{
    public override string ValueName => "bool";

    public override ValueKind Kind => ValueKind.Boolean;

    public override bool TryParse(ReadOnlySpan<char> text, out bool value)
    {
        value = Is(text, "true") || Is(text, "yes") || Is(text, "on") || text is "1";
        return value || Is(text, "false") || Is(text, "no") || Is(text, "off") || text is "0";
    }

    public override string Format(bool value) => value ? "true" : "false";

    public override Refusal Explain(ReadOnlySpan<char> text) => Refusal.Not("true or false (or yes/no, on/off, 1/0)");

    public override string? ToStockText(ReadOnlySpan<char> text) => text.Length < 4 && TryParse(text, out var value) ? Format(value) : null;

    private static bool Is(ReadOnlySpan<char> text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);
}
