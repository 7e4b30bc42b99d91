using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>Sorts the properties of an object into settings and the rest, and notes for each of the rest why it is none.</summary>
internal sealed class MemberBuilder(ShapeBuilder shapes)
{
    // The shapes being made for default objects, which may point back at their owners.
    private readonly List<Shape> _ofDefaults = [];

    public void Fill(Shape shape, ObjectModel model, int depth)
    {
        shape.Kind = ShapeKind.Object;
        shape.Create = model.Create;
        shape.ArgumentCount = model.ArgumentCount;
        var settings = new List<Member>();
        var others = new List<Member>();
        foreach (var property in model.Properties)
        {
            var where = $"{shape.Type.Name}.{property.Name}";
            var member = MemberAttributes.Read(property, shape, model.Attributes);
            Classify(member, model, where, depth + 1);
            if (!member.IsSetting)
            {
                others.Add(member);
                continue;
            }

            member.Index = settings.Count;
            if (shapes.FollowsStock) member.Rename(member.Key, member.Key);
            else MemberAttributes.ApplyToShape(member, where);
            RequireDistinctKey(member, settings, where);
            settings.Add(member);
        }

        shape.Members = settings.ToArray();
        shape.NonSettings = others.ToArray();
        MemberAttributes.ReadType(shape, model.Attributes);
        if (others.Find(IsNeededToConstruct) is { } needed)
            shape.WhyUnbindable = $"the constructor needs {shape.Type.Name}.{needed.ClrName}: {needed.WhyNoSetting}";
    }

    private static bool IsNeededToConstruct(Member member) => member is { IsUnbindable: true, Property.NeedsArgument: true, IsRequired: true };

    private static void RequireDistinctKey(Member member, List<Member> earlier, string where)
    {
        if (earlier.Find(other => other.Relaxed == member.Relaxed) is { } namesake)
            throw ShapeBuilder.Refuse(where, $"its key cannot be told from that of {namesake.ClrName}; give one a [ConfigurationKeyName]");
    }

    // A get-only property can be a setting when it keeps one object of its own, rather than computing a new one each time.
    private static object? KeptObject(Member member, List<PropertyModel> siblings)
    {
        var prototype = member.Owner.Prototype;
        var value = member.Accessor.TryGet(prototype);
        if (value == prototype || value != member.Accessor.TryGet(prototype)) return null;

        // "Current => Primary" only shows another member's object.
        var isAlias = siblings.Exists(other => other.Accessor.CanSet && other.Accessor.TryGet(prototype) == value);
        return isAlias ? null : value;
    }

    private static bool CanFillInPlace(Shape shape, object value)
    {
        if (shape.WhyUnbindable is not null) return false;
        return shape.Kind switch
        {
            ShapeKind.List => shape.List.CanRefill(value),
            ShapeKind.Dictionary => shape.Dictionary.CanChange(value),
            _ => shape.IsSection,
        };
    }

    // An object of the program's own, whose default may be of a subclass with more settings.
    private static bool MayHoldSubclass(Shape shape) => shape is { IsSection: true, Subtypes: null, Type.IsValueType: false };

    // Whether a type's shape has all the settings of this instance, at every depth.
    private static bool Describes(Shape shape, object instance, int depth)
    {
        if (instance.GetType() != shape.Type) return false;
        if (instance == shape.Prototype || depth > Limits.Depth) return true;
        if (shape.Create is null) return false;
        var sections = Array.FindAll(shape.Members, member => MayHoldSubclass(member.Shape));
        var unbindable = Array.FindAll(shape.NonSettings, member => member.IsUnbindable && !Machinery.Includes(member.Property!.Type.Type));
        return Array.TrueForAll(sections, member => member.Accessor.TryGet(instance) is not { } held || Describes(member.Shape, held, depth + 1))
            && Array.TrueForAll(unbindable, member => member.Accessor.TryGet(instance) is null);
    }

