using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

/// <summary>
/// Reports the keys outside the bound types that no reader knows, where their section is known whole or they have a likely meaning.
/// Any other may be read later, and is only listed.
/// </summary>
/// <param name="merged">The configuration.</param>
/// <param name="catalog">What its readers know.</param>
/// <param name="explained">Gets the sections that a reader fails for want of, because they are mistyped.</param>
/// <param name="report">Where problems go.</param>
internal sealed class UnreadKeys(MergedConfig merged, Catalog catalog, HashSet<string> explained, Report report)
{
    // Code that asks for so many names that no layer has is asking for all that it knows.
    private const int AbsentNamesOfWholeSection = 3;
    private const int MostNamesShown = 12;

    private static readonly string[] NamesOfRemarks = ["comment", "note", "description", "remark"];

    private readonly ConfigSchema _schema = merged.Plan.Schema;
    private readonly KeyPathStack _keyPath = new(merged.Plan.Schema);

    /// <summary>The program has called <c>CheckAllOptions</c>, and its options have been made.</summary>
    public bool MayRefuse { get; init; }

    /// <summary>The start has been cut short, so a section that nothing has read says nothing.</summary>
    public bool OnlyNearMisses { get; init; }

    /// <summary>The keys that nothing can be said of, as their sources spell them.</summary>
    public List<string> Unjudged { get; } = [];

    private LikelyMeanings Meanings => field ??= new LikelyMeanings(merged, catalog);

    public void Report()
    {
        if (_schema.UnknownKeys != UnknownKeyPolicy.Ignore && _schema.Root is not { Kind: not ShapeKind.Object }) Walk(merged.Tree.Root, catalog.Root);
    }

    // JSON has no comments, so people write them as values.
    private static bool IsRemark(string name, Node node)
    {
        var isProse = node is Entry { IsStructured: true } entry && entry.Text.Contains(' ');
        return isProse && NamesOfRemarks.Contains(Spelling.Relax(name).TrimEnd('s'));
    }

    private void Walk(Branch section, KnownKey here)
    {
        foreach (var (position, name, node) in section.Given())
        {
            var isBound = section.MemberAt(position) is { Shape.IsPrefixOnly: false };
            if (isBound) continue;
            var below = here.Child(name) ?? (section.MemberAt(position) is null ? null : KnownKey.Nothing);
            var mayBeUnread = below is null || (below.IsUnheard && section.MemberAt(position) is null)
                || (Assumptions.ReadsEveryChildOf(_keyPath.Names()) && !here.Declares(name));
            var isReported = mayBeUnread && Check(new Candidate(section, here, name, node, below));
            if (isReported || below is null || node is not Branch child || IsOfWrongKind(child, below)) continue;
            _keyPath.PushChild(section, position);
            Walk(child, below);
            _keyPath.Pop();
        }
    }

    // The check of values has reported that.
    private bool IsOfWrongKind(Branch section, KnownKey known) =>
        known.Shape is not null && report.At(section.Start.Source, section.Start.KeyStart).Any(problem => problem.IsOfWrongKind);

    // True if the key was reported.
    private bool Check(Candidate key)
    {
        var entry = key.Node.Start;
        List<string> names = [.. _keyPath.Names(), key.Name];
        var isSwitchedOff = entry.IsStructured && key.Name.StartsWith('_');
        if (isSwitchedOff || CommentKeys.IsComment(entry) || _schema.IsInAllowedSection(names) || IsReportedByLoad(entry)) return false;
        var isHostsOwn = _keyPath.IsAtRoot && ConfigSchema.IsHostName(key.Name);
        if (isHostsOwn) return false;

        var isUnheard = key.Known is { IsUnheard: true };
        var near = key.Section.IsList || (isUnheard && !key.Here.IsClosed) ? null : new NearMisses(merged, catalog, _keyPath.IsAtRoot).Find(key.Section, key.Here, key.Name, key.Node);
        var isBesideBoundKeys = key.Section.Shape is not null && key.Known is null && !OnlyNearMisses;
        var wasLeftToApp = isBesideBoundKeys && UnknownKeyRules.IsLeftToApp(_schema, entry, names);
        if (near is not null || wasLeftToApp)
        {
            var isCertain = wasLeftToApp || (key.Here.IsOptionsSection && near!.Likeness == Likeness.Slip && !isUnheard);
            ReportUnknown(key, near is null ? null : [.. names[..^1], near.Name], isCertain);
            return true;
        }

        if (catalog.IsOfWholeApp && CheckAgainstCatalog(key, names)) return true;
        var mayBeOthers = entry.Source.Kind.IsAmbient && _keyPath.IsAtRoot;
        var isUnjudged = key.Known is null || (isUnheard && key.Node is Entry);
        if (isUnjudged && !mayBeOthers) Unjudged.Add(entry.Source.HasLines ? string.Join('.', names) : string.Join(':', names));
        return false;
    }

