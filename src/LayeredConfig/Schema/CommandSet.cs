using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>A program's <see cref="CommandAttribute"/> members. Wherever one is asked for, null stands for the program itself.</summary>
internal sealed class CommandSet
{
    /// <summary>The command that <c>AddConfigCommand</c> adds.</summary>
    public const string ConfigWord = "config";

    /// <exception cref="NotSupportedException">The commands could not be told apart on a command line.</exception>
    public CommandSet(MemberPath[] flags, bool hasConfigCommand)
    {
        All = Array.FindAll(flags, flag => flag.IsCommand);
        HasConfigCommand = hasConfigCommand;
        foreach (var command in All)
        {
            if (WhyUnusable(command, flags) is { } why) throw ShapeBuilder.Refuse($"{command.Member.Owner.Type.Name}.{command.Member.ClrName}", why);
        }
    }

    /// <summary>Each comes before those inside it.</summary>
    public MemberPath[] All { get; }

    public bool HasConfigCommand { get; }

    /// <summary>What is typed to reach a command, such as <c>remote add</c>.</summary>
    public static string WordsOf(MemberPath? command) => command is null ? "" : $"{WordsOf(command.Command)} {command.Member.Name}".TrimStart();

    /// <summary>Its name, then its aliases.</summary>
    public static string[] NamesOf(MemberPath command) => [command.Member.Name, .. command.Member.Option?.Aliases ?? []];

    public MemberPath[] Under(MemberPath? parent) => Array.FindAll(All, command => command.Command == parent);

    public MemberPath? Find(MemberPath? parent, string word) => Array.Find(Under(parent), command => Array.IndexOf(NamesOf(command), word) >= 0);

    public MemberPath? DefaultUnder(MemberPath? parent) => Array.Find(Under(parent), command => command.Member.Command!.IsDefault);

    /// <summary>The command that runs when the arguments name this one and no further.</summary>
    public MemberPath? WithDefaults(MemberPath? named) => DefaultUnder(named) is { } next ? WithDefaults(next) : named;

    /// <summary>The names to offer after a command.</summary>
    public List<string> VisibleNamesUnder(MemberPath? parent)
    {
        var names = Under(parent).Where(command => !command.Member.IsHidden).Select(command => command.Member.Name).ToList();
        if (parent is null && HasConfigCommand) names.Add(ConfigWord);
        return names;
    }

    private string? WhyUnusable(MemberPath command, MemberPath[] flags)
    {
        foreach (var name in NamesOf(command))
        {
            var isConfigWord = HasConfigCommand && command.Command is null && name == ConfigWord;
            if (isConfigWord || Find(command.Command, name) != command) return $"another command is called '{Display.Escape(name)}' too";
        }

        if (command.Member.Command!.IsDefault && DefaultUnder(command.Command) != command) return "another command beside it is the default";
        if (Array.Find(flags, flag => flag.Command == command.Command && flag.Member.Positional is not null)?.Member is { } positional)
            return $"a [Positional] member stands beside it, and would take its name; move {positional.Owner.Type.Name}.{positional.ClrName} into a default command";
        for (var outer = command; outer is not null; outer = outer.Command)
        {
            if (outer.Member.Owner.Type == command.Member.Shape.Type) return "a command cannot contain itself";
        }

        return null;
    }
}
