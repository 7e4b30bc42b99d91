using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;

namespace LayeredConfig.Checking;

/// <summary>Makes the catalog from what the app's code did, and checks a tree against it. It runs none of that code, and knows no host.</summary>
/// <param name="merged">The configuration.</param>
/// <param name="asked">The keys that the app has asked for.</param>
/// <param name="results">What came of the steps that were taken.</param>
internal sealed class CatalogCheck(MergedConfig merged, CatalogKey asked, List<StepResult> results)
{
    private readonly HashSet<string> _explained = new(StringComparer.OrdinalIgnoreCase);

    private readonly List<string> _gaps = [];

    /// <inheritdoc cref="Catalog.IsOfWholeApp"/>
    public bool IsOfWholeApp { get; init; }

    /// <inheritdoc cref="UnreadKeys.MayRefuse"/>
    public bool MayRefuse { get; init; }

    /// <summary>Roots for what is known in other ways.</summary>
    public List<CatalogKey> MoreReaders { get; init; } = [];

    /// <summary>Every read was noted, so a key that seems unread is.</summary>
    public bool HasAllReads { get; init; } = true;

    /// <summary>How the program ended, if it did so before its start was over.</summary>
    public EarlyEnd? EarlyEnd { get; init; }

    public AppFindings Run()
    {
        var report = merged.NewReport();
        var readings = results.ConvertAll(result => new OptionsReading(result, merged.View));
        var catalog = Build(readings);
        if (catalog.IsOfWholeApp) new ValueCheck(merged, catalog, _explained, report).Run();
        if (catalog.IsOfWholeApp && merged.Plan.Observes) new ListTails(merged.Tree, report).Warn();

        var unread = new UnreadKeys(merged, catalog, _explained, report) { MayRefuse = MayRefuse, OnlyNearMisses = EarlyEnd is not null };
        if (HasAllReads) unread.Report();
        else _gaps.Add("the names of keys, since the program read too many to keep");

        // In a host that could not be made, a step may fail only for want of that host.
        for (var index = 0; index < results.Count && EarlyEnd is null; index++) ReportStep(results[index], readings[index], catalog, report);
        if (EarlyEnd is not null) new AppFailures(merged, _explained, report).ReportCrash(EarlyEnd.Crash, EarlyEnd.RecentKeys);
        return new AppFindings(report, catalog) { Unjudged = unread.Unjudged, Gaps = _gaps };
    }

    // A binder asks for a section itself as well as for the keys in it. Code that picks out single keys does not.
    private static IEnumerable<string> SectionsBoundIn(ReadTrace trace) => trace.Keys.Intersect(trace.Keys.Select(key => key[..Math.Max(key.LastIndexOf(':'), 0)]));

    private Catalog Build(List<OptionsReading> readings)
    {
        foreach (var key in Assumptions.KeysFoundByListing) asked.Add(key);
        List<CatalogKey> readers = [asked, KeysOfLaterProviders()];
        return IsOfWholeApp ? BuildOfWholeApp(readers, readings) : new Catalog(readers);
    }

    private Catalog BuildOfWholeApp(List<CatalogKey> heard, List<OptionsReading> readings)
    {
        foreach (var section in results.Where(result => result.Step.Type is not null).SelectMany(result => SectionsBoundIn(result.Trace))) asked.Add(section).IsOptionsSection = true;
        List<CatalogKey> bound = merged.Plan.Schema.Root is { } root ? [CatalogKey.Leading("", root)] : [];
        var failedKeys = results.SelectMany(result => result.Failure is null ? result.Refused.Keys : result.Trace.Keys.AsEnumerable());
        return new Catalog([.. bound, .. readings.SelectMany(reading => reading.Readers), .. MoreReaders, FrameworkKeys.Root, .. heard])
        {
            IsOfWholeApp = true,
            Options = [.. readings.SelectMany(reading => reading.Sections)],
            KeysOfFailedCode = new(failedKeys.Concat(EarlyEnd?.RecentKeys ?? []), StringComparer.OrdinalIgnoreCase),
        };
    }

    // A provider above the library's answers before the library hears of the read.
    private CatalogKey KeysOfLaterProviders()
    {
        var unheard = new CatalogKey("") { IsUnheard = true };
        foreach (var (source, layer) in merged.Layers)
        {
            if (source.Level != Precedence.LaterProviders) continue;
            foreach (var key in new TreeView(merged.TreeOf([layer])).Values.Keys) unheard.Add(key);
        }

        return unheard;
    }

    private void ReportStep(StepResult result, OptionsReading reading, Catalog catalog, Report report)
    {
        var made = new MadeOptions(reading.Sections, merged);
        var mayBeUnused = !result.Step.StopsStart && reading.Sections.Count > 0 && reading.Sections.TrueForAll(section => MayBeUnused(section, catalog));

        // A program that has asked for its start to be refused has also said, with AllowSection, which options it does not use.
        var isPardoned = mayBeUnused && merged.Plan is { ChecksAllOptions: false } or { Observes: true } && result is { Failure: not null, Refused.Count: 0 };
        if (isPardoned) _gaps.Add($"the rules of {result.Step.Label}, which may not be in use");
        else new AppFailures(merged, _explained, report).Report(result, made.Broken);
        if (result.Failure is null && !mayBeUnused) made.WarnOfTraps(_explained, report);
    }

    // A feature that is off has no section. Several types on one section are most likely alternatives, such as one for each kind of storage.
    private bool MayBeUnused(OptionsSection section, Catalog catalog)
    {
        if (section.Key.Length > 0 && merged.View.NodeAt(section.Key) is not Branch) return true;
        return catalog.Options.Exists(other => other.Key.Equals(section.Key, StringComparison.OrdinalIgnoreCase) && other.Shape.Type != section.Shape.Type);
    }
}

/// <param name="Crash">What the program threw; null if it caught that itself, or just returned.</param>
/// <param name="RecentKeys">The last keys that it read, oldest first.</param>
internal sealed record EarlyEnd(Exception? Crash, List<string> RecentKeys);
