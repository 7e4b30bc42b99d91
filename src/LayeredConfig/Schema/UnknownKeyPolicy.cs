namespace LayeredConfig;

/// <summary>What to do about a key, flag or variable that no bound type has.</summary>
public enum UnknownKeyPolicy
{
    /// <summary>Refuse the configuration.</summary>
    Error,

    /// <summary>Load it, with a warning.</summary>
    Warn,

    /// <summary>Say nothing.</summary>
    Ignore,
}
