using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Follows a written key down a layer's tree, making the branches on the way and extending the key path.</summary>
internal sealed class KeyLocator(MergeContext context, Layer layer)
{
    private readonly KeyPathStack _keyPath = context.KeyPath;
    private int _nextMember;

    /// <summary>Some list is addressed by index or has a merge mode, so the layer's tree is not final even with nothing beneath it.</summary>
    public bool NeedsSettling { get; private set; }

    public ChildRef Locate(Branch from, ReadOnlySpan<char> key, Entry entry, KeyStyle style)
    {
        if (_keyPath.Depth >= Limits.Depth) return TooDeep(entry);
        if (from.MemberCount > 0)
        {
            if (from.Shape!.Find(key) is { } member) return Enter(from, member, key, entry);
            if (TryElement(from, key, entry, out var element)) return element;
        }

        var name = key.ToString();
        if (key.IndexOfAny('.', ':', '"') < 0 || IsWholeJsonKey(from, entry, key)) return Step(from, name, entry.IsStructured, entry, null);

        var parts = KeySyntax.Split(from.Shape is null && style == KeyStyle.Quotes ? WithLogLevelNested(name) : name, from.Shape, style);
        if (layer.Rules.JoinsKnownDottedNames) parts = TreeSearch.JoinKnownDottedNames(parts, context.Lower, context.Schema);
        if (_keyPath.Depth + parts.Count > Limits.Depth) return TooDeep(entry);
        for (var i = 0; ; i++)
        {
            var slot = Step(from, parts[i].Name, parts[i].IsQuoted || entry.IsStructured, entry, parts.GetRange(i + 1, parts.Count - i - 1));
            if (!slot.Exists || i + 1 == parts.Count) return slot;
            if (Open(slot, entry) is not { } below) return default;
            from = below;
        }
    }

    /// <summary>Most keys are the next member, spelt as a dump spells it, with a plain value and nothing to judge. Those need no key path.</summary>
    public bool TryPlaceNext(Branch section, Entry entry)
    {
        if (section.Shape is not { Members: var members } || (uint)_nextMember >= (uint)members.Length || entry.IsArrayElement) return false;
        var member = members[_nextMember];
        if (member.Shape.Kind != ShapeKind.Scalar || member.Obsolete is not null
            || section[_nextMember] is not null || !entry.Key.SequenceEqual(member.Name))
            return false;
        section[_nextMember++] = entry;
        return true;
    }

    public ChildRef Append(Branch list)
    {
        var index = list.Append(null);
        _keyPath.PushIndex(index);
        return new ChildRef(list, index, list.Shape?.Element);
    }

    /// <summary>The branch in a slot, made if need be. Null, and reported, where the type takes one value.</summary>
    public Branch? Open(ChildRef slot, Entry entry)
    {
        if (slot.Node is not Branch branch)
        {
            if (slot.Shape?.Kind == ShapeKind.Scalar) return Misplaced(slot, entry);
            branch = new Branch(slot.Shape?.KeyShape, entry);
            if (slot.Node is Entry { Kind: EntryKind.Value } value && (slot.Shape is null || !value.IsNull)) branch.Value = value;
            else if (slot.Node is not null && branch.IsList) branch.IsGiven = branch.IsCleared = true;
            slot.Node = branch;
        }

        _keyPath.LastNode = branch;
        _nextMember = 0;
        return branch;
    }

    // A dictionary key in JSON is a key, dots and all, unless it leads on to a single value inside the entry.
    private static bool IsWholeJsonKey(Branch from, Entry entry, ReadOnlySpan<char> key) =>
        entry.IsStructured && from.Shape?.Kind == ShapeKind.Dictionary
        && (key.Contains(':')
            ? !entry.Source.Text.AsSpan(entry.KeyStart, entry.KeyLength).Contains(':')
            : entry.Kind != EntryKind.Value || entry.IsNull || from.Shape.Element.Converter is not null
                || from.Shape.Element.Kind is ShapeKind.Any or ShapeKind.List);

    // Dots in an unbound key do not nest, but the host would silently miss "LogLevel.Default" under [Logging].
    private string WithLogLevelNested(string key)
    {
        const string Marker = "LogLevel.";
        var isLogging = _keyPath.Depth == 0
            ? key.StartsWith("Logging.", StringComparison.OrdinalIgnoreCase)
            : _keyPath[0].Text.Equals("Logging", StringComparison.OrdinalIgnoreCase);
        var at = isLogging && !key.Contains(':') ? ("." + key).IndexOf("." + Marker, StringComparison.OrdinalIgnoreCase) : -1;
        return at < 0 ? key : key[..(at + Marker.Length)].Replace('.', ':') + key[(at + Marker.Length)..];
    }

