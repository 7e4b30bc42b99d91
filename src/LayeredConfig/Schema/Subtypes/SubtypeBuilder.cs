using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>Fills the shape of a type that declares subtypes: the key that chooses, then the keys of every subtype.</summary>
internal sealed class SubtypeBuilder(MemberBuilder members, TypeModel baseType, int depth)
{
    private readonly Subtypes _subtypes = new();

    /// <exception cref="NotSupportedException">A subtype cannot be made, or two disagree about a key.</exception>
    public Shape Fill(Shape shape, ObjectModel facts, SubtypeDeclaration declaration)
    {
        // A subtype may hold objects of the base type, and so must already see what that is.
        shape.Kind = ShapeKind.Object;
        shape.Subtypes = _subtypes;
        var plain = new Shape(shape.Type, ShapeKind.Object);
        members.Fill(plain, facts, depth);
        foreach (var declared in declaration.Subtypes) Add(declared, plain);
        if (plain.Create is not null) _subtypes.All.Add(new Subtype(null, plain));

        var keys = _subtypes.All.Select(subtype => subtype.Shape.KeyShape).Aggregate(KeyShapes.Union);
        _subtypes.TagMember = TagMember(declaration.TagKey, shape, keys);
        var others = keys.Members.Where(member => member.Relaxed != _subtypes.TagMember.Relaxed);
        shape.Members = [_subtypes.TagMember, .. others.Select((member, at) => AmongAll(member, at + 1))];
        shape.NonSettings = [.. _subtypes.All.SelectMany(subtype => subtype.Shape.NonSettings)];
        shape.DeclaredDescription = plain.DeclaredDescription;
        shape.Create = plain.ArgumentCount == 0 ? plain.Create : null;
        return shape;
    }

    private void Add(DeclaredSubtype declared, Shape plain)
    {
        var shape = declared.Type == plain.Type ? plain : ShapeOf(declared.Type);
        if (shape.WhyNotMade() is { } why) throw ShapeBuilder.Refuse($"the subtype '{declared.Tag}' of {plain.Type.Name}", why);
        _subtypes.All.Add(new Subtype(declared.Tag, shape));
    }

    private Shape ShapeOf(Type subtype)
    {
        if (!baseType.Type.IsAssignableFrom(subtype)) throw ShapeBuilder.Refuse(baseType.Type.Name, $"{subtype} does not derive from it");
        var model = baseType.ModelOf(subtype)
            ?? throw ShapeBuilder.Refuse(baseType.Type.Name, $"generated binding has no shape for its subtype; mark {subtype.Name} [GenerateShape]");
        var shape = new Shape(subtype, ShapeKind.Object);
        members.Fill(shape, model.AsObject(), depth);
        return shape;
    }

    private Member TagMember(string key, Shape owner, Shape keys)
    {
        var accessor = new TagAccessor(_subtypes);
        var property = new PropertyModel(key, baseType, accessor, []) { Info = () => null };

        // A shell cannot spell "$type", so "type" does as well where that is free.
        var plainKey = key.TrimStart('$');
        var hasPlainKey = plainKey != key && keys.Find(plainKey) is null;
        return new Member(key, owner)
        {
            Property = property,
            Accessor = accessor,
            Shape = new Shape(typeof(string), ShapeKind.Scalar) { Converter = new TagConverter(_subtypes) },
            Synonym = hasPlainKey ? Spelling.Relax(plainKey) : null,
            DeclaredSecret = false,
        };
    }

    private Member AmongAll(Member member, int index)
    {
        var copy = member.Copy(index, member.Shape);
        var owners = _subtypes.All.FindAll(subtype => subtype.Shape.KeyShape.Find(member.Key) is not null);
        if (owners.Count < _subtypes.All.Count) copy.OnlyForTags = [.. owners.Select(subtype => subtype.Tag).OfType<string>()];
        return copy;
    }

    private sealed class TagAccessor(Subtypes subtypes) : Accessor
    {
        public override bool CanSet => false;

        public override object? Get(object owner) => subtypes.Of(owner)?.Tag;

        public override void Set(ref object owner, object? value) => throw new InvalidOperationException("An object cannot change its type.");
    }

    private sealed class TagConverter(Subtypes subtypes) : Converter<string>
    {
        public override string ValueName => "type";

        public override IReadOnlyList<string> Choices => subtypes.Tags;

        public override bool TryParse(ReadOnlySpan<char> text, [MaybeNullWhen(false)] out string value)
        {
            value = subtypes.WithTag(text.ToString())?.Tag;
            return value is not null;
        }

        public override string Format(string value) => value;

        public override ParseFailure Explain(ReadOnlySpan<char> text) => ParseFailure.NotOneOf(Choices);
    }
}
