using System.Collections;

namespace LayeredConfig.Schema;

/// <summary>Streams, clients and tokens have settable properties, but nobody means those as settings.</summary>
internal static class Machinery
{
    public static bool Includes(Type type)
    {
        if (typeof(Delegate).IsAssignableFrom(type) || type.IsArray) return true;
        if (!IsOfFramework(type) || type.Name.EndsWith("Options", StringComparison.Ordinal)) return false;
        if (type.IsAbstract || type.Name == "Lazy`1") return true;
        if (type.Namespace!.StartsWith("System.Threading", StringComparison.Ordinal)) return true;
        return typeof(IDisposable).IsAssignableFrom(type) || typeof(IEnumerable).IsAssignableFrom(type);
    }

    public static bool IsOfFramework(Type type) => $"{type.Namespace}.".StartsWith("System.", StringComparison.Ordinal);
}
