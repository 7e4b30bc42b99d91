using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Values;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Checking;

/// <summary>Reports what the app's own code threw and the catalog does not explain, at the line of the key that it most likely concerns.</summary>
/// <param name="merged">The configuration.</param>
/// <param name="explained">The keys whose mistakes are in the report already.</param>
/// <param name="report">Where problems go.</param>
internal sealed class AppFailures(MergedConfig merged, HashSet<string> explained, Report report)
{
    private const int ShortestQuotedValue = 2;

    // Options that read no key, or only allowed ones, may fail as they like.
    private static bool Concerns(StepResult result, ConfigSchema schema) =>
        result.Step.StopsStart || result.Trace.Keys.Exists(key => !schema.IsInAllowedSection(key.Split(':')));

    /// <param name="result">The step.</param>
    /// <param name="broken">The annotations that its object breaks.</param>
    public void Report(StepResult result, List<BrokenAnnotation> broken)
    {
        var keys = result.Trace.Keys;
        if (!Concerns(result, merged.Plan.Schema)) return;
        foreach (var (key, failure) in result.Refused.Where(refused => explained.Add(refused.Key))) ReportRefusedValue(key, failure);

        var causes = (result.Failure as AggregateException)?.InnerExceptions.ToList() ?? (result.Failure is null ? [] : [result.Failure]);
        foreach (var cause in causes)
        {
            if (cause is OptionsValidationException invalid) ReportInvalid(result, invalid, broken);
            else if (!keys.Exists(explained.Contains)) ReportThrown(result, cause);
        }
    }

    /// <summary>For a program that has ended before its start did.</summary>
    /// <param name="crash">What it threw; null if it caught that itself.</param>
    /// <param name="recent">The last keys that it read, oldest first.</param>
    public void ReportCrash(Exception? crash, List<string> recent)
    {
        if (recent.Exists(explained.Contains)) return;
        var words = crash is null ? null : string.Join(' ', Causes(crash).Select(cause => cause.Message.Trim()).Distinct());

        // The framework reads its own keys at any time, as when it logs the failure.
        var ofApp = recent.FindAll(key => !ConfigSchema.IsHostName(key.Split(':')[0]) || key.StartsWith("ConnectionStrings:", StringComparison.OrdinalIgnoreCase));
        var last = KeyQuotedIn(words ?? "", recent) ?? ofApp.LastOrDefault(key => merged.View.NodeAt(key) is not Branch, "");
        var place = KeyPlace.Of(merged.Tree, last);
        report.Add(Problem.EndedEarly(place.Key, words is null ? null : words + HintFor(last)), place.Span, place.Key);
    }

    /// <summary>An exception, and all those inside it.</summary>
    public static IEnumerable<Exception> Causes(Exception? failure) => failure switch
    {
        null => [],
        AggregateException all => all.InnerExceptions.SelectMany(Causes),
        _ => [failure, .. Causes(failure.InnerException)],
    };

    private void ReportRefusedValue(string key, Exception failure)
    {
        var place = KeyPlace.Of(merged.Tree, key);
        var entry = merged.View.NodeAt(key)!.OwnValue!;

        // The message may quote the value in a form that scrubbing does not know.
        var words = merged.Tree.Redaction.Withholds(entry) ? failure.GetType().Name : failure.Message;
        report.Add(Problem.NotReadable(place.Key, entry.Text.ToString(), words + HintFor(key)), place.Span, place.Key);
    }

    private void ReportInvalid(StepResult result, OptionsValidationException invalid, List<BrokenAnnotation> broken)
    {
        var section = SectionOf(result);
        foreach (var failure in invalid.Failures)
        {
            var annotation = broken.Find(each => failure.Contains(each.Message, StringComparison.Ordinal));
            var named = annotation?.Key ?? KeyNamedIn(failure, result.Trace.Keys, StringComparer.OrdinalIgnoreCase);

            // What follows from a refused value or a mistyped section is no mistake of its own.
            var follows = named is null ? result.Trace.Keys.Exists(explained.Contains) : explained.Any(key => $"{named}:".StartsWith($"{key}:", StringComparison.OrdinalIgnoreCase));
            if (follows) continue;
            var place = KeyPlace.Of(merged.Tree, named ?? section);
            var message = (annotation?.Message ?? failure) + (place.Span.Source is null ? AdviceIfUnused(result) : "");
            report.Add(Problem.BrokenRule(place.Key.Length > 0 ? place.Key : invalid.OptionsType.Name, message), place.Span, place.Key);
        }
    }

    private void ReportThrown(StepResult result, Exception cause)
    {
        // The runtime's own messages have words such as "to" and "instance", so here the case must match too.
        var named = KeyQuotedIn(cause.Message, result.Trace.Keys) ?? KeyNamedIn(cause.Message, result.Trace.Keys, StringComparer.Ordinal);
        var place = KeyPlace.Of(merged.Tree, named ?? SectionOf(result));
        report.Add(Problem.CodeRefused(named is null ? result.Step.Label : place.Key, cause.Message + AdviceIfUnused(result)), place.Span, place.Key);
    }

    // People write a duration with a unit, which no stock converter reads.
    private string HintFor(string key) =>
        merged.View.TryGet(key, out var text) && text is [.., >= 'a' and <= 'z'] && new DurationConverter().TryParse(text, out _) ? $" Write {DoubtfulValues.StockDurationForm}." : "";

    private static string AdviceIfUnused(StepResult result) =>
        result.Step.StopsStart ? "" : $" (CheckAllOptions made these options outside any request; AllowSection(\"{result.Trace.Keys[0]}\") leaves them alone)";

    // A step starts with its section, or with a key in it.
    private string SectionOf(StepResult result) => result.Trace.Keys.Find(key => merged.View.NodeAt(key) is Branch) ?? "";

    // Of the keys that were asked for or listed, the one whose last name the message has, with most of the names above it.
    private string? KeyNamedIn(string message, List<string> askedKeys, StringComparer comparer)
    {
        var words = new HashSet<string>(message.Split(" .,:;'\"()[]\r\n".ToCharArray()), comparer);
        var listed = askedKeys.Distinct().SelectMany(key => merged.View.ChildKeys(key).Select(name => $"{key}:{name}"));
        var candidates = askedKeys.Concat(listed).Where(key => key.Length > 0 && words.Contains(key.Split(':')[^1]));
        return candidates.OrderByDescending(key => key.Split(':').Count(words.Contains)).FirstOrDefault();
    }

    // The key whose value the message quotes first.
    private string? KeyQuotedIn(string message, List<string> keys)
    {
        int PlaceOfValue(string key) => merged.View.TryGet(key, out var value) && value?.Length >= ShortestQuotedValue ? message.IndexOf($"'{value}'", StringComparison.Ordinal) : -1;
        return keys.Where(key => PlaceOfValue(key) >= 0).Reverse().MinBy(PlaceOfValue);
    }
}
