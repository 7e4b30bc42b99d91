using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using Microsoft.Extensions.DependencyInjection;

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

    public AppFindings Run(MergedConfig merged, CheckOccasion occasion)
    {
        var checksAll = merged.Plan.ChecksAllOptions;
        var mayRefuse = occasion is CheckOccasion.Admission or CheckOccasion.Command;
        if (merged.Report.IsIncomplete) return new AppFindings(merged.NewReport(), new Catalog([]));
        var results = checksAll && occasion != CheckOccasion.Running ? MakeOtherOptions(merged, mayRefuse) : _results ?? [];
        if (occasion == CheckOccasion.Command) results = [.. results, .. TakeStepsOfStart(merged, results)];

        var check = new CatalogCheck(merged, reads.ToTree(), results)
        {
            IsOfWholeApp = checksAll,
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

    public List<StepResult> MakeOtherOptions(MergedConfig merged, bool mayRefuse)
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
        return steps;
    }

    // What a host does before it makes its hosted services, and what Kestrel does before it opens a port.
    private List<StepResult> TakeStepsOfStart(MergedConfig merged, List<StepResult> earlier)
    {
        var steps = new List<AppStep>();
        var hasFailed = earlier.Exists(result => result.Refused.Count > 0 || (result.Failure is not null && AppFailures.Concerns(result, merged.Plan.Schema)));
        if (!hasFailed) steps.Add(new AppStep("ValidateOnStart", () => LateReaders.ValidateAsAtStart(descriptors, services)));
        if (OtherOptions.TypesIn(descriptors).Find(LateReaders.IsKestrelOptions) is { } kestrel)
            steps.Add(ThroughReflection("Kestrel", () => OtherOptions.Of(kestrel, services) is { } options && LateReaders.TryLoadEndpoints(options.Make(""))));
        return steps.ConvertAll(step => Take(step with { StopsStart = true }, merged, mayRefuse: true));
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
}
