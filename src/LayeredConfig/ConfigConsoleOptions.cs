using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig;

/// <summary>Shapes what <see cref="LayeredConfigBuilder.UseConsole(Action{ConfigConsoleOptions})"/> prints, and its built-in flags.</summary>
public sealed class ConfigConsoleOptions
{
    internal ConfigConsoleOptions()
    {
    }

    /// <summary>Gets help, dumps and other answers; null for standard output.</summary>
    public TextWriter? Output { get; set; }

    /// <summary>Gets errors and warnings; null for standard error.</summary>
    public TextWriter? Error { get; set; }

    /// <summary>What help, completion and <c>--version</c> call the program; null for the name that it was started by.</summary>
    public string? ProgramName { get; set; }

    /// <summary>Throws a <see cref="ConfigExitException"/> where the process would end, as a test needs.</summary>
    public bool ThrowOnExit { get; set; }

    /// <summary>From an alias, with its dashes, to the name of a built-in flag.</summary>
    internal Dictionary<string, string> Aliases { get; } = [];

    internal HashSet<string> Removed { get; } = [];

    /// <summary>Gives a built-in flag another name. An option of the program's own with that name wins.</summary>
    /// <param name="flag">Such as <c>--config</c>.</param>
    /// <param name="alias">Such as <c>-c</c> or <c>--conf</c>.</param>
    /// <exception cref="ArgumentException">There is no such built-in flag, or the alias is neither <c>-x</c> nor <c>--word</c>.</exception>
    public ConfigConsoleOptions Alias(string flag, string alias)
    {
        ArgumentNullException.ThrowIfNull(alias);
        if (!MemberAttributes.IsFlag(alias)) throw new ArgumentException("An alias is -x or --word.", nameof(alias));
        Aliases[alias] = BuiltInFlag.NameOf(flag);
        return this;
    }

    /// <summary>Takes a built-in flag away, with its aliases.</summary>
    /// <param name="flag">Such as <c>--dump-config</c>.</param>
    /// <exception cref="ArgumentException">There is no such built-in flag.</exception>
    public ConfigConsoleOptions Remove(string flag)
    {
        Removed.Add(BuiltInFlag.NameOf(flag));
        return this;
    }
}
