using System.Diagnostics;

namespace LayeredConfig.Tests.Support;

/// <summary>What the library writes to <see cref="Trace"/> for the calling test, as it does for a configuration with no host.</summary>
public static class TracedLines
{
    private static readonly AsyncLocal<List<string>?> Current = new();

    static TracedLines() => Trace.Listeners.Add(new Listener());

    /// <summary>The result gets each line from now on.</summary>
    public static List<string> Collect() => Current.Value = [];

    private sealed class Listener : TraceListener
    {
        public override void Write(string? message) => Current.Value?.Add(message ?? "");

        public override void WriteLine(string? message) => Write(message);
    }
}
