namespace LayeredConfig.Diagnostics;

/// <summary>Collects the problems of one run.</summary>
internal sealed class Report
{
    private readonly List<Item> _items = [];
    private List<Item>? _excused;
    private int _warnings;
    private bool _followsErrors;

    /// <summary>Says what the messages may show. A merge sets it to that of its tree.</summary>
    public Redaction Redaction { get; set; } = Redaction.WithoutTree;

    /// <summary>Part of a file was lost, so a missing value may be in the part not read.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>A half-made object that goes no further, but that may hold a secret which a problem quotes.</summary>
    public object? Subject { get; set; }

    public int Errors { get; private set; }

    /// <summary>There is an error here, or in the step before.</summary>
    public bool HasErrors => Errors > 0 || _followsErrors;

    public bool IsEmpty => _items.Count == 0;

    public IReadOnlyList<Item> Items => _items;

    public IEnumerable<Problem> Problems => _items.Select(item => item.Problem);

    // Those past the limit, which were counted but not kept.
    private int DroppedErrors => Math.Max(0, Errors - Limits.ProblemsKept);

    private int DroppedWarnings => Math.Max(0, _warnings - Limits.ProblemsKept);

    public void Add(Problem problem, SourceSpan span = default, string key = "")
    {
        if (_excused is not null && IsExcused(problem, span)) return;
        if (CountIfFull(problem.Severity)) return;
        Count(problem.Severity);
        _items.Add(new Item(problem, span, key));
    }

    /// <summary>From now on, such a problem at that place is not added.</summary>
    public void Excuse(Item item) => (_excused ??= []).Add(item);

    /// <summary>The problems whose span starts at this offset of a source.</summary>
    public IEnumerable<Problem> At(SourceText source, int offset) =>
        _items.Where(item => item.Span.Source == source && item.Span.Start == offset).Select(item => item.Problem);

    /// <summary>Past the limit a problem is only counted, so a caller that asks first need not describe it.</summary>
    public bool CountIfFull(ConfigSeverity severity)
    {
        var count = severity == ConfigSeverity.Error ? Errors : _warnings;
        if (count < Limits.ProblemsKept) return false;

        Count(severity);
        return true;
    }

    /// <summary>An empty report for a later step, which knows whether this one has failed.</summary>
    public Report ForNextStep() => new() { Redaction = Redaction, IsIncomplete = IsIncomplete, _followsErrors = HasErrors };

    /// <summary>Adds all the problems of another report.</summary>
    public void Absorb(Report other)
    {
        IsIncomplete |= other.IsIncomplete;
        foreach (var item in other._items) Add(item.Problem, item.Span, item.Key);
        Errors += other.DroppedErrors;
        _warnings += other.DroppedWarnings;
    }

    /// <summary>The same problems, none of which stops anything.</summary>
    public Report AsWarnings() => Errors == 0 ? this : Of(_items.ConvertAll(item => item with { Problem = item.Problem.AsWarning() }), Redaction);

    /// <summary>The problems in file order, each once.</summary>
    public IReadOnlyList<ConfigDiagnostic> ToDiagnostics() => IsEmpty ? [] : SortAndDescribe();

    public void ThrowIfFailed()
    {
        if (Errors > 0) throw ToException();
    }

    public ConfigException ToException()
    {
        var all = ToDiagnostics();
        var shown = ChooseShown(all);
        var notShown = all.Count - shown.Count + DroppedErrors + DroppedWarnings;
        return new ConfigException(string.Join('\n', shown) + Footer(notShown), all, this);
    }

    /// <summary>The exception for a single problem.</summary>
    public static ConfigException Failure(Problem problem, SourceSpan span = default, string key = "")
    {
        var report = new Report();
        report.Add(problem, span, key);
        return report.ToException();
    }

    /// <summary>A report of only these problems.</summary>
    public static Report Of(IEnumerable<Item> items, Redaction redaction)
    {
        var report = new Report { Redaction = redaction };
        foreach (var (problem, span, key) in items) report.Add(problem, span, key);
        return report;
    }

    private void Count(ConfigSeverity severity)
    {
        if (severity == ConfigSeverity.Error) Errors++;
        else _warnings++;
    }

    // Warnings never crowd out the errors that stopped the program.
    private List<ConfigDiagnostic> ChooseShown(IReadOnlyList<ConfigDiagnostic> all)
    {
        var warnings = all.Where(diagnostic => diagnostic.Severity == ConfigSeverity.Warning).Take(Limits.ProblemsShown - Errors).ToList();
        return [.. all.Where(diagnostic => diagnostic.Severity == ConfigSeverity.Error || warnings.Contains(diagnostic)).Take(Limits.ProblemsShown)];
    }

    private static string Footer(int notShown) => notShown switch
    {
        0 => "",
        1 => "\n... and 1 more problem",
        _ => $"\n... and {notShown} more problems",
    };

    // Two types bound to one key, or a key that many sections inherit, find the same problem more than once.
    private List<ConfigDiagnostic> SortAndDescribe() => _items
        .DistinctBy(item => (item.Problem, item.Span.Source, item.Span.Start))
        .OrderBy(item => item.Span.Source?.Order ?? int.MaxValue)
        .ThenBy(item => item.Span.Start)
        .Select(item => new ConfigDiagnostic(item, Redaction))
        .ToList();

    private bool IsExcused(Problem problem, SourceSpan span) => _excused!.Exists(item => item.Span == span && item.Problem.Code == problem.Code);

    public sealed record Item(Problem Problem, SourceSpan Span, string Key);
}
