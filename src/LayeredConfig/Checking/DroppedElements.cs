using System.Runtime.ExceptionServices;
using LayeredConfig.Framework;

namespace LayeredConfig.Checking;

/// <summary>
/// Hears of the elements and entries that the stock binder leaves out on this thread. It catches their failures itself, so only the
/// throw can be seen.
/// </summary>
internal sealed class DroppedElements : IDisposable
{
    private readonly int _thread = Environment.CurrentManagedThreadId;
    private readonly ReadTrace _trace;

    public DroppedElements(ReadTrace trace)
    {
        _trace = trace;
        AppDomain.CurrentDomain.FirstChanceException += OnThrow;
    }

    /// <summary>For each key whose value could not be converted, or that a constructor lacks, the binder's failure.</summary>
    public Dictionary<string, Exception> Failures { get; } = new(StringComparer.OrdinalIgnoreCase);

    public void Dispose() => AppDomain.CurrentDomain.FirstChanceException -= OnThrow;

    // A value is converted as soon as it has been read.
    private void OnThrow(object? sender, FirstChanceExceptionEventArgs thrown)
    {
        if (Environment.CurrentManagedThreadId != _thread || _trace.Keys is not [.., var key]) return;
        var isBinders = Assumptions.TypeRefusedFor(key, thrown.Exception) is not null || Assumptions.IsMissingParameter(thrown.Exception);
        if (isBinders && Assumptions.IsBindingElement()) Failures.TryAdd(key, thrown.Exception);
    }
}
