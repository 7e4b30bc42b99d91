using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>The app's <c>Configure</c>, <c>PostConfigure</c> and validation for one type.</summary>
internal abstract class OptionsCallbacks
{
    /// <summary>The app has a callback that changes the object.</summary>
    public abstract bool Configures { get; }

    /// <summary>The app has a callback for options of this name alone, or one that decides for itself which names it serves.</summary>
    public abstract bool MayHaveOwnFor(string name);

    /// <summary>Binds among the <c>Configure</c> callbacks, in the order of registration, then runs <c>PostConfigure</c> and validates.</summary>
    public abstract object? Make(NamedOptions options, ConfigTree tree, Report report);
}

internal sealed class OptionsCallbacks<[DynamicallyAccessedMembers(OptionsBinding.Members)] T>(IServiceProvider services) : OptionsCallbacks
    where T : class
{
    private readonly IConfigureOptions<T>[] _setups = [.. services.GetServices<IConfigureOptions<T>>()];
    private readonly IPostConfigureOptions<T>[] _postSetups = [.. services.GetServices<IPostConfigureOptions<T>>()];
    private readonly IValidateOptions<T>[] _validators = [.. services.GetServices<IValidateOptions<T>>()];

    public override bool Configures => _postSetups.Length > 0 || Array.Exists(_setups, setup => setup is not BindingStep<T>);

    public override bool MayHaveOwnFor(string name) => _setups.Concat<object>(_postSetups).Any(callback => callback switch
    {
        BindingStep<T> => false,
        ConfigureNamedOptions<T> stock => stock.Name == name,
        PostConfigureOptions<T> stock => stock.Name == name,
        _ => callback is IConfigureNamedOptions<T> or IPostConfigureOptions<T>,
    });

    public T CreateAsStock(string name) => new OptionsFactory<T>(_setups, _postSetups, _validators).Create(name);

    public override object? Make(NamedOptions options, ConfigTree tree, Report report)
    {
        var binder = new TreeBinder(tree, report);
        var bindingAt = Array.FindIndex(_setups, setup => setup is BindingStep<T>);
        var instance = bindingAt > 0 ? options.BoundSection.Shape.TryCreateDefault() as T : null;
        var laterSetups = instance is null ? _setups : _setups[bindingAt..];
        try
        {
            if (instance is not null) Run(_setups[..bindingAt], options.Name, instance);
            instance = binder.Bind(options.BoundSection, instance) as T;
            if (instance is null) return null;
            ConfigureBound(laterSetups, options, instance, binder, report);
            Validate(options, instance, binder, report);
            return instance;
        }
        catch (Exception e) when (Evaluation.IsProgramsFault(e))
        {
            // The half-made object goes no further, but the message may quote a secret that only it holds.
            report.Add(Evaluation.Refusal(e, tree));
            DerivedSecrets.Scrub(report, options.BoundSection, instance, tree);
            return null;
        }
    }

    private static bool ChecksAnnotations(IValidateOptions<T> validator)
    {
        var type = validator.GetType();
        return type.Name == "DataAnnotationValidateOptions`1" || type.IsDefined(typeof(OptionsValidatorAttribute), inherit: false);
    }

    private static void Ask(IValidateOptions<T> validator, NamedOptions options, T instance, ConfigTree tree, Report report)
    {
        var section = options.BoundSection.Section;
        try
        {
            if (validator.Validate(options.Name, instance) is not { Failed: true } result) return;
            foreach (var failure in result.Failures ?? [result.FailureMessage])
                report.Add(Problem.BrokenRule(section, tree.Scrub(failure)), key: section);
        }
        catch (Exception e) when (e is not OutOfMemoryException && report.HasErrors)
        {
            // The validator met a value that is wrong or missing, which the report already explains better.
        }
    }

    private static bool LacksValues(NamedOptions options, T instance, TreeBinder binder)
    {
        var trial = new Report();
        new TreeValidator(binder, trial).Validate(options.BoundSection, instance);
        return trial.HasErrors;
    }

    private static void Run(IConfigureOptions<T>[] setups, string name, T instance)
    {
        foreach (var setup in setups.Where(setup => setup is not BindingStep<T>))
        {
            if (setup is IConfigureNamedOptions<T> named) named.Configure(name, instance);
            else if (name.Length == 0) setup.Configure(instance);
        }
    }

    private void ConfigureBound(IConfigureOptions<T>[] setups, NamedOptions options, T instance, TreeBinder binder, Report report)
    {
        try
        {
            Run(setups, options.Name, instance);
            foreach (var setup in _postSetups) setup.PostConfigure(options.Name, instance);
        }
        catch (Exception e) when (e is not OutOfMemoryException && (report.HasErrors || LacksValues(options, instance, binder)))
        {
            // The callback met a value that is wrong or missing, which the report explains better.
        }
    }

    private void Validate(NamedOptions options, T instance, TreeBinder binder, Report report)
    {
        new TreeValidator(binder, report) { Services = services }.Validate(options.BoundSection, instance);

        // Such a validator would repeat what has just been reported. If nothing was, it may know a rule that the library does not.
        var skipsAnnotations = report.Errors > 0;
        foreach (var validator in _validators.Where(validator => !(skipsAnnotations && ChecksAnnotations(validator))))
            Ask(validator, options, instance, binder.Tree, report);
    }
}
