using System.Reflection;
using LayeredConfig.Diagnostics;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Checking;

/// <summary>A step that a start takes in code other than the library's, such as making one options object.</summary>
/// <param name="Label">What a message calls it.</param>
/// <param name="Run">Takes the step, and gives the object that it made, if any.</param>
internal sealed record AppStep(string Label, Func<object?> Run)
{
    /// <summary>The options type that it makes, if it makes one.</summary>
    public Type? Type { get; init; }

    public string OptionsName { get; init; } = "";

    /// <summary>The options follow a section's changes, as they do after <c>Configure&lt;T&gt;(section)</c>. So the stock binder fills them.</summary>
    public bool IsStockBinding { get; init; }

    /// <summary>Makes the same object, and asks no validator.</summary>
    public Func<object?>? RunUnvalidated { get; init; }

    /// <summary>A start would fail with it, so its failure counts even if it has read no key.</summary>
    public bool StopsStart { get; init; }

    /// <param name="reads">Hears the keys that it asks for.</param>
    /// <param name="hideable">
    /// Picks the keys that may be hidden from it. Code stops at the first value that it cannot convert, so if hiding the last key that it
    /// read changes how it ends, that key was the cause.
    /// </param>
    public StepResult Take(KeyReads reads, Predicate<string> hideable)
    {
        var trace = new ReadTrace();
        using var scope = reads.Follow(trace);
        var refused = new Dictionary<string, Exception>(StringComparer.OrdinalIgnoreCase);
        var failure = FailureOf(Run, out var instance);
        while (failure is not (null or OptionsValidationException) && refused.Count < Limits.ProblemsShown)
        {
            if (trace.Keys is not [.., var last] || !hideable(last) || !trace.Hidden.Add(last)) break;
            var readsBefore = trace.Keys.Count;
            var next = FailureOf(Run, out instance);

            // A monitor keeps its failure, and reads nothing again. Then only the kind of failure tells.
            if (trace.Keys.Count == readsBefore && failure.GetBaseException() is FormatException or OverflowException) next = null;
            var endsAlike = next?.GetType() == failure.GetType() && next.Message == failure.Message && trace.Keys[^1] == last;
            if (endsAlike) break;
            (refused[last], failure) = (failure, next);
        }

        if (failure is OptionsValidationException && RunUnvalidated is not null) FailureOf(RunUnvalidated, out instance);
        return new StepResult(this, trace, instance, failure, refused);
    }

    private static Exception? FailureOf(Func<object?> run, out object? made)
    {
        made = null;
        try
        {
            made = run();
            return null;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            var cause = e is TargetInvocationException { InnerException: { } inner } ? inner : e;

            // Bound options that the step asked for have their problems in the report already.
            return cause is ConfigException ? null : cause;
        }
    }
}

/// <summary>What came of a step.</summary>
/// <param name="Step">The step.</param>
/// <param name="Trace">The keys that it asked for.</param>
/// <param name="Instance">What it made, valid or not.</param>
/// <param name="Failure">What it threw in the end.</param>
/// <param name="Refused">What it threw for each key that was then hidden from it.</param>
internal sealed record StepResult(AppStep Step, ReadTrace Trace, object? Instance, Exception? Failure, Dictionary<string, Exception> Refused);
