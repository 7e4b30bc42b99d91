using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>Narrows a JSON Schema by the validation attributes on a member.</summary>
internal static class JsonSchemaRules
{
    public static JsonObject WithRange(this JsonObject number, Converter converter, Member? member)
    {
        if (RangeOf(member) is { } range)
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

    /// <summary>Null unless the member has a range of whole numbers that are not negative.</summary>
    public static DigitRange? DigitRangeOf(Member? member, int radix)
    {
        if (RangeOf(member) is not { } range) return null;
        if (!long.TryParse(TextOf(range.Minimum), out var minimum) || !long.TryParse(TextOf(range.Maximum), out var maximum)) return null;
        if (range.MinimumIsExclusive) minimum++;
        if (range.MaximumIsExclusive) maximum--;
        return minimum >= 0 && maximum >= minimum ? new DigitRange(minimum, maximum, radix) : null;
    }

    /// <summary>The lengths that all the member's rules allow, for a text or a list.</summary>
    public static (int Least, int Most) LengthOf(Member? member)
    {
        var lengths = (member?.Rules ?? []).Select(rule => LengthOf(rule, member!)).Append((Least: 0, Most: int.MaxValue)).ToList();
        return (lengths.Max(length => length.Least), lengths.Min(length => length.Most));
    }

    /// <param name="form">The schema of a text or an array.</param>
    /// <param name="member">Has the rules.</param>
    /// <param name="unit">The end of the keywords: <c>Length</c> or <c>Items</c>.</param>
    public static JsonObject WithLength(this JsonObject form, Member? member, string unit)
    {
        var (least, most) = LengthOf(member);
        if (least > 0) form["min" + unit] = least;
        if (most < int.MaxValue) form["max" + unit] = most;
        return form;
    }

    /// <summary><c>[Required]</c> refuses null, and so does an <c>[AllowedValues]</c> that does not list it.</summary>
    public static bool RefusesNull(Member member) => member.Rules.Any(rule => rule switch
    {
        AllowedValuesAttribute allowed => !allowed.Values.Contains(null),
        _ => rule.GetType() == typeof(RequiredAttribute),
    });

    private static (int Least, int Most) LengthOf(ValidationAttribute rule, Member member) => rule switch
    {
        StringLengthAttribute length => (length.MinimumLength, length.MaximumLength),
        LengthAttribute length => (length.MinimumLength, length.MaximumLength),
        MinLengthAttribute length => (length.Length, int.MaxValue),
        MaxLengthAttribute { Length: >= 0 } length => (0, length.Length),
        RequiredAttribute { AllowEmptyStrings: false } when member.Shape.Type == typeof(string) && RefusesNull(member) => (1, int.MaxValue),
        _ => (0, int.MaxValue),
    };

    private static RangeAttribute? RangeOf(Member? member) => member?.Rules.OfType<RangeAttribute>().FirstOrDefault();

    private static string TextOf(object bound) => FormattableString.Invariant($"{(bound is ByteSize size ? size.Bytes : bound)}");

    // JSON has no number for a bound such as infinity.
    private static void AddBound(JsonObject number, string keyword, object bound)
    {
        var text = TextOf(bound);
        if (PlainValue.IsNumber(text)) number[keyword] = JsonNode.Parse(text);
    }
}
