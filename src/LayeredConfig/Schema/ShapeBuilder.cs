using System.Collections;
using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>Turns the facts about a type into its <see cref="Shape"/>, and refuses a type that cannot be bound.</summary>
internal sealed class ShapeBuilder
{
    private const string HoldsNoSettings = "has no text form and holds no settings";

    private static readonly ConcurrentDictionary<Type, Shape> Reflected = new();
    private static readonly ConcurrentDictionary<Type, Shape> Generated = new();

    private readonly Dictionary<Type, Converter>? _converters;
    private readonly Dictionary<Type, Shape> _shapes = [];
    private readonly List<Type> _inOrderOfAdding = [];

    private ShapeBuilder(Dictionary<Type, Converter>? converters) => _converters = converters;

    /// <exception cref="NotSupportedException">The type, or a member at any depth, cannot be bound.</exception>
    public static Shape Build(TypeModel model, Dictionary<Type, Converter>? converters)
    {
        // A program's own converters make a shape that is not for others.
        if (converters is not null) return new ShapeBuilder(converters).BuildRoot(model);
        var cache = model is ReflectedType ? Reflected : Generated;
        if (cache.TryGetValue(model.Type, out var known)) return known;
        return cache.GetOrAdd(model.Type, new ShapeBuilder(null).BuildRoot(model));
    }

    public static NotSupportedException Refuse(string where, string why) => new($"Cannot bind {where}: {why}.");

    private static NotSupportedException RefuseType(string where, Type type, string why) =>
        Refuse(where, $"{type} {why}. Give it a converter with AddConverter, or mark the member [Option(Ignore = true)]");

    private static void RequireCreatable(Shape shape, string where)
    {
        const string LacksConstructor =
            "has neither a public parameterless constructor nor a single public one whose parameters match its properties";
        if (shape.IsSection && shape.Create is null) throw RefuseType(where, shape.Type, shape.Type.IsAbstract ? "is abstract" : LacksConstructor);
        if (shape is { Kind: ShapeKind.List, List.CanBuild: false } or { Kind: ShapeKind.Dictionary, Dictionary.CanBuild: false })
            throw RefuseType(where, shape.Type, "is a collection that cannot be built");
    }

    // Streams, clients and tokens have settable properties, but nobody means those as settings.
    private static bool IsMachinery(Type type)
    {
        if (typeof(Delegate).IsAssignableFrom(type) || typeof(IEnumerable).IsAssignableFrom(type)) return true;
        var space = type.Namespace + ".";
        if (space.StartsWith("System.Threading.", StringComparison.Ordinal)) return true;
        if (!space.StartsWith("System.", StringComparison.Ordinal)) return false;
        return type.IsAbstract || typeof(IDisposable).IsAssignableFrom(type);
    }

    // A get-only property can be a setting when it keeps one object of its own, rather than computing a new one each time.
    private static object? KeptObject(PropertyModel property, Shape owner, List<PropertyModel> siblings)
    {
        if (property.Type.Type.IsValueType || property.Type.Type == typeof(string)) return null;
        var prototype = owner.Prototype;
        var value = property.Accessor.TryGet(prototype);
        if (value == prototype || value != property.Accessor.TryGet(prototype)) return null;

        // "Current => Primary" only shows another member's object.
        var isAlias = siblings.Exists(other => other.Accessor.CanSet && other.Accessor.TryGet(prototype) == value);
        return isAlias ? null : value;
    }

    private static bool CanFillInPlace(Shape shape, object value) => shape.Kind switch
    {
        ShapeKind.List => shape.List.CanRefill(value),
        ShapeKind.Dictionary => shape.Dictionary.CanChange(value),
        _ => shape.IsSection,
    };

    private static void RequireDistinctKey(Member member, List<Member> earlier, string where)
    {
        if (earlier.Find(other => other.Relaxed == member.Relaxed) is { } namesake)
            throw Refuse(where, $"its key cannot be told from that of {namesake.ClrName}; give one a [ConfigurationKeyName]");
    }

    private Shape BuildRoot(TypeModel model)
    {
        var shape = ShapeOf(model, model.Type.Name, 0);
        RequireCreatable(shape, model.Type.Name);
        return shape;
    }

    // "where" names the member for a refusal.
    private Shape ShapeOf(TypeModel declared, string where, int depth)
    {
        if (_shapes.TryGetValue(declared.Type, out var known)) return known;
        if (depth > Limits.Depth) throw Refuse(where, "its types nest without end");
        var model = declared.Underlying ?? declared;
        var type = model.Type;
        var shape = new Shape(type, ShapeKind.Scalar) { IsNullableValue = type != declared.Type, Converter = ConverterFor(model) };
        _shapes[declared.Type] = shape;
        _inOrderOfAdding.Add(declared.Type);

        if (type == typeof(object) || type == typeof(IConfigurationSection)) shape.Kind = ShapeKind.Any;
        else if (shape.Converter is null) Fill(shape, model, where, depth);
        else if (type == typeof(byte[]) || !IsBuiltInValue(type)) FillIfPossible(shape, model, where, depth);
        return shape;
    }

