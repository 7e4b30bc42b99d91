using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace LayeredConfig.Binding;

internal static class ZeroValue
{
    /// <summary>Null, or a struct that nothing has been put in.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "A struct needs no constructor, and an instance of this one exists.")]
    public static bool Is(object? value)
    {
        if (value is not ValueType) return value is null;
        return value.Equals(RuntimeHelpers.GetUninitializedObject(value.GetType()));
    }
}
