namespace LayeredConfig;

/// <summary>Whether a problem stops the program.</summary>
public enum ConfigSeverity
{
    /// <summary>The configuration loads, but may not say what its author meant.</summary>
    Warning,

    /// <summary>The configuration is refused.</summary>
    Error,
}
