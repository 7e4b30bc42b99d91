using LayeredConfig.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Reloading;

/// <summary>
/// What the library has to say while a program runs. With no host there is no logger, so it goes to <see cref="System.Diagnostics.Trace"/>.
/// </summary>
internal sealed class ConfigLog
{
    private const int KeysShown = 50;

    private ILogger? _logger;

    public IServiceProvider? Services;

    public void Warn(IEnumerable<ConfigDiagnostic> warnings)
    {
        foreach (var warning in warnings.Take(Limits.ProblemsShown)) Write(LogLevel.Warning, new EventId(1, "Warning"), warning.ToString());
    }

    public void Reloaded(List<string> keys) => Write(
        LogLevel.Information,
        new EventId(2, "Reloaded"),
        keys.Count == 0
            ? "The configuration is valid again, and unchanged."
            : $"The configuration was reloaded. Changed: {Display.Escape(string.Join(", ", keys.Take(KeysShown)))}{(keys.Count > KeysShown ? $" and {keys.Count - KeysShown} more" : "")}");

    public void Rejected(ConfigException rejection) =>
        Write(LogLevel.Error, new EventId(3, "Rejected"),
            $"The new configuration was refused, and the last good one stays in use.\n{rejection.Message}");

    public void ListenerFailed(Exception exception) =>
        Write(LogLevel.Error, new EventId(4, "ListenerFailed"), "A listener for configuration changes threw.", exception);

    private void Write(LogLevel level, EventId id, string message, Exception? exception = null)
    {
        try
        {
            _logger ??= Services?.GetService<ILoggerFactory>()?.CreateLogger("LayeredConfig");
        }
        catch (ObjectDisposedException)
        {
            // The host is shutting down under a last reload.
            return;
        }

        if (_logger is not null) _logger.Log(level, id, message, exception, (text, _) => text);
        else System.Diagnostics.Trace.WriteLine(exception is null ? message : $"{message} {exception}", "LayeredConfig");
    }
}
