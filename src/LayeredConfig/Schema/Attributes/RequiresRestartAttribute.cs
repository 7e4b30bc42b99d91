namespace LayeredConfig;

/// <summary>
/// The program reads this member, or this whole section, only at its start. A reload validates a new value but keeps the running one,
/// and <see cref="ConfigMonitor.PendingRestart"/> lists the key.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter | AttributeTargets.Class | AttributeTargets.Struct)]
public sealed class RequiresRestartAttribute : Attribute;