    private bool CheckAgainstCatalog(Candidate key, List<string> names)
    {
        var (node, entry) = (key.Node, key.Node.Start);
        var isWhole = !IsRemark(key.Name, node) && IsKnownWhole(key);
        if (entry.Source.Kind.IsVariable && LikelyMeanings.OfUnderscores(key.Name, key.Section, key.Here, node) is { } nested)
            return ReportUnderscores(key, nested);
        if (entry.Source.Kind.IsFile && key.Known is null && ReportIfMeantToNest(key)) return true;
        if (entry.IsPlainVariable || (key.Known is { IsUnheard: true } && !isWhole)) return false;

        // The framework reads every name under Logging, so there only a level is out of place.
        var isLevel = node is Entry value && FrameworkKeys.LogLevel.Converter!.Choices.Contains(value.Text.ToString());
        if (key.Known is { IsUnheard: false } && !isWhole) return isLevel && key.Here.Declares("LogLevel") && ReportUnknown(key, [.. names[..^1], "LogLevel", key.Name], isCertain: false);

        if ((Meanings.OfMisplacedName(names, node, isWhole) ?? Meanings.OfFittingKeys(names, node)) is { } meant) return ReportUnknown(key, meant, isCertain: false);
        if (isWhole) ReportNotInSection(key);
        return isWhole || CheckOneLevelDown(key, names);
    }

    // As in "AppSettings": { "Mail": { … } }, where the code reads Mail.
    private bool CheckOneLevelDown(Candidate key, List<string> names)
    {
        if (key.Node is not Branch outer) return false;
        _keyPath.PushName(key.Name, outer);
        var reported = outer.Given().Count(child => key.Here.HasName(child.Name) && Meanings.OfFittingKeys([.. names, child.Name], child.Node) is { } meant
            && ReportUnknown(new Candidate(outer, KnownKey.Nothing, child.Name, child.Node, null), meant, isCertain: false));
        _keyPath.Pop();
        return reported == outer.Given().Count() && reported > 0;
    }

    private bool IsKnownWhole(Candidate key)
    {
        if (_keyPath.IsAtRoot || key.Section.IsList || key.Here.HasFreeNames) return false;
        if (key.Here.IsClosed || key.Known is not null || OnlyNearMisses) return key.Here.IsClosed;
        var absent = key.Here.Children.FindAll(child => key.Section.Child(child.Name) is null);

        // For each member that has no key, the stock binder asks for both a value and children. Other code asks for one or the other.
        var isBinders = key.Here is { IsRead: true, IsListed: true } && absent.Count > 0 && absent.TrueForAll(child => child is { IsRead: true, IsListed: true });

        // A secret is absent wherever it is not needed, as on a build machine.
        return isBinders || absent.Count(child => !SecretNames.IsMentioned(child.Name)) >= AbsentNamesOfWholeSection;
    }

    private bool IsReportedByLoad(Entry entry)
    {
        if (merged.Report.IsEmpty) return false;
        return merged.Report.At(entry.Source, entry.KeyStart).Any(problem => problem.IsOfUnknownKey);
    }

