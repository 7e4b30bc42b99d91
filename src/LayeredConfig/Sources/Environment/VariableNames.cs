using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Values;

namespace LayeredConfig.Sources;

/// <summary>Finds the keys that a variable's name may mean.</summary>
internal sealed class VariableNames
{
    private const int MaxSteps = 10_000;

    private readonly List<string> _readings = [];
    private readonly List<string> _path = [];
    private readonly string[] _parts;
    private int _steps;

    private VariableNames(string key) => _parts = key.Split(':');

    /// <summary>Every setting that the key reaches if single underscores may nest as well as colons.</summary>
    public static List<string> Readings(string key, Shape root)
    {
        var search = new VariableNames(key);
        search.Walk(root, 0, search._parts[0]);
        return search._readings;
    }

    /// <summary>The shape at a key with colons, or null if the bound types have no such key.</summary>
    public static Shape? ShapeAt(string key, Shape? root, out bool isSecret)
    {
        isSecret = false;
        var shape = root;
        foreach (var part in KeySyntax.Split(key, root, KeyStyle.ColonsOnly))
        {
            shape = KeySyntax.Below(shape, part.Name, out var member);
            isSecret = member?.DeclaredSecret != false && (isSecret || (member?.IsSecret ?? Secrets.IsSecretName(part.Name)));
        }

        return shape;
    }

    // "rest" is what is left of part number "index".
    private void Walk(Shape shape, int index, string rest)
    {
        if (shape is { Kind: ShapeKind.Dictionary, Element.IsFlat: true } or { Kind: ShapeKind.Any })
        {
            _readings.Add(string.Join(':', [.. _path, rest, .. _parts[(index + 1)..]]));
            return;
        }

        for (var end = 1; end <= rest.Length && _path.Count < Limits.Depth && ++_steps < MaxSteps; end++)
        {
            if (end < rest.Length && (rest[end] != '_' || end + 1 == rest.Length)) continue;
            var name = rest[..end];
            if ((shape.Kind == ShapeKind.List && !IntegerText.IsDigits(name)) || KeySyntax.Below(shape, name, out _) is not { } below) continue;
            _path.Add(name);
            if (end < rest.Length) Walk(below, index, rest[(end + 1)..]);
            else if (index + 1 < _parts.Length) Walk(below, index + 1, _parts[index + 1]);
            else if (below.Converter is not null || below.Kind is ShapeKind.List or ShapeKind.Any) _readings.Add(string.Join(':', _path));
            _path.RemoveAt(_path.Count - 1);
        }
    }
}
