using System.Text.Json.Nodes;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>The forms in which JSON may give one value, each a small schema. The usual form comes first.</summary>
internal static class JsonSchemaForms
{
    private const string RegexSpecials = "^$\\.*+?()[]{}|/";
    private const string IntegerPattern = "^[-+]?(0[xXoObB][0-9a-fA-F_]+|[0-9][0-9_]*)$";

    // A number with more digits is not surely written out in full.
    private const int MostDigits = 15;

    private static readonly string[] TrueWords = ["true", "yes", "on", "enabled", "1"];
    private static readonly string[] FalseWords = ["false", "no", "off", "disabled", "0"];

    private static string FloatPattern =>
        $"^[-+]?([0-9.][-+0-9a-fA-FxXpP._]*|{RelaxedPattern("inf")}({RelaxedPattern("inity")})?|{RelaxedPattern("nan")})$";

    public static JsonObject OfType(string type) => new() { ["type"] = type };

    public static JsonObject TextMatching(string pattern) => new() { ["type"] = "string", ["pattern"] = pattern };

    public static JsonObject ReferenceTo(string pointer) => new() { ["$ref"] = pointer };

    /// <summary>Editors offer the first form.</summary>
    public static JsonObject AnyOf(List<JsonObject> forms) =>
        forms.Count == 1 ? forms[0] : new JsonObject { ["anyOf"] = new JsonArray([.. forms]) };

    /// <summary>Alternatives for a pattern, which match any relaxed spelling of any of the names.</summary>
    public static string AnyNamePattern(IEnumerable<string> names) => string.Join('|', names.Select(RelaxedPattern));

    public static string AnyCasePattern(string name) => string.Concat(name.ToLowerInvariant().Select(CharacterPattern));

    public static string ExactPattern(string name) => string.Concat(name.Select(c => RegexSpecials.Contains(c) ? $"\\{c}" : $"{c}"));

    /// <summary>The forms that a shape's converter reads, narrowed by the rules on the member if there is one.</summary>
    public static List<JsonObject> OfValue(Shape shape, Member? member)
    {
        if (shape.Converter is not { } converter) return [];
        var allowed = AllowedValues.TextsFor(member, shape);
        if (shape.FollowsStock) return OfStockValue(converter, member);
        if (converter is EnumConverter choices) return OfChoices(choices, allowed);
        if (converter.Kind == ValueKind.Boolean) return OfBooleans(allowed);
        if (allowed is not null) return [OfAllowedValues(allowed)];
        if (shape.Type == typeof(char)) return [new JsonObject { ["type"] = "string", ["minLength"] = 1, ["maxLength"] = 1 }, OfDigitCount(1, 1)];
        return converter switch
        {
            { Kind: ValueKind.Integer } => [OfType("integer").WithRange(converter, member), TextMatching(IntegerPattern)],
            { Kind: ValueKind.Number } => [OfType("number").WithRange(converter, member), TextMatching(FloatPattern)],
            { Radix: not 10 } when JsonSchemaRules.DigitRangeOf(member, converter.Radix) is { } range => OfDigits(range),
            ByteSizeConverter => [OfType("string"), new JsonObject { ["type"] = "integer", ["minimum"] = 0 }.WithRange(converter, member)],
            TextConverter => OfText(member),
            _ => OfParsedText(converter),
        };
    }

    /// <summary>The key that picks a subtype, where it must pick this one.</summary>
    public static JsonObject OfTag(string tag) => AnyOf([OfAllowedValues([tag]), TextMatching($"^({RelaxedPattern(tag)})$")]);

    // A file may leave a text empty for another layer to give, so no length is asked of it.
    private static List<JsonObject> OfStockValue(Converter converter, Member? member)
    {
        var oneChoice = $"({string.Join('|', converter.Choices.Select(AnyCasePattern))}|-?[0-9]+)";
        return converter switch
        {
            { Choices.Count: > 0 } => [OneOfValues(converter.Choices.Select(choice => (JsonNode)choice)), TextMatching($"^ *({oneChoice}( *, *{oneChoice})*)? *$"), OfType("integer")],
            { Kind: ValueKind.Boolean } => [OfType("boolean"), TextMatching($"^ *({AnyCasePattern("true")}|{AnyCasePattern("false")}) *$")],
            { Kind: ValueKind.Integer } => [OfType("integer").WithRange(converter, member), TextMatching("^ *([-+]?[0-9]+|(0[xX]|#|&[hH])[0-9a-fA-F]+) *$")],
            { Kind: ValueKind.Number } => [OfType("number").WithRange(converter, member), TextMatching(FloatPattern)],
            _ => OfParsedText(converter),
        };
    }

