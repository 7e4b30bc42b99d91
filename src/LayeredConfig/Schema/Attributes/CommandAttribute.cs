namespace LayeredConfig;

/// <summary>
/// The member is a command, such as <c>run</c> in <c>backup run</c>, and its type has that command's options. Only the chosen command's
/// member is not null. <c>[Option("rm")]</c> gives it another name.
/// </summary>
/// <example>
/// <code>
/// [Command] public RunOptions? Run { get; set; }   // backup run --jobs 4, or jobs = 4 under [run] in a file
/// </code>
/// </example>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class CommandAttribute : Attribute
{
    /// <summary>It is chosen when the arguments name none of the commands beside it.</summary>
    public bool IsDefault { get; set; }
}
