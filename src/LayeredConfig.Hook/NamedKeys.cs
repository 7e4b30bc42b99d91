using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
using LayeredConfig.Hosting;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hook;

/// <summary>Reads now what the app's code would read later, so that the catalog learns it as it learns any other read.</summary>
/// <param name="keys">What the code names.</param>
/// <param name="root">The app's configuration.</param>
/// <param name="view">The same, as the check sees it.</param>
/// <param name="descriptors">The app's services; null if it has made none.</param>
internal sealed class NamedKeys(List<NamedKey> keys, IConfiguration root, TreeView view, IServiceCollection? descriptors)
{
    private readonly CatalogKey _named = new("");
    private readonly OutsideKnowledge _knowledge = new([], []);

    public static Type? TypeOf(NamedKey key)
    {
        try
        {
            return key.Type is null ? null : Type.GetType(key.Type, throwOnError: false);
        }
        catch (Exception e) when (e is FileLoadException or BadImageFormatException or ArgumentException)
        {
            return null;
        }
    }

    public OutsideKnowledge Learn()
    {
        foreach (var key in keys) Learn(key);
        foreach (var section in keys.Where(IsLacking).Select(key => ConfigurationPath.GetParentPath(key.Key)).OfType<string>().Where(IsReadOnlyByName))
            _knowledge.Readers.Add(Closed(section));
        _knowledge.Readers.Add(_named);
        return _knowledge;
    }

    private static bool IsAtOrUnder(string key, string section) => section.Length == 0 || $"{key}:".StartsWith($"{section}:", StringComparison.OrdinalIgnoreCase);

    private void Learn(NamedKey key)
    {
        if (key.Use == KeyUse.Mentioned)
        {
            foreach (var given in view.Values.Keys.Where(given => $":{given}:".Contains($":{key.Key}:", StringComparison.OrdinalIgnoreCase))) _named.Add(given).IsRead = true;
            return;
        }

        var known = _named.Add(key.Key);
        var shape = TypeOf(key) is { } type ? ShapeBuilder.BuildForStock(type) : null;
        var isOpen = key.Use == KeyUse.AnyBelow || (key.Use == KeyUse.Bound && shape is null);
        if (isOpen && key.Key.Length > 0) _named.Add($"{key.Key}:*", new Shape(typeof(object), ShapeKind.Any) { FollowsStock = true });
        known.IsRead |= key.Use is KeyUse.Value or KeyUse.Bound or KeyUse.HandedOn;
        if (shape is null || (key.Key.Length == 0 && !shape.IsSection)) return;

        // Options that the app has registered are made by its own code, with its callbacks.
        var isRegistered = descriptors is not null && OtherOptions.TypesIn(descriptors).Contains(shape.Type);
        _knowledge.Readers.Add(CatalogKey.Leading(key.Key, shape));
        if (key.Use == KeyUse.Bound && !isRegistered) _knowledge.Steps.Add(StepFor(key.Key, shape));

        // The stock converter takes a relative address, which Uri's constructor does not.
        if (key.Use == KeyUse.Value && shape.Type == typeof(Uri)) _knowledge.Steps.Add(new AppStep(nameof(Uri), () => root[key.Key] is { Length: > 0 } text ? new Uri(text) : null));

    }

    private AppStep StepFor(string key, Shape shape)
    {
        var type = shape.Type;
        if (shape.Converter is not null) return new AppStep(type.Name, () => root.GetValue(shape.IsNullableValue ? typeof(Nullable<>).MakeGenericType(type) : type, key));

        // The code may bind to an object of its own making, which the binder could not make.
        var section = key.Length == 0 ? root : root.GetSection(key);
        return new AppStep(type.Name, () => shape.WhyNotMade() is null ? section.Get(type) : null) { Type = type, IsStockBinding = true };
    }

    private bool IsLacking(NamedKey key) => key.Use is KeyUse.Value or KeyUse.Bound && key.Key.Length > 0 && view.NodeAt(key.Key) is null;

    // Where the code wants a key that no layer has, a key beside it that the code does not want is most likely meant for that.
    private bool IsReadOnlyByName(string section) => !ConfigSchema.IsHostName(section.Split(':')[0])
        && !keys.Exists(key => key.Use is KeyUse.HandedOn or KeyUse.AnyBelow && key.Key.Length > 0 && IsAtOrUnder(section, key.Key));

    private CatalogKey Closed(string section)
    {
        var closed = new CatalogKey("") { IsDeclared = true };
        closed.Add(section).IsClosed = true;
        foreach (var name in _named.Add(section).Names.Keys) closed.Add($"{section}:{name}");
        return closed;
    }
}
