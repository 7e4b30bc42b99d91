using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>
/// An inner node of the tree, which holds its own children so that listing them never scans other keys.
/// An object's first slots are its members, in order; named children follow. An empty slot means "as the defaults have it".
/// </summary>
internal sealed class Branch(Shape? shape, Entry start) : Node
{
    private const int LinearSearch = 8;

    private Child[] _children = shape is { Members.Length: > 0 } ? new Child[shape.Members.Length] : [];
    private Details? _details;

    /// <summary>Null where no type is bound.</summary>
    public readonly Shape? Shape = shape;

    public override Entry Start { get; } = start;

    public override Entry? OwnValue => Value;

    public int Count { get; private set; } = shape?.Members.Length ?? 0;

    public bool IsList = shape?.Kind == ShapeKind.List;

    /// <summary>A layer gave this list whole, rather than changing some elements by index.</summary>
    public bool IsGiven;

    /// <summary>The list was emptied, which drops what is beneath it under any merge mode.</summary>
    public bool IsCleared;

    /// <summary>A section header named it, so a second one repeats it.</summary>
    public bool HasHeader;

    /// <summary>The first elements of the list are those of its default, perhaps changed.</summary>
    public bool KeepsDefaults { get => _details?.KeepsDefaults == true; set => More.KeepsDefaults = value; }

    /// <summary>Repeated headers with no bound type, which may yet turn out to be one section.</summary>
    public bool IsTentative { get => _details?.IsTentative == true; set => More.IsTentative = value; }

    /// <summary>A value under the same key: the text that an object starts from, or an unbound key that is also a section.</summary>
    public Entry? Value { get => _details?.Value; set => More.Value = value; }

    /// <summary>Elements that one layer addressed by index, until they are merged.</summary>
    public Branch? Patches { get => _details?.Patches; set => More.Patches = value; }

    /// <summary>Elements that one layer wrote as <c>[server1]</c>, until they are merged.</summary>
    public Branch? Numbered { get => _details?.Numbered; set => More.Numbered = value; }

    public bool HasCaseVariants => _details?.CaseVariants is not null;

    public int MemberCount => Shape?.Members.Length ?? 0;

    private Details More => _details ??= new Details();

    public Node? this[int slot]
    {
        get => _children[slot].Node;
        set => _children[slot].Node = value;
    }

    public Member? MemberAt(int slot) => slot < MemberCount ? Shape!.Members[slot] : null;

    public Shape? ShapeAt(int slot) => Shape?.Kind == ShapeKind.Object ? MemberAt(slot)?.Shape : Shape?.Element;

    /// <summary>The child's name in <c>IConfiguration</c>.</summary>
    public string NameAt(int slot) =>
        IsList ? slot.ToString(CultureInfo.InvariantCulture) : MemberAt(slot)?.Key ?? _details!.Names[slot - MemberCount];

    public int Append(Node? child)
    {
        if (Count == _children.Length) Array.Resize(ref _children, Math.Max(4, Count * 2));
        _children[Count].Node = child;
        return Count++;
    }

    public void Clear() => (_children, Count) = ([], 0);

    /// <summary>The slot of a member, an index or a name in any case, preferring the exact one; -1 if there is none.</summary>
    public int Find(ReadOnlySpan<char> name)
    {
        if (IsList) return IsIndex(name, out var index) && index < Count ? index : -1;
        if (MemberCount > 0 && Shape!.Find(name) is { } member) return member.Index;
        if (_details is not { Names: var names } details) return -1;
        if (details.CaseVariants?.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var slot) == true) return slot;
        if (details.Index is not null) return details.Index.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out slot) ? slot : -1;
        for (var i = 0; i < names.Count; i++)
        {
            if (name.Equals(names[i], StringComparison.OrdinalIgnoreCase)) return MemberCount + i;
        }

        return -1;
    }

    public int FindRelaxed(string name)
    {
        var slot = Find(name);
        if (slot >= 0 || IsList || _details is null) return slot;
        var relaxed = Spelling.Relax(name);
        return _details.Names.FindIndex(other => Spelling.Matches(other, relaxed)) is var at and >= 0 ? MemberCount + at : -1;
    }

    /// <summary>Adds an empty named slot. A list with no bound type stays a list only while its names count upwards.</summary>
    public int Add(string name)
    {
        if (IsList)
        {
            if (IsIndex(name, out var index) && index == Count) return Append(null);
            var (elements, count) = (_children, Count);
            (IsList, Count, _children) = (false, 0, []);
            for (var i = 0; i < count; i++) this[Add(i.ToString(CultureInfo.InvariantCulture))] = elements[i].Node;
        }

        var details = More;
        details.Names.Add(name);
        if (details.Index is null && details.Names.Count > LinearSearch)
        {
            details.Index = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
            for (var i = 0; i < details.Names.Count - 1; i++) details.Index.TryAdd(details.Names[i], MemberCount + i);
        }

        details.Index?.TryAdd(name, Count);
        return Append(null);
    }

    /// <summary>Makes room for this many children at once, since growing a large index costs more than filling it.</summary>
    public void Reserve(int count)
    {
        if (Count > 0 || count <= LinearSearch) return;
        _children = new Child[count];
        if (!IsList) (More.Names.Capacity, More.Index) = (count, new Dictionary<string, int>(count, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>Adds a dictionary key that differs from another only in case.</summary>
    public int AddCaseVariant(string name) => (More.CaseVariants ??= [])[name] = Add(name);

    public bool IsCaseVariant(int slot) => _details?.CaseVariants?.ContainsKey(NameAt(slot)) == true;

    public int FindOrAdd(ReadOnlySpan<char> name) =>
        IsList && IsIndex(name, out var index) && index == Count ? Append(null) : Find(name) is var slot and >= 0 ? slot : Add(name.ToString());

    /// <summary>Named slots with digits in numeric order, however many digits, after any others.</summary>
    public List<int> SlotsInNumericOrder()
    {
        var slots = new List<int>(Count);
        for (var slot = 0; slot < Count; slot++) slots.Add(slot);
        if (!IsList && Count > 1) slots.Sort(CompareNumbers);
        return slots;
    }

    private int CompareNumbers(int a, int b)
    {
        string x = IntegerText.IsDigits(NameAt(a)) ? NameAt(a) : "", y = IntegerText.IsDigits(NameAt(b)) ? NameAt(b) : "";
        return x.Length != y.Length ? x.Length - y.Length : x.Length == 0 ? a - b : string.CompareOrdinal(x, y);
    }

    private static bool IsIndex(ReadOnlySpan<char> name, out int index) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out index) && (name[0] != '0' || name.Length == 1);

    // Storing into an array of a class type checks the type each time; into an array of this, it does not.
    private struct Child
    {
        public Node? Node;
    }

    // What few branches need, kept apart so that the many stay small.
    private sealed class Details
    {
        public readonly List<string> Names = [];
        public Dictionary<string, int>? Index;
        public Dictionary<string, int>? CaseVariants;
        public Entry? Value;
        public Branch? Patches;
        public Branch? Numbered;
        public bool KeepsDefaults;
        public bool IsTentative;
    }
}
