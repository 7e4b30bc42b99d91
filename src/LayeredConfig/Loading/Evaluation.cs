using System.Reflection;
using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Binds and validates one options object. Null, with the reason in the report, if it cannot be made.</summary>
internal delegate object? OptionsMaker(NamedOptions options, ConfigTree tree, Report report);

/// <summary>
/// Makes the options objects of one merged tree, each when it is first asked for, since one type's callback may need another's options.
/// It holds no lock: if two threads make the same object, the first to finish gives it to both.
/// </summary>
internal sealed class Evaluation(MergedConfig merged, OptionsMaker make)
{
    private readonly Outcome?[] _outcomes = new Outcome?[merged.Options.Length];
    private Snapshot? _snapshot;
    private volatile bool _hasFailedObject;

    public MergedConfig Merged => merged;

    public OptionsMaker Maker => make;

    /// <summary>Null unless the configuration that other code reads has been checked.</summary>
    public AppFindings? App { get; private init; }

    /// <summary>Null until <see cref="Finish"/> has succeeded.</summary>
    public Snapshot? Snapshot => _snapshot;

    /// <summary>Something has been validated, and nothing has failed.</summary>
    public bool HasValidResult => _snapshot is not null || (!HasErrors && Array.Exists(_outcomes, outcome => outcome is not null));

    /// <summary>Reading failed, or so did an object that has been made.</summary>
    public bool HasErrors => merged.Report.HasErrors || _hasFailedObject;

    /// <summary>The <see cref="OptionsMaker"/> of a program with no callbacks.</summary>
    public static object? BindAndValidate(NamedOptions options, ConfigTree tree, Report report) => BindAndValidate(options, tree, report, onlyGivenValues: false);

    /// <summary>The same, for a check that may ask nothing of the values that no layer gives.</summary>
    public static object? BindAndValidate(NamedOptions options, ConfigTree tree, Report report, bool onlyGivenValues)
    {
        var binder = new TreeBinder(tree, report);
        var instance = binder.Bind(options.BoundSection);
        if (instance is not null) new TreeValidator(binder, report) { ValidatesOnlyGivenValues = onlyGivenValues }.Validate(options.BoundSection, instance);
        return instance;
    }

    /// <summary>The exception is one to report, and not to pass on.</summary>
    public static bool IsProgramsFault(Exception exception) => exception is not (ConfigException or ConfigExitException or OutOfMemoryException);

    public static Problem Refusal(NamedOptions options, Exception exception) =>
        Problem.CodeRefused(options.Label, (exception is TargetInvocationException ? exception.GetBaseException() : exception).Message);

    /// <summary>The object, if it has been made.</summary>
    public object? Peek(NamedOptions options)
    {
        var position = merged.PositionOf(options);
        return position < 0 ? null : _outcomes[position]?.Instance;
    }

    /// <summary>The object, valid or not; null if it could not be made.</summary>
    public object? Make(NamedOptions options)
    {
        // A reload may have removed a child since the caller found it.
        var position = merged.PositionOf(options);
        if (position < 0) return make(options, merged.Tree, new Report());
        if (_outcomes[position] is { } known) return known.Instance;
        var report = merged.Report.ForNextStep();
        var outcome = new Outcome(MakeOrReport(options, report), report);
        if (Interlocked.CompareExchange(ref _outcomes[position], outcome, null) is null && report.HasErrors) _hasFailedObject = true;
        return Peek(options);
    }

    /// <summary>The same tree, with the objects that <paramref name="choose"/> picks from this evaluation or from another.</summary>
    /// <param name="choose">Gives the evaluation whose object to keep, or null to make the object anew.</param>
    public Evaluation Keeping(Func<NamedOptions, Evaluation?> choose)
    {
        var result = new Evaluation(merged, make);
        for (var position = 0; position < _outcomes.Length; position++)
        {
            var options = merged.Options[position];
            if (choose(options)?.Peek(options) is { } instance) result._outcomes[position] = _outcomes[position]! with { Instance = instance };
        }

        return result;
    }