    private bool ReportUnknown(Candidate key, List<string>? meant, bool isCertain)
    {
        var entry = key.Node.Start;
        var meantKey = string.Join(':', meant ?? []);
        var isLackingSection = meant is not null && key.Node is Branch && merged.View.NodeAt(meantKey) is null && catalog.KeysOfFailedCode.Contains(meantKey);
        if (isLackingSection) explained.Add(meantKey);

        var severity = MayRefuse && isCertain && !entry.IsPlainVariable ? UnknownKeyRules.SeverityByPolicy(_schema, entry.Source) : null;
        if (isLackingSection && MayRefuse) severity = ConfigSeverity.Error;
        Add(key, (kind, written) => Problem.UnknownKey(severity ?? ConfigSeverity.Warning, kind, written, meant is null ? null : Respell(written, key, meant)));
        return true;
    }

    private bool ReportUnderscores(Candidate key, List<string> nested)
    {
        // Whoever also sets the right name has another use for this one.
        if (nested.Aggregate((Node?)key.Section, TreeSearch.Child) is Entry { Source.Kind.IsVariable: true }) return false;
        var meant = string.Join(':', [.. _keyPath.Names(), .. nested]);
        Add(key, (_, written) => Problem.OneUnderscore(written, meant, Respell(written, key, [.. _keyPath.Names(), .. nested])));
        return true;
    }

    // People carry the spelling of a variable, or of a message, into a file.
    private bool ReportIfMeantToNest(Candidate key)
    {
        var asVariable = key.Name.Replace("__", "_", StringComparison.Ordinal).Replace('.', '_');
        if (asVariable == key.Name || LikelyMeanings.OfUnderscores(asVariable, key.Section, key.Here, key.Node) is not [_, _, ..] nested) return false;
        Add(key, (_, _) => Problem.NotNested(Display.Shorten(key.Name), string.Join(':', [.. _keyPath.Names(), .. nested])));
        return true;
    }

    private void ReportNotInSection(Candidate key)
    {
        var names = key.Here.Children.Where(child => !key.Here.IsClosed || key.Here.Declares(child.Name))
            .OrderBy(child => key.Section.Child(child.Name) is not null)
            .ThenBy(child => !SharesWord(child.Name, key.Name))
            .Select(child => child.Name).ToList();
        Add(key, (kind, written) => Problem.NotRead(kind, written, names.Count > MostNamesShown ? [.. names.Take(MostNamesShown), "more"] : names));
    }

    private static bool SharesWord(string first, string second) => Spelling.Kebab(first).Split('-').Intersect(Spelling.Kebab(second).Split('-')).Any();

    private void Add(Candidate key, Func<string, string, Problem> describe) =>
        new KeyNameReporter(_schema, report, _keyPath, merged.Tree.Notes.UnknownKeys).Add(key.Name, key.Node.Start, describe);

    // The key as its source spells it, with the part that differs mended.
    private string Respell(string written, Candidate key, List<string> meant)
    {
        var kind = key.Node.Start.Source.Kind;
        var separator = kind.IsVariable ? "__" : kind.IsFile || (kind.IsFlag && written.Contains('.')) ? "." : ":";
        var kept = _keyPath.Names().Zip(meant[..^1]).TakeWhile(pair => pair.First.Equals(pair.Second, StringComparison.OrdinalIgnoreCase)).Count();
        var old = string.Join(separator, [.. _keyPath.Names()[kept..], key.Name]);
        var mended = string.Join(separator, meant[kept..]);
        var at = written.LastIndexOf(old, StringComparison.OrdinalIgnoreCase);
        if (at < 0) return string.Join(separator, meant);
        return written[..at] + (written.Any(char.IsLower) ? mended : mended.ToUpperInvariant()) + written[(at + old.Length)..];
    }

    /// <summary>A key that may be unread.</summary>
    /// <param name="Section">Its section.</param>
    /// <param name="Here">What is known of that section.</param>
    /// <param name="Name">Its name there.</param>
    /// <param name="Node">What it holds.</param>
    /// <param name="Known">Null unless some code reads every name there, or may have read it unheard.</param>
    private sealed record Candidate(Branch Section, KnownKey Here, string Name, Node Node, KnownKey? Known);
}