    private static bool IsBuiltInValue(Type type) => type.IsEnum || BuiltInConverters.For(type) is not null;

    private Converter? ConverterFor(TypeModel model)
    {
        if (_converters?.GetValueOrDefault(model.Type) is { } registered) return registered;
        if (model.Type.IsEnum) return model.DeclaredConverter() ?? BuiltInConverters.For(model.Type);
        return BuiltInConverters.For(model.Type) ?? model.DeclaredConverter();
    }

    // A type that parses from text may also be given key by key, when its members allow that.
    private void FillIfPossible(Shape shape, TypeModel model, string where, int depth)
    {
        if (Attempt(() => Fill(shape, model, where, depth)))
        {
            var canBeMadeFromKeys = shape.Create is not null && shape.Members.Length > 0;
            if (shape.IsCollection || canBeMadeFromKeys) return;
        }

        shape.Kind = ShapeKind.Scalar;
        shape.Members = [];
        shape.Computed = [];
        shape.Alternatives = [];
    }

    // Shapes left half-built by a refusal are forgotten, so that a later use is refused as well.
    private bool Attempt(Action build)
    {
        var countBefore = _inOrderOfAdding.Count;
        try
        {
            build();
            return true;
        }
        catch (NotSupportedException)
        {
            foreach (var type in _inOrderOfAdding.Skip(countBefore)) _shapes.Remove(type);
            return false;
        }
    }

    private void Fill(Shape shape, TypeModel model, string where, int depth)
    {
        if (model.AsCollection() is { } collection)
        {
            FillCollection(shape, collection, where, depth);
            shape.Rules = [.. model.CollectionAttributes().OfType<ValidationAttribute>()];
            return;
        }

        var type = model.Type;
        if (IsMachinery(type)) throw RefuseType(where, type, HoldsNoSettings);
        FillObject(shape, model.AsObject(), depth);
        var isEmptyMember = shape.Members.Length == 0 && depth > 0;
        if (isEmptyMember && (type.IsValueType || type.IsAbstract)) throw RefuseType(where, type, HoldsNoSettings);
    }

    private void FillCollection(Shape shape, CollectionModel collection, string where, int depth)
    {
        shape.Kind = collection.List is null ? ShapeKind.Dictionary : ShapeKind.List;
        shape.List = collection.List!;
        shape.Dictionary = collection.Dictionary!;
        shape.Element = ShapeOf(collection.Element, where, depth + 1);
        RequireCreatable(shape.Element, where);
        if (collection.Key is not { } key) return;
        shape.Key = ShapeOf(key, where, depth + 1).Converter ?? throw RefuseType(where, key.Type, "has no text form, so it cannot be a key");
    }

    private void FillObject(Shape shape, ObjectModel model, int depth)
    {
        shape.Kind = ShapeKind.Object;
        shape.Create = model.Create;
        shape.ArgumentCount = model.ArgumentCount;
        var settings = new List<Member>();
        var computed = new List<Member>();
        foreach (var property in model.Properties)
        {
            var where = $"{shape.Type.Name}.{property.Name}";
            var member = MemberAttributes.Read(property, shape, model.Attributes);
            if (ShapeOfSetting(property, shape, model, where, depth) is not { } memberShape)
            {
                if (member.Rules.Length > 0) computed.Add(member);
                continue;
            }

            member.Index = settings.Count;
            member.Shape = memberShape;
            MemberAttributes.ApplyToShape(member, where);
            RequireDistinctKey(member, settings, where);
            settings.Add(member);
        }

        shape.Members = settings.ToArray();
        shape.Computed = computed.ToArray();
        MemberAttributes.ReadType(shape, model.Attributes);
    }

    // Null if the property is not a setting.
    private Shape? ShapeOfSetting(PropertyModel property, Shape owner, ObjectModel model, string where, int depth)
    {
        if (MemberAttributes.IsIgnored(property)) return null;
        if (property.Accessor.CanSet || property.Argument >= 0) return ShapeOfSettable(property, owner, where, depth);
        if (KeptObject(property, owner, model.Properties) is not { } kept) return null;
        Shape? shape = null;
        return Attempt(() => shape = ShapeOf(property.Type, where, depth + 1)) && CanFillInPlace(shape!, kept) ? shape : null;
    }

    private Shape ShapeOfSettable(PropertyModel property, Shape owner, string where, int depth)
    {
        if (MemberAttributes.ConverterOf(property) is { } own)
        {
            var underlying = property.Type.Underlying;
            return new Shape((underlying ?? property.Type).Type, ShapeKind.Scalar) { Converter = own, IsNullableValue = underlying is not null };
        }

        var shape = ShapeOf(property.Type, where, depth + 1);
        var fillsItsDefault = shape is { Kind: ShapeKind.Object, Create: null } && property.Accessor.TryGet(owner.Prototype) is not null;
        if (!fillsItsDefault) RequireCreatable(shape, where);
        return shape;
    }
}
