using LayeredConfig.Schema;

namespace LayeredConfig.Merging;

/// <summary>The names of a branch's children, in order. A name is found in any case.</summary>
internal sealed class ChildNames
{
    // Up to this many, a search of the list is quicker than making an index.
    private const int FewNames = 8;

    private readonly List<string> _names = [];
    private Dictionary<string, int>? _index;

    // Dictionary keys that differ from an earlier one only in case. They are found only by their exact spelling.
    private Dictionary<string, int>? _caseVariants;

    // Made when first needed, and brought up to date then.
    private Dictionary<string, List<string>>? _bySkeleton;
    private int _withSkeleton;

    public bool HasCaseVariants => _caseVariants is not null;

    public string this[int at] => _names[at];

    /// <summary>-1 if there is no such name.</summary>
    public int Find(string name)
    {
        if (_caseVariants is not null && _caseVariants.TryGetValue(name, out var exact)) return exact;
        if (_index is not null) return _index.TryGetValue(name, out var indexed) ? indexed : -1;
        for (var at = 0; at < _names.Count; at++)
        {
            if (name.Equals(_names[at], StringComparison.OrdinalIgnoreCase)) return at;
        }

        return -1;
    }

    /// <summary>The names with the same letters and digits.</summary>
    public List<string> Like(string name)
    {
        _bySkeleton ??= new(StringComparer.OrdinalIgnoreCase);
        for (; _withSkeleton < _names.Count; _withSkeleton++)
        {
            var skeleton = LooseNames.Skeleton(_names[_withSkeleton]);
            _bySkeleton.TryAdd(skeleton, []);
            _bySkeleton[skeleton].Add(_names[_withSkeleton]);
        }

        return _bySkeleton.GetValueOrDefault(LooseNames.Skeleton(name), []);
    }

    public void Add(string name)
    {
        if (_index is null && _names.Count == FewNames) MakeIndex();
        _index?.TryAdd(name, _names.Count);
        _names.Add(name);
    }

    public void MarkLastAsCaseVariant()
    {
        _caseVariants ??= [];
        _caseVariants[_names[^1]] = _names.Count - 1;
    }

    public bool IsCaseVariant(int at) => _caseVariants?.ContainsKey(_names[at]) == true;

    private void MakeIndex()
    {
        _index = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        for (var at = 0; at < _names.Count; at++) _index.TryAdd(_names[at], at);
    }
}
