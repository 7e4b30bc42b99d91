using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>One <c>RenameKey</c> call.</summary>
/// <param name="From">The parts of the old key.</param>
/// <param name="To">Those of the new one, which may be the same.</param>
/// <param name="Convert">Gives the new text for each value at or below the key; null if values stay as they are.</param>
internal sealed record KeyRename(string[] From, string[] To, Func<string, string>? Convert)
{
    public bool IsInPlace => AreSame(From, To);

    /// <summary>The old key is gone: it is neither the new one, nor the section of the new one.</summary>
    public bool IsMove => !StartsWith(To, From);

    /// <summary>Only the last name is another.</summary>
    public bool IsRespelling => Convert is null && AreSame(From[..^1], To[..^1]);

    public static bool AreSame(IReadOnlyList<string> first, IReadOnlyList<string> second) => first.Count == second.Count && StartsWith(first, second);

    public static bool StartsWith(IReadOnlyList<string> key, IReadOnlyList<string> start) =>
        key.Count >= start.Count && key.Zip(start).All(pair => Spelling.Matches(pair.First, Spelling.Relax(pair.Second)));

    /// <summary>What the bound types have where a key ends up after every rename; null for nothing.</summary>
    public static Shape? ShapeOfNewKey(string[] key, ConfigSchema schema)
    {
        var next = Array.Find(schema.Renames, rename => rename.IsMove && StartsWith(key, rename.From));
        if (next is not null) return ShapeOfNewKey([.. next.To, .. key[next.From.Length..]], schema);
        var path = schema.RootPath.Child(key);
        return path.Member?.Shape ?? path.Shape;
    }

    /// <exception cref="InvalidOperationException">A rename cannot work with these bound types.</exception>
    public static void Check(KeyRename[] renames, ConfigSchema schema)
    {
        foreach (var (index, rename) in renames.Index())
        {
            var isRenamedLater = renames[(index + 1)..].Any(later => later.IsMove && StartsWith(rename.To, later.From));
            if (rename.WhyNot(schema, renames[..index], isRenamedLater) is not { } why) continue;
            throw new InvalidOperationException($"RenameKey(\"{string.Join('.', rename.From)}\", \"{string.Join('.', rename.To)}\") cannot work: {why}.");
        }
    }

    private string? WhyNot(ConfigSchema schema, KeyRename[] earlier, bool isRenamedLater)
    {
        var isNewKeyKnown = schema.Root is null || isRenamedLater || schema.RootPath.Child(To).Shape is not null || schema.IsAllowed(To);
        if (!isNewKeyKnown) return "no bound type has the new key, and no AllowSection covers it";
        var old = schema.RootPath.Child(From);
        if (IsInPlace || (!IsMove && old.Shape is { IsSection: true })) return null;
        if (old.Member is not null || !IsMove) return "the old key is still a setting. To change only its values, give it as the new key too";
        if (old.Upwards.Any(step => step.Shape?.Kind == ShapeKind.Scalar)) return "the old key is inside what is now a single value; give that value another name";
        return earlier.Any(other => other.IsMove && StartsWith(To, other.From)) ? "an earlier call renames the new key. Make the calls in the order of the changes" : null;
    }
}
