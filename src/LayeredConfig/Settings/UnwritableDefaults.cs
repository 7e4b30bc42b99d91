using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;

namespace LayeredConfig.Settings;

/// <summary>
/// A list that is read back is made anew from its keys. So a default element that keys cannot make, such as one of a subclass, must not
/// be written: either the list is left to its default, or the dump is refused.
/// </summary>
internal static class UnwritableDefaults
{
    /// <summary>Whether an object holds something that no key of its shape would give back.</summary>
    public static bool HoldsMoreThanKeys(Shape shape, object instance)
    {
        if (AddsSettings(instance.GetType(), shape.Type)) return true;
        return shape.NonSettings.Any(member => member is { IsUnbindable: true, IsSaved: true } && IsSetOnlyHere(member, instance));
    }

    /// <summary>Decides what becomes of a list that has been read.</summary>
    public static void Check(Setting list, KeyPathStack keyPath)
    {
        var keepsDefaultElements = list.Node is null or Branch { KeepsDefaults: true };
        if (!keepsDefaultElements || FindLoss(list) is not { } type) return;
        if (list.Node is null) list.IsLeftToDefault = true;
        else list.WhyUnwritable = Problem.SubtypeLost(keyPath.Key, type);
    }

    /// <exception cref="ConfigException">A dump of these settings would not read back the same.</exception>
    public static void Refuse(Setting setting)
    {
        if (setting.WhyUnwritable is { } problem) throw Report.Failure(problem, setting.Node!.Start.KeySpan);
        foreach (var child in setting.Children) Refuse(child);
    }

    private static Type? FindLoss(Setting setting) =>
        setting.PartlyReadType ?? setting.Children.Select(FindLoss).FirstOrDefault(type => type is not null);

    private static bool IsSetOnlyHere(Member member, object instance) =>
        member.Accessor.TryGet(instance) is not null && member.Accessor.TryGet(member.Owner.Prototype) is null;

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A property that was trimmed holds nothing that the program reads.")]
    private static bool AddsSettings(Type actual, Type declared) =>
        actual != declared && actual.GetProperties().Any(property => !property.DeclaringType!.IsAssignableFrom(declared));
}
