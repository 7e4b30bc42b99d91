using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Framework;
using LayeredConfig.Schema;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>The stock factory for a type that cannot be filled in place, such as a record. Binding makes the object.</summary>
internal sealed class ConstructingFactory<[DynamicallyAccessedMembers(OptionsType.Members)] T> : OptionsFactory<T>, IOwnStep
    where T : class
{
    private readonly IConfigureOptions<T>[] _earlier;
    private readonly BindingStep<T>? _binding;

    public ConstructingFactory(IConfigureOptions<T>[] setups, IEnumerable<IPostConfigureOptions<T>> postSetups, IEnumerable<IValidateOptions<T>> validators)
        : base(setups[(BindingIn(setups) + 1)..], postSetups, validators)
    {
        _earlier = setups[..Math.Max(BindingIn(setups), 0)];
        _binding = setups.ElementAtOrDefault(BindingIn(setups)) as BindingStep<T>;
    }

    public static bool IsNeededFor(Shape shape) => shape is not { Kind: ShapeKind.Object, ArgumentCount: 0, Subtypes: null, Converter: null };

    protected override T CreateInstance(string name)
    {
        if (_binding?.Find(name) is not { } options) return RunEarlier(name, base.CreateInstance(name));
        if (_earlier.Length > 0 && options.BoundSection.Shape.TryCreateDefault() is T start) return _binding.Bind(options, RunEarlier(name, start));
        return RunEarlier(name, _binding.Bind(options, start: null));
    }

    private static int BindingIn(IConfigureOptions<T>[] setups) => Array.FindIndex(setups, setup => setup is BindingStep<T>);

    private T RunEarlier(string name, T instance)
    {
        foreach (var setup in _earlier)
        {
            if (setup is IConfigureNamedOptions<T> named) named.Configure(name, instance);
            else if (name.Length == 0) setup.Configure(instance);
        }

        return instance;
    }
}
