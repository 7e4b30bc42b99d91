using System.Reflection;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Binding;

/// <summary>Makes objects from the tree. A value that fails is reported and left at its default, so that one run finds every problem.</summary>
internal sealed class TreeBinder(ConfigTree tree, Report report)
{
    private readonly KeyPathStack _keyPath = new();
    private HashSet<Node>? _failed;

    /// <summary>The node was reported here, so validation has nothing to add about it.</summary>
    public bool HasFailed(Node? node) => node is Entry { Kind: EntryKind.FailedValue } || (node is not null && _failed?.Contains(node) == true);

    /// <summary>The target's object, or null if it could not be made. <paramref name="start"/> is one to fill instead of a new one.</summary>
    public object? Bind(BoundSection target, object? start = null)
    {
        var node = TreeSearch.Enter(tree, target, _keyPath);
        if (node is Entry entry && (entry.IsNull || entry.Kind == EntryKind.FailedValue)) node = null;
        return TryBind(target.Shape, node ?? new Branch(target.Shape, tree.Root.Start), start, mayChange: true, out var value) ? value : null;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object Clone(object instance);

    // "mayChange" is false for a default that other instances share, such as a static one.
    private bool TryBind(Shape shape, Node node, object? existing, bool mayChange, out object? value)
    {
        value = null;
        try
        {
            if (node is Entry entry) return TryConvert(shape, entry, out value);
            var branch = (Branch)node;
            if (branch.Value is { } text && shape.Converter is not null && !TryConvert(shape, text, out existing)) return Failed(node);
            value = shape.Kind switch
            {
                ShapeKind.Object => BindObject(shape, branch, existing, mayChange),
                ShapeKind.List => shape.List.Build(BindItems(shape, branch, existing), existing),
                ShapeKind.Dictionary => BindDictionary(shape, branch, existing, mayChange),
                ShapeKind.Any => UntypedValues.Of(shape, branch, _keyPath),
                _ => null,
            };
            return value is not null || Fail(Problem.NotASection(_keyPath.Key), branch.Start, node);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return Refused(e, node);
        }
    }

    private bool TryConvert(Shape shape, Entry entry, out object? value)
    {
        value = null;
        if (entry.Kind == EntryKind.FailedValue) return false;
        if (entry.IsNull) return AllowsNull(shape) || Fail(Problem.NotNullable(_keyPath.Label(entry)), entry, entry);
        var converter = shape.Converter;
        if (entry.IsBare && converter is { Kind: not ValueKind.Boolean } && _keyPath.Last.Member is not null)
            return Fail(Problem.NeedsValue(_keyPath.Label(entry)), entry, entry);
        if (converter?.IsText != false) AmbiguousTextWarnings.Warn(entry, _keyPath, report);
        if (converter is null)
        {
            value = shape.Kind == ShapeKind.Any ? UntypedValues.Of(shape, entry, _keyPath) : null;
            return shape.Kind == ShapeKind.Any || Fail(Problem.NotAValue(_keyPath.Key, "name"), entry, entry);
        }

        var text = entry.TextFor(converter);
        if (text.IsEmpty && shape.Type != typeof(string) && !entry.IsQuoted && AllowsNull(shape)) return true;
        if (converter.IsPath) text = BuiltInConverters.ResolvePath(text.ToString(), entry.Source.Directory);
        if (!(text.IsEmpty && shape.IsNullableValue) && converter.TryParseObject(text, out value)) return true;
        if (text.IsEmpty && AllowsNull(shape)) return true;
        return Fail(Problem.BadValue(_keyPath.Label(entry), Display.Value(text, entry.IsSecret || _keyPath.IsSecret()), converter.Explain(text)),
            entry, entry);
    }

    private bool AllowsNull(Shape shape)
    {
        if (shape.Type.IsValueType) return shape.IsNullableValue;
        for (var depth = _keyPath.Depth - 1; depth >= 0; depth--)
        {
            if (_keyPath[depth].Member is { } member) return member.AllowsNull(_keyPath.Depth - 1 - depth);
        }

        return true;
    }

