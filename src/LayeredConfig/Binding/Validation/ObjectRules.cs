using System.ComponentModel.DataAnnotations;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Checks the rules that are about an object as a whole. The key path ends at the object.</summary>
internal sealed class ObjectRules(TreeBinder binder, KeyPathStack keyPath, Report report, IServiceProvider? services)
{
    /// <summary>One <see cref="ExactlyOneOfAttribute"/>.</summary>
    public void CheckExactlyOne(Shape shape, Member[] group, object instance, Node? section)
    {
        var given = Array.FindAll(group, member => IsGiven(member, instance, section.Child(shape, member)));
        if (given.Length == 1) return;

        var lastGiven = given.Select(member => section.Child(shape, member)).LastOrDefault(node => node is not null);
        var blamed = lastGiven ?? UnlessRoot(section);
        var problem = Problem.NotExactlyOne([.. group.Select(keyPath.KeyOf)], [.. given.Select(keyPath.KeyOf)]);
        report.Add(problem, blamed?.Start.KeySpan ?? default, keyPath.Key);
    }

    /// <summary>The validation attributes on the type, and <see cref="IValidatableObject"/>.</summary>
    public void CheckWhole(Shape shape, object instance, Node? section)
    {
        foreach (var failure in Ask(shape, instance).OfType<ValidationResult>())
        {
            var named = failure.MemberNames.Select(name => WithNodes(NamedMembers.Follow(shape, name), section)).Where(steps => steps.Count > 0).ToList();
            var isReportedAlready = named.Exists(steps => binder.HasFailed(steps[^1].Node));
            if (isReportedAlready) continue;
            if (named is not [var first, ..])
            {
                Report(failure, UnlessRoot(section));
                continue;
            }

            // A key that an element lacks is reported at that element.
            var depth = keyPath.Depth;
            first.ForEach(keyPath.Push);
            Report(failure, keyPath.LastNode ?? first.FindLast(step => step.Node is Branch).Node);
            keyPath.PopTo(depth);
        }
    }

    private static List<KeyStep> WithNodes(List<KeyStep> steps, Node? node) =>
        steps.ConvertAll(step => step with { Node = node = step.Member is { } member ? node.Child(member.Owner, member) : node.Child(step.Text) });

    // The root has no line of its own to point at.
    private Node? UnlessRoot(Node? section) => keyPath.IsAtRoot ? null : section;

    private bool IsGiven(Member member, object instance, Node? node)
    {
        if (binder.HasFailed(node)) return true;
        var value = member.Accessor.TryGet(instance);
        if (value is null or false or "") return false;
        var shape = member.Shape;
        if (shape.Kind == ShapeKind.List) return shape.List.Read(value).Count > 0;
        if (shape.Kind == ShapeKind.Dictionary) return shape.Dictionary.Read(value).Count > 0;

        // A zero counts only where someone must have written it.
        return node is not null || shape.IsNullableValue || !ZeroValue.Is(value);
    }

    private List<ValidationResult?> Ask(Shape shape, object instance)
    {
        var context = new ValidationContext(instance, keyPath.IsAtRoot ? shape.Type.Name : keyPath.Key, services, null);
        var results = new List<ValidationResult?>();
        try
        {
            results.AddRange(shape.Rules.Select(rule => AsyncValidation.Ask(rule, instance, context)));
            if (instance is IValidatableObject self) results.AddRange(AsyncValidation.Ask(self, context));
        }
        catch (Exception e) when (e is not OutOfMemoryException && report.HasErrors)
        {
            // The object lacks values that are already reported, and its own check may rely on them.
        }

        return results;
    }

    private void Report(ValidationResult failure, Node? node)
    {
        var key = node is Entry entry ? keyPath.Spell(entry) : keyPath.Key;
        report.Add(Problem.BrokenRule(key, failure.ErrorMessage ?? "it is not valid"), node?.Start.ValueSpan ?? default, key);
    }
}
