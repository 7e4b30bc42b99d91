using System.ComponentModel.DataAnnotations;
using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Checks finished objects at every depth, walking the tree beside them so that each problem points at its source.</summary>
internal sealed class TreeValidator(TreeBinder binder, Report report)
{
    // A type that requires itself would otherwise list its missing values without end.
    private const int DeepestMissingSection = 8;

    private readonly KeyPathStack _keyPath = new(binder.Tree.Schema);
    private readonly List<object> _ancestors = [];

    // A default object that is checked in place of a missing section, to learn what that lacks.
    private object? _standIn;

    public IServiceProvider? Services { get; init; }

    /// <summary>Other layers are still to come, so only the rules about one value that was given are asked.</summary>
    public bool ValidatesOnlyGivenValues { get; init; }

    private RuleReporter Reporter => field ??= new RuleReporter(_keyPath, report);

    private ObjectRules ObjectRules => field ??= new ObjectRules(binder, _keyPath, report, Services);

    public void Validate(BoundSection section, object instance)
    {
        Visit(section.Shape, instance, TreeSearch.Enter(binder.Tree, section, _keyPath));
        if (binder.Tree.Schema.Commands is not null) ValidateOtherCommands(section);
    }

    // A mistake in the section of a command that was not chosen is reported, but nothing that it lacks is.
    private void ValidateOtherCommands(BoundSection section)
    {
        foreach (var member in Array.FindAll(section.Shape.Members, member => member.Command is not null))
        {
            var command = section.Below(member);
            if (TreeSearch.Enter(binder.Tree, command, _keyPath) is null) continue;
            if (binder.Tree.IsChosen(_keyPath.Key))
            {
                ValidateOtherCommands(command);
                continue;
            }

            var lenient = new TreeValidator(binder, report) { Services = Services, ValidatesOnlyGivenValues = true };
            if (binder.Bind(command) is { } options) lenient.Validate(command, options);
        }
    }

    // The message of a rule that the value breaks; else null.
    private static string? Check(ValidationAttribute rule, object? value, ValidationContext context)
    {
        try
        {
            if (rule is RangeAttribute range) value = AsOperandOf(range, value);
            return AsyncValidation.Ask(rule, value, context)?.ErrorMessage;
        }
        catch (OverflowException) when (rule is RangeAttribute)
        {
            // [Range(1, 10)] converts to int, which a large long does not fit.
            return "";
        }
    }

    // A range of numbers converts the value through IConvertible, which these types lack.
    private static object? AsOperandOf(RangeAttribute range, object? value)
    {
        if (value is IConvertible || !range.OperandType.IsPrimitive) return value;
        if (value is ByteSize size) return size.Bytes;
        return IsRareNumber(value) ? double.Parse(FormattableString.Invariant($"{value}"), CultureInfo.InvariantCulture) : value;
    }

    private static bool IsRareNumber(object? value)
    {
        Type[] rare = [typeof(Half), typeof(Int128), typeof(UInt128), typeof(nint), typeof(nuint)];
        return rare.Contains(value?.GetType());
    }

    private void Visit(Shape shape, object? value, Node? node)
    {
        if (value is null || !shape.HasRules) return;
        if (binder.HasFailed(node) || _keyPath.IsTooDeepForObjects()) return;
        if (!shape.IsCollection)
        {
            if (!IsOwnAncestor(value)) VisitObject(shape.Of(value), value, node);
            return;
        }

        if (shape.Kind == ShapeKind.List) VisitList(shape, value, node as Branch);
        else VisitDictionary(shape, value, node);
        if (shape.ChecksItself && !ValidatesOnlyGivenValues) ObjectRules.CheckWhole(shape, value, node);
    }

    // Code can make a child point back at its parent.
    private bool IsOwnAncestor(object value) => _ancestors.Any(ancestor => ancestor == value);

    private void VisitList(Shape shape, object list, Branch? branch)
    {
        var elements = shape.List.Read(list);

        // A hash set that nothing was removed from lists its elements in the order of adding.
        var keepsOrder = shape.List.KeepsOrder(list) || list.GetType().Name.StartsWith("HashSet", StringComparison.Ordinal);
        var matchesTree = keepsOrder && branch?.Count == elements.Count;
        for (var index = 0; index < elements.Count; index++)
        {
            var node = matchesTree ? branch![index] : null;
            _keyPath.PushIndex(index, node);
            Visit(shape.Element, elements[index], node);
            _keyPath.Pop();
        }
    }