    private object BindObject(Shape shape, Branch branch, object? existing, bool mayChange)
    {
        if (shape.ArgumentCount > 0 && ZeroValue.Is(existing)) existing = null;
        var constructs = shape.ArgumentCount > 0 && (existing is null || GivesArgument(shape, branch));
        if (existing is null && shape.Create is null) throw new InvalidOperationException($"{shape.Type} cannot be made from keys");
        var instance = constructs
            ? Construct(shape, branch, existing)
            : existing is null ? shape.Create!(null) : mayChange ? existing : Clone(existing);
        foreach (var member in shape.Members)
        {
            if (member.Argument >= 0 || branch.Child(shape, member) is not { } node) continue;
            if (node is Entry entry && TrySetPlain(ref instance, member, entry)) continue;
            _keyPath.PushMember(member, node);
            SetMember(ref instance, member, node);
            _keyPath.Pop();
        }

        return instance;
    }

    // A good, plain value goes straight into its property. Anything else takes the general path, which can say what is wrong.
    private bool TrySetPlain(ref object instance, Member member, Entry entry)
    {
        const Meaning NeedCare = Meaning.Null | Meaning.Bare | Meaning.AmbiguousComment | Meaning.AmbiguousQuote;
        if (entry.Kind != EntryKind.Value || entry.Has(NeedCare) || member.Shape.Converter is not { IsPath: false } converter
            || entry.Text is not { Length: > 0 } text)
            return false;
        try
        {
            return member.Accessor.TrySetText(ref instance, converter, text);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            _keyPath.PushMember(member, entry);
            Refused(e, entry);
            _keyPath.Pop();
            return true;
        }
    }

    private void SetMember(ref object instance, Member member, Node node)
    {
        var (shape, accessor) = (member.Shape, member.Accessor);
        try
        {
            var existing = node is Branch ? accessor.Get(instance) : null;
            if (accessor.CanSet)
            {
                if (TryBind(shape, node, existing, existing is null || existing != _keyPath.DefaultValue(), out var value))
                    accessor.Set(ref instance, value);
            }
            else if (node is not Branch branch)
            {
                if (!HasFailed(node)) Fail(Problem.NotNullable(_keyPath.Label(node.Start)), node.Start, node);
            }
            else if (shape.Kind == ShapeKind.List)
            {
                shape.List.Refill(existing!, BindItems(shape, branch, existing));
            }
            else if (TryBind(shape, node, existing, mayChange: true, out var filled) && filled != existing)
            {
                throw new InvalidOperationException("it is get-only, and these keys can be set only by its constructor");
            }
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            Refused(e, node);
        }
    }

    private static bool GivesArgument(Shape shape, Branch branch) =>
        Array.Exists(shape.Members, member => member.Argument >= 0 && branch.Child(shape, member) is not null);

    // What no layer gives comes from the instance being replaced, if there is one.
    private object Construct(Shape shape, Branch branch, object? existing)
    {
        var arguments = new object?[shape.ArgumentCount];
        Array.Fill(arguments, Shape.Unset);
        object? defaults = existing;
        foreach (var member in shape.Members)
        {
            if (member.Argument < 0) continue;
            if (existing is not null) arguments[member.Argument] = member.Accessor.Get(existing);
            if (branch.Child(shape, member) is not { } node) continue;
            _keyPath.PushMember(member, node);
            var before = node is Branch ? member.Accessor.TryGet(defaults ??= shape.TryCreateDefault()) : null;
            if (TryBind(member.Shape, node, before, before is null || before != _keyPath.DefaultValue(), out var value))
                arguments[member.Argument] = value;
            _keyPath.Pop();
        }

        var instance = shape.Create!(arguments);
        foreach (var member in existing is null ? [] : shape.Members)
        {
            if (member.Argument < 0 && member.Accessor.CanSet) member.Accessor.Set(ref instance, member.Accessor.Get(existing!));
        }

        return instance;
    }

    // An element that fails keeps its place, so that the indexes in later messages stay true.
    private object?[] BindItems(Shape shape, Branch list, object? existing)
    {
        var defaults = list.KeepsDefaults && existing is not null ? shape.List.Read(existing) : null;
        var items = new object?[list.Count];
        var count = 0;
        for (var i = 0; i < list.Count; i++)
        {
            var before = i < defaults?.Count ? defaults[i] : null;
            if (list[i] is not { } node)
            {
                if (i < defaults?.Count) items[count++] = before;
                continue;
            }

            _keyPath.PushIndex(i, node);
            TryBind(shape.Element, node, before, mayChange: false, out items[count++]);
            _keyPath.Pop();
        }

