using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal sealed class BooleanConverter : Converter<bool>
{
    public override string ValueName => "bool";

    public override ValueKind Kind => ValueKind.Boolean;

    public override bool TryParse(ReadOnlySpan<char> text, out bool value)
    {
        value = text.Length switch { 4 => Is(text, "true"), 3 => Is(text, "yes"), 2 => Is(text, "on"), _ => text is ['1'] };
        return value || text.Length switch { 5 => Is(text, "false"), 3 => Is(text, "off"), 2 => Is(text, "no"), _ => text is ['0'] };
    }

    public override string Format(bool value) => value ? "true" : "false";

    public override ParseFailure Explain(ReadOnlySpan<char> text) => ParseFailure.Not("true or false (or yes/no, on/off, 1/0)");

    public override string? ToStockText(ReadOnlySpan<char> text) => text.Length < 4 && TryParse(text, out var value) ? Format(value) : null;

    private static bool Is(ReadOnlySpan<char> text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);
}
