namespace LayeredConfig;

/// <summary>The configuration was refused. <see cref="Exception.Message"/> is the whole report, ready to print.</summary>
public sealed class ConfigException : Exception
{
    internal ConfigException(string report, IReadOnlyList<ConfigDiagnostic> diagnostics)
        : base(report) => Diagnostics = diagnostics;

    /// <summary>The errors and warnings found, in file order. The first 10,000 of each are kept.</summary>
    public IReadOnlyList<ConfigDiagnostic> Diagnostics { get; }
}
