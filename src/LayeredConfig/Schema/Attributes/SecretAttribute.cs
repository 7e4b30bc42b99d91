namespace LayeredConfig;

/// <summary>Keeps the member, and everything inside it, out of messages, help and dumps.</summary>
/// <param name="isSecret">False for a member whose name only sounds secret.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class SecretAttribute(bool isSecret = true) : Attribute
{
    /// <summary>Whether the member is secret.</summary>
    public bool IsSecret { get; } = isSecret;
}
