using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Follows a written key down a layer's tree, making the branches on the way and extending the key path.</summary>
/// <param name="context">What is bound, and where problems go.</param>
/// <param name="rules">How this layer writes its keys.</param>
/// <param name="lower">The layers beneath this one, merged.</param>
internal sealed class KeyLocator(MergeContext context, LayerRules rules, Branch? lower)
{
    private readonly KeyPathStack _keyPath = context.KeyPath;
    private readonly KeyParts _parts = new(context, rules, lower);
    private RenamedKeys? _renamed;
    private int _nextMember;

    /// <summary>Some list is addressed by index or has a merge mode.</summary>
    public bool HasUnresolvedLists { get; private set; }

    /// <summary>
    /// The hot path of a large file: the key is the member after the last one, spelt as a dump spells it, with nothing to warn of.
    /// Such a value goes straight to its place, with no search and no key path.
    /// </summary>
    public bool TryPlaceAtNextMember(Branch section, Entry entry)
    {
        if (section.MemberAt(_nextMember) is not { Shape.Kind: ShapeKind.Scalar, Obsolete: null, IsCommandLineOnly: false } member) return false;
        if (section[_nextMember] is not null || !entry.Key.SequenceEqual(member.Name)) return false;
        section[_nextMember++] = entry;
        return true;
    }

    /// <summary>The child for an entry's own key. <paramref name="appends"/> says that the key ends in <c>[]</c>.</summary>
    public ChildRef LocateEntry(Branch section, Entry entry, KeyStyle style, out bool appends)
    {
        appends = KeyParts.EndsInBrackets(section, entry, style);
        var child = entry.IsArrayElement ? Append(section) : LocateByKey(section, entry, style, appends);
        if (context.KeysOfReferences is { } keys && child.Exists && SectionCopies.NameIn(entry) is not null) keys[entry] = _keyPath.Steps;
        return child;
    }

    private ChildRef LocateByKey(Branch section, Entry entry, KeyStyle style, bool appends)
    {
        if (IsCommentInDictionary(section, entry)) return ChildRef.None;
        var key = appends ? entry.Key[..^2].TrimEnd() : entry.Key;
        return Locate(section, key, entry, style);
    }

    public ChildRef Locate(Branch from, ReadOnlySpan<char> key, Entry entry, KeyStyle style)
    {
        if (_keyPath.Depth >= Limits.Depth) return TooDeep(entry);
        if (from.MemberCount > 0)
        {
            if (from.Shape!.Find(key) is { } member) return EnterMember(from, member, key, entry);
            var element = TryMemberWithIndex(from, key, entry);
            if (element.Exists) return element;
        }

        var name = key.ToString();
        if (_parts.IsOnePart(from, entry, name)) return Step(from, name, IsExact(entry), entry, rest: []);
        return Follow(from, _parts.Split(from, name, style), entry);
    }

    /// <summary>The last step in building a layer's tree: what it says under old names goes under the new ones.</summary>
    public void JoinRenamedKeys(Branch root)
    {
        if (_renamed is null && !HasRenames) return;
        Renamed.Join((key, entry) =>
        {
            _keyPath.Clear();
            return Follow(root, [.. key.Select(name => new KeyPart(name))], entry);
        }, root);
    }

    /// <inheritdoc cref="RenamedKeys.TrySetAsideValue"/>
    public bool TrySetAsideValue(Entry value) => HasRenames && Renamed.TrySetAsideValue(value);

    /// <summary>A new element at the end of a list.</summary>
    public ChildRef Append(Branch list)
    {
        var index = list.Append(null);
        _keyPath.PushIndex(index);
        return new ChildRef(list, index, list.Shape?.Element);
    }

    /// <summary>The branch of a child, made if need be. Null, and reported, where the type takes one value.</summary>
    public Branch? Open(ChildRef child, Entry entry)
    {
        if (child.Node is not Branch branch)
        {
            if (child.Shape?.Kind == ShapeKind.Scalar)
            {
                ReportKeyBelowValue(child, entry);
                return null;
            }

            branch = NewBranchOver(child, entry);
            child.Node = branch;
        }

        _keyPath.LastNode = branch;
        _nextMember = 0;
        return branch;
    }

