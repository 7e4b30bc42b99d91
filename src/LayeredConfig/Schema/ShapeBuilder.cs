using System.Collections;
using System.Collections.Concurrent;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>Turns the facts about a type into its <see cref="Shape"/>, and refuses a type that cannot be bound.</summary>
internal sealed class ShapeBuilder
{
    private static readonly ConcurrentDictionary<Type, Shape> Reflected = new();
    private static readonly ConcurrentDictionary<Type, Shape> Generated = new();

    private readonly Dictionary<Type, Converter>? _converters;
    private readonly Dictionary<Type, Shape> _shapes = [];
    private readonly List<Type> _added = [];

    private ShapeBuilder(Dictionary<Type, Converter>? converters) => _converters = converters;

    /// <exception cref="NotSupportedException">The type, or a member at any depth, cannot be bound.</exception>
    public static Shape Build(TypeModel model, Dictionary<Type, Converter>? converters)
    {
        var cache = converters is not null ? null : model is ReflectedType ? Reflected : Generated;
        if (cache is not null && cache.TryGetValue(model.Type, out var known)) return known;
        var shape = new ShapeBuilder(converters).ShapeOf(model, model.Type.Name, 0);
        RequireCreatable(shape, model.Type.Name);
        return cache is null ? shape : cache.GetOrAdd(model.Type, shape);
    }

    public static NotSupportedException Refuse(string where, string why) => new($"Cannot bind {where}: {why}.");

    private static NotSupportedException RefuseType(string where, Type type, string why) =>
        Refuse(where, $"{type} {why}. Give it a converter with AddConverter, or mark the member [Option(Ignore = true)]");

    private static void RequireCreatable(Shape shape, string where)
    {
        if (shape is { Kind: ShapeKind.Object, Create: null, Converter: null })
        {
            throw RefuseType(where, shape.Type, shape.Type.IsAbstract
                ? "is abstract"
                : "has neither a public parameterless constructor nor a single public one whose parameters match its properties");
        }

        if (shape is { Kind: ShapeKind.List, List.CanBuild: false } or { Kind: ShapeKind.Dictionary, Dictionary.CanBuild: false })
            throw RefuseType(where, shape.Type, "is a collection that cannot be built");
    }

    // Streams, clients and tokens have settable properties, but nobody means those as settings.
    private static bool IsMachinery(Type type)
    {
        if (typeof(Delegate).IsAssignableFrom(type) || typeof(IEnumerable).IsAssignableFrom(type)) return true;
        var space = type.Namespace + ".";
        return space.StartsWith("System.Threading.", StringComparison.Ordinal)
            || (space.StartsWith("System.", StringComparison.Ordinal) && (type.IsAbstract || typeof(IDisposable).IsAssignableFrom(type)));
    }

    private Shape ShapeOf(TypeModel declared, string where, int depth)
    {
        if (_shapes.TryGetValue(declared.Type, out var known)) return known;
        if (depth > Limits.Depth) throw Refuse(where, "its types nest without end");
        var model = declared.Underlying ?? declared;
        var type = model.Type;
        var shape = _shapes[declared.Type] = new Shape(type, ShapeKind.Scalar) { IsNullableValue = type != declared.Type };
        _added.Add(declared.Type);
        var custom = _converters?.GetValueOrDefault(type);
        shape.Converter = custom ?? (type.IsEnum ? model.DeclaredConverter() : null) ?? BuiltInConverters.For(type);
        if (type == typeof(object) || type == typeof(IConfigurationSection))
        {
            shape.Kind = ShapeKind.Any;
        }
        else if (shape.Converter is null || type == typeof(byte[]) || (custom is not null && BuiltInConverters.For(type) is null))
        {
            shape.Converter ??= model.DeclaredConverter();
            if (shape.Converter is null) Fill(shape, model, where, depth);
            else FillIfPossible(shape, model, where, depth);
        }

        return shape;
    }

    // A type that parses from text may also be given key by key, when its members allow that.
    private void FillIfPossible(Shape shape, TypeModel model, string where, int depth)
    {
        var isFilled = Attempt(() => Fill(shape, model, where, depth))
            && (shape.Kind != ShapeKind.Object || (shape.Create is not null && shape.Members.Length > 0));
        if (!isFilled) (shape.Kind, shape.Members, shape.Computed, shape.Alternatives) = (ShapeKind.Scalar, [], [], []);
    }

