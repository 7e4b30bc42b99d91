namespace LayeredConfig;

/// <summary>What a layer's list does to the list beneath it.</summary>
public enum ListMergeMode
{
    /// <summary>Replaces it whole, defaults included.</summary>
    Replace,

    /// <summary>Adds to its end.</summary>
    Append,

    /// <summary>Changes the elements with the same <see cref="ListMergeAttribute.Key"/>, and appends the rest.</summary>
    ByKey,
}