    // A JSON number or boolean is read as its text.
    private static List<JsonObject> OfText(Member? member)
    {
        List<JsonObject> forms = [OfType("string").WithLength(member, "Length")];
        var (least, most) = JsonSchemaRules.LengthOf(member);
        if (least <= 1 && most == int.MaxValue) return [.. forms, OfType("number"), OfType("boolean")];

        if (most > 0 && least <= MostDigits) forms.Add(OfDigitCount(least, Math.Min(most, MostDigits)));
        if (least <= "true".Length && most >= "true".Length) forms.Add(new JsonObject { ["const"] = true });
        if (least <= "false".Length && most >= "false".Length) forms.Add(new JsonObject { ["const"] = false });
        return forms;
    }

    private static JsonObject OfDigitCount(int least, int most) => new()
    {
        ["type"] = "integer",
        ["minimum"] = least <= 1 ? 0 : (long)Math.Pow(10, least - 1),
        ["maximum"] = (long)Math.Pow(10, most) - 1,
    };

    // The converter itself says which of JSON's other values it reads. A duration, for one, takes zero with no unit.
    private static List<JsonObject> OfParsedText(Converter converter)
    {
        List<JsonObject> forms = [OfType("string")];
        if (converter.TryParseObject("5", out _) || converter.TryParseObject("1.5", out _)) forms.Add(OfType("number"));
        else if (converter.TryParseObject("0", out _)) forms.Add(new JsonObject { ["const"] = 0 });
        if (converter.TryParseObject("true", out _)) forms.Add(OfType("boolean"));
        return forms;
    }

    private static List<JsonObject> OfDigits(DigitRange range)
    {
        var (least, greatest) = range.AsJsonNumbers;
        return [TextMatching(range.Pattern), new JsonObject { ["type"] = "integer", ["minimum"] = least, ["maximum"] = greatest }];
    }

    private static List<JsonObject> OfBooleans(List<string>? allowed)
    {
        if (allowed is not { Count: 1 })
            return [OfType("boolean"), TextMatching($"^({AnyNamePattern([.. TrueWords, .. FalseWords])})$"), OneOfValues([0, 1])];
        var isTrue = allowed[0] == "true";
        return [OneOfValues([isTrue, isTrue ? 1 : 0]), TextMatching($"^({AnyNamePattern(isTrue ? TrueWords : FalseWords)})$")];
    }

    private static List<JsonObject> OfChoices(EnumConverter converter, List<string>? allowed)
    {
        var choices = allowed ?? converter.Choices;
        var names = OneOfValues(choices.Select(choice => (JsonNode)choice));
        if (converter.IsFlags && allowed is null)
        {
            var oneChoice = $"({AnyNamePattern(choices)}|-?[0-9]+)";
            return [names, TextMatching($"^{oneChoice}( *[,|+] *{oneChoice})*$"), OfType("integer")];
        }

        bool IsAllowed(string number) => converter.TryParseObject(number, out var value) && choices.Contains(converter.FormatObject(value!));
        var numbers = converter.Numbers.Where(IsAllowed).ToList();
        var spellings = numbers.Prepend(AnyNamePattern(choices));
        return [names, TextMatching($"^({string.Join('|', spellings)})$"), OneOfValues(numbers.Select(number => JsonNode.Parse(number)))];
    }

    private static JsonObject OfAllowedValues(List<string> texts)
    {
        var asStrings = texts.Select(text => (JsonNode)text);
        var asWords = texts.Where(PlainValue.IsNumberOrBoolean).Select(text => JsonNode.Parse(text));
        return OneOfValues([.. asStrings, .. asWords]);
    }

    private static JsonObject OneOfValues(IEnumerable<JsonNode?> values) => new() { ["enum"] = new JsonArray([.. values]) };

    private static string RelaxedPattern(string name) => string.Join("[-_ ]*", Spelling.Relax(name).Select(CharacterPattern));

    // JSON Schema's patterns have no flag for ignoring case.
    private static string CharacterPattern(char c)
    {
        if (char.IsLetter(c)) return $"[{c}{char.ToUpperInvariant(c)}]";
        return ExactPattern($"{c}");
    }
}
