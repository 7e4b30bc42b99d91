namespace LayeredConfig;

/// <summary>Requires exactly one of some members to be set: not null, empty, false or, unless a layer says so, zero.</summary>
/// <param name="members">Names of members of the type that carries the attribute.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true)]
public sealed class ExactlyOneOfAttribute(params string[] members) : Attribute
{
    /// <summary>The members' names.</summary>
    public IReadOnlyList<string> Members { get; } = members;
}
