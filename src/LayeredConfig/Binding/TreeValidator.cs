using System.ComponentModel.DataAnnotations;
using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Checks finished objects at every depth, walking the tree beside them so that each problem points at its source.</summary>
internal sealed class TreeValidator(ConfigTree tree, TreeBinder binder, Report report)
{
    private readonly KeyPathStack _keyPath = new();
    private readonly List<object> _above = [];
    private object? _standIn;

    public IServiceProvider? Services;

    public void Validate(BoundSection target, object instance) => Visit(target.Shape, instance, TreeSearch.Enter(tree, target, _keyPath));

    private static string TextOf(Shape? shape, object? value) =>
        value is not null && shape?.Converter is { } converter && shape.Type.IsInstanceOfType(value)
            ? converter.FormatObject(value)
            : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    // The bound as the member would be written, so that a duration's range reads "1s to 1h".
    private static string BoundOf(Shape? shape, object bound) =>
        shape?.Converter is { } converter && converter.TryParseObject(TextOf(shape, bound), out var parsed)
            ? converter.FormatObject(parsed!)
            : TextOf(null, bound);

    private void Visit(Shape shape, object? value, Node? node)
    {
        if (value is null || !shape.HasRules || binder.HasFailed(node) || _keyPath.Depth > Limits.Depth) return;
        if (shape.Kind == ShapeKind.List) VisitList(shape, value, node as Branch);
        else if (shape.Kind == ShapeKind.Dictionary) VisitDictionary(shape, value, node as Branch);
        else if (!IsAbove(value)) VisitObject(shape, value, node);
        if (shape.Kind is ShapeKind.List or ShapeKind.Dictionary && shape.ChecksItself) CheckWhole(shape, value, node);
    }

    // Code can make a child point back at its parent.
    private bool IsAbove(object value)
    {
        foreach (var other in _above)
        {
            if (other == value) return true;
        }

        return false;
    }

    private void VisitList(Shape shape, object list, Branch? branch)
    {
        var items = shape.List.Read(list);
        if (branch?.Count != items.Count) branch = null;
        var keepsOrder = shape.List.KeepsOrder(list) || list.GetType().Name.StartsWith("HashSet", StringComparison.Ordinal);
        for (var i = 0; i < items.Count; i++)
        {
            var node = keepsOrder ? branch?[i] : null;
            _keyPath.PushIndex(i, node);
            Visit(shape.Element, items[i], node);
            _keyPath.Pop();
        }
    }

    private void VisitDictionary(Shape shape, object dictionary, Branch? branch)
    {
        foreach (var (key, value) in shape.Dictionary.Read(dictionary))
        {
            var name = shape.Key.FormatObject(key);
            var node = branch?.Find(name) is int slot and >= 0 ? branch[slot] : null;
            _keyPath.PushName(name, node);
            Visit(shape.Element, value, node);
            _keyPath.Pop();
        }
    }

    private void VisitObject(Shape shape, object instance, Node? node)
    {
        _above.Add(instance);
        var isWhole = true;
        ValidationContext? context = null;
        foreach (var member in shape.Members)
        {
            if (member.Rules.Length == 0 && !member.MayBeRequired && !member.Shape.HasRules) continue;
            var child = node.Child(shape, member);
            var value = member.Accessor.TryGet(instance);
            if (binder.HasFailed(child)) continue;
            if (child is null && member.MayBeRequired && ZeroValue.Is(value) && WasMadeFromKeys(instance, node) && member.IsRequired)
            {
                isWhole = false;
                ReportMissing(member);
                continue;
            }

            isWhole &= CheckRules(member, value, child, instance, ref context);
            _keyPath.PushMember(member, child);
            Visit(member.Shape, value, child);
            _keyPath.Pop();
        }

        foreach (var member in shape.Computed)
        {
            if (isWhole && !report.HasErrors) CheckRules(member, member.Accessor.TryGet(instance), null, instance, ref context);
        }

        foreach (var group in shape.Alternatives) CheckAlternatives(shape, group, instance, node);
        if (shape.Rules.Length > 0 || instance is IValidatableObject) CheckWhole(shape, instance, node);
        _above.RemoveAt(_above.Count - 1);
    }

    // An object that code made, as a default or in a callback, was given its arguments there.
    private bool WasMadeFromKeys(object instance, Node? node) =>
        _above.Count == 1 || instance == _standIn || (node is Branch { Value: null } && ZeroValue.Is(_keyPath.DefaultValue()));

    // For a missing section, the values that it must have say more than its name.
    private void ReportMissing(Member member)
    {
        var before = report.Errors;
        _keyPath.PushMember(member);
        if (member.Shape is { Kind: ShapeKind.Object, Converter: null } && _keyPath.Depth < 8)
            Visit(member.Shape, _standIn = member.Shape.TryCreateDefault(), null);
        _keyPath.Pop();
        if (report.Errors == before) MissingValue.Report(member, _keyPath, tree.Schema, report);
    }

    // False if the value is missing.
    private bool CheckRules(Member member, object? value, Node? node, object instance, ref ValidationContext? context)
    {
        foreach (var rule in member.Rules)
        {
            if (rule is not RequiredAttribute) continue;
            if (rule.GetValidationResult(value, ContextFor(member, instance, ref context)) is not { } failure) continue;
            var isSetting = member.Shape is not null;
            if (!isSetting || rule.GetType() != typeof(RequiredAttribute)) ReportRequired(member, node, failure.ErrorMessage!);
            else if (node is null && rule.ErrorMessage is null) ReportMissing(member);
            else ReportRule(member, rule, value, node, failure.ErrorMessage!);
            return false;
        }

        foreach (var rule in member.Rules)
        {
            if (rule is RequiredAttribute) continue;
            string? message;
            try
            {
                message = rule.GetValidationResult(value, ContextFor(member, instance, ref context))?.ErrorMessage;
            }
            catch (OverflowException) when (rule is RangeAttribute)
            {
                // [Range(1, 10)] converts to int, which a large long does not fit.
                message = "";
            }

            if (message is not null) ReportRule(member, rule, value, node, message);
        }

        return true;
    }

