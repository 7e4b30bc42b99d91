using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Binding;

/// <summary>Fills the members that take whatever is written: <see cref="object"/>, and <see cref="IConfigurationSection"/>.</summary>
internal static class UntypedValues
{
    public static object? Of(Shape shape, Node node, KeyPathStack keyPath) =>
        shape.Type == typeof(object) ? Infer(node) : ToSection(node, string.Join(':', keyPath.Names()));

    /// <summary>A section as text and dictionaries, for the writers.</summary>
    public static object? Unwrap(object? value)
    {
        if (value is not IConfigurationSection section) return value;
        var children = section.GetChildren().ToDictionary(child => child.Key, Unwrap);
        return children.Count > 0 ? children : section.Value;
    }

    private static IEnumerable<int> Positions(Branch branch) => Enumerable.Range(0, branch.Count);

    private static object? Infer(Node? node) => node switch
    {
        Entry { IsNull: true } => null,
        Entry { IsQuoted: true } entry => entry.Text.ToString(),
        Entry entry => ConfigValue.Infer(entry.Text.ToString()),
        Branch { IsList: true } list => Positions(list).Select(index => Infer(list[index])).ToList(),
        Branch section => Positions(section).ToDictionary(section.NameAt, position => Infer(section[position])),
        _ => null,
    };

    private static IConfigurationSection ToSection(Node node, string key) =>
        new ConfigurationBuilder().AddInMemoryCollection(Pairs(node, key)).Build().GetSection(key);

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(Node? node, string key) => node switch
    {
        Entry entry => [new(key, entry.IsNull ? null : entry.Text.ToString())],
        Branch branch => Positions(branch).SelectMany(position => Pairs(branch[position], $"{key}:{branch.NameAt(position)}")),
        _ => [],
    };
}
