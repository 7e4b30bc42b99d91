using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// What one layer says under old names. It is read beside the layer's tree, by the rules of the new key's type, and joins the tree once that
/// is built. So the new name wins wherever it stands.
/// </summary>
internal sealed class RenamedKeys(MergeContext context)
{
    private readonly KeyPathStack _keyPath = context.KeyPath;
    private readonly KeyRename[] _renames = context.Schema.Renames;
    private readonly Dictionary<(Branch Section, Member Member), Aside> _ofMembers = [];
    private readonly Dictionary<KeyRename, Aside> _ofKeys = [];

    /// <summary>The place for a member that an entry calls by its <c>[RenamedFrom]</c> name. The key path ends at the member.</summary>
    public ChildRef SetAside(Branch section, Member member, ReadOnlySpan<char> written, Entry entry)
    {
        if (!_ofMembers.TryGetValue((section, member), out var aside)) _ofMembers[(section, member)] = aside = new Aside(entry, _keyPath);
        aside.Names.Add(new OldName(entry, written.ToString(), NameLike(written, member)));
        _keyPath.LastNode = aside.Holder[0];
        return new ChildRef(aside.Holder, 0, member.Shape);
    }

    /// <summary>The place for a name that ends an old key, with the key path extended; none for any other name.</summary>
    public ChildRef SetAside(string name, Entry entry)
    {
        List<string> key = [.. _keyPath.Names(), name];
        if (Array.Find(_renames, rename => rename.IsMove && KeyRename.AreSame(rename.From, key)) is not { } first) return ChildRef.None;
        _keyPath.PushName(name, _ofKeys.GetValueOrDefault(first)?.Holder[0]);
        _ofKeys.TryAdd(first, new Aside(entry, _keyPath));
        var member = context.Schema.RootPath.Child(first.To).Member;
        var isRespelt = first.IsRespelling && _renames.Count(rename => KeyRename.AreSame(rename.From, key)) == 1;
        if (isRespelt) _ofKeys[first].Names.Add(new OldName(entry, name, member is null ? first.To[^1] : NameLike(name, member)));
        return new ChildRef(_ofKeys[first].Holder, 0, KeyRename.ShapeOfNewKey(first.To, context.Schema));
    }

    /// <summary>Takes a value whose key, at the end of the key path, has become a section. False if no rename says so.</summary>
    public bool TrySetAsideValue(Entry value)
    {
        if (Array.Find(_renames, rename => !rename.IsInPlace && KeyRename.AreSame(rename.From, _keyPath.Names())) is not { } first) return false;
        (_ofKeys[first] = new Aside(value, _keyPath)).Holder[0] = value;
        return true;
    }

    /// <summary>These names, after those of the key path, are at, in or on the way to an old key.</summary>
    public bool ReachOldKey(string[] names)
    {
        List<string> key = [.. _keyPath.Names(), .. names];
        return Array.Exists(_renames, rename => rename.From.Length > _keyPath.Depth && (KeyRename.StartsWith(key, rename.From) || KeyRename.StartsWith(rename.From, key)));
    }

    /// <summary>An old key is inside the section of this name, which the bound types no longer have.</summary>
    public bool LeadsToOldKey(string name) => Array.Exists(_renames, rename => KeyRename.StartsWith(rename.From[..^1], [.. _keyPath.Names(), name]));

    /// <summary>Puts all that was set aside under its new key.</summary>
    /// <param name="locate">Gives the place of a key in the layer's tree, and leaves the key path there.</param>
    /// <param name="root">That tree.</param>
    public void Join(Func<string[], Entry, ChildRef> locate, Branch root)
    {
        // An inner member joins its section before that section joins another.
        foreach (var ((section, member), aside) in _ofMembers.OrderByDescending(pair => pair.Value.Steps.Length))
        {
            _keyPath.Restore(aside.Steps);
            Join(aside, aside.Holder[0], new ChildRef(section, member.Index, member.Shape));
        }

        foreach (var rename in _renames)
        {
            if (rename.IsInPlace) ConvertInPlace(rename, root, locate);
            else if (_ofKeys.FirstOrDefault(pair => KeyRename.AreSame(pair.Key.From, rename.From)).Value is { } aside) Move(aside, rename, locate);
        }
    }

