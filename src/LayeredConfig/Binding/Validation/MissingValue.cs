using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Binding;

/// <summary>Reports a required value that nothing gave, with the way to give it in each layer.</summary>
internal static class MissingValue
{
    /// <summary>The key path ends at the object that lacks the member.</summary>
    public static void Report(Member member, KeyPathStack keyPath, ConfigTree tree, Report report)
    {
        var schema = tree.Schema;

        // The value may well be in the part that could not be read.
        if (report.IsIncomplete) return;
        var isCommandLineOnly = member.IsCommandLineOnly || keyPath.IsCommandLineOnly();
        if (isCommandLineOnly && tree.IsOnlyInspected) return;
        keyPath.PushMember(member);
        var key = keyPath.Key;
        keyPath.Pop();

        var isInList = keyPath.Steps.Any(step => step.IsIndex);
        var inDocument = tree.Spelling.HasOnlyDocuments ? NamesInDocument(member, keyPath, tree.Spelling) : null;
        var example = key + FirstKeyBelow(member.Shape);
        var command = Array.FindLast(schema.MemberPaths, flag => flag.IsCommand && key.StartsWith(flag.Path + ".", StringComparison.Ordinal));
        var flagName = command is null ? example : example[(command.Path.Length + 1)..];
        string?[] ways =
        [
            inDocument is null ? HowInFile(member, HeaderOf(keyPath)) : HowInDocument(inDocument),
            isInList ? null : member.Variable,
            schema.VariableFor(example),
            member.Positional is null || isInList ? "--" + flagName : $"the <{member.Name}> argument",
        ];

        if (isCommandLineOnly) ways = ways[^1..];

        // Inside a list, the element's own header says which one it is.
        var element = isInList ? keyPath.LastNode?.Start : null;
        report.Add(Problem.Required(inDocument is null ? key : string.Join('.', inDocument), [.. ways.OfType<string>()]), element?.KeySpan ?? default, key);
    }

    private static string[] NamesInDocument(Member member, KeyPathStack keyPath, FileSpelling spelling) =>
        [.. keyPath.Steps.Select(step => step.Member is { } above ? spelling.NameOf(above, step.Node) : KeySpelling.ForMessage(step.Text)), spelling.NameOf(member)];

    private static string HowInDocument(string[] names) => $"\"{names[^1]}\" {(names.Length == 1 ? "in a file" : $"inside {string.Join('.', names[..^1])}")}";

    private static string HeaderOf(KeyPathStack keyPath)
    {
        var names = keyPath.Steps.Where(step => !step.IsIndex).Select(step => step.Member?.Name ?? KeySyntax.Quote(step.Name!));
        return string.Join('.', names);
    }

    private static bool IsListOfSections(Shape shape) => shape is { Kind: ShapeKind.List, Element: { Kind: ShapeKind.Object, Members.Length: > 0 } };

    private static bool IsSection(Shape shape) => shape is { HasKeys: true, Converter: null };

    // A variable or a flag cannot give a section, only a key in it.
    private static string FirstKeyBelow(Shape shape)
    {
        if (IsListOfSections(shape)) return $".0.{shape.Element.Members[0].Name}";
        if (!IsSection(shape)) return "";
        return $".{shape.Members.FirstOrDefault()?.Name ?? "name"}";
    }

    private static string HowInFile(Member member, string header)
    {
        var isAtRoot = header.Length == 0;
        if (IsSection(member.Shape) || IsListOfSections(member.Shape))
        {
            return isAtRoot ? $"a [{member.Name}] section" : $"a [{header}.{member.Name}] section";
        }

        return isAtRoot ? $"{member.Name} in a file" : $"{member.Name} under [{header}]";
    }
}
