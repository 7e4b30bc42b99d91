using System.Text.RegularExpressions;
using CsCheck;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting.Differential;

/// <summary>
/// Runs generated start-up code on the stock stack and with the line, and compares what the app sees. Every difference that is allowed
/// goes through <see cref="Allow"/>, which needs its row in docs/migrating.md.
/// </summary>
public sealed class DifferentialTests
{
    private const string WarnedOrder = "a source added before the call, after the variables or arguments";
    private const string UnlistedOrder = "the same, for an unbound key that the source does not list";
    private const string WarnedList = """`["a","b"]` overridden by `["c"]`""";
    private const string StartException = "`catch (OptionsValidationException)` round the start";
    private const string InvalidReload = "a reload or a write that is invalid";
    private const string WriteReachesMonitor = "a write through the indexer, or an edit of `Sources`";
    private const string SilentChange = "`Set` or `Load` on a provider, which fires no token";
    private const string Wrapping = "a source that moves the others inside itself";
    private const string OneNotice = "`OnChange` after `Reload()`";
    private const string NoNoticeIfUnchanged = "`OnChange` when a provider reloads";

    private static readonly string Migrating = File.ReadAllText(Path.Combine(Repository, "docs", "migrating.md"));

    private int _comparedWhole;

    [Fact]
    public void The_line_changes_nothing_that_the_manual_does_not_list()
    {
        const int Cases = 400;
        ForAll(Sequence.Any, sequence =>
        {
            using var stock = new Run(sequence, hasLine: false);
            using var ours = new Run(sequence, hasLine: true);
            if (Compare(sequence, stock, ours)) _comparedWhole++;
        }, Cases);
        Assert.InRange(_comparedWhole, Cases * 2 / 3, int.MaxValue);
    }

    [Fact]
    public void An_observer_changes_nothing_at_all() => ForAll(Sequence.Any.Select(any => any with { Binds = false }), sequence =>
    {
        using var stock = new Run(sequence, hasLine: false);
        using var ours = new Run(sequence, hasLine: true, config => _ = sequence.Defaults.Pick % 2 == 0 ? config.ObserveOnly() : config.ObserveOnly().CheckAllOptions());
        void AssertSame(Func<Run, object?> look) => Assert.Equal(Seen(stock, look), Seen(ours, look));

        stock.App.Build();
        ours.App.Build();
        AssertSame(run => Keys(run).Order());
        AssertSame(run => Record.Exception(run.Start)?.GetType());
        AssertSame(run => run.Early.Concat<object?>(run.Copied));
        foreach (var step in sequence.Running)
        {
            AssertSame(run => Record.Exception(() => run.Do(step))?.GetType());
            AssertSame(run => Keys(run).Order());
            if (!stock.App.IsHost) continue;
            AssertSame(run => (run.Monitored, run.Scoped, run.Notices));

            // A provider that lists no key cannot be copied.
            var hasUnlisted = Array.Exists(sequence.Building, each => each.Source == SourceKind.Unlisted);
            if (!hasUnlisted) Assert.Equal(Pairs(ours.App.Root), Pairs(ours.App.Get<EffectiveConfig>().Configuration));
        }
    }, cases: 250);

    // What a look at a run gives, or the type of what it throws.
    private static object? Seen(Run run, Func<Run, object?> look)
    {
        try
        {
            var seen = look(run);
            return seen is System.Collections.IEnumerable many ? many.Cast<object?>().ToList() : seen;
        }
        catch (Exception e) when (e is OptionsValidationException or InvalidOperationException)
        {
            return e.GetType();
        }
    }

    private static bool Allow(string row)
    {
        Assert.Contains($"| {row} |", Migrating);
        return false;
    }

    // A host logs its warnings only once options are in use. Asking for them makes the options, so the run cannot go on alike afterwards.
    private static List<string> AllWarningsOf(Run run)
    {
        try
        {
            return [.. run.Warnings, .. run.App.IsHost ? run.App.Get<EffectiveConfig>().Warnings.Select(warning => warning.ToString()) : []];
        }
        catch (ConfigException refusal)
        {
            return [.. run.Warnings, .. refusal.Diagnostics.Select(problem => problem.ToString())];
        }
    }

    // A warning names the key, or a section that it is in.
    private static bool Explains(string warning, string difference) => Regex.Match(warning, @"warning LC30(?:09|10): (\S+:) ") is { Success: true } named
        && difference.Replace('=', ':').StartsWith(named.Groups[1].Value, StringComparison.OrdinalIgnoreCase);

    // Each key is also asked for by name, since a provider need not list it.
    private static HashSet<string> Keys(Run run) =>
    [
        .. Pairs(run.App.Root).Where(pair => !pair.StartsWith("contentroot=", StringComparison.Ordinal)),
        .. Sequence.Keys.Where(key => run.App.Root[key] is not null).Select(key => $"{key}={run.App.Root[key]}"),
    ];

    // With no host or nothing bound, nothing looks for a silent change. It may be hidden only by a key that the library answers for.
    private static bool WaitsForNextLoad(Run ours, string difference)
    {
        var key = difference.Split('=')[0];
        return ours.HasChangedSilently && ours.App.Root.Providers.Where(Run.IsLibrarys).Any(provider => provider.TryGet(key, out _));
    }