    private static string NameLike(ReadOnlySpan<char> written, Member member) => written.ContainsAnyInRange('A', 'Z') ? member.Key : member.Name;

    private void Move(Aside aside, KeyRename rename, Func<string[], Entry, ChildRef> locate)
    {
        var place = locate(rename.To, aside.Start);
        if (place.Exists) Join(aside, Converted(aside.Holder[0], rename, keepsFailure: false), place);
    }

    private void ConvertInPlace(KeyRename rename, Branch root, Func<string[], Entry, ChildRef> locate)
    {
        if (rename.From.Aggregate((Node?)root, TreeSearch.Child) is not { } given) return;
        var place = locate(rename.To, given.Start);
        place.Node = Converted(given, rename, keepsFailure: true);
    }

    private void Join(Aside aside, Node? old, ChildRef place)
    {
        if (aside.Names.Count > 0 && place.Node is null) context.Notes.OldNames.AddRange(aside.Names);
        else context.Notes.MovedKeys.Add(new MovedKey(aside.Start, _keyPath.Depth));
        if (old is null) return;

        // Each use of a member's old name has been reported already.
        var isOverridden = Underlay(old, place);
        if (isOverridden || aside.Steps[^1].Member is null || aside.Names.Count == 0) context.KeyNames.ReportRenamed(aside.AsWritten, aside.Start, isOverridden, isSection: old is Branch);
    }

    // True if the new name hides any of it.
    private bool Underlay(Node old, ChildRef place)
    {
        if (place.Node is not { } current)
        {
            place.Node = old;
            return false;
        }

        if (old is not Branch { IsList: false } oldKeys || current is not Branch { IsList: false } keys)
        {
            context.History.Add(old, current);
            return true;
        }

        context.History.AddStart(keys, oldKeys.Start);
        var isAnyHidden = false;
        foreach (var (_, name, child) in oldKeys.Given()) isAnyHidden |= Underlay(child, new ChildRef(keys, keys.FindOrAdd(name), shape: null));
        return isAnyHidden;
    }

    private Node? Converted(Node? node, KeyRename rename, bool keepsFailure)
    {
        if (node is Entry { IsNull: false, HasFailed: false } value && rename.Convert is not null) return Converted(value, rename) ?? (keepsFailure ? value : null);
        if (node is not Branch branch || rename.Convert is null) return node;
        for (var position = 0; position < branch.Count; position++) branch[position] = Converted(branch[position], rename, keepsFailure: true);
        Converted(branch.Indexed, rename, keepsFailure: true);
        return branch;
    }

    // Null if the program's function fails. Its message is left out, since it may quote a secret.
    private Entry? Converted(Entry value, KeyRename rename)
    {
        try
        {
            var text = rename.Convert!(value.Text.ToString()) ?? throw new InvalidOperationException();
            return value.Text.SequenceEqual(text) ? value : value.WithText(text, value.Flags & ~EntryFlags.Bare);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            context.Report.Add(Problem.NotConverted(string.Join('.', rename.From), _keyPath.Key, e), value.ValueSpan, _keyPath.Key);
            return null;
        }
    }

    /// <summary>What stands under one old name.</summary>
    private sealed class Aside
    {
        public Aside(Entry start, KeyPathStack keyPath)
        {
            (Start, Steps, AsWritten) = (start, keyPath.Steps, keyPath.Spell(start));
            Holder = Branch.UnboundList(start, firstElement: null);
            Holder.Append(null);
        }

        public Entry Start { get; }

        public KeyStep[] Steps { get; }

        public string AsWritten { get; }

        /// <summary>A list whose one element is the node.</summary>
        public Branch Holder { get; }

        /// <summary>For a member, each use of an old name.</summary>
        public List<OldName> Names { get; } = [];
    }
}
