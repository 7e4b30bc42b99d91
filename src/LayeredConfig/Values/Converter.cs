using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>How a value is written in JSON, and described in JSON Schema.</summary>
internal enum ValueKind : byte
{
    Text,
    Integer,
    Number,
    Boolean,
}

/// <summary>Text to value and back, for callers that do not know the type.</summary>
internal abstract class Converter
{
    /// <summary>The word that stands for a value in help.</summary>
    public abstract string ValueName { get; }

    public virtual ValueKind Kind => ValueKind.Text;

    /// <summary>White space and comment characters are part of the value.</summary>
    public virtual bool IsText => false;

    /// <summary>The value is a path, relative to the file that gives it.</summary>
    public bool IsPath { get; init; }

    /// <summary>The value is a regular expression, in which brackets and most commas are its own.</summary>
    public bool IsPattern { get; init; }

    /// <summary>One of <see cref="DoubtfulValues"/>; null for a type that has none.</summary>
    public Func<string, string?>? Doubt { get; init; }

    /// <summary>The names that a value is chosen from; empty unless the type is an enum.</summary>
    public virtual IReadOnlyList<string> Choices => [];

    /// <summary>The base that a number is written in.</summary>
    public virtual int Radix => 10;

    /// <summary>The least and the greatest value, where the type is narrow enough for that to matter.</summary>
    public virtual (object Min, object Max)? Bounds => null;

    public abstract bool TryParseObject(ReadOnlySpan<char> text, out object? value);

    public abstract string FormatObject(object value);

    /// <summary>Why <paramref name="text"/> was refused. Only failures pay for it.</summary>
    public abstract ParseFailure Explain(ReadOnlySpan<char> text);

    /// <summary>The same value spelt for the stock binder, or null if that reads <paramref name="text"/> as we do.</summary>
    public virtual string? ToStockText(ReadOnlySpan<char> text) => null;

    /// <summary>This converter under <see cref="NumberFormatAttribute"/>, or null if the form does not fit the type.</summary>
    public virtual Converter? WithForm(NumberForm form) => null;

    /// <summary>This converter under <see cref="DefaultUnitAttribute"/>, or null if the unit does not fit the type.</summary>
    public virtual Converter? WithUnit(string unit) => null;
}

/// <summary>The same without boxing.</summary>
internal abstract class Converter<T> : Converter
{
    public abstract bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out T value);

    public abstract string Format(T value);

    public virtual bool TryFormat(T value, Span<char> destination, out int written) =>
        SpanWriter.TryCopy(Format(value), destination, out written);

    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        var parsed = TryParse(text, out var typed);
        value = parsed ? typed : null;
        return parsed;
    }

    public sealed override string FormatObject(object value) => Format((T)value);
}
