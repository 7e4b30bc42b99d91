using LayeredConfig.Diagnostics;

namespace LayeredConfig;

/// <summary>The configuration was refused. <see cref="Exception.Message"/> is the whole report, ready to print.</summary>
public sealed class ConfigException : Exception
{
    // A field, since a logger may write out an exception's properties.
    private readonly Report _report;

    internal ConfigException(string message, IReadOnlyList<ConfigDiagnostic> diagnostics, Report report)
        : base(message) => (Diagnostics, _report) = (diagnostics, report);

    /// <summary>The errors and warnings found, in file order. The first 10,000 of each are kept.</summary>
    public IReadOnlyList<ConfigDiagnostic> Diagnostics { get; }

    /// <summary>The same, for a caller that knows of secrets which the code that found the problems did not.</summary>
    internal ConfigException WithRedactionIfNone(Func<Redaction> redaction) =>
        _report.Redaction == Redaction.WithoutTree ? Report.Of(_report.Items, redaction()).ToException() : this;
}