    private bool HasRenames => context.Schema.Renames.Length > 0;

    private RenamedKeys Renamed => _renamed ??= new RenamedKeys(context);

    // In a dictionary of text, a comment is an entry like any other, as it is in the stock stack.
    private static bool IsCommentInDictionary(Branch section, Entry entry)
    {
        if (section.Shape is not { Kind: ShapeKind.Dictionary, Element: var element }) return false;
        var takesText = element.Type == typeof(string) || element.Kind == ShapeKind.Any;
        return !takesText && CommentKeys.IsCommentAmongKeys(entry);
    }

    // An earlier value under the key stays beside the new keys. But a bound list that was set to null starts empty.
    private static Branch NewBranchOver(ChildRef child, Entry entry)
    {
        var branch = new Branch(child.Shape?.KeyShape, entry);
        if (child.Node is not Entry earlier) return branch;
        var isBoundNull = earlier.IsNull && child.Shape is not null;
        if (!earlier.HasFailed && !isBoundNull)
        {
            branch.Value = earlier;
        }
        else if (branch.IsList)
        {
            branch.IsGiven = true;
            branch.IsCleared = true;
        }

        return branch;
    }

    // Elements wait here, under their numbers, until the layers beneath say how long the list is.
    private static Branch NewWaitingList(Entry entry) => new(null, entry) { IsList = true };

    // With no bound type too, [slave.tls] belongs to the latest [slave].
    private static bool MeansLatestOccurrence(Branch branch, string name, Entry entry)
    {
        if (branch.IsTentative) return true;
        if (branch is not { Shape: null, IsList: true, Count: > 0 }) return false;
        return entry.Kind == EntryKind.Header && !IntegerText.IsDigits(name);
    }

    private ChildRef Follow(Branch from, List<KeyPart> parts, Entry entry)
    {
        if (_keyPath.Depth + parts.Count > Limits.Depth) return TooDeep(entry);
        for (var at = 0; ; at++)
        {
            var rest = parts.GetRange(at + 1, parts.Count - at - 1);
            var isExact = parts[at].IsQuoted || IsExact(entry);
            var child = Step(from, parts[at].Name, isExact, entry, rest);
            if (!child.Exists || rest.Count == 0) return child;
            if (Open(child, entry) is not { } below) return ChildRef.None;
            from = below;
        }
    }

    // Goes down by one name. "isExact" says that its case counts, and "rest" is what follows it in the key.
    private ChildRef Step(Branch from, string name, bool isExact, Entry entry, List<KeyPart> rest)
    {
        if (MeansLatestOccurrence(from, name, entry)) from = EnterLatest(from) ?? from;
        if (HasRenames && StepToOldKey(from, name, entry) is { } renamed) return renamed;
        return from.Shape?.Kind switch
        {
            ShapeKind.List => StepIntoList(from, name, entry, rest),
            ShapeKind.Object => StepIntoObject(from, name, entry, rest),
            ShapeKind.Dictionary => EnterChild(from, FindOrAddKey(from, name, isExact || IsKeyOfValueInFile(from, entry, rest))),
            _ => EnterChild(from, FindOrAddUnbound(from, name, isExact || IsKeyOfValueInFile(from, entry, rest), entry)),
        };
    }

    // Dots nest only where a bound type has such keys, and none has an old one.
    private ChildRef? StepToOldKey(Branch from, string name, Entry entry)
    {
        var isPath = from.Shape?.Kind == ShapeKind.Object && name.Contains('.') && Renamed.ReachOldKey(name.Split('.'));
        if (isPath) return Follow(from, [.. name.Split('.').Select(part => new KeyPart(part))], entry);
        return Renamed.SetAside(name, entry) is { Exists: true } place ? place : null;
    }

    private bool IsExact(Entry entry) => entry.Kind == EntryKind.Header ? rules.HasExactSections : entry.IsStructured;

