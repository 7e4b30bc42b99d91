using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>Finds the bound settings that a name may mean, where a character such as <c>_</c> either nests or is part of a name.</summary>
internal sealed class BoundReadings
{
    // A name with many underscores has exponentially many readings, so the search is cut short.
    private const int MaxSteps = 10_000;

    private readonly List<string> _readings = [];
    private readonly HashSet<string> _splitKeys = [];
    private readonly List<string> _path = [];
    private readonly string[] _parts;
    private readonly string _separators;
    private int _steps;

    private BoundReadings(string key, string separators) => (_parts, _separators) = (key.Split(':'), separators);

    /// <summary>Every setting that the key reaches if those separators may nest as well as colons.</summary>
    public static List<string> Of(string key, Shape root, string separators)
    {
        var search = new BoundReadings(key, separators);
        search.Walk(root, 0, search._parts[0]);

        // Where the name fits as it stands, an underscore in a dictionary's key is part of that key.
        return search._readings.Contains(key) ? search._readings.FindAll(reading => !search._splitKeys.Contains(reading)) : search._readings;
    }

    // There is no telling where such a shape's names end, so underscores stay in them.
    private static bool TakesAnyName(Shape shape) =>
        shape.Kind == ShapeKind.Any || shape is { Kind: ShapeKind.Dictionary, Element.IsFlat: true };

    private static bool TakesValue(Shape shape) => shape.Converter is not null || shape.Kind is ShapeKind.List or ShapeKind.Any;

    private static Shape? Below(Shape shape, string name)
    {
        if (shape.Kind == ShapeKind.List && !IntegerText.IsDigits(name)) return null;
        return KeySyntax.Below(shape, name, out _);
    }

    // A name ends with the text, or at a separator that has more after it.
    private bool NameMayEndAt(string text, int end) => end == text.Length || (_separators.Contains(text[end]) && end + 1 < text.Length);

    // Tries each name that "rest", the unread text of one part of the key, may start with.
    private void Walk(Shape shape, int partIndex, string rest)
    {
        if (TakesAnyName(shape))
        {
            _readings.Add(string.Join(':', [.. _path, rest, .. _parts[(partIndex + 1)..]]));
            return;
        }

        if (_path.Count >= Limits.Depth) return;
        for (var end = 1; end <= rest.Length; end++)
        {
            _steps++;
            if (_steps >= MaxSteps) return;
            if (!NameMayEndAt(rest, end)) continue;

            var name = rest[..end];
            if (Below(shape, name) is not { } below) continue;

            var countBefore = _readings.Count;
            _path.Add(name);
            if (end < rest.Length) Walk(below, partIndex, rest[(end + 1)..]);
            else FinishPart(below, partIndex);
            _path.RemoveAt(_path.Count - 1);
            if (shape.Kind == ShapeKind.Dictionary && end < rest.Length) _splitKeys.UnionWith(_readings.Skip(countBefore));
        }
    }

    private void FinishPart(Shape shape, int partIndex)
    {
        var next = partIndex + 1;
        if (next < _parts.Length) Walk(shape, next, _parts[next]);
        else if (TakesValue(shape)) _readings.Add(string.Join(':', _path));
    }
}