    // [slave:12], the form that stock files use for every element, without splitting it into strings.
    private bool TryElement(Branch from, ReadOnlySpan<char> key, Entry entry, out ChildRef slot)
    {
        slot = default;
        var cut = key.LastIndexOfAny(':', '.');
        if (cut <= 0 || layer.Rules.HeaderStyle is null || !IntegerText.IsDigits(key[(cut + 1)..])
            || from.Shape!.Find(key[..cut]) is not { Shape.Kind: ShapeKind.List } member)
            return false;
        var list = Open(Enter(from, member, key[..cut], entry), entry)!;
        slot = Pending(list.Patches ??= Holder(entry), key[(cut + 1)..], member.Shape.Element);
        return true;
    }

    // It stays a plain array for as long as the numbers count up from zero.
    private static Branch Holder(Entry entry) => new(null, entry) { IsList = true };

    private ChildRef Enter(Branch from, Member member, ReadOnlySpan<char> written, Entry entry)
    {
        _nextMember = member.Index + 1;
        _keyPath.PushMember(member, from[member.Index]);
        NeedsSettling |= member.ListMerge is not null;
        if (member.Obsolete is not null || member.OldNames.Length > 0) context.Judge.Deprecated(member, written, entry);
        return new ChildRef(from, member.Index, member.Shape);
    }

    private ChildRef Step(Branch from, string name, bool isExact, Entry entry, List<KeyPart>? rest)
    {
        if (from.IsTentative || (from.Shape is null && from.IsList && entry.Kind == EntryKind.Header
            && from.Count > 0 && !IntegerText.IsDigits(name)))
            from = Latest(from) ?? from;
        if (from.Shape?.Kind == ShapeKind.List) return StepIntoList(from, name, entry, rest);
        if (from.Shape?.Kind == ShapeKind.Object)
        {
            if (from.Shape.Find(name) is { } member) return Enter(from, member, name, entry);
            if (TryNumbered(from, name, entry, out var numbered)) return numbered;
        }

        var slot = from.Find(name);
        if (from.Shape?.Kind == ShapeKind.Object && (slot < 0 || layer.Rules.ReportsEachUnknownKey || from[slot] is Entry))
            context.Judge.Unknown(from.Shape, name, rest, entry);
        if (slot < 0) slot = from.Add(name);
        else if (isExact && from.Shape?.Kind == ShapeKind.Dictionary && from.NameAt(slot) != name) slot = from.AddCaseVariant(name);
        _keyPath.PushChild(from, slot);
        return new ChildRef(from, slot, from.ShapeAt(slot));
    }

    private Branch? Latest(Branch list)
    {
        if (list[list.Count - 1] is not Branch latest) return null;
        _keyPath.PushChild(list, list.Count - 1);
        return latest;
    }

    private ChildRef StepIntoList(Branch list, string name, Entry entry, List<KeyPart>? rest)
    {
        if (IntegerText.IsDigits(name)) return Pending(list.Patches ??= Holder(entry), name, list.Shape!.Element);
        if (entry.Kind == EntryKind.Header && list.Count > 0 && Latest(list) is { } latest) return Step(latest, name, false, entry, rest);
        var element = list.Shape!.Element;
        var member = element.Find(name);
        if (entry.Source.Role is SourceRole.Variable or SourceRole.AmbientVariable && member is null)
        {
            context.Judge.Unknown(list.Shape, name, rest, entry);
        }
        else if (!entry.IsInherited)
        {
            var problem = element.Kind == ShapeKind.Scalar ? Problem.NotKeyed(_keyPath.Key) : Problem.NeedsIndex(_keyPath.Key, member?.Name ?? "name");
            context.Fail(problem, entry, hideValue: member?.IsSecret != false);
        }

        return default;
    }

    // [server1], [server2], [server10]
    private bool TryNumbered(Branch from, string name, Entry entry, out ChildRef slot)
    {
        slot = default;
        var stem = name.AsSpan().TrimEnd("0123456789");
        if (!layer.Rules.ReadsNumberedNames || stem.Length == name.Length
            || from.Shape!.Find(stem) is not { Shape.Kind: ShapeKind.List } member)
            return false;
        var list = Open(Enter(from, member, stem, entry), entry)!;
        list.IsGiven = true;
        slot = Pending(list.Numbered ??= Holder(entry), name.AsSpan(stem.Length), member.Shape.Element);
        return true;
    }

    private ChildRef Pending(Branch holder, ReadOnlySpan<char> number, Shape element)
    {
        NeedsSettling = true;
        var slot = holder.FindOrAdd(number.TrimStart('0') is { Length: > 0 } trimmed ? trimmed : "0");
        _keyPath.PushChild(holder, slot);
        return new ChildRef(holder, slot, element);
    }

    private Branch? Misplaced(ChildRef slot, Entry entry)
    {
        if (entry.Source.Role is SourceRole.Variable or SourceRole.AmbientVariable)
        {
            context.Judge.Unknown(slot.Shape!, "", null, entry);
            return null;
        }

        context.Fail(Problem.NotASection(_keyPath.Key), entry, hideValue: true);
        slot.Node ??= entry.As(EntryKind.FailedValue);
        return null;
    }

    private ChildRef TooDeep(Entry entry)
    {
        context.Report.Add(Problem.TooDeep(), entry.KeySpan(secret: true));
        return default;
    }
}
