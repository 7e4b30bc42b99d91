using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>
/// An inner node of the tree, which holds its own children so that listing them never scans other keys.
/// An object's first children are its members, in order, and named ones follow. A null child means "as the defaults have it".
/// </summary>
internal sealed class Branch(Shape? shape, Entry start) : Node
{
    private Node?[] _children = shape is { Members.Length: > 0 } ? new Node?[shape.Members.Length] : [];
    private Extras? _extras;

    /// <summary>Null where no type is bound.</summary>
    public Shape? Shape { get; } = shape;

    public override Entry Start { get; } = start;

    public override Entry? OwnValue => Value;

    public int Count { get; private set; } = shape?.Members.Length ?? 0;

    public int MemberCount => Shape?.Members.Length ?? 0;

    public bool IsList { get; set; } = shape?.Kind == ShapeKind.List;

    /// <summary>A layer gave this list whole, rather than changing some elements by index.</summary>
    public bool IsGiven { get; set; }

    /// <summary>The list was emptied, which drops what is beneath it under any merge mode.</summary>
    public bool IsCleared { get; set; }

    /// <summary>A section header named it, so a second one repeats it.</summary>
    public bool HasHeader { get; set; }

    /// <summary>The first elements of the list are those of its default, perhaps changed.</summary>
    public bool KeepsDefaults { get; set; }

    /// <summary>Repeated headers with no bound type, which may yet turn out to be one section.</summary>
    public bool IsTentative { get; set; }

    /// <summary>A value under the same key: the text that an object starts from, or an unbound key that is also a section.</summary>
    public Entry? Value
    {
        get => _extras?.Value;
        set => Rare.Value = value;
    }

    /// <summary>Elements that one layer addressed by index, such as <c>[slave:1]</c>, until they are merged.</summary>
    public Branch? Indexed
    {
        get => _extras?.Indexed;
        set => Rare.Indexed = value;
    }

    /// <summary>Elements that one layer wrote as <c>[server1]</c>, until they are merged.</summary>
    public Branch? Numbered
    {
        get => _extras?.Numbered;
        set => Rare.Numbered = value;
    }

    public bool HasCaseVariants => _extras?.Names?.HasCaseVariants == true;

    private Extras Rare => _extras ??= new Extras();

    private ChildNames Names => Rare.Names ??= new ChildNames();

    public Node? this[int position]
    {
        get => _children[position];
        set => _children[position] = value;
    }

    /// <summary>A list that no type is bound to, given whole.</summary>
    public static Branch UnboundList(Entry start, Node? firstElement)
    {
        var list = new Branch(null, start) { IsList = true, IsGiven = true };
        if (firstElement is not null) list.Append(firstElement);
        return list;
    }

    /// <summary>The children that some layer has given.</summary>
    public IEnumerable<NamedNode> Given()
    {
        for (var position = 0; position < Count; position++)
        {
            if (this[position] is { } child) yield return new NamedNode(position, NameAt(position), child);
        }
    }

    public IEnumerable<Node> Children() => Given().Select(child => child.Node);

    /// <summary>
    /// The children, for a dictionary or a JSON object. There a key cannot be both a value and a section, so such a section gives
    /// <c>build</c> and <c>build:prod</c>.
    /// </summary>
    public IEnumerable<KeyValuePair<string, Node?>> Members() => Enumerable.Range(0, Count).SelectMany(MembersAt);

    /// <summary>Those of <see cref="Members"/> that one child gives.</summary>
    public IEnumerable<KeyValuePair<string, Node?>> MembersAt(int position) => this[position] is Branch { IsList: false, Value: { } own } both
        ? both.Members().Select(below => KeyValuePair.Create($"{NameAt(position)}:{below.Key}", below.Value)).Prepend(new(NameAt(position), own))
        : [new(NameAt(position), this[position])];

    /// <summary>A variable or an argument such as <c>USERS=bob</c> cannot mean a list of objects, and so leaves this one as it is.</summary>
    public bool KeepsElementsUnder(Entry value)
    {
        var isPlainText = !value.IsStructured && !value.Text.TrimStart().StartsWith("[") && !value.Text.TrimStart().StartsWith("{");
        var clears = value.Text.IsEmpty && !value.Source.Kind.IsAmbient;
        return isPlainText && !clears && !value.Source.HasLines && Children().Any(element => element is Branch);
    }

