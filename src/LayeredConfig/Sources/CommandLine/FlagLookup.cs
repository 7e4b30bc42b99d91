using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>What a flag's name stands for. <paramref name="Shape"/> is null for a key with no bound type.</summary>
internal sealed record FlagTarget(string Key, Shape? Shape, Member? Member = null, bool IsSecret = false);

/// <summary>Finds the setting that a flag names: by path, by alias or by a unique leaf name. Prefixes are never guessed.</summary>
internal sealed class FlagLookup(Shape? root, ConfigSchema? schema)
{
    public const KeyStyle Style = KeyStyle.Quotes | KeyStyle.Dots;

    private IEnumerable<Flag> Named => (root?.Flags ?? []).Where(flag => !flag.IsSection && flag.Member.Positional is null);

    public static FlagTarget TargetOf(Flag flag) => new(flag.Path, flag.Member.Shape, flag.Member, flag.IsSecret);

    /// <summary>A bound setting, by its whole path.</summary>
    public FlagTarget? ByPath(string name)
    {
        var (shape, last, isSecret) = (root, (Member?)null, false);
        foreach (var part in KeySyntax.Split(name, root, Style))
        {
            var isList = shape?.Kind == ShapeKind.List;
            if ((shape = KeySyntax.Below(shape, part.Name, out var member)) is null || member?.Positional is not null) return null;
            isSecret |= member?.IsSecret ?? Secrets.IsSecretName(part.Name);
            last = member ?? (isList ? null : last);
        }

        return new FlagTarget(name, shape, last, isSecret);
    }

    /// <summary>A key that passes with no bound type: the host's, an allowed one, or any when nothing is bound.</summary>
    public FlagTarget? Unbound(string name) =>
        root is null || schema?.IsAllowed(KeySyntax.Split(name, root, Style).ConvertAll(part => part.Name)) == true
            ? new FlagTarget(name, null, null, Secrets.IsMentioned(name))
            : null;

    /// <summary>Long aliases are relaxed like any name; short ones keep their case.</summary>
    public List<Flag> ByAlias(string flagText)
    {
        var found = new List<Flag>();
        foreach (var flag in root?.Flags ?? [])
        {
            foreach (var alias in flag.Member.Option?.Aliases ?? [])
            {
                if (alias == flagText || (alias.Length > 2 && flagText.Length > 2 && Spelling.Matches(flagText, Spelling.Relax(alias))))
                    found.Add(flag);
            }
        }

        return found;
    }

    public List<Flag> ByLeaf(string name) =>
        [.. Named.Where(flag => Spelling.Matches(name, flag.Member.Relaxed) || flag.Member.OldNames.Any(old => Spelling.Matches(name, old)))];

    public List<Flag> Positionals()
    {
        var found = new List<Flag>();
        foreach (var flag in root?.Flags ?? [])
        {
            if (flag.Member.Positional is not { } own) continue;
            var at = found.Count;
            while (at > 0 && found[at - 1].Member.Positional!.Order > own.Order) at--;
            found.Insert(at, flag);
        }

        return found;
    }

    /// <summary>The flag, with its dashes, that <paramref name="name"/> most likely meant.</summary>
    public string? Suggest(string name, IEnumerable<string> builtIn)
    {
        var visible = Named.Where(flag => !flag.IsHidden).ToList();
        var names = visible.Select(flag => flag.Path)
            .Concat(visible.SelectMany(flag => flag.Member.Option?.Aliases ?? []).Where(alias => alias.Length > 2).Select(alias => alias[2..]))
            .Concat(visible.Where(flag => flag.Member.Shape.IsSwitch && name.StartsWith("no-", StringComparison.Ordinal))
                .Select(flag => "no-" + flag.Path))
            .Concat(builtIn)
            .Concat(schema is null ? [] : ["urls", "environment"]);
        var best = (name.AsSpan().ContainsAny('.', ':') ? Corrected(name) : null) ?? Spelling.Closest(name.Replace(':', '.'), names);
        if (best is null && Spelling.Closest(name[(name.LastIndexOfAny(['.', ':']) + 1)..], visible.Select(flag => flag.Member.Name)) is { } leaf)
            best = visible.First(flag => flag.Member.Name == leaf).Path;
        return best is null ? null : "--" + best;
    }

    // Mends each part in turn, which also reaches keys inside lists and dictionaries.
    private string? Corrected(string name)
    {
        var (shape, path) = (root, new List<string>());
        foreach (var part in KeySyntax.Split(name, root, Style))
        {
            var mended = shape?.Kind == ShapeKind.Object
                ? shape.Find(part.Name)?.Name ?? Spelling.Closest(part.Name,
                    shape.Members.Where(member => !member.IsHidden).Select(member => member.Name))
                : part.Name;
            if (mended is null || (shape = KeySyntax.Below(shape, mended, out var found)) is null || found?.Positional is not null) return null;
            path.Add(mended);
        }

        return string.Join('.', path);
    }
}
