using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>A flag that the library itself offers. All but <see cref="Config"/>, <see cref="Profile"/> and <c>--check-config=files</c> need <c>UseConsole()</c>.</summary>
internal sealed record BuiltInFlag(
    string Name, string Description, string? ValueName = null, bool NeedsValue = false, string[]? Choices = null)
{
    /// <summary>The value of <see cref="Check"/> that asks for the files alone.</summary>
    public const string FilesOnly = "files";

    /// <summary>The value of <see cref="Check"/> that also fails on a warning.</summary>
    public const string Strict = "strict";

    public const string HelpCommandDescription = "Show the help of a command.";

    public static readonly BuiltInFlag Help = new("help", "Show this help, or one section of it.", "section");
    public static readonly BuiltInFlag Version = new("version", "Show the version.");
    public static readonly BuiltInFlag Config =
        new("config", "Read this file too.", "file", NeedsValue: true);
    public static readonly BuiltInFlag Profile = new("profile", "Read the files of these profiles too.", "names", NeedsValue: true);
    public static readonly BuiltInFlag Dump =
        new("dump-config", "Print the effective configuration.", "format", Choices: ["ini", "json", "env"]);
    public static readonly BuiltInFlag Check =
        new("check-config", "Check the configuration, and stop.", "what", Choices: [FilesOnly, Strict]);
    public static readonly BuiltInFlag Explain =
        new("explain-config", "Show where a value came from, and what it overrode.", "key", NeedsValue: true);
    public static readonly BuiltInFlag Schema = new("config-schema", "Print a JSON Schema for editors.");
    public static readonly BuiltInFlag Template =
        new("config-template", "Print a starter file.", "format", Choices: ["ini", "json", "env"]);
    public static readonly BuiltInFlag Reference = new("config-reference", "Print every key as a Markdown page.");
    public static readonly BuiltInFlag Completion =
        new("completion", "Print a completion script.", "shell", NeedsValue: true, Choices: ["bash", "zsh", "fish", "pwsh"]);
    public static readonly BuiltInFlag Save = new("save-config", "Save the options given here for later runs, and stop.");

    /// <summary>No flag, but the command that <c>AddConfigCommand</c> adds.</summary>
    public static readonly BuiltInFlag ConfigCommand = new(CommandSet.ConfigWord, "Show or change the saved settings.");

    /// <summary>No flag, but the lack of a command, which is answered with help.</summary>
    public static readonly BuiltInFlag NoCommand = new("", "");

    private static readonly BuiltInFlag[] All = [Help, Version, Config, Profile, Save, Dump, Check, Explain, Template, Reference, Schema, Completion];

    /// <summary>Those that a program with <c>UseConsole()</c> has.</summary>
    public static BuiltInFlag[] Of(ConfigSchema schema) => Array.FindAll(All, flag => flag.IsIn(schema) && !schema.RemovedFlags.Contains(flag.Name));

    /// <summary>
    /// The word <c>help</c> stands for the flag in a program with commands, unless one of those is called so. Where <c>config</c> is the only
    /// command, the word is left to any positional.
    /// </summary>
    public static bool HasHelpCommand(ConfigSchema schema)
    {
        if (schema.Commands is not { } commands || commands.Find(null, Help.Name) is not null || schema.RemovedFlags.Contains(Help.Name)) return false;
        return commands.All.Length > 0 || !Array.Exists(schema.MemberPaths, path => path.Member.Positional is not null);
    }

    /// <summary>The name of the built-in flag that is written so.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public static string NameOf(string flag) => Array.Find(All, known => flag == $"--{known.Name}")?.Name
        ?? throw new ArgumentException($"A built-in flag is {Display.List([.. All.Select(known => $"--{known.Name}")], "or")}.", nameof(flag));

    public string DescriptionIn(ConfigSchema schema) =>
        ReferenceEquals(this, Config) ? $"Read this {Display.List(["INI", "JSON", .. schema.AddedFormats], "or")} file {(schema.DefaultFile is null ? "too" : "instead of the default one")}. May be repeated." : Description;

    private bool IsIn(ConfigSchema schema) => ReferenceEquals(this, Save) ? schema.CanSave : schema.HasProfiles || !ReferenceEquals(this, Profile);
}

/// <summary>A built-in flag as it was given.</summary>
internal sealed record BuiltInCommand(BuiltInFlag Flag, string? Value)
{
    /// <summary>For help: the last command that the arguments named.</summary>
    public MemberPath? NamedCommand { get; init; }

    /// <summary>The arguments after <c>config</c>; null if they do not name that command.</summary>
    public List<string>? ConfigWords { get; init; }

    /// <summary>The file that <c>config</c> is to use; null if the arguments chose none.</summary>
    public ConfigVerb? Scope { get; init; }

    public bool ChecksFiles => ReferenceEquals(Flag, BuiltInFlag.Check) && Value == BuiltInFlag.FilesOnly;

    public bool IsStrict => ReferenceEquals(Flag, BuiltInFlag.Check) && Value == BuiltInFlag.Strict;

    /// <summary>It asks which settings there are, and needs no valid configuration.</summary>
    public bool Describes => Flag == BuiltInFlag.Schema || Flag == BuiltInFlag.Reference || Flag == BuiltInFlag.Template;

    public bool ShowsValues => Flag == BuiltInFlag.Dump || Flag == BuiltInFlag.Explain;
}
