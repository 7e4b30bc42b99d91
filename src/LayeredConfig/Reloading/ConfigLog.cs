using System.Diagnostics;
using LayeredConfig.Diagnostics;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Reloading;

/// <summary>What stands between the sources and the configuration that is in use.</summary>
internal sealed record ReloadStatus(ConfigException? Rejection, IReadOnlyList<string> PendingRestart);

/// <summary>What the library has to say while a program runs. It says nothing until it is told where to.</summary>
internal sealed class ConfigLog
{
    public const string Category = "LayeredConfig";

    private const int KeysShown = 50;

    private volatile Writer? _write;
    private HashSet<string> _warned = [];

    private delegate void Writer(LogLevel level, EventId id, string message, Exception? exception);

    /// <summary>Hears of each reload that is worth a line in the log; null with no host.</summary>
    public ReloadMeter? Meter { get; set; }

    /// <summary>The standing warnings will be news to this logger.</summary>
    public void SendTo(ILogger logger)
    {
        _warned = [];
        _write = (level, id, message, exception) => logger.Log(level, id, message, exception, (text, _) => text);
    }

    /// <summary>For a program with no host, and so no logger.</summary>
    public void SendToTrace() => _write = (_, _, message, exception) => Trace.WriteLine($"{message} {exception}".TrimEnd(), Category);

    /// <summary>Logs those of the standing warnings that did not stand before.</summary>
    public void Warn(IReadOnlyList<ConfigDiagnostic> warnings)
    {
        if (_write is null || (warnings.Count == 0 && _warned.Count == 0)) return;
        var known = Interlocked.Exchange(ref _warned, [.. warnings.Select(warning => warning.Message)]);
        foreach (var warning in warnings.Where(warning => !known.Contains(warning.Message)).Take(Limits.ProblemsShown)) WarnOnce(warning);
    }

    /// <summary>Logs a warning about something that has happened, and does not stand.</summary>
    public void WarnOnce(ConfigDiagnostic warning) => _write?.Invoke(LogLevel.Warning, new EventId(1, "Warning"), warning.ToString(), null);

    /// <summary>Logs what came of a reload. The same refusal is logged once.</summary>
    public void Reloaded(ReloadStatus before, ReloadStatus now, List<string> keys)
    {
        var isRefusalNew = now.Rejection?.Message != before.Rejection?.Message;
        var isPendingNew = !now.PendingRestart.SequenceEqual(before.PendingRestart);
        if (isRefusalNew || isPendingNew || keys.Count > 0) Meter?.Note(now);

        if (isRefusalNew && now.Rejection is not null) Refused(now.Rejection);
        if (keys.Count > 0) Inform($"The configuration was reloaded. Changed: {Describe(keys)}");
        else if (isRefusalNew && now.Rejection is null) Inform("The configuration is valid again, and unchanged.");
        if (!isPendingNew || now.PendingRestart.Count == 0) return;

        var message = $"These settings keep their running values until a restart: {Describe([.. now.PendingRestart])}";
        _write?.Invoke(LogLevel.Warning, new EventId(6, "RestartPending"), message, null);
    }

    public void Refused(ConfigException rejection)
    {
        var message = $"The new configuration was refused, and the last good one stays in use.\n{rejection.Message}";
        _write?.Invoke(LogLevel.Error, new EventId(3, "Rejected"), message, null);
    }

    public void StartRefused(ConfigException rejection) =>
        _write?.Invoke(LogLevel.Error, new EventId(5, "StartRefused"), $"The configuration was refused, so the host does not start.\n{rejection.Message}", null);

    /// <summary>Calls the app's listeners, and logs what they throw.</summary>
    public void Guard(Action notify)
    {
        try
        {
            notify();
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            _write?.Invoke(LogLevel.Error, new EventId(4, "ListenerFailed"), "A listener for configuration changes threw.", e);
        }
    }

    private static string Describe(List<string> keys)
    {
        var shown = Display.Escape(string.Join(", ", keys.Take(KeysShown)));
        return keys.Count > KeysShown ? $"{shown} and {keys.Count - KeysShown} more" : shown;
    }

    private void Inform(string message) => _write?.Invoke(LogLevel.Information, new EventId(2, "Reloaded"), message, null);
}