    // One file has no reason to give a value under two spellings, unless they are two keys, as http_proxy and HTTP_PROXY are.
    // Python's configparser, which is the dialect that inherits, folds the case of every key.
    private bool IsKeyOfValueInFile(Branch section, Entry entry, List<KeyPart> rest)
    {
        var keepsCase = rules.RepeatedKey == RepeatedKey.IsError && rules.InheritedSection is null;
        var namesValue = entry.Kind == EntryKind.Value && rest.Count == 0;
        return keepsCase && namesValue && section.Start.Source == entry.Source;
    }

    // [branch "Main"] and [branch "main"] are two sections. In appsettings.json keys ignore case, as the stock provider's do.
    private static int FindOrAddUnbound(Branch section, string name, bool isExact, Entry entry)
    {
        var isStocks = entry.Kind != EntryKind.Header && entry.Source.Kind is { IsFile: true, FollowsStock: true };
        var isPathWithColons = entry.IsStructured && entry.Key.Length != name.Length;
        return isStocks || isPathWithColons || section.IsList ? section.FindOrAdd(name) : FindOrAddKey(section, name, isExact);
    }

    private static int FindOrAddKey(Branch dictionary, string name, bool isExact)
    {
        var position = dictionary.Find(name);
        if (position < 0) return dictionary.Add(name);
        var differsInCase = isExact && dictionary.NameAt(position) != name;
        return differsInCase ? dictionary.AddCaseVariant(name) : position;
    }

    private ChildRef StepIntoObject(Branch from, string name, Entry entry, List<KeyPart> rest)
    {
        if (from.Shape!.Find(name) is { } member) return EnterMember(from, member, name, entry);
        var element = TryNumberedName(from, name, entry);
        if (element.Exists) return element;

        var position = from.Find(name);
        var isOldSection = HasRenames && (rest.Count > 0 || entry.Kind is EntryKind.Header or EntryKind.BeginObject) && Renamed.LeadsToOldKey(name);
        if (isOldSection) return EnterOldSection(from, position < 0 ? from.Add(name) : position);
        var isReportedAlready = position >= 0 && from[position] is not Entry && !rules.ReportsEachUnknownKey;
        if (!isReportedAlready) context.KeyNames.ReportUnknown(from.Shape, name, rest, entry);
        return EnterChild(from, position < 0 ? from.Add(name) : position);
    }

    // It has no members, so any key in it that was not renamed is unknown.
    private ChildRef EnterOldSection(Branch from, int position)
    {
        _keyPath.PushChild(from, position);
        return new ChildRef(from, position, KeyShapes.PrefixOnly());
    }

    private ChildRef StepIntoList(Branch list, string name, Entry entry, List<KeyPart> rest)
    {
        if (IntegerText.IsDigits(name)) return EnterIndexed(list, name, entry);

        // [slave.tls] belongs to the latest [slave].
        if (entry.Kind == EntryKind.Header && EnterLatest(list) is { } latest) return Step(latest, name, isExact: false, entry, rest);
        ReportMissingIndex(list.Shape!, name, entry, rest);
        return ChildRef.None;
    }

    // [slave:12] is the form that stock files use for every element, so it is read without splitting it into strings.
    private ChildRef TryMemberWithIndex(Branch from, ReadOnlySpan<char> key, Entry entry)
    {
        var digits = KeyParts.StartOfFinalDigits(key);
        var hasNameAndNumber = digits >= 2 && digits < key.Length;
        if (rules.HeaderStyle is null || !hasNameAndNumber) return ChildRef.None;
        if (!Punctuation.IsKeySeparator(key[digits - 1])) return ChildRef.None;
        var list = EnterListMember(from, key[..(digits - 1)], entry);
        return list is null ? ChildRef.None : EnterIndexed(list, key[digits..], entry);
    }

    // [server1], [server2] and [server10] are the elements of a list called server.
    private ChildRef TryNumberedName(Branch from, string name, Entry entry)
    {
        var digits = KeyParts.StartOfFinalDigits(name);
        if (!rules.ReadsNumberedNames || digits == name.Length) return ChildRef.None;
        if (EnterListMember(from, name.AsSpan(0, digits), entry) is not { } list) return ChildRef.None;
        list.IsGiven = true;
        list.Numbered ??= NewWaitingList(entry);
        return EnterWaiting(list.Numbered, name.AsSpan(digits), list.Shape!.Element);
    }

