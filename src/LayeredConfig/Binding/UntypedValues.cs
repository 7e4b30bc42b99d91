using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Binding;

/// <summary>Fills the members that take whatever is written: <see cref="object"/>, a configuration, and JSON's own types.</summary>
internal static class UntypedValues
{
    public static object? Of(Shape shape, Node node, KeyPathStack keyPath)
    {
        if (shape.Type == typeof(object)) return Infer(node);
        if (typeof(IConfiguration).IsAssignableFrom(shape.Type)) return ToSection(node, string.Join(':', keyPath.Names()));
        return JsonValues.Of(shape.Type, node);
    }

    /// <summary>A configuration or JSON as plain values, lists and dictionaries, for the writers.</summary>
    public static object? Unwrap(object? value)
    {
        if (value is not IConfiguration configuration) return value is null ? null : JsonValues.Unwrap(value);
        var children = configuration.GetChildren().SelectMany(child => MembersOf(child, child.Key)).ToDictionary();
        return children.Count > 0 ? children : (configuration as IConfigurationSection)?.Value;
    }

    public static IConfigurationSection ToSection(Node? node, string key) =>
        new ConfigurationBuilder().AddInMemoryCollection(Pairs(node, key)).Build().GetSection(key);

    private static IEnumerable<KeyValuePair<string, object?>> MembersOf(IConfigurationSection section, string name)
    {
        if (section.Value is null || !section.GetChildren().Any()) return [new(name, Unwrap(section))];
        return section.GetChildren().SelectMany(child => MembersOf(child, $"{name}:{child.Key}")).Prepend(new(name, section.Value));
    }

    private static object? Infer(Node? node) => node switch
    {
        Entry { IsNull: true } => null,
        Entry entry => Infer(entry, entry.Text.ToString()),
        Branch { IsList: true } list => Enumerable.Range(0, list.Count).Select(index => Infer(list[index])).ToList(),
        Branch section => section.Members().ToDictionary(member => member.Key, member => Infer(member.Value)),
        _ => null,
    };

    // A document's syntax says which words are numbers and booleans. Elsewhere, "no" and "1_000" are guessed to be.
    private static object Infer(Entry entry, string text)
    {
        if (entry.IsQuoted) return text;
        if (!entry.IsStructured || FloatText.TryReadSpecial(text, out _)) return ConfigValue.Infer(text);
        return entry.AsJsonWord() is { } word ? ConfigValue.Infer(word) : text;
    }

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(Node? node, string key) => node switch
    {
        Entry entry => [new(key, entry.IsNull ? null : entry.Text.ToString())],
        Branch branch => Enumerable.Range(0, branch.Count).SelectMany(position => Pairs(branch[position], $"{key}:{branch.NameAt(position)}"))
            .Concat(branch.IsList ? [] : Pairs(branch.Value, key))
            .DistinctBy(pair => pair.Key, StringComparer.OrdinalIgnoreCase),
        _ => [],
    };
}
