using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Schema;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Checking;

/// <summary>The names of the <see cref="SecretAttribute"/> members in options types that other code binds.</summary>
internal sealed class MarkedSecrets
{
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<Type> _seen = [];

    public MarkedSecrets(params IEnumerable<Type?> types)
    {
        foreach (var type in types.OfType<Type>())
        {
            try
            {
                Add(type, depth: 0);
            }
            catch (Exception e) when (e is FileNotFoundException or TypeLoadException)
            {
                // A package's options may refer to an assembly that the app does not ship.
            }
        }
    }

    public bool Covers(string key) => Array.Exists(key.Split(':'), _names.Contains);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The rules that go by name and by value still apply.")]
    private void Add(Type type, int depth)
    {
        const int MostLevels = 8;
        if (depth > MostLevels || !_seen.Add(type)) return;
        foreach (var element in type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments) Add(element, depth + 1);
        if (Machinery.IsOfFramework(type)) return;

        foreach (var property in type.GetProperties())
        {
            var attributes = property.GetCustomAttributes(inherit: true);
            var name = attributes.OfType<ConfigurationKeyNameAttribute>().FirstOrDefault()?.Name ?? property.Name;
            if (attributes.Any(attribute => attribute is SecretAttribute { IsSecret: true })) _names.Add(name);
            Add(property.PropertyType, depth + 1);
        }
    }
}