    private Branch? EnterListMember(Branch from, ReadOnlySpan<char> name, Entry entry)
    {
        if (from.Shape!.Find(name) is not { Shape.Kind: ShapeKind.List } member) return null;
        return Open(EnterMember(from, member, name, entry), entry);
    }

    private ChildRef EnterIndexed(Branch list, ReadOnlySpan<char> index, Entry entry)
    {
        list.Indexed ??= NewWaitingList(entry);
        return EnterWaiting(list.Indexed, index, list.Shape!.Element);
    }

    private ChildRef EnterWaiting(Branch waiting, ReadOnlySpan<char> number, Shape element)
    {
        HasUnresolvedLists = true;
        var significant = number.TrimStart('0');
        var position = waiting.FindOrAdd(significant.IsEmpty ? "0" : significant);
        _keyPath.PushChild(waiting, position);
        return new ChildRef(waiting, position, element);
    }

    private ChildRef EnterMember(Branch from, Member member, ReadOnlySpan<char> written, Entry entry)
    {
        _nextMember = member.Index + 1;
        _keyPath.PushMember(member, from[member.Index]);
        if (member.IsCommandLineOnly && !MaySetGuardedMember(entry)) return PassOver(member, entry);
        HasUnresolvedLists |= member.ListMerge is not null;
        if (member.Obsolete is not null || member.OldNames.Length > 0) context.KeyNames.ReportDeprecated(member, written, entry);
        return member.IsOldName(written) ? Renamed.SetAside(from, member, written, entry) : new ChildRef(from, member.Index, member.Shape);
    }

    // The tree that a save edits has all that the file says. A copy of a section comes from whichever layers gave that section.
    private bool MaySetGuardedMember(Entry entry) => context.Referents is not null || (entry.Source.Kind.IsFlag && !entry.Has(EntryFlags.Copied));

    // What the entry gives goes into a list that nothing reads.
    private ChildRef PassOver(Member member, Entry entry)
    {
        context.Notes.HasPassedOverKeys = true;
        if (!entry.Has(EntryFlags.Copied) || entry.Source.Kind.IsFlag) context.Report.Add(Problem.OnlyOnCommandLine(_keyPath.Spell(entry)), entry.KeySpan, _keyPath.Key);
        var unread = Branch.UnboundList(entry, firstElement: null);
        return new ChildRef(unread, unread.Append(null), member.Shape);
    }

    private ChildRef EnterChild(Branch from, int position)
    {
        _keyPath.PushChild(from, position);
        return new ChildRef(from, position, from.ShapeAt(position));
    }

    private Branch? EnterLatest(Branch list)
    {
        if (list.Count == 0 || list[list.Count - 1] is not Branch latest) return null;
        _keyPath.PushChild(list, list.Count - 1);
        return latest;
    }

    private void ReportMissingIndex(Shape list, string name, Entry entry, List<KeyPart> rest)
    {
        var member = list.Element.Find(name);
        if (entry.Source.Kind.IsVariable && member is null)
        {
            context.KeyNames.ReportUnknown(list, name, rest, entry);
            return;
        }

        if (entry.IsInherited) return;
        var holdsValues = list.Element.Kind == ShapeKind.Scalar;
        var problem = holdsValues ? Problem.NotKeyed(_keyPath.Key) : Problem.NeedsIndex(_keyPath.Key, member?.Name ?? "name");
        context.Fail(problem, entry);
    }

    // A variable with a longer name may be meant for something else, so it is only an unknown key.
    private void ReportKeyBelowValue(ChildRef child, Entry entry)
    {
        if (entry.Source.Kind.IsVariable)
        {
            context.KeyNames.ReportUnknown(child.Shape!, "", rest: [], entry);
            return;
        }

        context.Fail(Problem.NotASection(_keyPath.Key), entry);
        child.MarkFailed(entry);
    }

    private ChildRef TooDeep(Entry entry)
    {
        context.Report.Add(Problem.TooDeep(), entry.KeySpan);
        return ChildRef.None;
    }
}
