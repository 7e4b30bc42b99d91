using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Settings;

/// <summary>Finds the node that gave each element of a set, which need not list them in the order of the file.</summary>
internal static class SetNodes
{
    /// <summary>From an element's index and value to its node.</summary>
    public static Func<int, object?, Node?> In(Branch given, BoundValue set)
    {
        if (set.Shape.Element.Converter is not { } converter)
        {
            // A hash set that nothing was removed from lists its elements in the order of adding.
            var isAligned = set.Value.GetType().Name.StartsWith("HashSet", StringComparison.Ordinal) && set.Shape.List.Read(set.Value).Count == given.Count;
            return (index, _) => isAligned ? given[index] : null;
        }

        var byText = new Dictionary<string, Node>();
        foreach (var entry in given.Children().OfType<Entry>())
        {
            if (converter.TryParseObject(entry.TextFor(converter), out var value)) byText.TryAdd(converter.FormatObject(value!), entry);
        }

        return (_, value) => value is null ? null : byText.GetValueOrDefault(converter.FormatObject(value));
    }
}
