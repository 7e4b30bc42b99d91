using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Binding;

/// <summary>Reports a required value that nothing gave, with the way to give it in each layer.</summary>
internal static class MissingValue
{
    /// <summary>The key path ends at the object that lacks the member.</summary>
    public static void Report(Member member, KeyPathStack keyPath, ConfigSchema schema, Report report)
    {
        if (report.IsIncomplete) return;
        var steps = keyPath.Steps;
        var section = string.Join('.', steps.Where(step => step.Member is not null || step.Name is not null)
            .Select(step => step.Member?.Name ?? KeySyntax.Quote(step.Name!)));

        // Inside a list, the element's own header says which one it is.
        var isInList = steps.Any(step => step.Member is null && step.Name is null);
        var start = isInList ? steps[^1].Node?.Start : null;
        keyPath.PushMember(member);
        var key = keyPath.Key;
        keyPath.Pop();

        var isListOfSections = member.Shape is { Kind: ShapeKind.List, Element: { Kind: ShapeKind.Object, Members.Length: > 0 } };
        var isSection = isListOfSections || member.Shape is { Kind: ShapeKind.Object or ShapeKind.Dictionary, Converter: null };
        var example = !isSection
            ? key
            : isListOfSections ? $"{key}.0.{member.Shape.Element.Members[0].Name}" : $"{key}.{member.Shape.Members.FirstOrDefault()?.Name ?? "name"}";
        string?[] ways =
        [
            isSection
                ? $"a [{(section.Length == 0 ? "" : section + ".")}{member.Name}] section"
                : section.Length == 0 ? $"{member.Name} in a file" : $"{member.Name} under [{section}]",
            isInList ? null : member.Variable,
            schema.VariableFor(example),
            member.Positional is null || isInList ? "--" + example : $"the <{member.Name}> argument",
        ];
        report.Add(Problem.Required(key, [.. ways.OfType<string>()]), start?.KeySpan(secret: true) ?? default, key);
    }
}
