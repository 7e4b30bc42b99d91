using System.Text.RegularExpressions;
using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Hook;

/// <summary>Sorts a check's problems into mistakes, what the deployment must give, and why the app could not be checked.</summary>
internal sealed partial class Findings(Request request, Evaluation evaluation, EarlyEnd? end)
{
    // An app that fails for want of a secret does so within a few reads.
    private const int ReadsBeforeCrash = 30;
    private const int ShortestScrubbed = 4;

    // The problems that an absent value can cause.
    private static readonly string[] CodesOfValues = ["LC2001", "LC2002", "LC3003", "LC4001", "LC4003", "LC4004"];

    private readonly List<string> _givenElsewhere = new Surroundings(request).GivenElsewhere;

    private MergedConfig Merged => evaluation.Merged;

    private Catalog Catalog => evaluation.App!.Catalog;

    /// <param name="problem">The problem.</param>
    /// <param name="fullPathOf">Finds a file by the name that the app gave it.</param>
    public static Finding Of(ConfigDiagnostic problem, Func<string, string> fullPathOf) => new(problem.Code, problem.Severity == ConfigSeverity.Error, problem.Key, problem.Message)
    {
        Source = problem.Origin.Line > 0 ? fullPathOf(problem.Origin.Source) : problem.Origin.Source,
        Line = problem.Origin.Line,
        Column = problem.Origin.Column,
        QuotedLine = problem.QuotedLine ?? "",
    };

    public Answer ToAnswer()
    {
        var all = evaluation.AllProblems().Items.ToList();
        var crash = all.Find(item => item.Problem.IsOfEarlyEnd);
        var lacking = all.FindAll(IsOfLackingValue);
        var mistakes = all.Except(lacking).Where(item => item != crash).ToList();

        // A crash counts as one more mistake where an error, or a value that does not convert, may explain it.
        var isExplained = mistakes.Exists(item => item.Problem is { Severity: ConfigSeverity.Error } or { Code: "LC2001" });
        var coverage = new Coverage(Merged, evaluation.App! with { Unjudged = [] });
        var named = request.Keys.Where(key => key.Use is KeyUse.Value or KeyUse.Bound).Select(key => key.Key);
        return new Answer
        {
            Findings = Render(crash is not null && isExplained ? [.. mistakes, crash] : mistakes),
            Failure = crash is null || (isExplained && request.Question == Question.Check) ? null : Render([crash])[0],
            Wanted = WantedKeys(all).Distinct(StringComparer.OrdinalIgnoreCase).ToDictionary(key => key, PlaceholderFor),
            Needed = Scrub(lacking.Select(item => KeyOf(item.Key)).Concat(request.Placeholders.Keys).Concat(named).Where(key => IsAbsentSecret(key) && !IsGivenByVariable(key))),
            Types = coverage.Types,
            Files = [.. Merged.Files.Paths.Where(path => Merged.Files.TextOf(path)!.Kind.IsFile)],
            Unjudged = Scrub(evaluation.App.Unjudged),
            NotChecked = coverage.NotChecked.ConvertAll(ForTool),
        };
    }

    [GeneratedRegex("""AllowSection\("([^"]*)"\)""")]
    private static partial Regex AllowCall();

    private static string KeyOf(string written) => Surroundings.KeyOf(written).Replace('.', ':');

    private static bool IsSameKey(string name, string key) => key.Length > 0 && LooseNames.Skeleton(name).EndsWith(LooseNames.Skeleton(key), StringComparison.OrdinalIgnoreCase);

    private List<string> Scrub(IEnumerable<string> keys) => [.. keys.Select(key => Display.Escape(Merged.Tree.Redaction.Scrub(key))).Distinct(StringComparer.OrdinalIgnoreCase)];

    private List<Finding> Render(IEnumerable<Report.Item> items) => [.. evaluation.ReportOf(items).ToDiagnostics().Select(problem => Of(problem, FullPathOf)).Select(finding => finding with { Message = WithoutPlaceholders(ForTool(finding.Message)) })];

