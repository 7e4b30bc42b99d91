namespace LayeredConfig;

/// <summary>Also fills the member from a variable of this exact name, whatever the prefix. The member's usual variable wins over it.</summary>
/// <param name="name">The variable, such as <c>PORT</c>.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class EnvironmentVariableAttribute(string name) : Attribute
{
    /// <summary>The variable.</summary>
    public string Name { get; } = name;
}
