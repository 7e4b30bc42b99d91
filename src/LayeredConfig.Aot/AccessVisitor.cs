using LayeredConfig.Schema;
using PolyType.Abstractions;

namespace LayeredConfig.Aot;

/// <summary>
/// Makes the typed accessors. A visit is what supplies their type arguments, so the compiler sees every instantiation ahead of
/// time.
/// </summary>
internal sealed class AccessVisitor : TypeShapeVisitor
{
    public static readonly AccessVisitor Instance = new();

    public override object VisitEnumerable<TEnumerable, TElement>(
        IEnumerableTypeShape<TEnumerable, TElement> enumerableShape, object? state = null)
    {
        Func<object>? createEmpty = null;
        if (IsCreatedEmpty(typeof(TEnumerable), enumerableShape.ConstructionStrategy))
            createEmpty = () => enumerableShape.GetDefaultConstructor()()!;

        var access = new ListAccess<TElement>(typeof(TEnumerable), createEmpty);
        return new CollectionModel(new GeneratedType(enumerableShape.ElementType), access);
    }

    public override object VisitDictionary<TDictionary, TKey, TValue>(
        IDictionaryTypeShape<TDictionary, TKey, TValue> dictionaryShape, object? state = null)
    {
        Func<object>? createEmpty = null;
        if (IsCreatedEmpty(typeof(TDictionary), dictionaryShape.ConstructionStrategy))
            createEmpty = () => dictionaryShape.GetDefaultConstructor()()!;

        var access = new DictionaryAccess<TKey, TValue>(typeof(TDictionary), createEmpty);
        var keyType = new GeneratedType(dictionaryShape.KeyType);
        return new CollectionModel(new GeneratedType(dictionaryShape.ValueType), null, keyType, access);
    }

    public override object VisitProperty<TDeclaringType, TPropertyType>(
        IPropertyShape<TDeclaringType, TPropertyType> propertyShape, object? state = null)
    {
        var hasPublicSetter = propertyShape.HasSetter && propertyShape.IsSetterPublic;
        var setter = hasPublicSetter ? propertyShape.GetSetter() : null;
        return new GeneratedAccessor<TDeclaringType, TPropertyType>(propertyShape.GetGetter(), setter);
    }

    /// <summary>Gives a function from the arguments, by position, to a new object.</summary>
    public override object VisitConstructor<TDeclaringType, TArgumentState>(
        IConstructorShape<TDeclaringType, TArgumentState> constructorShape, object? state = null)
    {
        if (constructorShape.Parameters.Count == 0)
        {
            var parameterless = constructorShape.GetDefaultConstructor();
            return new Func<object?[]?, object>(_ => parameterless()!);
        }

        // PolyType gathers the arguments in a state that starts with their defaults, so an unset one is just left alone.
        var defaultArguments = constructorShape.GetArgumentStateConstructor();
        var construct = constructorShape.GetParameterizedConstructor();
        var setters = constructorShape.Parameters
            .Select(parameter => (Setter<TArgumentState, object?>)parameter.Accept(this)!)
            .ToArray();
        return new Func<object?[]?, object>(arguments =>
        {
            var gathered = defaultArguments();
            for (var i = 0; i < arguments?.Length; i++)
            {
                if (arguments[i] != Shape.Unset) setters[i](ref gathered, arguments[i]);
            }

            return construct(ref gathered)!;
        });
    }

    /// <summary>Gives the parameter's setter, taking a boxed value.</summary>
    public override object VisitParameter<TArgumentState, TParameterType>(
        IParameterShape<TArgumentState, TParameterType> parameterShape, object? state = null)
    {
        var set = parameterShape.GetSetter();
        return new Setter<TArgumentState, object?>((ref gathered, value) =>
        {
            var typed = value is null ? default! : (TParameterType)value;
            set(ref gathered, typed);
        });
    }

    // Such a collection is made by its own constructor and then filled. The core library knows how to make the other kinds.
    private static bool IsCreatedEmpty(Type collection, CollectionConstructionStrategy strategy) =>
        strategy == CollectionConstructionStrategy.Mutable && !collection.IsAbstract;

    private sealed class GeneratedAccessor<TOwner, TValue>(Getter<TOwner, TValue> get, Setter<TOwner, TValue>? set)
        : Accessor<TValue>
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

            // A struct was changed in a copy, which must replace the original.
            owner = typed!;
        }
    }
}
