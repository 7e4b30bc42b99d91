using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Schema;

/// <summary>
/// Turns the facts about a type into its <see cref="Shape"/>. A type that configuration cannot make gets a shape too, which says why;
/// <see cref="MemberBuilder"/> leaves such a member out. Only a mistake in the program, such as an attribute that does not fit, throws.
/// </summary>
internal sealed class ShapeBuilder
{
    private const string HoldsNoSettings = "has no text form and holds no settings";

    // These are plain dictionaries under a lock, since loading the concurrent ones would add a millisecond to a start.
    private static readonly Dictionary<Type, Shape> Reflected = [];
    private static readonly Dictionary<Type, Shape> Generated = [];

    private static readonly Dictionary<Type, Shape?> Stock = [];

    private readonly Dictionary<Type, Converter>? _converters;
    private readonly Dictionary<Type, Shape> _shapes = [];
    private readonly List<Type> _inOrderOfAdding = [];
    private readonly MemberBuilder _members;

    private ShapeBuilder(Dictionary<Type, Converter>? converters)
    {
        _converters = converters;
        _members = new MemberBuilder(this);
    }

    /// <summary>The shapes are for the stock binder, which has its own converters and knows none of the library's attributes.</summary>
    public bool FollowsStock { get; private init; }

    /// <summary>What the stock binder makes of a type; null if that cannot be learnt, as in a native program.</summary>
    public static Shape? BuildForStock(Type type) => Cached(Stock, type, () => TryBuildForStock(type));

    /// <exception cref="NotSupportedException">The type cannot be made, or has an attribute that does not fit.</exception>
    public static Shape Build(TypeModel model, Dictionary<Type, Converter>? converters)
    {
        // A program's own converters make a shape that is not for others.
        if (converters is not null) return new ShapeBuilder(converters).BuildRoot(model);
        return Cached(model is ReflectedType ? Reflected : Generated, model.Type, () => new ShapeBuilder(null).BuildRoot(model));
    }

    public static NotSupportedException Refuse(string where, string why) => new($"Cannot bind {where}: {why}.");

    /// <param name="declared">The type.</param>
    /// <param name="where">Names the member, for a refusal.</param>
    /// <param name="depth">How many types are above it.</param>
    public Shape ShapeOf(TypeModel declared, string where, int depth)
    {
        if (_shapes.TryGetValue(declared.Type, out var known)) return known;
        if (depth > Limits.Depth) throw Refuse(where, "its types nest without end");
        var model = declared.Underlying ?? declared;
        var type = model.Type;
        var shape = new Shape(type, ShapeKind.Scalar) { IsNullableValue = type != declared.Type, FollowsStock = FollowsStock };
        _shapes[declared.Type] = shape;
        _inOrderOfAdding.Add(declared.Type);

        var registered = _converters?.GetValueOrDefault(type);
        if (registered is null && TakesAnything(type))
        {
            shape.Kind = ShapeKind.Any;
            return shape;
        }

        var builtIn = BuiltInConverters.For(type);
        shape.Converter = FollowsStock ? StockConverter.For(type) : registered ?? OwnOrBuiltIn(model, builtIn);
        if (shape.Converter is null) Fill(shape, model, where, depth);
        else if (builtIn is null || type == typeof(byte[])) FillIfPossible(shape, model, where, depth);
        return shape;
    }

    /// <summary>Gives null instead of throwing. Shapes left half-built are forgotten, so that a later use is refused as well.</summary>
    public Shape? Attempt(Func<Shape?> build) => Attempt(build, out _);

    private Shape? Attempt(Func<Shape?> build, out string refusal)
    {
        refusal = "";
        var countBefore = _inOrderOfAdding.Count;
        try
        {
            return build();
        }
        catch (NotSupportedException e)
        {
            refusal = e.Message.TrimEnd('.');
            foreach (var type in _inOrderOfAdding.Skip(countBefore)) _shapes.Remove(type);
            return null;
        }
    }

    // The JSON types are known by name, so that a program that has none does not load their assembly for this.
    private static bool TakesAnything(Type type)
    {
        if (type == typeof(object) || type == typeof(IConfigurationSection) || type == typeof(IConfiguration)) return true;
        return type.Namespace switch
        {
            "System.Text.Json" => type.Name == "JsonElement",
            "System.Text.Json.Nodes" => type.Name is "JsonNode" or "JsonObject" or "JsonArray",
            _ => false,
        };
    }

    // An enum is the program's own type, so a converter that it declares wins over ours.
    private static Converter? OwnOrBuiltIn(TypeModel model, Converter? builtIn)
    {
        if (model.Type.IsEnum) return model.DeclaredConverter() ?? builtIn;
        return builtIn ?? model.DeclaredConverter();
    }

