using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

internal delegate bool TextParser<T>(string text, [MaybeNullWhen(false)] out T value);

/// <summary>
/// A converter made from another's parser. That parser may throw for bad text, which this turns into a refusal.
/// </summary>
/// <param name="valueName">The word that stands for a value in help.</param>
/// <param name="expected">What would be right, to follow "is not" in a message.</param>
/// <param name="parse">Reads a value.</param>
/// <param name="format">Writes text that reads back as the same value.</param>
internal sealed class ParsedConverter<T>(string valueName, string expected, TextParser<T> parse, Func<T, string> format)
    : Converter<T>
{
    public override string ValueName => valueName;

    public override bool IsText => KeepsSpace;

    /// <summary>Sets <see cref="IsText"/>.</summary>
    public bool KeepsSpace { get; init; }

    public override bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value)
    {
        try
        {
            return parse(text.ToString(), out value) && value is not null;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            value = default;
            return false;
        }
    }

    public override string Format(T value) => format(value);

    public override ParseFailure Explain(ReadOnlySpan<char> text) => ParseFailure.Not(expected);
}
