using LayeredConfig.Diagnostics;

namespace LayeredConfig.Sources;

/// <summary>The groups of roles that share their rules.</summary>
internal static class SourceRoles
{
    /// <summary>A variable, of the process or from a <c>.env</c> file.</summary>
    public static bool IsVariable(this SourceText source) => source.Role is SourceRole.Variable or SourceRole.AmbientVariable;

    /// <summary>Another provider, or a write through the indexer. These have only single keys to give.</summary>
    public static bool IsProvider(this SourceText source) => source.Role is SourceRole.Provider or SourceRole.Write;
}
