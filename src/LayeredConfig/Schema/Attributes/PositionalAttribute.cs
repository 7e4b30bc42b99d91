namespace LayeredConfig;

/// <summary>The member takes bare arguments, unsplit, and has no flag. A list takes all that the other positionals leave.</summary>
/// <param name="order">Its place among the positionals. Equal orders keep the order of declaration.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class PositionalAttribute(int order = 0) : Attribute
{
    /// <summary>Its place among the positionals.</summary>
    public int Order { get; } = order;

    /// <summary>For a list that comes last: from its first word on, every argument is its own, as in <c>run IMAGE ls -la</c>.</summary>
    public bool TakesRest { get; set; }
}
