using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Warns where the sources that the app built give another value here than they would with the stock stack alone.</summary>
internal sealed class StockDifferences(MergedConfig merged)
{
    private readonly ConfigTree _tree = merged.Tree;
    private readonly KeyPathStack _keyPath = new(merged.Tree.Schema);

    public void Warn()
    {
        if (_tree.HasOverrides || merged.Layers.Any(HasNullVariable)) Walk(_tree.Root, []);
        foreach (var alias in _tree.Notes.Aliases) WarnOfAlias(alias);
        if (_tree.Schema.Root is not null) return;
        foreach (var arguments in merged.Inputs.Host.Arguments) WarnOfArguments(arguments);
    }

    private static bool HaveSameText(Node a, Node b) => (a, b) is (Entry first, Entry second) && first.Text.SequenceEqual(second.Text);

    // The stock stack never takes a key away: a higher source only gives it another value.
    private static bool LosesKeys(Node lower, Node? winner)
    {
        if (winner is null) return true;
        if (lower is not Branch section) return winner is Branch { Value: null, Count: > 0 } && IsText((Entry)lower);
        return section.Given().Any(child => LosesKeys(child.Node, winner.Child(child.Name)));
    }

    private static bool HasNullVariable(LoadedLayer loaded) => loaded.Layer.VariablePrefix is not null && loaded.Layer.Entries.Exists(entry => entry.IsNull);

    private static bool IsText(Entry entry) => entry is { IsNull: false, Text.IsEmpty: false };

    // "replaced" holds the sections that this one, or one above it, took the place of. Their values were beaten too.
    private void Walk(Branch branch, List<Node> replaced)
    {
        foreach (var (_, name, node) in _keyPath.Visit(branch))
        {
            var beaten = Beaten(node, name, replaced);
            var isReported = beaten.Count > 0 && (WarnOfOrder(node, beaten) || WarnOfDroppedKeys(node));
            if (!isReported) WarnOfParsedValue(node);
            if (node is Branch { Value: { } own }) WarnOfOrder(own, [.. _tree.Beneath(own)]);
            if (node is Branch child) Walk(child, beaten);
        }
    }

    private List<Node> Beaten(Node winner, string name, List<Node> replaced)
    {
        if (replaced.Count == 0 && !_tree.Overrides(winner)) return replaced;
        var beaten = new List<Node>(_tree.Beneath(winner));
        foreach (var section in replaced)
        {
            if (section.Child(name) is { } namesake) beaten.AddRange([namesake, .. _tree.Beneath(namesake)]);
        }

        return beaten;
    }

    private bool WarnOfOrder(Node winner, List<Node> beaten)
    {
        if (IsOwn(winner)) return false;
        var addedLast = winner;
        foreach (var node in beaten)
        {
            if (PositionOf(node) > PositionOf(addedLast)) addedLast = node;
        }

        var wouldWin = addedLast != winner && !HaveSameText(addedLast, winner);
        var isInserted = merged.SourceOf(addedLast.Start.Source)?.IsInserted == true;
        if (wouldWin) Report(Problem.OrderDiffers(Key, winner.Start.Origin, addedLast.Start.Origin, isInserted), winner);
        return wouldWin;
    }

    private bool WarnOfDroppedKeys(Node winner)
    {
        if (IsOwn(winner)) return false;
        var replaced = _tree.Beneath(winner).FirstOrDefault(loser => !IsOwn(loser) && LosesKeys(loser, winner));
        if (replaced is null || !IsUndeclared()) return false;
        Report(Problem.KeysDropped(Key, replaced.Start.Origin), winner);
        return true;
    }

    // The stock stack keeps the text of a variable or a flag as it is, beside any elements that are beneath it.
    private void WarnOfParsedValue(Node winner)
    {
        var isParsedList = winner is Branch { IsList: true, IsGiven: true } && _tree.Overrides(winner);
        var isParsed = isParsedList ? winner.Start.Source.Kind is { IsVariable: true } or { IsFlag: true } : winner is Entry { IsNull: true, Source.Kind.IsVariable: true };
        if (!isParsed || IsOwn(winner) || !IsUndeclared()) return;
        Report(Problem.ValueReadOtherwise(winner.Start.Source.Name, isParsedList ? $"a list that replaces '{Key}'" : "null"), winner);
    }

    private void WarnOfAlias(KeyAlias alias)
    {
        var name = alias.Entry.Source.Name;
        if (!IsOwn(alias.Entry) && !_tree.Schema.Binds(alias.Meant)) merged.Report.Add(Problem.NameReadOtherwise(name, alias.Meant, alias.Written), alias.Entry.KeySpan, name);
    }

    private string Key => string.Join(':', _keyPath.Names());

    // A program that binds a list, or names it with ListSection, has asked for it to be replaced whole.
    private bool IsUndeclared() => !_tree.Schema.Binds(Key) && !_tree.Schema.IsList(_keyPath.Names());

    private int PositionOf(Node node) => merged.SourceOf(node.Start.Source)?.Position ?? -1;

    private bool IsOwn(Node node) => PositionOf(node) < 0;

    private void Report(Problem problem, Node node) => merged.Report.Add(problem, node.Start.KeySpan, Key);

    private void WarnOfArguments(ArgumentsSource arguments)
    {
        var reading = arguments.StockReading!.Value;
        var keys = new List<string>(reading.Keys).FindAll(key => IsReadOtherwise(arguments, key, reading[key]));
        keys.Sort(StringComparer.OrdinalIgnoreCase);
        foreach (var key in keys) merged.Report.Add(Problem.ArgumentReadOtherwise(Display.Shorten(_tree.Schema.Secrets.WithoutValue(_tree.Schema.RootPath, key))));
    }

    private bool IsReadOtherwise(ArgumentsSource arguments, string key, string? stockValue)
    {
        var node = merged.View.NodeAt(key);
        if (merged.Plan.UsesProfiles && key.Equals(BuiltInFlag.Profile.Name, StringComparison.OrdinalIgnoreCase)) return false;
        var namesFile = key.Equals(BuiltInFlag.Config.Name, StringComparison.OrdinalIgnoreCase) || merged.Plan.Schema.BuiltInAliases.ContainsKey($"--{key}");
        if (node is null) return !namesFile && merged.Command is null;
        var entry = node.OwnValue;
        if (entry is null || !arguments.Id.Equals(merged.SourceOf(entry.Source)?.Id)) return false;
        var isExpanded = merged.Plan.Expands && entry.IsLiteral;
        if (isExpanded) return false;
        return entry.IsNull || !entry.Text.SequenceEqual(stockValue);
    }
}
