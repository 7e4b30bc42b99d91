using System.Diagnostics.CodeAnalysis;

namespace LayeredConfig.Framework;

internal static class OptionsType
{
    /// <summary>What the options services ask the trimmer to keep of a type.</summary>
    public const DynamicallyAccessedMemberTypes Members = DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;
}
