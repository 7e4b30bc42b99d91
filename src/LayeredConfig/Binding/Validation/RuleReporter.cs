using System.ComponentModel.DataAnnotations;
using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Words and places the report of a validation attribute that a member breaks. The key path ends at the member's owner.</summary>
internal sealed class RuleReporter(KeyPathStack keyPath, Report report)
{
    public void ReportRequired(Member member, Node? node, string message)
    {
        keyPath.PushMember(member, node);
        var problem = Problem.RequiredButEmpty(keyPath.Key, message);
        report.Add(problem, node?.Start.KeySpan ?? default, keyPath.Key);
        keyPath.Pop();
    }

    public void ReportBroken(Member member, ValidationAttribute rule, object? value, Node? node, string message)
    {
        keyPath.PushMember(member, node);
        var label = node is null ? keyPath.Key : keyPath.Label(node.Start);
        var key = node is null ? keyPath.Key : keyPath.Spell(node.Start);
        var span = (node as Entry)?.ValueSpan ?? node?.Start.KeySpan ?? default;
        report.Add(Describe(member.Shape, rule, label, TextOf(member.Shape, value), message), span, key);
        keyPath.Pop();
    }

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

    private static Problem Describe(Shape? shape, ValidationAttribute rule, string label, string value, string message)
    {
        var hasOwnMessage = rule.ErrorMessage is not null || rule.ErrorMessageResourceName is not null;
        switch (rule)
        {
            case RangeAttribute when hasOwnMessage && message.Length > 0:
                return Problem.OutOfRange(label, value, message);
            case RangeAttribute range:
                var minimum = LimitText(shape, range.Minimum, range.MinimumIsExclusive);
                var maximum = LimitText(shape, range.Maximum, range.MaximumIsExclusive);
                return Problem.BadValue(label, value, ParseFailure.Outside(minimum, maximum));
            case RequiredAttribute:
                return Problem.RequiredButEmpty(label, hasOwnMessage ? message : null);
            case AllowedValuesAttribute allowed when rule.ErrorMessage == new AllowedValuesAttribute().ErrorMessage:
                return Problem.NotAllowed(label, value, allowed.Values.Select(choice => TextOf(shape, choice)));
            default:
                return Problem.BrokenRule(label, message);
        }
    }
}
