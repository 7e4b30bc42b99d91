using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>A <see cref="string"/>, which is its own text.</summary>
internal sealed class TextConverter : Converter<string>
{
    public static readonly TextConverter Instance = new();

    public override string ValueName => "text";

    public override bool IsText => true;

    public override bool TryParse(ReadOnlySpan<char> text, out string value)
    {
        value = text.ToString();
        return true;
    }

    public override string Format(string value) => value;

    public override ParseFailure Explain(ReadOnlySpan<char> text) => ParseFailure.Not("text");
}
