using LayeredConfig.Diagnostics;

namespace LayeredConfig;

/// <summary>One problem in the configuration. No member holds a secret, so it is safe to log.</summary>
public sealed class ConfigDiagnostic
{
    private readonly string? _excerpt;

    internal ConfigDiagnostic(Report.Item item, Redaction redaction)
    {
        var (problem, span, key) = item;
        var origin = span.Origin;
        Code = problem.Code;
        Severity = problem.Severity;
        Message = Display.Escape(problem.Render(redaction, span, key));
        Key = redaction.Scrub(key);
        Origin = new Origin(redaction.Scrub(origin.Source), origin.Line, origin.Column);
        _excerpt = Excerpt.Render(span, origin, redaction);
    }

    /// <summary>A code such as <c>LC2002</c>, which keeps its meaning from release to release.</summary>
    public string Code { get; }

    /// <summary>Whether the problem stops the program.</summary>
    public ConfigSeverity Severity { get; }

    /// <summary>
    /// The setting as its source spells it: <c>slave.1.port</c>, <c>APP_DB__PORT</c> or <c>--db.port</c>. Empty when the
    /// problem concerns no one setting.
    /// </summary>
    public string Key { get; }

    /// <summary>
    /// What is wrong and what would be right, on one line. The wording may change; match on <see cref="Code"/>.
    /// </summary>
    public string Message { get; }

    /// <summary>Where the problem is.</summary>
    public Origin Origin { get; }

    /// <summary>The quoted line and its caret, each after a line break; null for a source with no lines.</summary>
    internal string? QuotedLine => _excerpt;

    /// <summary>The problem as a report prints it: place, code, message, and the source line with a caret.</summary>
    public override string ToString()
    {
        var place = NeedsPlace() ? $"{Origin}: " : "";
        var severity = Severity == ConfigSeverity.Error ? "error" : "warning";
        return $"{place}{severity} {Code}: {Message}{_excerpt}";
    }

    private bool NeedsPlace()
    {
        if (Origin.Source.Length == 0) return false;

        // A variable or a flag is its own place, and the message may already name it.
        var messageNamesPlace = Origin.Source == Key && Message.Contains(Key, StringComparison.Ordinal);
        return !messageNamesPlace;
    }
}
