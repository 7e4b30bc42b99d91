using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Lays each layer's tree over those beneath it. Sections merge by key; <see cref="ListMerger"/> has the rules for lists.</summary>
internal sealed class Merger
{
    private readonly MergeContext _context;
    private readonly KeyPathStack _keyPath;
    private readonly ListMerger _lists;

    // The layer has a list that is not final until it is merged, so even what has nothing beneath it must be visited.
    private bool _hasUnresolvedLists;

    private bool _onlyAddsKeys;

    private Merger(MergeContext context)
    {
        _context = context;
        _keyPath = context.KeyPath;
        _lists = new ListMerger(context, this);
    }

    /// <param name="layers">Lowest first.</param>
    /// <param name="context">What is bound, and where problems go.</param>
    /// <param name="outside">What references can name besides settings; null to expand nothing.</param>
    public static ConfigTree Merge(List<Layer> layers, MergeContext context, OutsideValues? outside)
    {
        if (outside is not null && SectionCopies.MayBeIn(layers)) layers = WithCopiesWrittenOut(layers, context);
        var merged = MergeLayers(layers, context) ?? ConfigTree.Empty(context.Schema).Root;
        if (outside is not null) new Expander(merged, context, outside).Run();
        var tree = new ConfigTree(merged, context.Schema, context.Notes);
        context.Report.Redaction = tree.Redaction;
        return tree;
    }

    /// <summary>Lays a node over a child of a branch.</summary>
    public void MergeInto(Branch target, int position, Node? upper)
    {
        if (upper is null) return;
        _keyPath.PushChild(target, position);
        target[position] = Merge(target[position], upper, target.MemberAt(position));
        _keyPath.Pop();
    }

    /// <summary>Makes final the lists inside a branch that has nothing beneath it.</summary>
    public void ResolveListsIn(Branch branch)
    {
        if (!_hasUnresolvedLists) return;
        for (var position = 0; position < branch.Count; position++)
        {
            if (branch[position] is not Branch child) continue;
            _keyPath.PushChild(branch, position);
            branch[position] = Finished(child, branch.MemberAt(position));
            _keyPath.Pop();
        }
    }

    private static Branch? MergeLayers(List<Layer> layers, MergeContext context)
    {
        var merger = new Merger(context);
        Branch? merged = null;
        foreach (var layer in layers.FindAll(layer => layer.Entries.Count > 0))
        {
            var builder = new LayerTreeBuilder(context, layer, merged);
            var upper = builder.Build();
            context.Notes.Aliases.AddRange(layer.Aliases);
            (merger._hasUnresolvedLists, merger._onlyAddsKeys) = (builder.HasUnresolvedLists, layer.Rules.OnlyAddsKeys);
            merged = (Branch)merger.Merge(merged, upper, member: null);
        }

        return merged;
    }

    // What a reference names is known only after a merge, and a copy may be copied in turn.
    private static List<Layer> WithCopiesWrittenOut(List<Layer> layers, MergeContext context)
    {
        var copies = new SectionCopies(context.Schema, context.Report);
        for (var round = 0; round < Limits.Depth; round++)
        {
            var trial = new MergeContext(context.Schema, new Report(), context.Inline) { KeysOfReferences = [] };
            var root = context.Referents ?? MergeLayers(layers, trial)!;
            if (copies.WriteOut(layers, root, trial.KeysOfReferences) is not { } next) break;
            layers = next;
        }

        return layers;
    }

    // One [slave] over a list of them is a list of one.
    private static bool IsSingleOccurrence(Node? lower, Branch upper)
    {
        if (lower is not Branch { Shape: null, IsList: true } || upper is not { HasHeader: true, IsList: false }) return false;
        return !upper.Given().All(child => IntegerText.IsDigits(child.Name));
    }

    // A list replaces what is beneath it, and so does an object that was given as text.
    private static bool MergesByKey(Branch upper)
    {
        var isParsedObject = upper is { Value: not null, Shape: not null };
        return !upper.IsList && !isParsedObject;
    }

    // With no bound type, an empty object takes the place of a value, as it does in the stock stack.
    private bool KeepsValueBeneath(Branch section, Entry value)
    {
        if (value.HasFailed || value.IsNull) return false;
        var isEmptyObject = section is { Shape: null, Count: 0, Start.Kind: EntryKind.BeginObject };
        return section.Value is null && (!section.IsList || (_onlyAddsKeys && section.Count > 0)) && !isEmptyObject;
    }

    private bool ReplacesUnboundSection(Entry value, Branch section)
    {
        if (_onlyAddsKeys || value.Source.Kind.GivesSingleKeys) return false;
        return value.IsNull || (section.IsList && !section.KeepsElementsUnder(value));
    }

    private Node Merge(Node? lower, Node upper, Member? member)
    {
        if (lower is null) return Finished(upper, member);
        if (IsAccidentalNamesake(lower, upper)) return lower;
        if (upper is Entry value) return MergeValue(lower, value);
        return MergeBranch(lower, (Branch)upper, member);
    }

    // A node with nothing beneath it is final as it stands, but for the lists in it.
    private Node Finished(Node node, Member? member)
    {
        if (!_hasUnresolvedLists || node is not Branch branch) return node;
        return MergeBranch(lower: null, branch, member);
    }

    private Branch MergeBranch(Node? lower, Branch upper, Member? member)
    {
        if (upper.Shape?.Kind == ShapeKind.List) return _lists.Merge(lower, upper, member);
        return MergeSection(lower, upper, member);
    }

