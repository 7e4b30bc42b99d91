using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>The callbacks of each bound type in one scope, resolved once however often the configuration reloads.</summary>
internal sealed class AppCallbacks(IServiceProvider services)
{
    private readonly Dictionary<Type, OptionsCallbacks> _byType = [];

    public IServiceProvider Services => services;

    public OptionsCallbacks For(OptionsBinding binding) =>
        _byType.TryGetValue(binding.Model.Type, out var known) ? known : _byType[binding.Model.Type] = binding.ResolveCallbacks(services);
}

/// <summary>The app's <c>Configure</c>, <c>PostConfigure</c> and validation for one type.</summary>
internal abstract class OptionsCallbacks
{
    /// <summary>Binds, with the app's <c>Configure</c> callbacks before or after as they were registered, then runs <c>PostConfigure</c>.</summary>
    public abstract object? Configure(OptionsSlot slot, Evaluation evaluation);

    public abstract void Validate(OptionsSlot slot, object instance, Evaluation evaluation);
}

internal sealed class OptionsCallbacks<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(IServiceProvider services) : OptionsCallbacks
    where T : class
{
    private readonly IConfigureOptions<T>[] _setups = [.. services.GetServices<IConfigureOptions<T>>()];
    private readonly IPostConfigureOptions<T>[] _postSetups = [.. services.GetServices<IPostConfigureOptions<T>>()];
    private readonly IValidateOptions<T>[] _validators = [.. services.GetServices<IValidateOptions<T>>()];

    public T CreateAsStock(string name) => new OptionsFactory<T>(_setups, _postSetups, _validators).Create(name);

    public override object? Configure(OptionsSlot slot, Evaluation evaluation)
    {
        var mark = Array.FindIndex(_setups, setup => setup is BindingMark);
        var early = mark > 0 ? slot.Target.Shape.TryCreateDefault() as T : null;
        if (early is not null) Run(_setups[..mark], slot.Name, early);
        if (evaluation.Binder.Bind(slot.Target, early) is not T options) return null;
        try
        {
            Run(early is null ? _setups : _setups[mark..], slot.Name, options);
            foreach (var setup in _postSetups) setup.PostConfigure(slot.Name, options);
        }
        catch (Exception e) when (e is not OutOfMemoryException && (evaluation.Report.Errors > 0 || LacksValues(slot, options, evaluation)))
        {
            // The callback met a value that is wrong or missing, which the report already explains better.
        }

        return options;
    }

    public override void Validate(OptionsSlot slot, object instance, Evaluation evaluation)
    {
        // Annotations have been checked already, and at every depth.
        foreach (var validator in _validators.Where(validator => validator.GetType().Name != "DataAnnotationValidateOptions`1"))
        {
            try
            {
                if (validator.Validate(slot.Name, (T)instance) is not { Failed: true } result) continue;
                foreach (var failure in result.Failures ?? [result.FailureMessage])
                    evaluation.Report.Add(Problem.BrokenRule(slot.Target.Section, SecretValues.Scrub(failure, evaluation.View.Tree)),
                        key: slot.Target.Section);
            }
            catch (Exception e) when (e is not OutOfMemoryException && evaluation.Report.Errors > 0)
            {
                // As above.
            }
        }
    }

    private static bool LacksValues(OptionsSlot slot, T options, Evaluation evaluation)
    {
        var trial = new Report();
        new TreeValidator(evaluation.View.Tree, evaluation.Binder, trial).Validate(slot.Target, options);
        return trial.Errors > 0;
    }

    private static void Run(IConfigureOptions<T>[] setups, string name, T options)
    {
        foreach (var setup in setups)
        {
            if (setup is IConfigureNamedOptions<T> named) named.Configure(name, options);
            else if (name.Length == 0) setup.Configure(options);
        }
    }

    /// <summary>Stands where binding was registered among the app's callbacks.</summary>
    internal sealed class BindingMark : IConfigureOptions<T>
    {
        public void Configure(T options)
        {
        }
    }
}
