using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>
/// Finds the setting that a flag names: by path, by alias or by a unique leaf name. Prefixes are never guessed.
/// </summary>
internal sealed class FlagLookup(Shape? root, ConfigSchema? schema)
{
    public const KeyStyle Style = KeyStyle.Quotes | KeyStyle.Dots;

    /// <summary>The last command that the arguments have named.</summary>
    public MemberPath? NamedCommand { get; private set; }

    /// <summary>That command, or the default one inside it.</summary>
    public MemberPath? ChosenCommand { get; private set; }

    // Those of the program, and of the commands that lead to the chosen one.
    private MemberPath[] All { get; set; } = Array.FindAll(root?.MemberPaths ?? [], flag => flag is { IsCommand: false, Command: null });

    private IEnumerable<MemberPath> Named => All.Where(flag => !flag.IsSection && flag.Member.Positional is null);

    public static FlagTarget TargetOf(MemberPath flag) => new(flag.Path, flag.Member.Shape, flag.Member) { NameInCommand = flag.PathInCommand };

    /// <summary>From here on, the flags of the chosen command are known too.</summary>
    public FlagLookup Enter(MemberPath? named, MemberPath? chosen)
    {
        (NamedCommand, ChosenCommand) = (named, chosen);
        All = Array.FindAll(root?.MemberPaths ?? [], flag => !flag.IsCommand && IsInScope(flag));
        return this;
    }

    /// <summary>A bound setting, by its path in a command or by its whole path.</summary>
    public FlagTarget? ByPath(string name)
    {
        for (var command = NamedCommand; command is not null; command = command.Command)
        {
            if (ByWholePath($"{command.Path}.{name}") is { } own) return own;
        }

        var found = ByWholePath(name);
        for (var command = ChosenCommand; command != NamedCommand; command = command!.Command) found ??= ByWholePath($"{command!.Path}.{name}");
        return found;
    }

    /// <summary>The commands, other than the chosen ones, that have a flag such as <c>--jobs</c> or <c>-j</c>.</summary>
    public List<MemberPath> InOtherCommands(string flagText)
    {
        var name = flagText.TrimStart('-');
        bool IsCalledSo(MemberPath flag) => Spelling.Matches(name, Spelling.Relax(flag.PathInCommand)) || Spelling.Matches(name, "no" + Spelling.Relax(flag.PathInCommand));
        return [.. (root?.MemberPaths ?? []).Where(flag => !IsInScope(flag) && flag is { IsSection: false, IsHidden: false, Member.Positional: null })
            .Where(flag => (IsLong(flagText) && IsCalledSo(flag)) || AliasesOf(flag).Any(alias => MatchesAlias(flagText, alias)))];
    }

    private bool IsInScope(MemberPath flag) => flag.Command is null || ChosenCommand?.IsAtOrUnder(flag.Command.Path) == true;

    // A named command's flag hides an outer one of the same name, and the program's own hides that of a default command.
    private List<MemberPath> Innermost(List<MemberPath> namesakes)
    {
        if (ChosenCommand is null || namesakes.Count < 2) return namesakes;
        int Rank(MemberPath flag) => flag.Command is null ? 0 : NamedCommand?.IsAtOrUnder(flag.Command.Path) == true ? flag.Command.Path.Length : -1;
        var highest = namesakes.Max(Rank);
        return namesakes.FindAll(flag => Rank(flag) == highest);
    }

    private FlagTarget? ByWholePath(string name)
    {
        var path = KeyPath.Root(root).Follow(name, Style);
        if (path.Shape is null || path.Upwards.Any(step => step.Member?.Positional is not null)) return null;

        // A dictionary's [Option] holds for its entries, but a list's does not hold for one element.
        var nearest = path.Upwards.FirstOrDefault(step => step.Member is not null || step.Parent!.Shape!.Kind == ShapeKind.List);
        return new FlagTarget(name, path.Shape, nearest?.Member);
    }

    /// <summary>For a path that leads to something in a bound type that is no setting: why not, and what to do. Else null.</summary>
    public string? WhyNoSetting(string name)
    {
        var firstUnbound = KeyPath.Root(root).Follow(name, Style).Upwards.LastOrDefault(step => step.Shape is null);
        return firstUnbound?.Parent!.Shape is { } owner ? NonSettingNames.Explain(owner, firstUnbound.Name) : null;
    }

    /// <summary>A key that <c>RenameKey</c> has moved. It keeps its old name until the layers are merged.</summary>
    public FlagTarget? ByOldKey(string name)
    {
        var key = name.Split('.', ':');
        var isOld = schema is not null && Array.Exists(schema.Renames, rename => KeyRename.StartsWith(key, rename.From) && rename.IsMove);
        return isOld ? new FlagTarget(name, KeyRename.ShapeOfNewKey(key, schema!)) : null;
    }

