using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>One <c>RenameKey</c> call.</summary>
/// <param name="From">The parts of the old key.</param>
/// <param name="To">Those of the new one, which may be the same.</param>
/// <param name="Convert">Gives the new text for each value at or below the key; null if values stay as they are.</param>
internal sealed record KeyRename(string[] From, string[] To, Func<string, string>? Convert)
{
    public bool IsInPlace => AreSame(From, To);

    public static bool AreSame(IReadOnlyList<string> first, IReadOnlyList<string> second) => first.Count == second.Count && StartsWith(first, second);

    public static bool StartsWith(IReadOnlyList<string> key, IReadOnlyList<string> start) =>
        key.Count >= start.Count && key.Zip(start).All(pair => Spelling.Matches(pair.First, Spelling.Relax(pair.Second)));

    /// <summary>What the bound types have where a key ends up after every rename; null for nothing.</summary>
    public static Shape? ShapeOfNewKey(string[] key, ConfigSchema schema)
    {
        var next = Array.Find(schema.Renames, rename => !rename.IsInPlace && StartsWith(key, rename.From));
        if (next is not null) return ShapeOfNewKey([.. next.To, .. key[next.From.Length..]], schema);
        var path = schema.RootPath.Child(key);
        return path.Member?.Shape ?? path.Shape;
    }

    /// <exception cref="InvalidOperationException">A rename cannot work with these bound types.</exception>
    public static void Check(KeyRename[] renames, ConfigSchema schema)
    {
        foreach (var (index, rename) in renames.Index())
        {
            var isRenamedLater = renames[(index + 1)..].Any(later => !later.IsInPlace && StartsWith(rename.To, later.From));
            if (rename.WhyNot(schema, renames[..index], isRenamedLater) is not { } why) continue;
            throw new InvalidOperationException($"RenameKey(\"{string.Join('.', rename.From)}\", \"{string.Join('.', rename.To)}\") cannot work: {why}.");
        }
    }

    private string? WhyNot(ConfigSchema schema, KeyRename[] earlier, bool isRenamedLater)
    {
        var isNewKeyKnown = schema.Root is null || isRenamedLater || schema.RootPath.Child(To).Shape is not null || schema.IsAllowed(To);
        if (!isNewKeyKnown) return "no bound type has the new key, and no AllowSection covers it";
        if (IsInPlace) return null;
        if (schema.RootPath.Child(From).Member is not null) return "the old key is still a setting. To change only its values, give it as the new key too";
        if (StartsWith(To, From)) return "the new key is inside the old one";
        return earlier.Any(other => !other.IsInPlace && StartsWith(To, other.From)) ? "an earlier call renames the new key. Make the calls in the order of the changes" : null;
    }
}
