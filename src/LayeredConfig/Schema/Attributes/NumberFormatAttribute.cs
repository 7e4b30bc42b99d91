namespace LayeredConfig;

/// <summary>Narrows a number, or the numbers of a collection, to one spelling, in which it is also written back.</summary>
/// <param name="form">The spelling.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class NumberFormatAttribute(NumberForm form) : Attribute
{
    /// <summary>The spelling.</summary>
    public NumberForm Form { get; } = form;
}
