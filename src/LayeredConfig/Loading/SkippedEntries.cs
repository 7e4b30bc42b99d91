using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The keys and values of the writable file that this version of the program does not know, and that a load leaves out.</summary>
internal sealed class SkippedEntries
{
    public static readonly SkippedEntries Nothing = new();

    // Leaving out a value may uncover another mistake, such as an element that lacks it.
    private const int MostRounds = 8;

    private readonly HashSet<Entry> _entries = [];
    private readonly List<Report.Item> _causes = [];

    /// <summary>The file's layer with nothing left out; null if nothing is.</summary>
    public Layer? WholeLayer { get; private set; }

    /// <summary>Leaves out what is wrong in the file's layer until the rest is right, and warns of each.</summary>
    /// <param name="layer">The file's layer.</param>
    /// <param name="file">Its text.</param>
    /// <param name="load">Loads with another layer in its place, and reports to the given report.</param>
    /// <param name="report">Gets the warnings.</param>
    /// <param name="rest">What is left of the layer.</param>
    public static SkippedEntries Find(Layer layer, SourceText file, Func<Layer, Report, MergedConfig> load, Report report, out Layer rest)
    {
        var found = new SkippedEntries();
        rest = layer;
        for (var round = 0; round < MostRounds; round++)
        {
            var problems = new Report();
            var merged = load(rest, problems);
            var isFinal = NothingElseGivesValues(merged);
            Validate(merged, problems, hasLostValues: round > 0 || isFinal);
            var countBefore = found._entries.Count;
            foreach (var item in problems.Items.Where(item => item.Span.Source == file && IsMendable(item, round, isFinal)))
                found.LeaveOut(item, rest.Entries, merged.Tree);
            if (found._entries.Count == countBefore) break;
            found.WholeLayer = layer;
            rest = new Layer(layer.Rules, layer.Entries.FindAll(entry => !found._entries.Contains(entry)));
        }

        foreach (var (problem, span, key) in found._causes) report.Add(Problem.SkippedEntries(problem), span, key);
        found._causes.FindAll(cause => cause.Problem.IsOfUnknownKey).ForEach(report.Excuse);
        return found;
    }

    /// <summary>The entry was left out, or is part of one that was.</summary>
    public bool Covers(Entry entry) => _entries.Count > 0 && AnyHolds(entry.Source, entry.ValueStart);

    /// <exception cref="ConfigException">Something is passed over here that was not in the earlier load.</exception>
    public void ThrowForAnyNotIn(SkippedEntries earlier, Redaction redaction)
    {
        // An update makes no unknown key, but it may write one in another place and form.
        var known = earlier._causes.Select(WithoutKey).ToList();
        Report.Of(_causes.Where(cause => !cause.Problem.IsOfUnknownKey && !known.Remove(WithoutKey(cause))), redaction).ThrowIfFailed();
    }

    // An update may move an element, and so change the index in its key.
    private static string WithoutKey(Report.Item cause) => string.Concat(cause.Problem.Code, cause.Span.Source!.Text.AsSpan(cause.Span.Start, cause.Span.Length));

    private static bool Holds(Entry entry, int offset) => entry.KeyStart <= offset && offset <= Math.Max(entry.ValueEnd - 1, entry.ValueStart);

    private bool AnyHolds(SourceText source, int offset) => _entries.Any(entry => entry.Source == source && Holds(entry, offset));

    // A host's callback may yet give a missing value, and "config set" builds a section key by key.
    private static bool NothingElseGivesValues(MergedConfig merged) => !merged.Plan.HasHost && merged.Command?.ConfigWords is null;

    // An element that has lost a value here goes as a whole in any case.
    private static bool IsMendable(Report.Item item, int round, bool isFinal)
    {
        if (item.Problem.Severity != ConfigSeverity.Error) return false;
        return !item.Problem.IsOfMissingValue || isFinal || (round > 0 && item.Key.Split('.').Any(part => part.All(char.IsAsciiDigit)));
    }

    private static void Validate(MergedConfig merged, Report problems, bool hasLostValues)
    {
        foreach (var options in merged.Options)
        {
            try
            {
                Evaluation.BindAndValidate(options, merged.Tree, problems, onlyGivenValues: !hasLostValues);
            }
            catch (Exception e) when (Evaluation.IsProgramsFault(e))
            {
                // An attribute may need the host's services. The real validation has those.
            }
        }
    }

    // A header takes its keys along, and the headers below it. A bracket takes all up to its end.
    private static int EndOf(List<Entry> entries, int start)
    {
        var first = entries[start];
        var depth = first.Kind is EntryKind.BeginObject or EntryKind.BeginArray ? 1 : 0;
        var end = start + 1;
        for (; depth > 0 && end < entries.Count; end++)
        {
            if (entries[end].Kind is EntryKind.BeginObject or EntryKind.BeginArray) depth++;
            if (entries[end].Kind == EntryKind.End) depth--;
        }

        while (first.Kind == EntryKind.Header && end < entries.Count && BelongsUnder(first, entries[end])) end++;
        return end;
    }

    private static bool BelongsUnder(Entry header, Entry next)
    {
        if (next.Kind != EntryKind.Header) return next.Kind is EntryKind.Value or EntryKind.FailedValue;
        return next.Key.StartsWith(header.Key, StringComparison.OrdinalIgnoreCase) && next.Key[header.Key.Length..] is ['.' or ':' or ' ', ..];
    }

    private static bool IsTag(Entry entry, string key, ConfigTree tree)
    {
        if (TreeSearch.Find(tree.Root, key, tree.Schema) is not { Depth: > 1 } keyPath || keyPath[keyPath.Depth - 2].Node is not Branch section) return false;
        return section.Shape?.Subtypes?.TagOf(section) == entry;
    }

    // The keys beside a subtype's tag were written for that subtype.
    private static int StartOfOwner(List<Entry> entries, int at)
    {
        for (var depth = 0; at > 0 && depth >= 0 && entries[at].Kind != EntryKind.Header;)
        {
            at--;
            if (entries[at].Kind == EntryKind.End) depth++;
            if (entries[at].Kind is EntryKind.BeginObject or EntryKind.BeginArray) depth--;
        }

        return at;
    }

    private void LeaveOut(Report.Item cause, List<Entry> entries, ConfigTree tree)
    {
        var at = entries.FindLastIndex(entry => entry.Source == cause.Span.Source && entry.Kind != EntryKind.End && Holds(entry, cause.Span.Start));
        if (at < 0 || _entries.Contains(entries[at])) return;
        if (!_causes.Exists(known => known.Span == cause.Span)) _causes.Add(cause);

        // In slave = {"port": 1, "colour": "red"} the known keys stay.
        var isInsideValue = entries[at].Kind == EntryKind.Value && cause.Span.Start >= entries[at].ValueStart && cause.Span.Start > entries[at].KeyStart;
        if (isInsideValue && cause.Problem.IsOfUnknownKey) return;
        if (IsTag(entries[at], cause.Key, tree)) at = StartOfOwner(entries, at);
        _entries.UnionWith(entries[at..EndOf(entries, at)]);
    }
}
