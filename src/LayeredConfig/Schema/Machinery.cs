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

    /// <summary>It is of the runtime, of Microsoft.Extensions or of ASP.NET Core, and not the app's own.</summary>
    public static bool IsMicrosofts(Type type)
    {
        string[] families = ["Microsoft.Extensions.", "Microsoft.AspNetCore.", "Microsoft.FeatureManagement."];
        return IsOfFramework(type) || Array.Exists(families, family => $"{type.Namespace}.".StartsWith(family, StringComparison.Ordinal));
    }
}
