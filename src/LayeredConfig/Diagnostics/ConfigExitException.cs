namespace LayeredConfig;

/// <summary>Thrown where the library would end the process, if the program has set <c>ThrowOnExit</c>. All has been printed by then.</summary>
public sealed class ConfigExitException : Exception
{
    internal ConfigExitException(int exitCode, ConfigException? refusal)
        : base($"The program would have ended with the exit code {exitCode}.", refusal) => ExitCode = exitCode;

    /// <summary>0 for an answer such as help, and 2 for a refusal. A refused configuration is the inner exception.</summary>
    public int ExitCode { get; }
}