    private void VisitDictionary(Shape shape, object dictionary, Node? section)
    {
        foreach (var (key, value) in shape.Dictionary.Read(dictionary))
        {
            var name = shape.Key.FormatObject(key);
            var node = section.Child(name);
            _keyPath.PushName(name, node);
            Visit(shape.Element, value, node);
            _keyPath.Pop();
        }
    }

    private void VisitObject(Shape shape, object instance, Node? node)
    {
        _ancestors.Add(instance);
        var hasAllRequired = true;
        foreach (var member in shape.Members)
        {
            if (member.HasRules) hasAllRequired &= VisitMember(member, instance, node, node.Child(shape, member));
        }

        if (!ValidatesOnlyGivenValues) CheckAsWhole(shape, instance, node, hasAllRequired);
        _ancestors.RemoveAt(_ancestors.Count - 1);
    }

    private void CheckAsWhole(Shape shape, object instance, Node? node, bool hasAllRequired)
    {
        // A computed property reads the settings, and so means nothing until those are right.
        foreach (var member in shape.NonSettings)
        {
            if (member.Rules.Length == 0) continue;
            if (hasAllRequired && !report.HasErrors) CheckRules(member, member.Accessor.TryGet(instance), null, instance);
        }

        foreach (var group in shape.Alternatives) ObjectRules.CheckExactlyOne(shape, group, instance, node);
        if (shape.Rules.Length > 0 || instance is IValidatableObject) ObjectRules.CheckWhole(shape, instance, node);
    }

    // False if the member is required and missing.
    private bool VisitMember(Member member, object instance, Node? section, Node? node)
    {
        if (binder.HasFailed(node)) return true;
        if (ValidatesOnlyGivenValues && node is null or Entry { Text.IsEmpty: true }) return true;
        var value = member.Accessor.TryGet(instance);
        if (node is null && IsRequiredButUnset(member, value, instance, section))
        {
            ReportMissing(member);
            return false;
        }

        var isPresent = CheckRules(member, value, node, instance);
        _keyPath.PushMember(member, node);
        Visit(member.Shape, value, node);
        _keyPath.Pop();
        return isPresent;
    }

    // IsRequired comes last because it reads nullable annotations, which is slow.
    private bool IsRequiredButUnset(Member member, object? value, object instance, Node? section)
    {
        if (!member.MayBeRequired || !ZeroValue.Is(value)) return false;
        return WasMadeFromKeys(instance, section) && member.IsRequired;
    }

    // An object that code made, as a default or in a callback, was given its arguments there.
    private bool WasMadeFromKeys(object instance, Node? section)
    {
        var isOptionsObject = _ancestors.Count == 1;
        if (isOptionsObject || instance == _standIn) return true;
        return section is Branch { Value: null } && ZeroValue.Is(_keyPath.DefaultValue());
    }

    // For a missing section, the values that it must have say more than its name.
    private void ReportMissing(Member member)
    {
        var errorsBefore = report.Errors;
        _keyPath.PushMember(member);
        if (member.Shape.IsSection && _keyPath.Depth < DeepestMissingSection)
        {
            _standIn = member.Shape.TryCreateDefault();
            Visit(member.Shape, _standIn, null);
        }

        _keyPath.Pop();
        if (report.Errors == errorsBefore) MissingValue.Report(member, _keyPath, binder.Tree, report);
    }

    // False if the value is missing. Then, as in DataAnnotations, its other rules are not asked.
    private bool CheckRules(Member member, object? value, Node? node, object instance)
    {
        if (member.Rules.Length == 0) return true;
        var context = new ValidationContext(instance, member.Name, Services, null) { MemberName = member.ClrName };
        foreach (var rule in member.Rules)
        {
            if (rule is not RequiredAttribute || Check(rule, value, context) is not { } message) continue;
            ReportRequired(member, rule, value, node, message);
            return false;
        }

        foreach (var rule in member.Rules)
        {
            if (rule is RequiredAttribute || (ValidatesOnlyGivenValues && rule.RequiresValidationContext)) continue;
            if (Check(rule, value, context) is { } message) Reporter.ReportBroken(member, rule, value, node, message);
        }

        return true;
    }

    // A conditional rule's own message says when the value is needed, and a member that only code sets has no key to suggest.
    private void ReportRequired(Member member, ValidationAttribute rule, object? value, Node? node, string message)
    {
        var isConditional = rule.GetType() != typeof(RequiredAttribute);
        if (isConditional || !member.IsSetting) Reporter.ReportRequired(member, node, message);
        else if (node is null && rule.ErrorMessage is null) ReportMissing(member);
        else Reporter.ReportBroken(member, rule, value, node, message);
    }
}