    /// <summary>A key that passes with no bound type: the host's, an allowed one, or any when nothing is bound.</summary>
    public FlagTarget? Unbound(string name)
    {
        var passes = root is null || IsAllowed(name);
        return passes ? FlagTarget.Unbound(name) : null;
    }

    public List<MemberPath> ByAlias(string flagText) => Innermost([.. All.Where(flag => AliasesOf(flag).Any(alias => MatchesAlias(flagText, alias)))]);

    public List<MemberPath> ByLeaf(string name) => Innermost([.. Named.Where(flag => HasOrHadName(flag.Member, name))]);

    /// <summary>The members that take bare arguments, in the order that they take them.</summary>
    public List<MemberPath> Positionals()
    {
        // Sorted by insertion, since OrderBy with an int key would have to be compiled at start-up.
        var sorted = new List<MemberPath>();
        foreach (var flag in All)
        {
            if (flag.Member.Positional is not { } positional) continue;
            var at = sorted.Count;
            while (at > 0 && sorted[at - 1].Member.Positional!.Order > positional.Order) at--;
            sorted.Insert(at, flag);
        }

        return sorted;
    }

    /// <summary>The flag, with its dashes, that <paramref name="name"/> most likely meant.</summary>
    public string? Suggest(string name, IEnumerable<string> builtIn)
    {
        var visible = Named.Where(flag => !flag.IsHidden).ToList();
        var best = CorrectEachPart(name, ChosenCommand?.Member.Shape ?? root)
            ?? CorrectEachPart(name, root)
            ?? ClosestWholeName(name, visible, builtIn)
            ?? ClosestByLeaf(name, visible);
        return best is null ? null : "--" + best;
    }

    // Null for a positional member too, which has no flag.
    private static Shape? Below(Shape? shape, string name, out Member? member)
    {
        var below = KeySyntax.Below(shape, name, out member);
        return member?.Positional is null ? below : null;
    }

    private static IReadOnlyList<string> AliasesOf(MemberPath flag) => flag.Member.Option?.Aliases ?? [];

    private static bool IsLong(string flagText) => flagText.Length > 2;

    // Long aliases are relaxed like any name; short ones keep their case.
    private static bool MatchesAlias(string flagText, string alias)
    {
        if (flagText == alias) return true;
        if (!IsLong(flagText) || !IsLong(alias)) return false;
        return Spelling.Matches(flagText, Spelling.Relax(alias));
    }

    private static bool HasOrHadName(Member member, string name) =>
        Spelling.Matches(name, member.Relaxed) || member.OldNames.Any(old => Spelling.Matches(name, old));

    private static string? ClosestByLeaf(string name, List<MemberPath> visible)
    {
        var leaf = name[(name.LastIndexOfAny(['.', ':']) + 1)..];
        var closest = Spelling.Closest(leaf, visible.Select(flag => flag.Member.Name));
        if (closest is null) return null;
        return visible.First(flag => flag.Member.Name == closest).PathInCommand;
    }

    private static string? ClosestMemberName(Shape shape, string name)
    {
        if (shape.Find(name) is { } exact) return exact.Name;
        return Spelling.Closest(name, shape.Members.Where(member => !member.IsHidden).Select(member => member.Name));
    }

    private bool IsAllowed(string name)
    {
        if (schema is null) return false;
        return schema.IsAllowed(KeySyntax.Split(name, root, Style).ConvertAll(part => part.Name));
    }

    private string? ClosestWholeName(string name, List<MemberPath> visible, IEnumerable<string> builtIn)
    {
        var names = visible.ConvertAll(flag => flag.PathInCommand);
        names.AddRange(visible.SelectMany(AliasesOf).Where(IsLong).Select(alias => alias[2..]));
        if (name.StartsWith("no-", StringComparison.Ordinal))
            names.AddRange(visible.Where(flag => flag.Member.Shape.IsSwitch).Select(flag => "no-" + flag.PathInCommand));
        names.AddRange(builtIn);
        if (schema is not null) names.AddRange(["urls", "environment"]);
        return Spelling.Closest(name.Replace(':', '.'), names);
    }

    // Mends each part of a path in turn, which also reaches keys inside lists and dictionaries.
    private static string? CorrectEachPart(string name, Shape? shape)
    {
        if (!name.AsSpan().ContainsAny('.', ':')) return null;
        var path = new List<string>();
        foreach (var part in KeySyntax.Split(name, shape, Style))
        {
            var corrected = shape?.Kind == ShapeKind.Object ? ClosestMemberName(shape, part.Name) : part.Name;
            if (corrected is null) return null;
            shape = Below(shape, corrected, out _);
            if (shape is null) return null;
            path.Add(corrected);
        }

        return string.Join('.', path);
    }
}
