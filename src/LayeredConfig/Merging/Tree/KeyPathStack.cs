using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// The path from the root to where a walk is. Every walk pushes and pops for every key, so the steps are structs in one array,
/// and become text only when something is reported.
/// </summary>
internal sealed class KeyPathStack(ConfigSchema schema)
{
    private KeyStep[] _steps = new KeyStep[8];
    private bool _hasBeenTooDeep;

    public int Depth { get; private set; }

    public bool IsAtRoot => Depth == 0;

    /// <summary>The last member is one that <see cref="Shape.KeepsDocumentAsWritten"/>, or a collection of such.</summary>
    public bool IsInsideUntypedMember
    {
        get
        {
            var shape = LastMember?.Shape;
            while (shape is { IsCollection: true, HoldsAny: true }) shape = shape.Element;
            return shape?.KeepsDocumentAsWritten == true;
        }
    }

    /// <summary>The dotted key, in the names that help and dumps use.</summary>
    public string Key
    {
        get
        {
            var names = new string[Depth];
            for (var depth = 0; depth < Depth; depth++) names[depth] = _steps[depth].Member?.Name ?? KeySpelling.ForMessage(_steps[depth].Text);
            return string.Join('.', names);
        }
    }

    public KeyPath Path
    {
        get
        {
            var path = schema.RootPath;
            for (var depth = 0; depth < Depth; depth++) path = _steps[depth].Member is { } member ? path.Child(member) : path.Child(_steps[depth].Text);
            return path;
        }
    }

    public KeyStep Last => _steps[Depth - 1];

    /// <summary>What the tree holds at the end of the path.</summary>
    public Node? LastNode
    {
        get => Last.Node;
        set => _steps[Depth - 1] = Last with { Node = value };
    }

    /// <summary>The member nearest to the end of the path.</summary>
    public Member? LastMember
    {
        get
        {
            for (var depth = Depth - 1; depth >= 0; depth--)
            {
                if (_steps[depth].Member is { } member) return member;
            }

            return null;
        }
    }

    /// <summary>The bound shape at the end of the path, if a member leads there.</summary>
    public Shape? LastShape
    {
        get
        {
            Shape? shape = null;
            for (var depth = 0; depth < Depth; depth++) shape = _steps[depth].Member?.Shape ?? shape?.Element;
            return shape;
        }
    }

    /// <summary>A copy of the path, for <see cref="Restore"/>.</summary>
    public KeyStep[] Steps
    {
        get
        {
            var copy = new KeyStep[Depth];
            Array.Copy(_steps, copy, Depth);
            return copy;
        }
    }

    public KeyStep this[int depth] => _steps[depth];

    public void Push(KeyStep step)
    {
        if (Depth == _steps.Length) Array.Resize(ref _steps, Depth * 2);
        _steps[Depth++] = step;
    }

    public void PushMember(Member member, Node? node = null) => Push(new KeyStep(member, null, 0, node));

    public void PushName(string name, Node? node = null) => Push(new KeyStep(null, name, 0, node));

    public void PushIndex(int index, Node? node = null) => Push(new KeyStep(null, null, index, node));

    public void PushChild(Branch branch, int position)
    {
        var node = branch[position];
        if (branch.MemberAt(position) is { } member) PushMember(member, node);
        else if (branch.IsList) PushIndex(position, node);
        else Push(new KeyStep(null, branch.NameAt(position), position, node));
    }

    /// <summary>The children that a branch has been given. The path ends at each in turn, and is as it was afterwards.</summary>
    public IEnumerable<NamedNode> Visit(Branch branch)
    {
        foreach (var child in branch.Given())
        {
            PushChild(branch, child.Position);
            yield return child;
            Pop();
        }
    }

    public void Pop() => Depth--;

    public void PopTo(int depth) => Depth = depth;

    public void Clear() => Depth = 0;

    public void Restore(KeyStep[] steps)
    {
        Clear();
        foreach (var step in steps) Push(step);
    }

    /// <summary>The dotted key of a member of the section that the path ends at.</summary>
    public string KeyOf(Member member) => IsAtRoot ? member.Name : $"{Key}.{member.Name}";

    public List<string> Names()
    {
        var names = new List<string>(Depth);
        for (var depth = 0; depth < Depth; depth++) names.Add(_steps[depth].Text);
        return names;
    }

    /// <summary>
    /// For a walk over the program's objects. A member that makes an object of its owner's type whenever it is read has no end. Once the walk has met
    /// one, it follows nothing far that no layer gave, since two such members would double its work at each level.
    /// </summary>
    public bool IsTooDeepForObjects()
    {
        const int LevelsOfDefaults = 6;
        _hasBeenTooDeep |= Depth > Limits.Depth;
        return _hasBeenTooDeep && (Depth > Limits.Depth || Steps.Count(step => step.Node is null) > LevelsOfDefaults);
    }

    public bool IsCommandLineOnly() => Array.Exists(Steps, step => step.Member is { IsCommandLineOnly: true });

    public bool IsSecret() => schema.Secrets.IsSecret(Path);
}
