using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Binding;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Checking;

/// <summary>A validation attribute that an object breaks.</summary>
/// <param name="Key">The member's key, with colons.</param>
/// <param name="Message">What the attribute says.</param>
internal sealed record BrokenAnnotation(string Key, string Message);

/// <summary>Looks, at every depth, at the objects that one step made of some sections.</summary>
internal sealed class MadeOptions
{
    private readonly HashSet<object> _seen = new(ReferenceEqualityComparer.Instance);
    private readonly MergedConfig _merged;
    private readonly List<OptionsSection> _sections;
    private readonly List<(string Key, Func<string, Problem> Describe)> _traps = [];

    public MadeOptions(List<OptionsSection> sections, MergedConfig merged)
    {
        (_sections, _merged) = (sections, merged);
        foreach (var section in sections) Visit(section.Shape, section.Instance, section.Key);
    }

    public List<BrokenAnnotation> Broken { get; } = [];

    /// <summary>For objects that no validator has refused: warns of what the stock stack lets pass in silence.</summary>
    public void WarnOfTraps(HashSet<string> explained, Report report)
    {
        if (_sections.TrueForAll(section => Machinery.IsMicrosofts(section.Shape.Type))) return;
        foreach (var (key, message) in Broken) Warn(key, shown => Problem.RuleNotValidated(shown, message));
        foreach (var (key, describe) in _traps) Warn(key, describe);

        void Warn(string key, Func<string, Problem> describe)
        {
            if (explained.Contains(key) || _merged.Plan.Schema.IsInAllowedSection(key.Split(':'))) return;
            var place = KeyPlace.Of(_merged.Tree, key);
            report.Add(describe(place.Key), place.Span, place.Key);
        }
    }

    private static string Below(string section, string name) => section.Length == 0 ? name : $"{section}:{name}";

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "An attribute that was trimmed is not asked.")]
    private static List<ValidationResult> Validate(object instance)
    {
        var results = new List<ValidationResult>();
        try
        {
            Validator.TryValidateObject(instance, new ValidationContext(instance), results, validateAllProperties: true);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A rule may need the host's services. If the app asks it, the app's own failure is reported.
        }

        return results;
    }

    private void Visit(Shape shape, object? instance, string key)
    {
        if (instance is null || shape.Kind is ShapeKind.Scalar or ShapeKind.Any || key.Count(':'.Equals) > Limits.Depth || !_seen.Add(instance)) return;
        if (shape.Kind == ShapeKind.List) VisitElements(shape, instance, key);
        else if (shape.Kind == ShapeKind.Object) VisitObject(shape, instance, key);
        else shape.Dictionary.Read(instance).ForEach(entry => Visit(shape.Element, entry.Value, Below(key, shape.Key.FormatObject(entry.Key))));
    }

    // The default's elements come first, and have no key.
    private void VisitElements(Shape list, object instance, string key)
    {
        var (elements, names) = (list.List.Read(instance), _merged.View.ChildKeys(key));
        foreach (var (element, name) in elements.Count < names.Count ? [] : elements.TakeLast(names.Count).Zip(names)) Visit(list.Element, element, Below(key, name));
    }

    private void VisitObject(Shape shape, object instance, string key)
    {
        foreach (var result in shape.HasRules ? Validate(instance) : [])
        {
            var names = NamedMembers.Follow(shape, result.MemberNames.FirstOrDefault() ?? "").ConvertAll(step => step.Text);
            Broken.Add(new BrokenAnnotation(names.Aggregate(key, Below), result.ErrorMessage ?? "it is not valid"));
        }

        foreach (var member in shape.NonSettings.Where(member => IsGivenInVain(member, instance, Below(key, member.Key))))
            _traps.Add((Below(key, member.Key), shown => Problem.NotASetting(ConfigSeverity.Warning, shown, member.WhyNoSetting!)));
        foreach (var member in shape.Members)
        {
            var value = member.Accessor.TryGet(instance);
            if (value is not null && member.Shape.IsPlainList && IsAddedToDefault(member, value, Below(key, member.Key))) _traps.Add((Below(key, member.Key), Problem.AddedToDefault));
            Visit(member.Shape, value, Below(key, member.Key));
        }
    }

    // The object shows whether the binder was told to use a setter that is not public.
    private bool IsGivenInVain(Member member, object instance, string key)
    {
        if (member.Property is not { Accessor.CanSet: false } property || _merged.View.NodeAt(key) is not Entry { IsNull: false, IsPlainVariable: false, Text.IsEmpty: false } entry) return false;
        return StockConverter.For(property.Type.Type) is { } converter && converter.TryParseObject(entry.Text, out var given) && !Equals(given, member.Accessor.TryGet(instance));
    }

    private bool IsAddedToDefault(Member member, object list, string key)
    {
        var given = _merged.View.ChildKeys(key).Count;
        var byDefault = member.Accessor.TryGet(member.Owner.Prototype) is { } held ? member.Shape.List.Read(held).Count : 0;
        return given > 0 && byDefault > 0 && member.Shape.List.Read(list).Count == given + byDefault;
    }
}