    // What only the declared type has stays, such as a property that the class implements explicitly. An interface's attributes stay too.
    private static ObjectModel Combine(ObjectModel actual, TypeModel declared)
    {
        var properties = new List<PropertyModel>(actual.Properties);
        foreach (var property in declared.AsObject().Properties)
        {
            var at = properties.FindIndex(other => other.Name == property.Name);
            if (at < 0) properties.Add(property);
            else if (declared.Type.IsInterface && property.Accessor.CanSet && properties[at].Argument < 0) properties[at] = property;
        }

        return actual with { Properties = properties };
    }

    // Gives the member either a shape, or the reason why it is no setting.
    private void Classify(Member member, ObjectModel owner, string where, int depth)
    {
        if (MemberAttributes.IsIgnored(member.Property!)) member.WhyNoSetting = "the program marks it as ignored; set it in code";
        else if (member.Accessor.CanSet || member.IsArgument) ClassifySettable(member, where, depth);
        else if (shapes.Attempt(() => ShapeOfGetOnly(member, owner, where, depth)) is { } shape) member.Shape = shape;
        else member.WhyNoSetting = $"{where} has no public setter; give it one, or an init accessor";
    }

    private void ClassifySettable(Member member, string where, int depth)
    {
        var type = member.Property!.Type;
        if (!shapes.FollowsStock && MemberAttributes.ConverterOf(member.Property) is { } own)
        {
            var underlying = type.Underlying;
            member.Shape = new Shape((underlying ?? type).Type, ShapeKind.Scalar) { Converter = own, IsNullableValue = underlying is not null };
            return;
        }

        var shape = shapes.ShapeOf(type, where, depth);
        var held = MayHoldSubclass(shape) ? member.Accessor.TryGet(member.Owner.Prototype) : null;
        if (held is not null) shape = ShapeOfDefault(shape, type, held, depth);

        // An object that cannot be made can still be filled, where the default has one.
        var why = held is null ? shape.WhyNotMade() : shape.WhyUnbindable;
        member.IsUnbindable = why is not null;
        if (member.IsUnbindable) member.WhyNoSetting = $"{why}; set it in code, or give its type a converter with AddConverter";
        else member.Shape = shape;
    }

    private Shape? ShapeOfGetOnly(Member member, ObjectModel owner, string where, int depth)
    {
        var type = member.Property!.Type;
        if (type.Type.IsValueType || type.Type == typeof(string)) return null;

        // The getter may do real work, so it is not run for a type that could hold no settings anyway.
        var shape = shapes.ShapeOf(type, where, depth);
        if (!shape.IsCollection && !shape.IsSection) return null;
        if (KeptObject(member, owner.Properties) is not { } kept) return null;
        if (MayHoldSubclass(shape)) shape = ShapeOfDefault(shape, type, kept, depth);
        return CanFillInPlace(shape, kept) ? shape : null;
    }

    // As in the stock binder, keys go to the object that the member holds, whatever the member's declared type.
    private Shape ShapeOfDefault(Shape declaredShape, TypeModel declared, object held, int depth)
    {
        if (_ofDefaults.Find(other => other.Prototype == held) is { } ancestor) return ancestor;
        if (depth > Limits.Depth || Describes(declaredShape, held, depth)) return declaredShape;
        var type = held.GetType();
        if (Machinery.Includes(type) || declared.ModelOf(type) is not { } actual) return declaredShape;

        var shape = new Shape(type, ShapeKind.Object) { Prototype = held, FollowsStock = shapes.FollowsStock };
        _ofDefaults.Add(shape);
        var isFilled = shapes.Attempt(() => FillAndReturn(shape, Combine(actual.AsObject(), declared), depth)) is not null;
        _ofDefaults.Remove(shape);
        return isFilled && shape is { Members.Length: > 0, WhyUnbindable: null } ? shape : declaredShape;
    }

    private Shape FillAndReturn(Shape shape, ObjectModel model, int depth)
    {
        Fill(shape, model, depth);
        return shape;
    }
}