    // USER or LANGUAGE is not an override of a value or a list that the program's own file happens to call so.
    private bool IsAccidentalNamesake(Node lower, Node upper)
    {
        if (_keyPath.Depth != 1 || lower.Start.Source.Kind is not { IsFile: true, Audience: Audience.Program }) return false;
        if (upper is Branch { IsList: false }) return false;
        var variable = upper.Start;
        return variable is { IsPlainVariable: true, Source.HasLines: false } && !ConfigSchema.IsHostName(variable.Key);
    }

    // In a member that takes anything, an object is not also a value. Only "build:prod" may stand beside "build", as another key.
    private bool HoldsNoValueBeside(Branch section)
    {
        if (!_keyPath.IsInsideUntypedMember) return false;
        return _keyPath.Last.Member is not null || section.Start.Kind is EntryKind.BeginObject or EntryKind.Header;
    }

    private Node MergeValue(Node lower, Entry upper)
    {
        if (lower is not Branch { Shape: null } section || ReplacesUnboundSection(upper, section) || HoldsNoValueBeside(section))
        {
            _context.History.Add(lower, upper);
            return upper;
        }

        // As in the stock stack, an unbound key can have both a value and keys below it.
        if (section.Value is not null) _context.History.Add(section.Value, upper);
        section.Value = upper;
        return section;
    }

    // The keys beneath were written for another type. With no tag there, they were written for that of the default.
    private bool ChangesSubtype(Branch lower, Branch upper)
    {
        if (upper.Shape?.Subtypes is not { } subtypes || subtypes.TagOf(upper) is not { } tag) return false;
        var before = subtypes.TagOf(lower) is { } lowerTag ? subtypes.NamedBy(lowerTag) : subtypes.Of(_keyPath.DefaultValue());
        return before?.Tag is not null && before != subtypes.NamedBy(tag);
    }

    // A write through the indexer is one key, and so gives no dictionary.
    private bool StartsAfresh(Branch lower, Branch upper, Member? member)
    {
        if (member is { ReplacesDictionary: true }) return upper.Start.Source.Kind.ReplacesDictionaries;
        return ChangesSubtype(lower, upper);
    }

    // The root also holds the keys of the host and of other sections, so there only the members are dropped.
    private Branch RestartRoot(Branch root, Branch upper)
    {
        var ofSubtypes = root.Shape!.Subtypes!.TagMember.Owner;
        foreach (var member in ofSubtypes.Members) root[root.Find(member.Key)] = null;
        return MergeChildren(root, upper);
    }

    private Branch MergeSection(Node? lower, Branch upper, Member? member)
    {
        if (_onlyAddsKeys && lower is Branch section) return MergeChildren(section, upper);
        if (IsSingleOccurrence(lower, upper)) upper = Branch.UnboundList(upper.Start, upper);
        if (lower is Branch beneath)
        {
            if (ListMerger.HasPartialElements(beneath, upper)) return _lists.MergePartialElements(beneath, upper);
            if (MergesByKey(upper) && !StartsAfresh(beneath, upper, member)) return MergeChildren(beneath, upper);
            if (_keyPath.IsAtRoot && upper.Shape?.Subtypes is not null) return RestartRoot(beneath, upper);
        }

        if (lower is Entry value && KeepsValueBeneath(upper, value) && !HoldsNoValueBeside(upper)) upper.Value = value;
        else if (lower is not null) _context.History.Add(lower, upper);
        ResolveListsIn(upper);
        return upper;
    }

    private Branch MergeChildren(Branch target, Branch upper)
    {
        if (_context.Schema.CanSave || _onlyAddsKeys) _context.History.AddStart(target, upper.Start);
        if (upper.Value is { } value && !IsAccidentalNamesake(target, value)) MergeValue(target, value);

        // Indexes go in numeric order, so that an unbound list that they extend stays a list.
        var order = target.IsList ? upper.PositionsInNumericOrder() : null;
        for (var turn = 0; turn < upper.Count; turn++)
        {
            var position = order is null ? turn : order[turn];
            if (upper[position] is { } child) MergeInto(target, PositionFor(target, upper, position), child);
        }

        return target;
    }

    // A layer that has two spellings means two keys.
    private string NameMeantBy(string name, Entry entry, Branch target, Branch upper)
    {
        var names = LooseNames.MeantBy(name, target.NamesLike(name)).FindAll(other => upper.Find(other) < 0);
        if (names.Count > 1) _context.Fail(Problem.SeveralKeysMeant(entry.Source.Name, names), entry);
        if (names is not [var meant]) return name;
        if (target.Shape?.Kind != ShapeKind.Dictionary) _context.Notes.Aliases.Add(new KeyAlias(_keyPath.Path.Child(name).WithColons, _keyPath.Path.Child(meant).WithColons, entry));
        return meant;
    }

    // Where a child of "upper" belongs in "target", which gains a child if need be.
    private int PositionFor(Branch target, Branch upper, int from)
    {
        if (from < upper.MemberCount) return from;
        var name = upper.NameAt(from);
        var entry = upper[from]!.Start;
        var isLoose = entry.HasLooseName && !_onlyAddsKeys;
        var position = isLoose ? target.Find(name) : TreeSearch.PositionOf(target, name, _context.Schema);
        if (position < 0) return target.FindOrAdd(isLoose ? NameMeantBy(name, entry, target, upper) : name);
        var isNewCaseVariant = upper.IsCaseVariant(from) && target.NameAt(position) != name;
        return isNewCaseVariant ? target.AddCaseVariant(name) : position;
    }
}
