using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>Writes the bare arguments. Only its place says whose an argument is, so none may be left out where another would take that place.</summary>
internal static class PositionalArguments
{
    /// <exception cref="ConfigException">A place must be filled, and its value is withheld or null.</exception>
    public static List<string> Of(Setting root, bool onlyChanged)
    {
        var command = ChosenCommand(root);
        var all = new FlagLookup(root.Shape, null).Enter(command, command).Positionals().ConvertAll(flag => new Positional(flag, SettingOf(flag, root)));
        var wanted = all.FindAll(positional => positional.Texts.Count > 0 && !(onlyChanged && positional.Setting!.IsDefault));
        if (wanted.Count == 0) return [];

        // A list leaves the last arguments to the members after it, so with a list all of those are needed.
        var count = wanted.Exists(positional => positional.IsList) ? all.Count : all.IndexOf(wanted[^1]) + 1;
        var written = all.GetRange(0, count).FindAll(positional => !positional.IsList || wanted.Contains(positional));
        if (written.Find(positional => positional.Texts.Count == 0) is { } gap)
            throw Report.Failure(Problem.PositionalGap(gap.Flag.Path, gap.Setting?.HidesSomething == true), key: gap.Flag.Path);
        return [.. written.SelectMany(positional => positional.Texts)];
    }

    /// <summary>The innermost, which the arguments must name.</summary>
    public static MemberPath? ChosenCommand(Setting root) =>
        root.Shape?.MemberPaths.LastOrDefault(flag => flag.IsCommand && SettingOf(flag, root) is { IsOtherCommand: false });

    private static Setting? SettingOf(MemberPath flag, Setting root)
    {
        var parent = flag.Parent is null ? root : SettingOf(flag.Parent, root);
        return parent?.Child(flag.Member.Name);
    }

    private sealed class Positional(MemberPath flag, Setting? setting)
    {
        public MemberPath Flag => flag;

        public Setting? Setting => setting;

        public bool IsList => flag.Member.Shape is { Kind: ShapeKind.List, Converter: null };

        public List<string> Texts { get; } = setting switch
        {
            null or { IsOmitted: true } or { Kind: SettingKind.Null } => [],
            { Kind: SettingKind.Value } => [setting.Text],
            _ => [.. setting.Children.Where(child => child.Kind == SettingKind.Value).Select(child => child.Text)],
        };
    }
}
