namespace LayeredConfig;

/// <summary>Keeps an earlier name of the member working in every layer, with a warning.</summary>
/// <param name="name">The earlier name, within the same section.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter, AllowMultiple = true)]
public sealed class RenamedFromAttribute(string name) : Attribute
{
    /// <summary>The earlier name.</summary>
    public string Name { get; } = name;
}
