using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Checking;

/// <summary>Reports the keys outside the bound types that nothing has asked for. One beside a like name that was asked for is a near miss.</summary>
internal sealed class UnreadKeys(MergedConfig merged, AskedKeys asked, Report report)
{
    // So many names in one section are asked for by code that reads all of it at once.
    private const int NamesOfWholeSection = 3;

    // The host's AllowedHosts is like no other key, but its "urls" is like many.
    private const int DistinctHostName = 10;

    private readonly ConfigSchema _schema = merged.Plan.Schema;
    private readonly KeyPathStack _keyPath = new(merged.Plan.Schema);

    /// <summary>The program has called <c>CheckAllOptions</c>, and its options have been made.</summary>
    public bool MayRefuse { get; init; }

    /// <summary>A key is reported even if it is like no other.</summary>
    public bool ListsAll { get; init; }

    /// <summary>The start has been cut short, so a section that nothing has read says nothing.</summary>
    public bool OnlyNearMisses { get; init; }

    public void Report()
    {
        if (_schema.UnknownKeys == UnknownKeyPolicy.Ignore || _schema.Root is { Kind: not ShapeKind.Object }) return;
        foreach (var key in Assumptions.KeysFoundByListing) asked.Add(key);
        AddKeysOfLaterProviders();
        Walk(merged.Tree.Root, asked);
    }

    private static bool HasChildAskedIn(Node node, AskedKeys wanted) => wanted.Names.Keys.Any(name => node.Child(name) is not null);

    // A provider above the library's answers before the library hears of the read.
    private void AddKeysOfLaterProviders()
    {
        foreach (var (source, layer) in merged.Layers)
        {
            if (source.Level != Precedence.LaterProviders) continue;
            foreach (var entry in layer.Entries) asked.Add(entry.Key.ToString());
        }
    }

    private void Walk(Branch section, AskedKeys here)
    {
        foreach (var (position, name, node) in section.Given())
        {
            var isBound = section.MemberAt(position) is { Shape.IsPrefixOnly: false };
            if (isBound) continue;

            var below = here.Find(name) ?? (section.MemberAt(position) is null ? null : new AskedKeys());
            var mayBeUnread = below is null || Assumptions.ReadsEveryChildOf(_keyPath.Names());
            var isReported = mayBeUnread && Check(section, here, name, node, wasAsked: below is not null);
            if (isReported || below is null || node is not Branch child) continue;

            _keyPath.PushChild(section, position);
            Walk(child, below);
            _keyPath.Pop();
        }
    }

    // True if the key was reported.
    private bool Check(Branch section, AskedKeys here, string name, Node node, bool wasAsked)
    {
        var entry = node.Start;
        var isSwitchedOff = entry.IsStructured && name.StartsWith('_');
        if (isSwitchedOff || CommentKeys.IsComment(entry) || _schema.IsInAllowedSection([.. _keyPath.Names(), name]) || IsReportedByLoad(entry)) return false;

        var isHostsOwn = _keyPath.IsAtRoot && ConfigSchema.IsHostName(name);
        var near = section.IsList || isHostsOwn ? null : FindNear(section, here, name, node);
        var isBesideBoundKeys = section.Shape is not null && !wasAsked && !OnlyNearMisses;
        var wasLeftToApp = isBesideBoundKeys && UnknownKeyRules.IsLeftToApp(_schema, entry, [.. _keyPath.Names(), name]);
        if (near is not null || wasLeftToApp)
        {
            var isCertain = wasLeftToApp || (here.IsOptionsSection && near!.Likeness == Likeness.Slip);
            var severity = SeverityOf(entry, isCertain);
            Add(name, entry, (kind, key) => Problem.UnknownKey(severity, kind, key, near is null ? null : Corrected(key, name, near.Name)));
            return true;
        }

        var isOthers = entry.Source.Kind.IsAmbient || isHostsOwn;
        if (!ListsAll || wasAsked || isOthers) return false;
        Add(name, entry, Problem.NotRead);
        return true;
    }

    private bool IsReportedByLoad(Entry entry)
    {
        if (merged.Report.IsEmpty) return false;
        return merged.Report.At(entry.Source, entry.KeyStart).Any(problem => problem.IsOfUnknownKey);
    }

    private ConfigSeverity SeverityOf(Entry entry, bool isCertain)
    {
        if (!MayRefuse || !isCertain || entry.IsPlainVariable) return ConfigSeverity.Warning;
        return UnknownKeyRules.SeverityByPolicy(_schema, entry.Source) ?? ConfigSeverity.Warning;
    }

    private NearName? FindNear(Branch section, AskedKeys here, string name, Node node)
    {
        NearName? doubtful = null;
        foreach (var wanted in here.Names.Keys)
        {
            var likeness = LikenessOf(name, node, wanted, here.Names[wanted]);
            if (likeness == Likeness.None) continue;

            // A layer that has both names means both. One that has only the odd name was meant to override the other.
            var present = section.Child(wanted);
            if (present is not null && (likeness != Likeness.Slip || IsGivenBy(node.Start.Source, present))) continue;
            if (likeness == Likeness.Slip) return new NearName(wanted, likeness);
            if (IsDoubtSettled(here, node, wanted)) doubtful ??= new NearName(wanted, likeness);
        }

        return doubtful;
    }

    private static Likeness LikenessOf(string name, Node node, string wanted, AskedKeys belowWanted)
    {
        var isValueForSection = node is Entry && belowWanted.Names.Count > 0;
        if (isValueForSection || name.Equals(wanted, StringComparison.OrdinalIgnoreCase)) return Likeness.None;
        if (!node.Start.IsPlainVariable) return NameLikeness.Of(name, wanted);
        return NameLikeness.IsSlipInPlainVariable(name, wanted) ? Likeness.Slip : Likeness.None;
    }

    private bool IsGivenBy(SourceText source, Node node) =>
        node.Start.Source == source || merged.Tree.Beneath(node).Any(lower => lower.Start.Source == source);

    private bool IsDoubtSettled(AskedKeys here, Node node, string wanted)
    {
        if (HasChildAskedIn(node, here.Names[wanted])) return true;
        if (_keyPath.IsAtRoot) return ConfigSchema.IsHostName(wanted) && wanted.Length >= DistinctHostName;
        return here.IsOptionsSection || here.Names.Count >= NamesOfWholeSection;
    }

    private void Add(string name, Entry entry, Func<string, string, Problem> describe) =>
        new KeyNameReporter(_schema, report, _keyPath, merged.Tree.UnknownKeys).Add(name, entry, describe);

    // The key as its source spells it, with the one name mended.
    private static string Corrected(string key, string name, string wanted)
    {
        var at = key.LastIndexOf(name, StringComparison.OrdinalIgnoreCase);
        if (at < 0) return wanted;
        var isInCapitals = !key.Any(char.IsLower);
        return key[..at] + (isInCapitals ? wanted.ToUpperInvariant() : wanted) + key[(at + name.Length)..];
    }

    private sealed record NearName(string Name, Likeness Likeness);
}