    private ValidationContext ContextFor(Member member, object instance, ref ValidationContext? context)
    {
        context ??= new ValidationContext(instance, member.Name, Services, null);
        context.DisplayName = member.Name;
        context.MemberName = member.ClrName;
        return context;
    }

    // A conditional rule's own message says when the value is needed, and a member that only code sets has no key to suggest.
    private void ReportRequired(Member member, Node? node, string message)
    {
        _keyPath.PushMember(member, node);
        report.Add(Problem.RequiredButEmpty(_keyPath.Key, SecretValues.Scrub(message, tree)), node?.Start.KeySpan(secret: true) ?? default, _keyPath.Key);
        _keyPath.Pop();
    }

    private void ReportRule(Member member, ValidationAttribute rule, object? value, Node? node, string message)
    {
        _keyPath.PushMember(member, node);
        var entry = node?.Start;
        var (label, isSecret) = (entry is null ? _keyPath.Key : _keyPath.Label(entry), _keyPath.IsSecret() || entry?.IsSecret == true);
        var shown = Display.Value(TextOf(member.Shape, value), isSecret);
        var hasOwnMessage = rule.ErrorMessage is not null || rule.ErrorMessageResourceName is not null;
        var problem = rule switch
        {
            RangeAttribute when hasOwnMessage && message.Length > 0 => Problem.BadValue(label, shown,
                new ParseFailure($"is out of range: {SecretValues.Scrub(message, tree)}", IsRange: true)),
            RangeAttribute range => Problem.BadValue(label, shown, ParseFailure.Outside(
                BoundOf(member.Shape, range.Minimum) + (range.MinimumIsExclusive ? " (excluded)" : ""),
                BoundOf(member.Shape, range.Maximum) + (range.MaximumIsExclusive ? " (excluded)" : ""))),
            RequiredAttribute => Problem.RequiredButEmpty(label, hasOwnMessage ? message : null),
            AllowedValuesAttribute allowed when rule.ErrorMessage == new AllowedValuesAttribute().ErrorMessage =>
                Problem.BrokenRule(label, $"{shown} {ParseFailure.NotOneOf(allowed.Values.Select(choice => TextOf(member.Shape, choice))).Reason}"),
            _ => Problem.BrokenRule(label, SecretValues.Scrub(message, tree)),
        };
        var place = node is Entry ? entry!.ValueSpan(isSecret) : entry?.KeySpan(secret: isSecret || member.Shape.HasSecrets()) ?? default;
        report.Add(problem, place, entry is null ? _keyPath.Key : _keyPath.Spell(entry));
        _keyPath.Pop();
    }

    private void CheckAlternatives(Shape shape, Member[] group, object instance, Node? node)
    {
        var given = Array.FindAll(group, member =>
        {
            var (child, value) = (node.Child(shape, member), member.Accessor.TryGet(instance));
            return binder.HasFailed(child) || value switch
            {
                null or false or "" => false,
                _ when member.Shape.Kind == ShapeKind.List => member.Shape.List.Read(value).Count > 0,
                _ when member.Shape.Kind == ShapeKind.Dictionary => member.Shape.Dictionary.Read(value).Count > 0,
                _ => child is not null || member.Shape.IsNullableValue || !ZeroValue.Is(value),
            };
        });
        if (given.Length == 1) return;
        var at = given.Select(member => node.Child(shape, member)).LastOrDefault(child => child is not null)
            ?? (_keyPath.Depth > 0 ? node : null);
        var prefix = _keyPath.Depth == 0 ? "" : _keyPath.Key + ".";
        var problem = Problem.NotExactlyOne([.. group.Select(member => prefix + member.Name)], [.. given.Select(member => prefix + member.Name)]);
        report.Add(problem, at?.Start.KeySpan(_keyPath.IsSecret() || shape.HasSecrets()) ?? default, _keyPath.Key);
    }

    private void CheckWhole(Shape shape, object instance, Node? node)
    {
        var context = new ValidationContext(instance, _keyPath.Depth == 0 ? shape.Type.Name : _keyPath.Key, Services, null);
        var results = new List<ValidationResult?>();
        try
        {
            results.AddRange(shape.Rules.Select(rule => rule.GetValidationResult(instance, context)));
            if (instance is IValidatableObject self) results.AddRange(self.Validate(context));
        }
        catch (Exception e) when (e is not OutOfMemoryException && report.HasErrors)
        {
            // The object lacks values that are already reported, and its own check may rely on them.
        }

        foreach (var result in results.OfType<ValidationResult>())
        {
            var members = result.MemberNames.Select(name => MemberAttributes.Named(shape, name)).OfType<Member>().ToList();
            if (members.Exists(member => binder.HasFailed(node.Child(shape, member)))) continue;
            var at = members.Count == 0 ? _keyPath.Depth == 0 ? null : node : node.Child(shape, members[0]);
            var depth = _keyPath.Depth;
            if (members.Count > 0) _keyPath.PushMember(members[0], at);
            var key = at is Entry entry ? _keyPath.Spell(entry) : _keyPath.Key;
            var place = at?.Start.ValueSpan(_keyPath.IsSecret() || (at is Branch && shape.HasSecrets())) ?? default;
            report.Add(Problem.BrokenRule(key, SecretValues.Scrub(result.ErrorMessage ?? "it is not valid", tree)), place, key);
            _keyPath.PopTo(depth);
        }
    }
}
