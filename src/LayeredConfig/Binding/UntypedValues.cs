using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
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
        var children = configuration.GetChildren().ToDictionary(child => child.Key, Unwrap);
        return children.Count > 0 ? children : (configuration as IConfigurationSection)?.Value;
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

    public static IConfigurationSection ToSection(Node? node, string key) =>
        new ConfigurationBuilder().AddInMemoryCollection(Pairs(node, key)).Build().GetSection(key);

    private static IEnumerable<KeyValuePair<string, string?>> Pairs(Node? node, string key) => node switch
    {
        Entry entry => [new(key, entry.IsNull ? null : entry.Text.ToString())],
        Branch branch => Positions(branch).SelectMany(position => Pairs(branch[position], $"{key}:{branch.NameAt(position)}")),
        _ => [],
    };
}
