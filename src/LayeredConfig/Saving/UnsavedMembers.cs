using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Settings;

namespace LayeredConfig.Saving;

/// <summary>Notices an update that sets what no key can: a public field, or a property whose setter is not public.</summary>
internal sealed class UnsavedMembers
{
    private readonly Dictionary<Type, bool> _typesWithAny = [];
    private readonly Dictionary<Setting, Dictionary<string, object?>> _before;

    /// <param name="before">The options, which the update has not yet changed.</param>
    public UnsavedMembers(Setting before) =>
        _before = (before.HasPart(AreIn) ? before.Descendants() : []).Where(AreIn).ToDictionary(part => part, part => ValuesOf(part.Instance!, part.Shape!));

    /// <summary>It is an object that has such members.</summary>
    public bool AreIn(Setting part)
    {
        if (part is not { IsObject: true, Instance: { } instance }) return false;
        return _typesWithAny.TryGetValue(instance.GetType(), out var hasAny) ? hasAny : _typesWithAny[instance.GetType()] = ValuesOf(instance, part.Shape!).Count > 0;
    }

    /// <summary>A setter may keep such a member up to date, so it is lost only if a new load gives the old value back.</summary>
    /// <exception cref="ConfigException">A value would be lost.</exception>
    public void Check(string key, Setting? before, Setting wanted, Setting loaded)
    {
        if (wanted is not { IsObject: true, Instance: { } instance, Shape: { } shape } || loaded.Instance?.GetType() != instance.GetType()) return;
        var old = before is null ? null : _before.GetValueOrDefault(before);
        old ??= shape.Prototype is { } prototype ? ValuesOf(prototype, shape) : [];
        var now = ValuesOf(loaded.Instance, shape);
        foreach (var (name, value) in ValuesOf(instance, shape))
        {
            if (Equals(value, now[name]) || !old.TryGetValue(name, out var former) || !Equals(former, now[name])) continue;
            throw EditRefusal.Of(key.Length == 0 ? name : $"{key}.{name}", NonSettingNames.Explain(shape, name) ?? "it is not a setting");
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A member that was trimmed is not noticed, which the manual says.")]
    private static Dictionary<string, object?> ValuesOf(object instance, Shape shape)
    {
        var type = instance.GetType();
        var values = new Dictionary<string, object?>();
        var fields = type.GetFields(BindingFlags.Public | BindingFlags.Instance).Where(field => !MemberAttributes.IsKeptFromSerializers(field.GetCustomAttributes(inherit: false)));
        foreach (var field in fields) values[field.Name] = Comparable(field.GetValue(instance));
        foreach (var member in shape.NonSettings.Where(member => member.IsSaved && !MemberAttributes.IsIgnored(member.Property!)))
        {
            var canChange = Array.Exists(type.GetProperties(), property => property.Name == member.ClrName && property.CanWrite);
            if (canChange) values[member.ClrName] = Comparable(member.Accessor.TryGet(instance));
        }

        return values;
    }

    // Two loads make two objects, so of those only what is plain to see is compared.
    private static object? Comparable(object? value) => value switch
    {
        null or string or ValueType => value,
        ICollection collection => collection.Count,
        _ => value.GetType(),
    };
}
