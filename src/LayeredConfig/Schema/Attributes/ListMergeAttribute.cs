namespace LayeredConfig;

/// <summary>
/// Says what a layer's list does to the list beneath it. An empty list always empties it. On a dictionary,
/// <see cref="ListMergeMode.Replace"/> makes a layer that gives it replace it whole.
/// </summary>
/// <param name="mode">The strategy.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class ListMergeAttribute(ListMergeMode mode) : Attribute
{
    /// <summary>The strategy.</summary>
    public ListMergeMode Mode { get; } = mode;

    /// <summary>For <see cref="ListMergeMode.ByKey"/>: the element's member that identifies it.</summary>
    public string? Key { get; set; }
}