    public Member? MemberAt(int position) => position < MemberCount ? Shape!.Members[position] : null;

    public Shape? ShapeAt(int position) => Shape?.Kind == ShapeKind.Object ? MemberAt(position)?.Shape : Shape?.Element;

    /// <summary>The child's name in <c>IConfiguration</c>.</summary>
    public string NameAt(int position)
    {
        if (IsList) return position.ToString(CultureInfo.InvariantCulture);
        return MemberAt(position)?.Key ?? Names[position - MemberCount];
    }

    /// <summary>The position of a member, an index or a name in any case, preferring the exact one; -1 if there is none.</summary>
    public int Find(string name)
    {
        if (IsList) return IsIndex(name, out var index) && index < Count ? index : -1;
        if (MemberCount > 0 && Shape!.Find(name) is { } member) return member.Index;
        return PositionOfName(_extras?.Names?.Find(name));
    }

    /// <summary>The same, but a name also matches whatever its <c>-</c>, <c>_</c> and spaces.</summary>
    public int FindRelaxed(string name)
    {
        var position = Find(name);
        if (position >= 0 || IsList) return position;
        return NamesLike(name).Find(other => Spelling.Matches(other, Spelling.Relax(name))) is { } relaxed ? Find(relaxed) : -1;
    }

    /// <summary>The names of children, other than members, that have the same letters and digits.</summary>
    public List<string> NamesLike(string name) => IsList ? [] : _extras?.Names?.Like(name) ?? [];

    /// <summary>Takes a span, since a file that numbers its elements would otherwise make a string of each number.</summary>
    public int FindOrAdd(ReadOnlySpan<char> name)
    {
        if (IsList && IsIndex(name, out var index))
        {
            if (index < Count) return index;
            if (index == Count) return Append(null);
        }

        var text = name.ToString();
        var position = Find(text);
        return position >= 0 ? position : Add(text);
    }

    public int Append(Node? child)
    {
        if (Count == _children.Length) Array.Resize(ref _children, Math.Max(4, Count * 2));
        _children[Count] = child;
        return Count++;
    }

    /// <summary>Adds an empty named child. A list with no bound type stays a list only while its names count upwards.</summary>
    public int Add(string name)
    {
        if (IsList)
        {
            if (IsIndex(name, out var index) && index == Count) return Append(null);
            TurnIndexesIntoNames();
        }

        Names.Add(name);
        return Append(null);
    }

    /// <summary>Adds a dictionary key that differs from another only in case.</summary>
    public int AddCaseVariant(string name)
    {
        var position = Add(name);
        Names.MarkLastAsCaseVariant();
        return position;
    }

    public bool IsCaseVariant(int position) => HasCaseVariants && Names.IsCaseVariant(position - MemberCount);

    public void Clear()
    {
        _children = [];
        Count = 0;
    }

    /// <summary>The children whose names are digits in numeric order, however many digits, after any others.</summary>
    public List<int> PositionsInNumericOrder()
    {
        var positions = new List<int>(Count);
        for (var position = 0; position < Count; position++) positions.Add(position);
        if (!IsList && Count > 1) positions.Sort(CompareAsNumbers);
        return positions;
    }

    private static bool IsIndex(ReadOnlySpan<char> name, out int index)
    {
        if (!int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out index)) return false;
        var hasLeadingZero = name[0] == '0' && name.Length > 1;
        return !hasLeadingZero;
    }

    private int PositionOfName(int? amongNames) => amongNames >= 0 ? MemberCount + amongNames.Value : -1;

    private void TurnIndexesIntoNames()
    {
        for (var position = 0; position < Count; position++) Names.Add(NameAt(position));
        IsList = false;
    }

    private int CompareAsNumbers(int first, int second)
    {
        var a = DigitsAt(first);
        var b = DigitsAt(second);
        if (a.Length != b.Length) return a.Length - b.Length;
        return a.Length == 0 ? first - second : string.CompareOrdinal(a, b);
    }

    private string DigitsAt(int position) => IntegerText.IsDigits(NameAt(position)) ? NameAt(position) : "";

    // What few branches need, kept apart so that the many stay small.
    private sealed class Extras
    {
        public ChildNames? Names { get; set; }

        public Entry? Value { get; set; }

        public Branch? Indexed { get; set; }

        public Branch? Numbered { get; set; }
    }
}