    // Shapes left half-built by a refusal are forgotten, so that a later use is refused as well.
    private bool Attempt(Action build)
    {
        var mark = _added.Count;
        try
        {
            build();
            return true;
        }
        catch (NotSupportedException)
        {
            for (var i = mark; i < _added.Count; i++) _shapes.Remove(_added[i]);
            return false;
        }
    }

    private void Fill(Shape shape, TypeModel model, string where, int depth)
    {
        if (model.AsCollection() is { } collection)
        {
            shape.Kind = collection.List is null ? ShapeKind.Dictionary : ShapeKind.List;
            (shape.List, shape.Dictionary) = (collection.List!, collection.Dictionary!);
            shape.Element = ShapeOf(collection.Element, where, depth + 1);
            RequireCreatable(shape.Element, where);
            shape.Rules = [.. model.CollectionAttributes().OfType<System.ComponentModel.DataAnnotations.ValidationAttribute>()];
            if (collection.Key is not null)
                shape.Key = ShapeOf(collection.Key, where, depth + 1).Converter
                    ?? throw RefuseType(where, collection.Key.Type, "has no text form, so it cannot be a key");
            return;
        }

        var type = model.Type;
        if (IsMachinery(type)) throw RefuseType(where, type, "has no text form and holds no settings");
        FillObject(shape, model.AsObject(), depth);
        if (shape.Members.Length == 0 && depth > 0 && (type.IsValueType || type.IsAbstract))
            throw RefuseType(where, type, "has no text form and holds no settings");
    }

    private void FillObject(Shape shape, ObjectModel model, int depth)
    {
        (shape.Kind, shape.Create, shape.ArgumentCount) = (ShapeKind.Object, model.Create, model.ArgumentCount);
        List<Member> members = [], computed = [];
        foreach (var property in model.Properties)
        {
            var member = new Member(property.Name, shape) { Property = property, Accessor = property.Accessor, Argument = property.Argument, Index = members.Count };
            var isSetting = MemberAttributes.Read(member, [.. property.Attributes, .. MemberAttributes.FromMetadataType(model.Attributes, property.Name)]);
            var where = $"{shape.Type.Name}.{property.Name}";
            if (isSetting && (property.Accessor.CanSet || property.Argument >= 0))
            {
                var underlying = property.Type.Underlying;
                member.Shape = MemberAttributes.ConverterOf(property) is { } own
                    ? new Shape((underlying ?? property.Type).Type, ShapeKind.Scalar) { Converter = own, IsNullableValue = underlying is not null }
                    : ShapeOf(property.Type, where, depth + 1);
                if (member.Shape is not { Kind: ShapeKind.Object, Create: null } || property.Accessor.TryGet(shape.Prototype) is null)
                    RequireCreatable(member.Shape, where);
            }
            else if (!isSetting || !IsFillable(member, property, model.Properties, where, depth))
            {
                if (member.Rules.Length > 0) computed.Add(member);
                continue;
            }

            MemberAttributes.ApplyToShape(member, property.Attributes, where);
            foreach (var other in members)
            {
                if (other.Relaxed == member.Relaxed)
                    throw Refuse(where, $"its key cannot be told from that of {other.ClrName}; give one a [ConfigurationKeyName]");
            }

            members.Add(member);
        }

        (shape.Members, shape.Computed) = (members.ToArray(), computed.ToArray());
        MemberAttributes.ReadType(shape, model.Attributes);
    }

    // A get-only property is a setting when it keeps one changeable object, rather than computing a new one each time.
    private bool IsFillable(Member member, PropertyModel property, List<PropertyModel> siblings, string where, int depth)
    {
        if (property.Type.Type.IsValueType || property.Type.Type == typeof(string)) return false;
        var owner = member.Owner.Prototype;
        if (property.Accessor.TryGet(owner) is not { } value || value == owner || value != property.Accessor.TryGet(owner)) return false;

        // "Current => Primary" only shows another member's object.
        if (siblings.Exists(other => other.Accessor.CanSet && other.Accessor.TryGet(owner) == value)) return false;
        return Attempt(() => member.Shape = ShapeOf(property.Type, where, depth + 1)) && member.Shape.Kind switch
        {
            ShapeKind.List => member.Shape.List.CanRefill(value),
            ShapeKind.Dictionary => member.Shape.Dictionary.CanChange(value),
            ShapeKind.Object => member.Shape.Converter is null,
            _ => false,
        };
    }
}
