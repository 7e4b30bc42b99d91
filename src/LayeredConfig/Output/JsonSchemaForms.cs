using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json.Nodes;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>The forms in which JSON may give one value, each a small schema. The usual form comes first.</summary>
internal static class JsonSchemaForms
{
    private const string RegexSpecials = "^$\\.*+?()[]{}|/";
    private const string IntegerPattern = "^[-+]?(0[xXoObB][0-9a-fA-F_]+|[0-9][0-9_]*)$";

    private static readonly string[] BooleanWords = ["true", "false", "yes", "no", "on", "off", "1", "0"];

    private static string FloatPattern =>
        $"^[-+]?([0-9.][-+0-9a-fA-FxXpP.]*|{RelaxedPattern("inf")}({RelaxedPattern("inity")})?|{RelaxedPattern("nan")})$";

    public static JsonObject OfType(string type) => new() { ["type"] = type };

    public static JsonObject TextMatching(string pattern) => new() { ["type"] = "string", ["pattern"] = pattern };

    public static JsonObject ReferenceTo(string pointer) => new() { ["$ref"] = pointer };

    /// <summary>Editors offer the first form.</summary>
    public static JsonObject AnyOf(List<JsonObject> forms) =>
        forms.Count == 1 ? forms[0] : new JsonObject { ["anyOf"] = new JsonArray([.. forms]) };

    /// <summary>Alternatives for a pattern, which match any relaxed spelling of any of the names.</summary>
    public static string AnyNamePattern(IEnumerable<string> names) => string.Join('|', names.Select(RelaxedPattern));

    /// <summary>The forms that a shape's converter reads, narrowed by the rules on the member if there is one.</summary>
    public static List<JsonObject> OfValue(Shape shape, Member? member)
    {
        if (shape.Converter is not { } converter) return [];
        if (converter is ChoiceConverter choices) return OfChoices(choices);
        if (AllowedValues.TextsFor(member, shape) is { } allowed) return [OfAllowedValues(allowed)];
        return converter.Kind switch
        {
            ValueKind.Boolean => [OfType("boolean"), TextMatching($"^({AnyNamePattern(BooleanWords)})$"), OneOfValues([0, 1])],
            ValueKind.Integer => [BoundedNumber("integer", converter, member), TextMatching(IntegerPattern)],
            ValueKind.Number => [BoundedNumber("number", converter, member), TextMatching(FloatPattern)],
            _ when AcceptsBareNumber(converter) => [OfType("string"), OfType("number")],

            // Only zero needs no unit.
            _ when converter is DurationConverter => [OfType("string"), new JsonObject { ["const"] = 0 }],
            _ => [OfType("string")],
        };
    }

    private static bool AcceptsBareNumber(Converter converter) => converter.TryParseObject("5", out _) && !converter.IsText;

    private static List<JsonObject> OfChoices(ChoiceConverter converter)
    {
        var names = OneOfValues(converter.Choices.Select(choice => (JsonNode)choice));
        var oneChoice = $"({AnyNamePattern(converter.Choices)}|-?[0-9]+)";
        if (converter.IsFlags) return [names, TextMatching($"^{oneChoice}( *[,|+] *{oneChoice})*$"), OfType("integer")];

        var numbers = OneOfValues(converter.Numbers.Select(number => JsonNode.Parse(number)));
        return [names, TextMatching($"^{oneChoice}$"), numbers];
    }

    private static JsonObject OfAllowedValues(List<string> texts)
    {
        var asStrings = texts.Select(text => (JsonNode)text);
        var asNumbers = texts.Where(PlainNumber.Is).Select(text => JsonNode.Parse(text));
        return OneOfValues([.. asStrings, .. asNumbers]);
    }

    private static JsonObject OneOfValues(IEnumerable<JsonNode?> values) => new() { ["enum"] = new JsonArray([.. values]) };

    private static JsonObject BoundedNumber(string type, Converter converter, Member? member)
    {
        var number = OfType(type);
        if (member?.Rules.OfType<RangeAttribute>().FirstOrDefault() is { } range)
        {
            AddBound(number, range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum", range.Minimum);
            AddBound(number, range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum", range.Maximum);
        }
        else if (converter.Bounds is { } bounds)
        {
            AddBound(number, "minimum", bounds.Min);
            AddBound(number, "maximum", bounds.Max);
        }

        return number;
    }

    // JSON has no number for a bound such as infinity.
    private static void AddBound(JsonObject number, string keyword, object bound)
    {
        if (Convert.ToString(bound, CultureInfo.InvariantCulture) is not { } text) return;
        if (PlainNumber.Is(text)) number[keyword] = JsonNode.Parse(text);
    }

    private static string RelaxedPattern(string name) => string.Join("[-_ ]*", Spelling.Relax(name).Select(CharacterPattern));

    // JSON Schema's patterns have no flag for ignoring case.
    private static string CharacterPattern(char c)
    {
        if (char.IsLetter(c)) return $"[{c}{char.ToUpperInvariant(c)}]";
        return RegexSpecials.Contains(c) ? $"\\{c}" : $"{c}";
    }
}
