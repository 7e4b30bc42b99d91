using System.Reflection;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Checking;

/// <summary>A step that a start takes in code other than the library's, such as making one options object.</summary>
/// <param name="Label">What a message calls it.</param>
/// <param name="Run">Takes the step.</param>
internal sealed record AppStep(string Label, Action Run)
{
    /// <summary>The options type that it makes, if it makes one.</summary>
    public Type? Type { get; init; }

    /// <summary>A start would fail with it, so its failure counts even if it has read no key.</summary>
    public bool StopsStart { get; init; }
}

/// <summary>Takes steps of the app's, and reports what they throw at the line of the key that it concerns.</summary>
internal sealed class AppFailures(MergedConfig merged, KeyReads reads, Report report)
{
    private readonly ConfigTree _tree = merged.Tree;

    /// <summary>The result has the keys that the step asked for.</summary>
    public ReadTrace Take(AppStep step)
    {
        var trace = new ReadTrace();
        using var scope = reads.Follow(trace);
        using var dropped = new DroppedElements(trace);

        // The stock binder stops at the first value that it cannot convert.
        while (FailureOf(step) is { } failure && (step.StopsStart || trace.Keys.Exists(IsChecked)))
        {
            if (UnconvertedKey(failure, trace) is { } key && trace.Hidden.Count < Limits.ProblemsShown)
            {
                ReportUnconverted(key, failure);
                trace.Hidden.Add(key);
                continue;
            }

            foreach (var cause in (failure as AggregateException)?.InnerExceptions ?? [failure]) ReportRefusal(step, cause, trace);
            break;
        }

        // A start goes on without such an element, so only the check of all options minds it.
        if (step.Type is not null) ReportDropped(dropped, trace);
        return trace;
    }

    private static Exception? FailureOf(AppStep step)
    {
        try
        {
            step.Run();
            return null;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            var cause = e is TargetInvocationException { InnerException: { } inner } ? inner : e;

            // Bound options that the step asked for have their problems in the report already.
            return cause is ConfigException || Assumptions.IsLazyReentry(cause) ? null : cause;
        }
    }

    private bool IsChecked(string key) => !_tree.Schema.IsInAllowedSection([.. key.Split(':')]);

    // A value is converted as soon as it has been read.
    private string? UnconvertedKey(Exception failure, ReadTrace trace)
    {
        if (trace.Keys is not [.., var last] || trace.Hidden.Contains(last) || merged.View.NodeAt(last)?.OwnValue is null) return null;
        var isOfConversion = failure is FormatException or OverflowException || Assumptions.TypeRefusedFor(last, failure) is not null;
        return isOfConversion ? last : null;
    }

    private void ReportDropped(DroppedElements dropped, ReadTrace trace)
    {
        foreach (var (key, failure) in dropped.Failures.Where(each => IsChecked(each.Key) && !trace.Hidden.Contains(each.Key)).ToList())
        {
            var lacksParameter = Assumptions.IsMissingParameter(failure);
            var given = lacksParameter ? ConfigurationPath.GetParentPath(key) ?? "" : key;

            // People blank an element on purpose, since the stock stack has no other way to take out a lower layer's.
            var node = merged.View.NodeAt(given);
            if (node is null or Entry { IsNull: true } or Entry { Text.IsEmpty: true }) continue;
            if (lacksParameter) ReportLacking(given, ConfigurationPath.GetSectionKey(key));
            else if (node.OwnValue is not null) ReportUnconverted(key, failure);
        }
    }

    private void ReportLacking(string section, string parameter)
    {
        var (span, shownKey) = PlaceOf(section);
        report.Add(Problem.CodeRefused(shownKey, $"it lacks '{parameter}', so the stock binder would leave the element out"), span, shownKey);
    }

    private void ReportUnconverted(string key, Exception failure)
    {
        var keyPath = PathTo(key);
        var entry = keyPath.LastNode!.OwnValue!;
        var expected = Assumptions.TypeRefusedFor(key, failure) is { } type ? $"a value of the type {type}" : "in the form that the program reads";
        var problem = Problem.BadValue(keyPath.Spell(entry), entry.Text.ToString(), ParseFailure.Not(expected));
        report.Add(problem, entry.ValueSpan, keyPath.Spell(entry));
    }

    private void ReportRefusal(AppStep step, Exception cause, ReadTrace trace)
    {
        var invalid = cause as OptionsValidationException;
        foreach (var failure in invalid?.Failures ?? [cause.Message])
        {
            // What follows from a hidden value is no mistake of its own.
            var named = KeyNamedIn(failure, trace.Keys);
            if (trace.Hidden.Count > 0 && (named is null || trace.Hidden.Contains(named))) continue;

            var key = named ?? SectionOf(trace.Keys);
            var message = Assumptions.WithoutAnnotationPreamble(failure);
            var (span, shownKey) = PlaceOf(key);
            var mayBeUnused = !step.StopsStart && (invalid is null || span.Source is null);
            if (mayBeUnused) message += $" (CheckAllOptions made these options outside any request; AllowSection(\"{trace.Keys[0]}\") leaves them alone)";
            var label = shownKey.Length > 0 ? shownKey : invalid?.OptionsType.Name ?? step.Label;
            report.Add(invalid is null ? Problem.CodeRefused(label, message) : Problem.BrokenRule(label, message), span, shownKey);
        }
    }

    // Of the keys that the step asked for or listed, the one whose last name the message has, with most of the names above it.
    private string? KeyNamedIn(string message, List<string> askedKeys)
    {
        var words = new HashSet<string>(message.Split(" .,:;'\"()[]\r\n".ToCharArray()), StringComparer.OrdinalIgnoreCase);
        var listed = askedKeys.SelectMany(key => merged.View.ChildKeys(key).Select(name => $"{key}:{name}"));
        var candidates = askedKeys.Concat(listed).Where(key => key.Length > 0 && words.Contains(key.Split(':')[^1]));
        return candidates.OrderByDescending(key => key.Split(':').Count(words.Contains)).FirstOrDefault();
    }

    // A step starts with its section, or with a key in it.
    private string SectionOf(List<string> askedKeys) => askedKeys.Find(key => merged.View.NodeAt(key) is Branch) ?? "";

    // A key that no layer has is reported at the nearest section that one has.
    private (SourceSpan Span, string Key) PlaceOf(string key)
    {
        var keyPath = PathTo(key);
        var dotted = key.Replace(':', '.');
        if (keyPath.IsAtRoot) return (default, dotted);

        var node = keyPath.LastNode!;
        if (node is not Entry entry) return (node.Start.Source.HasLines ? node.Start.KeySpan : default, dotted);
        return (entry.ValueSpan, keyPath.Spell(entry));
    }

    // As far as the tree has the key.
    private KeyPathStack PathTo(string key)
    {
        var keyPath = new KeyPathStack(_tree.Schema);
        var section = _tree.Root;
        foreach (var name in key.Split(':'))
        {
            var position = section?.Find(name) ?? -1;
            if (position < 0 || section![position] is null) break;
            keyPath.PushChild(section, position);
            section = keyPath.LastNode as Branch;
        }

        return keyPath;
    }
}
