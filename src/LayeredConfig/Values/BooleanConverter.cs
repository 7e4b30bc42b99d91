using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary><c>true</c>/<c>false</c>, <c>yes</c>/<c>no</c>, <c>on</c>/<c>off</c>, <c>enabled</c>/<c>disabled</c> and <c>1</c>/<c>0</c>, in any case.</summary>
internal sealed class BooleanConverter : Converter<bool>
{
    public override string ValueName => "bool";

    public override ValueKind Kind => ValueKind.Boolean;

    public override bool TryParse(ReadOnlySpan<char> text, out bool value)
    {
        value = MeansTrue(text);
        return value || MeansFalse(text);
    }

    public override string Format(bool value) => value ? "true" : "false";

    public override ParseFailure Explain(ReadOnlySpan<char> text) => ParseFailure.Not("true or false (or yes/no, on/off, 1/0)");

    public override string? ToStockText(ReadOnlySpan<char> text)
    {
        if (Is(text, "true") || Is(text, "false")) return null;
        return TryParse(text, out var value) ? Format(value) : null;
    }

    // This runs for every switch that is bound, so the length picks the one word worth comparing.
    private static bool MeansTrue(ReadOnlySpan<char> text) => text.Length switch
    {
        1 => text[0] == '1',
        2 => Is(text, "on"),
        3 => Is(text, "yes"),
        4 => Is(text, "true"),
        7 => Is(text, "enabled"),
        _ => false,
    };

    private static bool MeansFalse(ReadOnlySpan<char> text) => text.Length switch
    {
        1 => text[0] == '0',
        2 => Is(text, "no"),
        3 => Is(text, "off"),
        5 => Is(text, "false"),
        8 => Is(text, "disabled"),
        _ => false,
    };

    private static bool Is(ReadOnlySpan<char> text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);
}