    // A class of settings may list its own values, as Kafka's do. That makes it no collection, since nothing can be put in.
    private static bool OnlyEnumerates(CollectionModel collection, Type type)
    {
        if (collection.List is not { } list || type.IsInterface || Machinery.IsOfFramework(type)) return false;
        return !list.IsCollection && !list.CanBuild;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A shape that lacks members fits no section, and so is not used.")]
    private static Shape? TryBuildForStock(Type type)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported) return null;
        try
        {
            return new ShapeBuilder(null) { FollowsStock = true }.ShapeOf(new ReflectedType(type), type.Name, 0);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A package's options may refer to an assembly that the app does not ship.
            return null;
        }
    }

    // Building runs the program's constructors, so it is done under no lock.
    private static T Cached<T>(Dictionary<Type, T> cache, Type type, Func<T> build)
        where T : class?
    {
        lock (cache)
        {
            if (cache.TryGetValue(type, out var known)) return known;
        }

        var built = build();
        lock (cache) return cache.TryAdd(type, built) ? built : cache[type];
    }

    private Shape BuildRoot(TypeModel model)
    {
        var shape = ShapeOf(model, model.Type.Name, 0);
        if (shape.WhyNotMade() is { } why) throw Refuse(model.Type.Name, why);
        return shape;
    }

    // A type that parses from text may also be given key by key, when its members allow that.
    private void FillIfPossible(Shape shape, TypeModel model, string where, int depth)
    {
        if (Attempt(() => Fill(shape, model, where, depth)) is { WhyUnbindable: null })
        {
            var canBeMadeFromKeys = shape.Create is not null && shape.Members.Length > 0;
            if (shape.IsCollection || (canBeMadeFromKeys && !shape.HasUnbindableMember)) return;
        }

        shape.Kind = ShapeKind.Scalar;
        shape.WhyUnbindable = null;
        shape.Members = [];
        shape.NonSettings = [];
        shape.Alternatives = [];
    }

    private Shape Fill(Shape shape, TypeModel model, string where, int depth)
    {
        var type = model.Type;
        if (model.AsCollection() is { } collection && !OnlyEnumerates(collection, type))
        {
            FillCollection(shape, collection, where, depth);
            shape.Rules = model.CollectionRules();
        }
        else if (Machinery.Includes(type))
        {
            shape.WhyUnbindable = $"{type} {HoldsNoSettings}";
        }
        else
        {
            FillObject(shape, model, depth);
        }

        return shape;
    }

    private void FillCollection(Shape shape, CollectionModel collection, string where, int depth)
    {
        shape.Kind = collection.List is null ? ShapeKind.Dictionary : ShapeKind.List;
        shape.List = collection.List!;
        shape.Dictionary = collection.Dictionary!;
        shape.Element = ShapeOf(collection.Element, where, depth + 1);
        shape.WhyUnbindable = shape.Element.WhyNotMade();
        if (collection.Key is not { } key) return;
        if (ShapeOf(key, where, depth + 1).Converter is { } converter) shape.Key = converter;
        else shape.WhyUnbindable = $"{key.Type} has no text form, so it cannot be a key";
    }

    private void FillObject(Shape shape, TypeModel model, int depth)
    {
        var facts = model.AsObject();
        if (!FollowsStock && SubtypeDeclaration.In(facts.Attributes) is { } declaration) FillWithSubtypes(shape, model, facts, declaration, depth);
        else FillPlainObject(shape, facts, depth);
    }

    // The attributes may be there for JSON alone. So subtypes that keys cannot make do not stop the program; only a tag is refused.
    private void FillWithSubtypes(Shape shape, TypeModel model, ObjectModel facts, SubtypeDeclaration declaration, int depth)
    {
        if (Attempt(() => new SubtypeBuilder(_members, model, depth).Fill(shape, facts, declaration), out var refusal) is not null) return;
        shape.Subtypes = null;
        FillPlainObject(shape, facts, depth);
        shape.WhyNoSubtypes = refusal;
        shape.NonSettings = [.. shape.NonSettings, new Member(declaration.TagKey, shape) { WhyNoSetting = refusal }];
    }

    private void FillPlainObject(Shape shape, ObjectModel facts, int depth)
    {
        _members.Fill(shape, facts, depth);
        var isEmptyMember = shape.Members.Length == 0 && depth > 0;
        var isOpaque = shape.Type.IsValueType || shape.Create is null || typeof(System.Collections.IEnumerable).IsAssignableFrom(shape.Type);
        if (isEmptyMember && isOpaque) shape.WhyUnbindable ??= $"{shape.Type} {HoldsNoSettings}";
    }
}
