using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hosting;

/// <summary>Checks the configuration that the framework, packages and the app's own code read.</summary>
/// <param name="services">The host's services.</param>
/// <param name="descriptors">What the host's builder registered.</param>
/// <param name="reads">Hears the keys that are asked for.</param>
/// <param name="isBound">Whether the library binds the options of this type and name.</param>
internal sealed class AppCheck(IServiceProvider services, IServiceCollection descriptors, KeyReads reads, Func<Type, string, bool> isBound)
{
    // Until the first check, null. After it, only the steps that read some key, which are all that a reload can break.
    private volatile List<AppStep>? _stepsThatRead;
    private volatile List<string> _optionsSections = [];

    public Report Run(MergedConfig merged, CheckOccasion occasion)
    {
        var report = merged.NewReport();
        if (merged.Report.IsIncomplete) return report;

        var checksAll = merged.Plan.ChecksAllOptions;
        if (checksAll && occasion != CheckOccasion.Running) MakeOtherOptions(merged, report);
        if (occasion == CheckOccasion.Command) TakeStepsOfStart(merged, report);
        if (reads.IsIncomplete) return report;

        var asked = reads.ToTree();
        foreach (var section in _optionsSections) asked.Add(section).IsOptionsSection = true;

        // A step that failed may have stopped before it had read all its keys.
        new UnreadKeys(merged, asked, report)
        {
            MayRefuse = checksAll && occasion != CheckOccasion.Running,
            ListsAll = checksAll && occasion == CheckOccasion.Command && !report.HasErrors,
        }.Report();
        return report;
    }

    // A binder asks for a section itself as well as for the keys in it. Code that picks out single keys does not.
    private static IEnumerable<string> SectionsBoundIn(ReadTrace trace) => trace.Keys.Intersect(trace.Keys.Select(key => key[..Math.Max(key.LastIndexOf(':'), 0)]));

    private void MakeOtherOptions(MergedConfig merged, Report report)
    {
        var failures = new AppFailures(merged, reads, report);
        var stepsThatRead = new List<AppStep>();
        var sections = new HashSet<string>(_optionsSections);
        foreach (var step in _stepsThatRead ?? FindSteps(report))
        {
            var trace = failures.Take(step);
            if (trace.Keys.Count > 0 && step.Type is not null) stepsThatRead.Add(step);
            if (step.Type is not null) sections.UnionWith(SectionsBoundIn(trace));
        }

        _stepsThatRead ??= stepsThatRead;
        _optionsSections = [.. sections];
    }

    private IEnumerable<AppStep> FindSteps(Report report)
    {
        foreach (var type in OtherOptions.TypesIn(descriptors).Where(type => !LateReaders.IsListOfValidators(type)))
        {
            var options = OtherOptions.Of(type, services);
            foreach (var name in NamesOf(options).Where(name => !isBound(type, name)))
                yield return new AppStep(NamedOptions.LabelOf(type, name), () => options!.Make(name)) { Type = type };
            if (options is null or { LacksNames: true }) report.Add(Problem.NotChecked(type.Name));
        }

        if (LateReaders.FeatureProviderIn(descriptors) is not { } features) yield break;
        yield return ThroughReflection("FeatureManagement", () => LateReaders.TryListFeatures(services.GetRequiredService(features)), report);
    }

    // Where the callbacks cannot even be made, making the unnamed options meets the same failure, and reports it if it concerns a key.
    private static List<string> NamesOf(OtherOptions? options)
    {
        try
        {
            return options?.Names() ?? [];
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return [""];
        }
    }

    // What a host does before it makes its hosted services, and what Kestrel does before it opens a port.
    private void TakeStepsOfStart(MergedConfig merged, Report report)
    {
        var failures = new AppFailures(merged, reads, report);
        if (!report.HasErrors) failures.Take(new AppStep("ValidateOnStart", () => LateReaders.ValidateAsAtStart(descriptors, services)) { StopsStart = true });
        if (OtherOptions.TypesIn(descriptors).Find(LateReaders.IsKestrelOptions) is not { } kestrel) return;

        bool TryLoad() => OtherOptions.Of(kestrel, services) is { } options && LateReaders.TryLoadEndpoints(options.Make(""));
        failures.Take(ThroughReflection("Kestrel", TryLoad, report) with { StopsStart = true });
    }

    private static AppStep ThroughReflection(string label, Func<bool> tryRun, Report report) => new(label, () =>
    {
        if (!tryRun()) report.Add(Problem.NotChecked(label));
    });
}