    // No layer has these, so the library does not know them as secrets. The user may have given a real one.
    private string WithoutPlaceholders(string words) => request.Placeholders
        .Where(placeholder => placeholder.Value.Length >= ShortestScrubbed && IsSecret(placeholder.Key))
        .Aggregate(words, (text, placeholder) => text.Replace(Display.Escape(placeholder.Value), "***"));

    private bool IsSecret(string key) => Merged.Plan.Schema.Secrets.IsSecret(Merged.Plan.Schema.RootPath.Follow(key, KeyStyle.ColonsOnly));

    // The library's advice names its own methods, which an app without it cannot call.
    private string ForTool(string words) => request.UsesLibrary ? words : AllowCall().Replace(words, "--allow $1").Replace("AllowSection", "--allow").Replace("CheckAllOptions made", "the check made");

    private string FullPathOf(string name) => Merged.Files.Paths.FirstOrDefault(path => Merged.Files.TextOf(path)!.Name == name) ?? name;

    private bool IsGivenByVariable(string key) => request.Variables.Keys.Any(name => IsSameKey(name, key));

    private bool IsGivenElsewhere(string key) => _givenElsewhere.Exists(given => IsSameKey(given, key));

    private bool IsOfLackingValue(Report.Item item)
    {
        var isOfValue = CodesOfValues.Contains(item.Problem.Code) && !item.Problem.IsOfEarlyEnd;
        var isOverridden = item.Span.Source is not { HasLines: true } || IsAbsent(KeyOf(item.Key));
        return isOfValue && isOverridden && (IsGivenElsewhere(item.Key) || IsAbsentSecret(KeyOf(item.Key)));
    }

    private bool IsAbsent(string key) => Merged.View.NodeAt(key) is null or Entry { IsNull: true } or Entry { Text.IsEmpty: true };

    private bool IsAbsentSecret(string key)
    {
        var known = KnownAt(key);
        var isValue = key.Length > 0 && known is not { IsSection: true } and not { Shape.Converter.Kind: Values.ValueKind.Boolean };
        return isValue && IsAbsent(key) && IsSecret(key);
    }

    private bool MayBeWanted(string key) => !HasPlaceholder(key) && (IsAbsentSecret(key) || (IsAbsent(key) && _givenElsewhere.Contains(key, StringComparer.OrdinalIgnoreCase)));

    private bool HasPlaceholder(string key) => request.Placeholders.Keys.Contains(key, StringComparer.OrdinalIgnoreCase);

    private KnownKey? KnownAt(string key) => CatalogKey.NamesIn(key).Aggregate((KnownKey?)Catalog.Root, (section, name) => section?.Child(name));

    private string PlaceholderFor(string key)
    {
        var converter = KnownAt(key)?.Shape?.Converter;
        string[] candidates = [Surroundings.PlaceholderFor(key), .. converter?.Choices ?? [], "00:00:01", "1", "true", Guid.Empty.ToString()];
        return Array.Find(candidates, text => converter?.TryParseObject(text, out _) == true) ?? candidates[0];
    }

    // A failure that names its key needs no second run. Any other may be for want of a key that the failing code has read.
    private IEnumerable<string> WantedKeys(List<Report.Item> all)
    {
        if (end is null)
        {
            var hasFailure = all.Exists(item => item.Problem.Code is "LC4001" or "LC4003" && !IsOfLackingValue(item));
            return hasFailure ? Catalog.KeysOfFailedCode.Where(MayBeWanted) : [];
        }

        var lastRead = end.RecentKeys.TakeLast(ReadsBeforeCrash).Where(MayBeWanted).Distinct(StringComparer.OrdinalIgnoreCase).TakeLast(1).ToList();
        if (lastRead.Count > 0) return lastRead;
        var members = Catalog.Options.SelectMany(options => options.Shape.MemberPaths.Select(path => $"{options.Key}:{path.Path.Replace('.', ':')}".TrimStart(':')));
        return request.Keys.Where(key => key.Use is KeyUse.Value or KeyUse.Bound).Select(key => key.Key).Concat(members).Concat(_givenElsewhere).Where(MayBeWanted);
    }
}
