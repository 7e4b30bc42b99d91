using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Binding;

/// <summary>Turns one entry into a value, or reports why it cannot be one. The key path ends at the entry.</summary>
internal sealed class ValueBinder(KeyPathStack keyPath, BindingFailures failures, Report report)
{
    public bool TryBind(Shape shape, Entry entry, out object? value)
    {
        value = null;
        if (entry.HasFailed) return false;
        if (entry.IsNull) return TryBindNull(shape, entry, out value);
        if (LacksValue(shape, entry)) return Fail(Problem.NeedsValue(keyPath.Label(entry)), entry);

        var keepsText = shape.Converter is null || shape.Converter.IsText;
        if (keepsText) AmbiguousTextWarnings.Warn(entry, keyPath, report);
        if (shape.Converter is { } converter) return TryParse(shape, converter, entry, out value);
        if (shape.Kind != ShapeKind.Any) return Fail(Problem.NotAValue(keyPath.Key, "name"), entry);
        value = UntypedValues.Of(shape, entry, keyPath);
        return true;
    }

    private bool TryBindNull(Shape shape, Entry entry, out object? value)
    {
        value = null;
        if (AllowsNull(shape)) return true;

        // A JsonElement has a null of its own.
        if (shape is { Kind: ShapeKind.Any, Type.IsValueType: true })
        {
            value = UntypedValues.Of(shape, entry, keyPath);
            return true;
        }

        // The host's files and providers were written for the stock binder, which sets a null value and passes over a null section.
        var isForStock = entry.Source.Kind.FollowsStock;
        if (!isForStock || shape.Type.IsValueType) return Fail(Problem.NotNullable(keyPath.Label(entry)), entry);
        var isTaken = shape.Converter is not null || shape.Kind == ShapeKind.Any || keyPath.Last.Member is null;
        var label = keyPath.Label(entry);
        report.Add(isTaken ? Problem.NullTaken(label) : Problem.NullPassedOver(label), entry.ValueSpan, keyPath.Spell(entry));
        return isTaken;
    }

    // A key with no value means true, which only a switch can take.
    private bool LacksValue(Shape shape, Entry entry)
    {
        if (!entry.IsBare || shape.Converter is null) return false;
        return !shape.IsSwitch && keyPath.Last.Member is not null;
    }

    private bool TryParse(Shape shape, Converter converter, Entry entry, out object? value)
    {
        value = null;
        var text = entry.TextFor(converter);
        if (text.IsEmpty && EmptyMeansNull(shape, entry)) return true;
        if (converter.IsPath) text = UserPaths.Resolve(text.ToString(), entry.Source.Directory);
        if (converter.Doubt?.Invoke(text.ToString()) is { } doubt && converter.TryParseObject(text, out _))
            report.Add(Problem.DoubtfulValue(keyPath.Label(entry), text.ToString(), doubt), entry.ValueSpan, keyPath.Spell(entry));
        if (converter.TryParseObject(text, out value)) return true;

        // Even in quotes, an empty text is null for a type that cannot read it.
        if (text.IsEmpty && AllowsNull(shape)) return true;
        return Fail(Problem.BadValue(keyPath.Label(entry), text.ToString(), converter.Explain(text)), entry);
    }

    // Quotes ask for the type's own empty value, such as an empty relative URL.
    private bool EmptyMeansNull(Shape shape, Entry entry)
    {
        if (shape.IsNullableValue) return true;
        if (shape.Type == typeof(string) || entry.IsQuoted) return false;
        return AllowsNull(shape);
    }

    // The nearest member's annotations speak for it and for its elements.
    private bool AllowsNull(Shape shape)
    {
        if (shape.Type.IsValueType) return shape.IsNullableValue;
        for (var levelsBelow = 0; levelsBelow < keyPath.Depth; levelsBelow++)
        {
            if (keyPath[keyPath.Depth - 1 - levelsBelow].Member is { } member) return member.AllowsNull(levelsBelow);
        }

        return true;
    }

    private bool Fail(Problem problem, Entry entry)
    {
        failures.Add(problem, entry);
        return false;
    }
}
