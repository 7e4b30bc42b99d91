using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>Takes the steps that show what the framework, packages and the app's own code read, and has the configuration checked against that.</summary>
/// <param name="services">The host's services.</param>
/// <param name="descriptors">What the host's builder registered.</param>
/// <param name="reads">Hears the keys that are asked for.</param>
/// <param name="isBound">Whether the library binds the options of this type and name.</param>
internal sealed class AppCheck(IServiceProvider services, IServiceCollection descriptors, KeyReads reads, Func<Type, string, bool> isBound)
{
    private readonly List<string> _notChecked = [];

    // The steps that read some key, which are all that a reload can break, as they ended for the configuration in use. Null until they are taken.
    private volatile List<StepResult>? _results;

    /// <summary>Null unless the tool checks the app.</summary>
    public OutsideKnowledge? Outside { get; init; }

    /// <summary>For a program that has not made its host.</summary>
    public static AppCheck WithoutServices(KeyReads reads, OutsideKnowledge? outside) => new(new NoServices(), new ServiceCollection(), reads, (_, _) => false) { Outside = outside };

    /// <param name="merged">The configuration.</param>
    /// <param name="occasion">Why it is checked.</param>
    /// <param name="end">How the program ended, if it did so before its start was over.</param>
    public AppFindings Run(MergedConfig merged, CheckOccasion occasion, EarlyEnd? end = null)
    {
        var checksAll = merged.Plan.ChecksAllOptions || Outside is not null;
        var mayRefuse = occasion is CheckOccasion.Admission or CheckOccasion.Command;
        if (merged.Report.IsIncomplete) return new AppFindings(merged.NewReport(), new Catalog([]));
        var results = checksAll && occasion != CheckOccasion.Running ? MakeOtherOptions(merged, mayRefuse) : _results ?? [];
        if (occasion == CheckOccasion.Command && end is null) results = WithStepsOfStart(merged, results);

        var check = new CatalogCheck(merged, reads.ToTree(), results)
        {
            IsOfWholeApp = checksAll || end is not null,
            MoreReaders = Outside?.Readers ?? [],
            EarlyEnd = end,
            MayRefuse = checksAll && mayRefuse,
            HasAllReads = !reads.IsIncomplete,
        };
        var findings = check.Run();
        foreach (var label in _notChecked) findings.Report.Add(Problem.NotChecked(label));
        UnboundSections.WarnOfInjected(merged.Plan, descriptors, findings.Report);
        if (!mayRefuse || !findings.Report.HasErrors) _results = results;

        // The command's answer ends the process.
        if (occasion == CheckOccasion.Command) reads.EndStart();
        return mayRefuse ? findings : findings with { Report = findings.Report.AsWarnings() };
    }

    // Where the callbacks cannot even be made, making the unnamed options meets the same failure, and reports it if it concerns a key.
    private static List<AppStep> StepsOf(OtherOptions? options, Type type)
    {
        try
        {
            return options?.Names().ConvertAll(name => options.StepFor(name)) ?? [];
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return [new AppStep(type.Name, () => options!.Make("")) { Type = type }];
        }
    }

    // Hiding a key from the app's code is safe only where a refusal follows, since a service may keep what it then made.
    private StepResult Take(AppStep step, MergedConfig merged, bool mayRefuse) => step.Take(reads, key => mayRefuse && merged.View.NodeAt(key)?.OwnValue is not null);

    private List<StepResult> MakeOtherOptions(MergedConfig merged, bool mayRefuse)
    {
        var isReload = _results is not null;
        var results = (_results?.ConvertAll(result => result.Step) ?? FindSteps()).ConvertAll(step => Take(step, merged, mayRefuse));
        if (!isReload) return results.FindAll(result => result.Trace.Keys.Count > 0);

        // A monitor that is making its options may have set this reload off, and cannot be asked for them meanwhile.
        return results.ConvertAll(result => LateReaders.IsLazyReentry(result.Failure) ? result with { Failure = null } : result);
    }

    private List<AppStep> FindSteps()
    {
        var steps = new List<AppStep>();
        foreach (var type in OtherOptions.TypesIn(descriptors).Where(type => !LateReaders.IsListOfValidators(type)))
        {
            var options = OtherOptions.Of(type, services);
            steps.AddRange(StepsOf(options, type).Where(step => !isBound(type, step.OptionsName)));
            if (options is null or { LacksNames: true } && !Machinery.IsMicrosofts(type)) NoteNotChecked(type.Name);
        }

        if (LateReaders.FeatureProviderIn(descriptors) is { } features)
            steps.Add(ThroughReflection("FeatureManagement", () => LateReaders.TryListFeatures(services.GetRequiredService(features))));
        return [.. steps, .. Outside?.Steps ?? []];
    }

    // What a host does before it makes its hosted services, and what Kestrel does before it opens a port.
    private List<StepResult> WithStepsOfStart(MergedConfig merged, List<StepResult> earlier)
    {
        var validation = Take(new AppStep("ValidateOnStart", () => LateReaders.ValidateAsAtStart(descriptors, services)) { StopsStart = true }, merged, mayRefuse: true);
        var invalid = AppFailures.Causes(validation.Failure).OfType<OptionsValidationException>().ToList();
        bool StopsStart(StepResult result) => invalid.Exists(failure => failure.OptionsType == result.Step.Type && failure.OptionsName == result.Step.OptionsName);
        var results = earlier.ConvertAll(result => StopsStart(result) ? result with { Step = result.Step with { StopsStart = true } } : result);

        // The options' own steps say more of a failure that both have met.
        bool HasMetIt(StepResult result) => result.Refused.Count > 0 || StopsStart(result) || (result.Failure is { } failure && failure.Message == validation.Failure?.Message);
        if (!results.Exists(HasMetIt)) results.Add(validation);

        // From outside, the certificates are the deployment's and not this machine's.
        if (Outside is not null || OtherOptions.TypesIn(descriptors).Find(LateReaders.IsKestrelOptions) is not { } kestrel) return results;
        var endpoints = ThroughReflection("Kestrel", () => OtherOptions.Of(kestrel, services) is { } options && LateReaders.TryLoadEndpoints(options.Make("")));
        return [.. results, Take(endpoints with { StopsStart = true }, merged, mayRefuse: true)];
    }

    private AppStep ThroughReflection(string label, Func<bool> tryRun) => new(label, () =>
    {
        if (!tryRun()) NoteNotChecked(label);
        return null;
    });

    private void NoteNotChecked(string label)
    {
        if (!_notChecked.Contains(label)) _notChecked.Add(label);
    }

    private sealed class NoServices : IServiceProvider
    {
        public object? GetService(Type serviceType) => null;
    }
}

/// <summary>What the tool has learnt of an app without running it.</summary>
/// <param name="Steps">They read what the app's code would read later.</param>
/// <param name="Readers">The keys that its code and its packages' schemas name.</param>
internal sealed record OutsideKnowledge(List<AppStep> Steps, List<CatalogKey> Readers);
