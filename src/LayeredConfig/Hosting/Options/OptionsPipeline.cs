using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>Has a scope's options factory make one type, and turns what that throws into problems in the report.</summary>
internal abstract class OptionsPipeline
{
    /// <summary>The app has a callback that changes the object.</summary>
    public abstract bool HasCallbacks { get; }

    /// <summary>None of it is the app's, so it is the same in every scope.</summary>
    public abstract bool IsPlain { get; }

    /// <summary>The app has a callback for options of this name alone, or one that decides for itself which names it serves.</summary>
    public abstract bool MayHaveCallbackFor(string name);

    /// <summary>The object, valid or not; null if it could not be made.</summary>
    public abstract object? Run(OptionsCall call);
}

/// <summary>Marks what the library has put into the pipeline.</summary>
internal interface IOwnStep;

internal sealed class OptionsPipeline<[DynamicallyAccessedMembers(OptionsType.Members)] T>(IServiceProvider services) : OptionsPipeline
    where T : class
{
    public override bool HasCallbacks => Callbacks.Count > 0;

    public override bool IsPlain => !HasCallbacks && Validators is [] or [IOwnStep] && (Factory is IOwnStep || Factory.GetType() == typeof(OptionsFactory<T>));

    private IOptionsFactory<T> Factory => field ??= services.GetRequiredService<IOptionsFactory<T>>();

    private List<object> Callbacks => field ??= new List<object>([.. services.GetServices<IConfigureOptions<T>>(), .. services.GetServices<IPostConfigureOptions<T>>()])
        .FindAll(callback => callback is not IOwnStep);

    private List<IValidateOptions<T>> Validators => field ??= [.. services.GetServices<IValidateOptions<T>>()];

    // The factory asks such a validator synchronously, which it may refuse whatever the object holds. So all are asked again afterwards.
    private bool HasAsyncValidator => AsyncValidation.IsInPackages && Validators.Exists(AsyncValidation.IsAsync);

    public override bool MayHaveCallbackFor(string name) => Callbacks.Exists(callback => callback switch
    {
        ConfigureNamedOptions<T> stock => stock.Name == name,
        PostConfigureOptions<T> stock => stock.Name == name,
        _ => callback is IConfigureNamedOptions<T> or IPostConfigureOptions<T>,
    });

    public override object? Run(OptionsCall call)
    {
        try
        {
            if (Create(call, out var failures) is not { } instance) return null;
            call.RemoveRepeatedElements();
            if (call.HasBound) call.Validate(call.Report, services);
            if (HasAsyncValidator) failures = AskValidators(call, instance);
            if (failures.Count > 0) RemoveRepeats(failures, call, instance);
            Report(failures, call);
            return instance;
        }
        catch (Exception e) when (Evaluation.IsProgramsFault(e))
        {
            call.Report.Add(Evaluation.Refusal(call.Options, e));
            call.Report.Subject = call.Instance;
            return null;
        }
    }

    private static IEnumerable<string> FailuresIn(ValidateOptionsResult? result) => result is { Failed: true } ? result.Failures ?? [result.FailureMessage] : [];

    private static void Report(List<string> failures, OptionsCall call)
    {
        var section = call.Options.BoundSection.Section;
        foreach (var failure in failures) call.Report.Add(Problem.BrokenRule(section, failure), key: section);
    }

    private T? Create(OptionsCall call, out List<string> failures)
    {
        failures = [];
        try
        {
            return Factory.Create(call.Options.Name);
        }
        catch (OptionsValidationException refusal) when (refusal.OptionsType == typeof(T) && refusal.OptionsName == call.Options.Name)
        {
            failures = [.. refusal.Failures];
            if (call.Instance is null) Report(failures, call);
        }
        catch (Exception e) when (e is not OutOfMemoryException && call.IsConfigured && HasAsyncValidator)
        {
            // A validator that throws again, when it is asked in its own way, is reported then.
        }
        catch (Exception e) when (e is not OutOfMemoryException && call.HasBound && (call.Report.HasErrors || LacksValues(call)))
        {
            // A callback or a validator met a value that is wrong or missing, which the report explains better.
        }

        return (T?)call.Instance;
    }

    private bool LacksValues(OptionsCall call)
    {
        var trial = new Report();
        call.Validate(trial, services);
        return trial.HasErrors;
    }

    // A validator of annotations repeats what has just been reported. If nothing was, it may know a rule that the library does not.
    private void RemoveRepeats(List<string> failures, OptionsCall call, T instance)
    {
        if (call.Report.Errors == 0) return;
        failures.RemoveAll(Assumptions.IsAnnotationFailure);
        foreach (var validator in Validators.Where(Assumptions.ChecksAnnotations))
            failures.RemoveAll(FailuresIn(AsyncValidation.Ask(validator, call.Options.Name, instance)).Contains);
    }

    private List<string> AskValidators(OptionsCall call, T instance)
    {
        var failures = new List<string>();
        foreach (var validator in Validators)
        {
            try
            {
                failures.AddRange(FailuresIn(AsyncValidation.Ask(validator, call.Options.Name, instance)));
            }
            catch (Exception e) when (e is not OutOfMemoryException && call.Report.HasErrors)
            {
                // The validator met a value that is wrong or missing, which the report explains better.
            }
        }

        return failures;
    }
}
