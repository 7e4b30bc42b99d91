namespace LayeredConfig;

/// <summary>Gives a bare number a unit, for a <see cref="TimeSpan"/> or a <see cref="ByteSize"/>.</summary>
/// <param name="unit">The unit as a file would write it: <c>"s"</c>, <c>"ms"</c>, <c>"MiB"</c>.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class DefaultUnitAttribute(string unit) : Attribute
{
    /// <summary>The unit.</summary>
    public string Unit { get; } = unit;
}
