using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>The names of the members that are marked as secret, in options types that other code binds.</summary>
internal sealed class MarkedSecrets
{
    private readonly HashSet<Type> _seen = [];

    public MarkedSecrets(IEnumerable<Type> types)
    {
        foreach (var type in types)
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

        // A native program keeps no record of properties that only compiled code uses, such as those of Origin.
        AreUnknown = _seen.Any(type => !Machinery.IsMicrosofts(type)) && PropertiesOf(typeof(Origin)).Length == 0;
    }

    public static MarkedSecrets None { get; } = new([]);

    public HashSet<string> Names { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Those of the names that are a dictionary's, whose keys are secret too.</summary>
    public HashSet<string> Dictionaries { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The program cannot look at those types, so any of their members may be marked.</summary>
    public bool AreUnknown { get; }

    /// <summary>
    /// What some attributes say of a member's secrecy; null for nothing. A library that cannot refer to this one may have a
    /// <c>SecretAttribute</c> of its own.
    /// </summary>
    public static bool? DeclaredBy(object[] attributes)
    {
        if (Array.FindLast(attributes, attribute => attribute is SecretAttribute) is SecretAttribute own) return own.IsSecret;
        return Array.Exists(attributes, MarksSecret) ? true : null;
    }

    private static bool MarksSecret(object attribute) =>
        attribute is DataTypeAttribute { DataType: DataType.Password } || attribute.GetType().Name == nameof(SecretAttribute);

    private static bool IsDictionary(Type type) => typeof(IDictionary).IsAssignableFrom(type) || type.Name.EndsWith("Dictionary`2", StringComparison.Ordinal);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Where properties cannot be listed, every key is withheld.")]
    private static PropertyInfo[] PropertiesOf(Type type) => type.GetProperties();

    // The attributes of a record's member may stand on its constructor's parameter.
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Where properties cannot be listed, every key is withheld.")]
    private static object[] AttributesOf(PropertyInfo property, Type type) =>
    [
        .. Attribute.GetCustomAttributes(property, inherit: true),
        .. type.GetConstructors().SelectMany(constructor => constructor.GetParameters())
            .Where(parameter => property.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
            .SelectMany(parameter => parameter.GetCustomAttributes(inherit: false)),
    ];

    private void Add(Type type, int depth)
    {
        const int MostLevels = 8;
        if (depth > MostLevels || !_seen.Add(type)) return;
        foreach (var element in type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments) Add(element, depth + 1);
        if (Machinery.IsOfFramework(type)) return;

        foreach (var property in PropertiesOf(type))
        {
            Add(property.PropertyType, depth + 1);
            var attributes = AttributesOf(property, type);
            if (DeclaredBy(attributes) != true) continue;
            var name = attributes.OfType<ConfigurationKeyNameAttribute>().FirstOrDefault()?.Name.Split(':')[^1] ?? property.Name;
            Names.Add(name);
            if (IsDictionary(property.PropertyType)) Dictionaries.Add(name);
        }
    }
}
