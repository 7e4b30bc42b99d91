using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Values;

/// <summary>Reads and writes a value as the stock binder does, for the settings that other code binds.</summary>
/// <param name="type">The value's type.</param>
/// <param name="parse">Throws for a text that the stock binder refuses.</param>
/// <param name="format">Writes a text that it takes.</param>
internal sealed class StockConverter(Type type, Func<string, object?> parse, Func<object, string?> format) : Converter
{
    private readonly Converter? _ours = BuiltInConverters.For(type);

    public override string ValueName => Names.Length > 0 ? "choice" : type == typeof(TimeSpan) ? "hh:mm:ss" : _ours?.ValueName ?? Spelling.Kebab(type.Name);

    public override ValueKind Kind => _ours?.Kind ?? ValueKind.Text;

    public override IReadOnlyList<string> Choices => Names;

    public override (object Min, object Max)? Bounds => _ours?.Bounds;

    private string[] Names { get; init; } = type.IsEnum ? Enum.GetNames(type) : [];

    /// <summary>Null for a type that the stock binder does not read from one text.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "The stock binder asks the same, so it has kept what it needs.")]
    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "The stock binder asks the same, so it has kept what it needs.")]
    public static Converter? For(Type type)
    {
        if (type == typeof(string) || type == typeof(byte[])) return BuiltInConverters.For(type);
        var converter = TypeDescriptor.GetConverter(type);
        if (!converter.CanConvertFrom(typeof(string))) return null;
        var doubt = type switch
        {
            { IsEnum: true } => text => DoubtfulValues.OfStockChoice(type, text),
            _ when type == typeof(TimeSpan) => DoubtfulValues.OfStockDuration,
            _ => BuiltInConverters.For(type)?.Doubt,
        };
        return new StockConverter(type, converter.ConvertFromInvariantString, converter.ConvertToInvariantString) { Doubt = doubt };
    }

    /// <summary>For an enum that is known only by its members' names. Like any enum, it also takes a number, or several names.</summary>
    public static StockConverter OfChoices(params string[] names)
    {
        bool IsChoice(string word) => IntegerText.IsDigits(word) || names.Contains(word, StringComparer.OrdinalIgnoreCase);
        string? Parse(string text) => Array.TrueForAll(text.Split(',', StringSplitOptions.TrimEntries), IsChoice) ? text : throw new FormatException();
        return new StockConverter(typeof(Enum), Parse, value => value.ToString()) { Names = names };
    }

    public override bool TryParseObject(ReadOnlySpan<char> text, out object? value)
    {
        try
        {
            value = parse(text.ToString());
            return true;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            value = null;
            return false;
        }
    }

    public override string FormatObject(object value) => value is bool isOn ? (isOn ? "true" : "false") : format(value) ?? "";

    public override ParseFailure Explain(ReadOnlySpan<char> text)
    {
        if (Names.Length > 0) return ParseFailure.NotOneOf(Names);
        if (type == typeof(TimeSpan)) return ParseFailure.Not(DoubtfulValues.StockDurationForm);
        if (Kind == ValueKind.Integer && _ours!.Explain(text) is { IsRange: true } outside && !_ours.TryParseObject(text, out _)) return outside with { IsRange = false };
        return ParseFailure.Not(Kind switch
        {
            ValueKind.Boolean => "true or false",
            ValueKind.Integer => "a whole number, such as 42",
            ValueKind.Number => "a number, such as 1.5",
            _ => $"a valid {type.Name}",
        });
    }
}