    // False if a warning has named a difference, after which the two runs go their own ways.
    private static bool CompareKeys(Run stock, Run ours)
    {
        var differences = Keys(stock);
        differences.SymmetricExceptWith(Keys(ours));
        foreach (var difference in differences)
        {
            if (WaitsForNextLoad(ours, difference)) return Allow(SilentChange);
            if (ours.UnlistedBeforeLine.Contains(difference.Split('=')[0])) return Allow(UnlistedOrder);
            var warning = AllWarningsOf(ours).Find(warning => Explains(warning, difference));
            Assert.True(warning is not null, $"{difference} differs, with no warning.");
            Allow(warning.Contains("LC3009", StringComparison.Ordinal) ? WarnedOrder : WarnedList);
        }

        return differences.Count == 0;
    }

    private static bool Compare(Sequence sequence, Run stock, Run ours)
    {
        stock.App.Build();
        ours.App.Build();
        if (!CompareKeys(stock, ours)) return false;
        var (stockFailure, ourFailure) = (Record.Exception(stock.Start), Record.Exception(ours.Start));
        Assert.Equal(stockFailure is null, ourFailure is null);
        if (stockFailure is not null) return ourFailure is OptionsValidationException || (ourFailure is ConfigException && Allow(StartException));

        // An order that was warned of while building may be gone by the start, so early containers are compared where the line came first.
        if (sequence.LineAt == 0) Assert.Equal(stock.Early, ours.Early);
        if (sequence.LineAt == 0 && !ours.Warnings.Any()) Assert.Equal(stock.Copied, ours.Copied);
        if (stock.App.IsHost) Assert.Equal(stock.App.Get<IOptions<Settings>>().Value, ours.App.Get<IOptions<Settings>>().Value);
        var hasUnheardWrite = false;
        foreach (var step in sequence.Running)
        {
            (stock.Notices, ours.Notices) = (0, 0);
            var before = ours.App.IsHost ? ours.Monitored : null;
            var (stockError, ourError) = (Record.Exception(() => stock.Do(step)), Record.Exception(() => ours.Do(step)));
            if (stock.App.IsHost && Record.Exception(() => stock.Scoped) is not null) return CompareRefusal(sequence, ours, before!, ourError);
            if (sequence.Binds && ours.App.IsHost) ours.AskInScope();
            if (sequence.Binds && ours.App.IsHost && ours.App.Get<ConfigMonitor>().LastRejection is not null) return Allow(WarnedOrder) || AssertOrderMatters(sequence);
            if (!CompareKeys(stock, ours)) return false;
            Assert.Equal(stockError?.GetType(), ourError?.GetType() ?? stockError?.GetType());
            if (!stock.App.IsHost || stockError is not null) continue;

            var isUnheard = step.Kind is StepKind.Write or StepKind.SetOnProvider or StepKind.LoadProvider && stock.Notices == 0;
            hasUnheardWrite = isUnheard || (hasUnheardWrite && stock.Notices == 0 && step.Kind != StepKind.ClearCache);
            Assert.Equal(stock.Scoped, ours.Scoped);
            if (sequence.Binds && hasUnheardWrite) Allow(WriteReachesMonitor);
            else Assert.Equal(stock.Monitored, ours.Monitored);
            CompareNotices(sequence, step, stock.Notices, ours.Notices, hasChanged: before != ours.Monitored);
        }

        return true;
    }

    // Only a value that stock's order would have hidden can be refused here and not there.
    private static bool AssertOrderMatters(Sequence sequence)
    {
        Assert.NotEqual(0, sequence.LineAt);
        return false;
    }

    private static bool CompareRefusal(Sequence sequence, Run ours, Settings before, Exception? ourError)
    {
        if (!sequence.Binds) return false;
        Assert.Null(ourError);
        if (sequence.LineAt == 0) Assert.NotEqual(6, ours.Monitored.A % 7);
        if (ours.Notices == 0 && ours.App.Get<ConfigMonitor>().LastRejection is not null) Assert.Equal(before.A, ours.Monitored.A);
        return Allow(InvalidReload);
    }

    private static void CompareNotices(Sequence sequence, AppStep step, int stock, int ours, bool hasChanged)
    {
        if (stock == ours) return;
        if (sequence.Wraps && !sequence.Binds)
        {
            Assert.InRange(ours, stock + 1, int.MaxValue);
            Allow(Wrapping);
            return;
        }

        Assert.True(sequence.Binds, $"OnChange fired {ours} times, and {stock} in stock.");
        var expected = hasChanged ? 1 : 0;
        if (step.Kind is StepKind.Reload or StepKind.EditAndReload) Assert.InRange(ours, 1, sequence.Wraps ? int.MaxValue : stock);
        else Assert.Equal(expected, ours);
        Allow(step.Kind switch
        {
            StepKind.Write => WriteReachesMonitor,
            StepKind.SetOnProvider => SilentChange,
            StepKind.LoadProvider => stock == 0 ? SilentChange : NoNoticeIfUnchanged,
            StepKind.Publish => NoNoticeIfUnchanged,
            StepKind.Reload or StepKind.EditAndReload => OneNotice,
            _ => throw new InvalidOperationException($"OnChange fired {ours} times, and {stock} in stock."),
        });
    }
}
