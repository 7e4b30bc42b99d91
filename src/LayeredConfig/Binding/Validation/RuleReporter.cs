using System.ComponentModel.DataAnnotations;
using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Words and places the report of a validation attribute that a member breaks. The key path ends at the member's owner.</summary>
internal sealed class RuleReporter(ConfigTree tree, KeyPathStack keyPath, Report report)
{
    public void ReportRequired(Member member, Node? node, string message)
    {
        keyPath.PushMember(member, node);
        var problem = Problem.RequiredButEmpty(keyPath.Key, tree.Scrub(message));
        report.Add(problem, node?.Start.KeySpan(secret: true) ?? default, keyPath.Key);
        keyPath.Pop();
    }

    public void ReportBroken(Member member, ValidationAttribute rule, object? value, Node? node, string message)
    {
        keyPath.PushMember(member, node);
        var isSecret = keyPath.HoldsSecret(value as string) || node?.Start.IsSecret == true;
        var label = node is null ? keyPath.Key : keyPath.Label(node.Start);
        var key = node is null ? keyPath.Key : keyPath.Spell(node.Start);
        var shown = Display.Value(TextOf(member.Shape, value), isSecret);
        report.Add(Describe(member.Shape, rule, label, shown, message), SpanOf(member, node, isSecret), key);
        keyPath.Pop();
    }

    private static SourceSpan SpanOf(Member member, Node? node, bool isSecret) => node switch
    {
        null => default,
        Entry entry => entry.ValueSpan(isSecret),
        _ => node.Start.KeySpan(isSecret || member.Shape.HasSecrets()),
    };

    private static string TextOf(Shape? shape, object? value)
    {
        if (shape?.Converter is { } converter && shape.Type.IsInstanceOfType(value)) return converter.FormatObject(value);
        return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
    }

    // The limit as the member would be written, so that a duration's range reads "1s to 1h".
    private static string LimitText(Shape? shape, object limit, bool isExcluded)
    {
        var text = TextOf(null, limit);
        if (shape?.Converter is { } converter && converter.TryParseObject(TextOf(shape, limit), out var parsed))
            text = converter.FormatObject(parsed!);
        return isExcluded ? text + " (excluded)" : text;
    }

    private Problem Describe(Shape? shape, ValidationAttribute rule, string label, string shown, string message)
    {
        var hasOwnMessage = rule.ErrorMessage is not null || rule.ErrorMessageResourceName is not null;
        switch (rule)
        {
            case RangeAttribute when hasOwnMessage && message.Length > 0:
                return Problem.BadValue(label, shown, new ParseFailure($"is out of range: {tree.Scrub(message)}", IsRange: true));
            case RangeAttribute range:
                var minimum = LimitText(shape, range.Minimum, range.MinimumIsExclusive);
                var maximum = LimitText(shape, range.Maximum, range.MaximumIsExclusive);
                return Problem.BadValue(label, shown, ParseFailure.Outside(minimum, maximum));
            case RequiredAttribute:
                return Problem.RequiredButEmpty(label, hasOwnMessage ? tree.Scrub(message) : null);
            case AllowedValuesAttribute allowed when rule.ErrorMessage == new AllowedValuesAttribute().ErrorMessage:
                var choices = allowed.Values.Select(choice => TextOf(shape, choice));
                return Problem.BrokenRule(label, $"{shown} {ParseFailure.NotOneOf(choices).Reason}");
            default:
                return Problem.BrokenRule(label, tree.Scrub(message));
        }
    }
}
