namespace LayeredConfig.Checking;

/// <summary>When the configuration that other code reads is checked.</summary>
internal enum CheckOccasion
{
    /// <summary>Before a start or a reload is accepted.</summary>
    Admission,

    /// <summary>For <c>--check-config</c>.</summary>
    Command,

    /// <summary>Once the host has started. This check runs no code of the app's, and only warns.</summary>
    Running,
}