        return count == items.Length ? items : items[..count];
    }

    private object BindDictionary(Shape shape, Branch branch, object? existing, bool mayChange)
    {
        var access = shape.Dictionary;
        var defaults = existing is null ? [] : access.Read(existing);
        var draft = access.Begin(existing, mayChange, branch.Count);

        // Different names can be one key: 60s and 1m, or a and A where the dictionary ignores case.
        var seen = shape.Key is TextConverter && !branch.HasCaseVariants ? null : new Dictionary<object, Entry>(access.ComparerFor(draft));
        for (var slot = 0; slot < branch.Count; slot++)
        {
            if (branch[slot] is not { } node) continue;
            var name = branch.NameAt(slot);
            _keyPath.PushName(name, node);
            if (KeyOf(shape, name, branch, defaults) is not { } key)
            {
                report.Add(Problem.BadValue(_keyPath.Label(node.Start), "the key " + Display.Value(name, secret: false), shape.Key.Explain(name)),
                    node.Start.KeySpan(_keyPath.IsSecret()), _keyPath.Spell(node.Start));
            }
            else if (seen?.TryAdd(key, node.Start) == false)
            {
                Fail(Problem.Duplicate(_keyPath.Label(node.Start), seen[key].Origin, node.Start.Origin), node.Start, node);
            }
            else
            {
                object? before = null;
                if (node is Branch && defaults.Count > 0) access.TryGet(draft, key, out before);
                if (TryBind(shape.Element, node, before, mayChange: false, out var value)) access.Set(draft, key, value);
            }

            _keyPath.Pop();
        }

        return access.Finish(draft);
    }

    // A variable is in capitals, so a key in another case means the default's entry, unless that has a setting of its own.
    private static object? KeyOf(Shape shape, string name, Branch branch, List<KeyValuePair<object, object?>> defaults)
    {
        if (shape.Key is not TextConverter) return shape.Key.TryParseObject(name, out var key) ? key : null;
        string? match = null;
        foreach (var (known, _) in defaults)
        {
            if ((string)known == name) return name;
            if (name.Equals((string)known, StringComparison.OrdinalIgnoreCase) && branch.NameAt(branch.Find((string)known)) != (string)known)
                match ??= (string)known;
        }

        return match ?? name;
    }

    // A constructor that throws for want of a required value is reported as that, and not as its own complaint.
    private bool Refused(Exception exception, Node node)
    {
        if (node is Branch { Shape: { Kind: ShapeKind.Object } shape } branch)
        {
            var missing = Array.FindAll(shape.Members, member => branch[member.Index] is null && member.IsRequired);
            foreach (var member in missing) MissingValue.Report(member, _keyPath, tree.Schema, report);
            if (missing.Length > 0 || Array.Exists(shape.Members, member => HasFailed(branch[member.Index]))) return Failed(node);
        }

        var cause = exception is TargetInvocationException { InnerException: { } inner } ? inner : exception;
        var message = SecretValues.Scrub(cause.Message, tree);
        if (node is Entry entry)
            return Fail(Problem.CodeRefused(_keyPath.Label(entry), entry.IsSecret || _keyPath.IsSecret() ? cause.GetType().Name : message), entry, node);
        if (_keyPath.Depth == 0) report.Add(Problem.CodeRefused("the configuration", message));
        else report.Add(Problem.CodeRefused(_keyPath.Key, message), node.Start.KeySpan(secret: true), _keyPath.Key);
        return Failed(node);
    }

    private bool Fail(Problem problem, Entry entry, Node node)
    {
        report.Add(problem, entry.IsBare ? entry.KeySpan(secret: false) : entry.ValueSpan(_keyPath.IsSecret()), _keyPath.Spell(entry));
        return Failed(node);
    }

    private bool Failed(Node node)
    {
        (_failed ??= []).Add(node);
        return false;
    }
}
