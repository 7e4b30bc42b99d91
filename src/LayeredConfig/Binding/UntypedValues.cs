using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Binding;

/// <summary>
/// Fills the members that take whatever is written: <see cref="object"/>, and <see cref="IConfigurationSection"/> as the stock binder does.
/// </summary>
internal static class UntypedValues
{
    public static object? Of(Shape shape, Node node, KeyPathStack keyPath) =>
        shape.Type == typeof(object) ? Infer(node) : ToSection(node, string.Join(':', keyPath.Names()));

    /// <summary>A section as text and dictionaries, for the writers.</summary>
    public static object? Unwrap(object? value) => value is not IConfigurationSection section ? value
        : section.GetChildren().ToDictionary(child => child.Key, Unwrap) is { Count: > 0 } children ? children
        : section.Value;

    private static object? Infer(Node? node) => node switch
    {
        Entry entry => entry.IsNull ? null : entry.IsQuoted ? entry.Text.ToString() : ConfigValue.Infer(entry.Text.ToString()),
        Branch { IsList: true } list => Enumerable.Range(0, list.Count).Select(slot => Infer(list[slot])).ToList(),
        Branch branch => Enumerable.Range(0, branch.Count).ToDictionary(branch.NameAt, slot => Infer(branch[slot])),
        _ => null,
    };

    private static IConfigurationSection ToSection(Node node, string path) =>
        new ConfigurationBuilder().AddInMemoryCollection(Pairs(node, path)).Build().GetSection(path);

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(Node? node, string path) => node switch
    {
        Entry entry => [new(path, entry.IsNull ? null : entry.Text.ToString())],
        Branch branch => Enumerable.Range(0, branch.Count).SelectMany(slot => Pairs(branch[slot], $"{path}:{branch.NameAt(slot)}")),
        _ => [],
    };
}
