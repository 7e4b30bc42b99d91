using LayeredConfig.Schema;
using PolyType.Abstractions;

namespace LayeredConfig.Aot;

/// <summary>
/// Makes the typed accessors. A visit is what supplies their type arguments, so the compiler sees every instantiation ahead of time.
/// </summary>
internal sealed class AccessVisitor : TypeShapeVisitor
{
    public static readonly AccessVisitor Instance = new();

    public override object VisitEnumerable<TEnumerable, TElement>(IEnumerableTypeShape<TEnumerable, TElement> enumerableShape, object? state = null)
    {
        var isConcrete = enumerableShape.ConstructionStrategy == CollectionConstructionStrategy.Mutable && !typeof(TEnumerable).IsAbstract;
        var access = new ListAccess<TElement>(typeof(TEnumerable), isConcrete ? () => enumerableShape.GetDefaultConstructor()()! : null);
        return new CollectionModel(new GeneratedType(enumerableShape.ElementType), access);
    }

    public override object VisitDictionary<TDictionary, TKey,
        TValue>(IDictionaryTypeShape<TDictionary, TKey, TValue> dictionaryShape, object? state = null)
    {
        var isConcrete = dictionaryShape.ConstructionStrategy == CollectionConstructionStrategy.Mutable && !typeof(TDictionary).IsAbstract;
        var access = new DictionaryAccess<TKey, TValue>(typeof(TDictionary), isConcrete ? () => dictionaryShape.GetDefaultConstructor()()! : null);
        return new CollectionModel(new GeneratedType(dictionaryShape.ValueType), null, new GeneratedType(dictionaryShape.KeyType), access);
    }

    public override object VisitProperty<TDeclaringType, TPropertyType>(IPropertyShape<TDeclaringType, TPropertyType> propertyShape,
        object? state = null) =>
        new GeneratedAccessor<TDeclaringType, TPropertyType>(
            propertyShape.GetGetter(),
            propertyShape is { HasSetter: true, IsSetterPublic: true } ? propertyShape.GetSetter() : null);

    public override object VisitConstructor<TDeclaringType, TArgumentState>(IConstructorShape<TDeclaringType, TArgumentState> constructorShape,
        object? state = null)
    {
        if (constructorShape.Parameters.Count == 0)
        {
            var plain = constructorShape.GetDefaultConstructor();
            return new Func<object?[]?, object>(_ => plain()!);
        }

        var (begin, construct) = (constructorShape.GetArgumentStateConstructor(), constructorShape.GetParameterizedConstructor());
        var setters = constructorShape.Parameters.Select(parameter => (Setter<TArgumentState, object?>)parameter.Accept(this)!).ToArray();
        return new Func<object?[]?, object>(arguments =>
        {
            var given = begin();
            for (var i = 0; i < arguments?.Length; i++)
            {
                if (arguments[i] != Shape.Unset) setters[i](ref given, arguments[i]);
            }

            return construct(ref given)!;
        });
    }

    public override object VisitParameter<TArgumentState, TParameterType>(IParameterShape<TArgumentState, TParameterType> parameterShape,
        object? state = null)
    {
        var set = parameterShape.GetSetter();
        return new Setter<TArgumentState, object?>((ref given, value) => set(ref given, value is null ? default! : (TParameterType)value));
    }

    private sealed class GeneratedAccessor<TOwner, TValue>(Getter<TOwner, TValue> get, Setter<TOwner, TValue>? set) : Accessor<TValue>
    {
        public override bool CanSet => set is not null;

        public override object? Get(object owner)
        {
            var typed = (TOwner)owner;
            return get(ref typed);
        }

        protected override void SetValue(ref object owner, TValue value)
        {
            var typed = (TOwner)owner;
            set!(ref typed, value);
            owner = typed!;
        }
    }
}
