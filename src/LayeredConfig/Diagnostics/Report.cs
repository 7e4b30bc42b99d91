namespace LayeredConfig.Diagnostics;

/// <summary>Collects the problems of one run.</summary>
internal sealed class Report
{
    private List<Item>? _items;
    private int _warnings;
    private bool _followsErrors;

    /// <summary>The program has secret settings, so text that cannot be attributed to a setting is not quoted.</summary>
    public bool ExpectsSecrets;

    /// <summary>Part of a file was lost, so a missing value may be in the part not read.</summary>
    public bool IsIncomplete;

    public int Errors { get; private set; }

    /// <summary>There is an error here, or in the report that this is the sequel of.</summary>
    public bool HasErrors => Errors > 0 || _followsErrors;

    public bool IsEmpty => _items is null;

    public IEnumerable<Problem> Problems => (_items ?? []).Select(item => item.Problem);

    public void Add(Problem problem, SourceSpan place = default, string key = "")
    {
        if (CountIfFull(problem.Severity)) return;
        Count(problem.Severity);
        (_items ??= []).Add(new Item(problem, place, key));
    }

    /// <summary>Past the limit a problem is only counted, so a caller that asks first need not describe it.</summary>
    public bool CountIfFull(ConfigSeverity severity)
    {
        var isFull = (severity == ConfigSeverity.Error ? Errors : _warnings) >= Limits.ProblemsKept;
        if (isFull) Count(severity);
        return isFull;
    }

    /// <summary>An empty report for a later step, which knows whether this one has failed.</summary>
    public Report Sequel() => new() { IsIncomplete = IsIncomplete, _followsErrors = HasErrors };

    /// <summary>Adds all the problems of another report.</summary>
    public void Absorb(Report other)
    {
        IsIncomplete |= other.IsIncomplete;
        if (other._items is null) return;
        foreach (var item in other._items) Add(item.Problem, item.SourceSpan, item.Key);
        Errors += Math.Max(0, other.Errors - Limits.ProblemsKept);
        _warnings += Math.Max(0, other._warnings - Limits.ProblemsKept);
    }

    public IReadOnlyList<ConfigDiagnostic> ToDiagnostics() => _items is null ? [] : Render(_items);

    public void ThrowIfFailed()
    {
        if (Errors > 0) throw ToException();
    }

    public ConfigException ToException()
    {
        var all = ToDiagnostics();
        // Warnings never crowd out the errors that stopped the program.
        var spare = Limits.ProblemsShown - Errors;
        var shown = all.Where(d => d.Severity == ConfigSeverity.Error || spare-- > 0).Take(Limits.ProblemsShown).ToList();
        var rest = Math.Max(0, Errors - Limits.ProblemsKept) + Math.Max(0, _warnings - Limits.ProblemsKept) + all.Count - shown.Count;
        return new ConfigException(string.Join('\n', shown) + (rest > 0 ? $"\n... and {rest} more {(rest == 1 ? "problem" : "problems")}" : ""), all);
    }

    public static ConfigException Failure(Problem problem, SourceSpan place = default, string key = "")
    {
        var report = new Report();
        report.Add(problem, place, key);
        return report.ToException();
    }

    private void Count(ConfigSeverity severity)
    {
        if (severity == ConfigSeverity.Error) Errors++;
        else _warnings++;
    }

    // Two types bound to one key, or a key that many sections inherit, find the same problem more than once.
    private List<ConfigDiagnostic> Render(List<Item> items) =>
    [
        .. items
            .DistinctBy(item => (item.Problem.Message, item.SourceSpan.Source, item.SourceSpan.Start))
            .OrderBy(item => item.SourceSpan.Source?.Order ?? int.MaxValue)
            .ThenBy(item => item.SourceSpan.Start)
            .Select(item =>
            {
                var origin = item.SourceSpan.Origin;
                return new ConfigDiagnostic(item.Problem, item.Key, origin, Excerpt.Render(item.SourceSpan, origin, ExpectsSecrets));
            }),
    ];

    private sealed record Item(Problem Problem, SourceSpan SourceSpan, string Key);
}