    /// <summary>The same objects, all made, and what a check of the app found. Nothing is to be kept of it but its answer.</summary>
    public Evaluation With(AppFindings app)
    {
        var result = new Evaluation(merged, make) { App = app };
        foreach (var options in merged.Options) Make(options);
        _outcomes.CopyTo(result._outcomes, 0);
        return result;
    }

    /// <summary>Makes every object.</summary>
    /// <exception cref="ConfigException">There was an error, in reading or in any object.</exception>
    public Snapshot Finish()
    {
        if (_snapshot is not null) return _snapshot;
        var instances = Array.ConvertAll(merged.Options, Make);
        Interlocked.CompareExchange(ref _snapshot, new Snapshot(merged, instances!, Conclude()) { Catalog = App?.Catalog }, null);
        return _snapshot;
    }

    /// <summary>Makes every object, valid or not, for a user who is mending the configuration.</summary>
    /// <exception cref="ConfigException">Some syntax is wrong, or an object could not be made at all.</exception>
    public Snapshot FinishDespiteMistakes()
    {
        var instances = Array.ConvertAll(merged.Options, Make);
        var isUnreadable = merged.Report.IsIncomplete || merged.Report.Problems.Any(problem => problem.IsOfSyntax);
        return isUnreadable || instances.Contains(null) ? Finish() : new Snapshot(merged, instances!, []);
    }

    /// <summary>Makes every object, and gives every problem.</summary>
    public Report AllProblems()
    {
        foreach (var options in merged.Options) Make(options);
        return Problems();
    }

    /// <summary>The errors other than for missing values.</summary>
    public List<Report.Item> Mistakes() => [.. AllProblems().Items.Where(item => item.Problem is { Severity: ConfigSeverity.Error, IsOfMissingValue: false })];

    /// <summary>A report of only some of its problems.</summary>
    public Report ReportOf(IEnumerable<Report.Item> problems) => Report.Of(problems, Problems().Redaction);

    /// <summary>The warnings so far, if there was no error.</summary>
    /// <exception cref="ConfigException">There was an error.</exception>
    public IReadOnlyList<ConfigDiagnostic> Conclude()
    {
        var report = Problems();
        report.ThrowIfFailed();
        return report.ToDiagnostics();
    }

    private Report Problems()
    {
        var report = merged.NewReport();
        report.Absorb(merged.Report);
        foreach (var outcome in _outcomes)
        {
            if (outcome is not null) report.Absorb(outcome.Report);
        }

        if (App is not null) report.Absorb(App.Report);
        else if (merged.Plan is { ChecksAllOptions: true, HasHost: false } && merged.Command?.Flag == BuiltInFlag.Check) report.Add(Problem.NoHostToCheck());
        if (report.HasErrors && report.Problems.Any(problem => problem.IsOfMissingValue) && merged.MissingDefaultFile() is { } path) report.Add(Problem.DefaultFileMissing(path));
        AmbiguousTextWarnings.WarnUnbound(merged.Tree.Root, new KeyPathStack(merged.Tree.Schema), report);
        if (report.HasErrors) report.Redaction = new ObjectRedaction(merged.Tree, merged.Options.Select(options => (options.BoundSection, ObjectBehind(options))));
        return report;
    }

    private object? ObjectBehind(NamedOptions options) => _outcomes[merged.PositionOf(options)] is { } outcome ? outcome.Instance ?? outcome.Report.Subject : null;

    // The program's callbacks, validators and attributes may throw, and quote a secret as they do.
    private object? MakeOrReport(NamedOptions options, Report report)
    {
        try
        {
            return make(options, merged.Tree, report);
        }
        catch (Exception e) when (IsProgramsFault(e))
        {
            report.Add(Refusal(options, e));
            return null;
        }
        catch (ConfigException) when (HasErrors)
        {
            // A callback asked for other options, whose problems are in their own report.
            return null;
        }
    }

    private sealed record Outcome(object? Instance, Report Report);
}
