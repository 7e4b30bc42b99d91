using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>The path from the root to where a walk is. It becomes text only when something is reported.</summary>
internal sealed class KeyPathStack
{
    private Step[] _steps = new Step[8];

    public int Depth;

    /// <summary>The dotted key, in the names that help and dumps use.</summary>
    public string Key => string.Join('.', Steps.Select(step => step.Member?.Name ?? Quoted(step.Text)));

    public Member? LastMember => Steps.LastOrDefault(step => step.Member is not null).Member;

    /// <summary>The bound shape at the key path's end, if a member leads there.</summary>
    public Shape? LastShape => Steps.Aggregate((Shape?)null, (shape, step) => step.Member?.Shape ?? shape?.Element);

    public Step[] Steps => _steps[..Depth];

    public ref Step this[int depth] => ref _steps[depth];

    public void Push(Member? member, string? name, int index, Node? node)
    {
        if (Depth == _steps.Length) Array.Resize(ref _steps, Depth * 2);
        ref var step = ref _steps[Depth++];
        (step.Member, step.Name, step.Index, step.Node) = (member, name, index, node);
    }

    public void Push(Branch branch, int slot)
    {
        var member = branch.MemberAt(slot);
        Push(member, member is not null || branch.IsList ? null : branch.NameAt(slot), slot, branch[slot]);
    }

    public void Pop() => Depth--;

    public void Restore(Step[] steps)
    {
        Depth = 0;
        foreach (var step in steps) Push(step.Member, step.Name, step.Index, step.Node);
    }

    public List<string> Names() => [.. Steps.Select(step => step.Text)];

    /// <summary>Whether the value here is secret by its member or, if it is text, by its name.</summary>
    public bool IsSecret(bool isText = true)
    {
        var isLeaf = true;
        for (var depth = Depth - 1; depth >= 0; depth--)
        {
            var (member, name) = (_steps[depth].Member, _steps[depth].Name);
            if (member?.DeclaredSecret is { } declared) return declared;
            if (member?.IsSecret == true) return true;
            if (name is not null && isText && (isLeaf && depth == Depth - 1
                ? Secrets.IsSecretName(name)
                : (isLeaf || name is [.., 's' or 'S']) && Secrets.IsSecretCollectionName(name)))
                return true;
            isLeaf &= member is null && (name is null || IntegerText.IsDigits(name));
        }

        return false;
    }

    /// <summary>The key as the entry's source spells it.</summary>
    public string Spell(Entry entry)
    {
        var source = entry.Source;
        if (source.Role is SourceRole.Variable or SourceRole.AmbientVariable or SourceRole.Argument && !source.HasLines) return source.Name;
        if (source.Role is SourceRole.Variable or SourceRole.AmbientVariable && !entry.SharesLine)
            return source.Text.Substring(entry.KeyStart, entry.KeyLength);
        if (source.Role is SourceRole.Provider or SourceRole.Write) return string.Join(':', Steps.Select(step => Written(step, entry) ?? step.Text));
        return string.Join('.', Steps.Select(step => step.Member is null ? Quoted(step.Text) : Written(step, entry) ?? step.Member.Name));
    }

    /// <summary>The same for a message, where a short flag or an alias also gets the option's full name.</summary>
    public string Label(Entry entry)
    {
        var spelled = Spell(entry);
        var isFlag = entry.Source is { Role: SourceRole.Argument, HasLines: false } && spelled[0] != '<';
        if (!isFlag || (entry.Key.SequenceEqual(spelled.AsSpan().TrimStart("-/")) && !entry.SharesLine)) return spelled;
        return $"--{(entry.SharesLine ? Key : entry.Key)} ({spelled})";
    }

    /// <summary>What is here when no layer says anything. It is shared, and must not be changed.</summary>
    public object? DefaultValue()
    {
        object? value = null;
        Shape? shape = null;
        for (var depth = 0; depth < Depth; depth++)
        {
            var step = _steps[depth];
            if (step.Member is { } member)
            {
                var owner = member.Property is null ? null : member.Owner.Type.IsInstanceOfType(value) ? value : member.Owner.Prototype;
                (value, shape) = (owner is null ? null : member.Accessor.TryGet(owner), member.Shape);
                continue;
            }

            value = value is null ? null : shape?.Kind switch
            {
                ShapeKind.List when depth > 0 && _steps[depth - 1].Node is null or Branch { KeepsDefaults: true } => shape.List.Read(value)
                    .ElementAtOrDefault(step.Index),
                ShapeKind.Dictionary => EntryOf(shape, value, step.Text),
                _ => null,
            };
            shape = shape?.Element;
        }

        return value;
    }

    private static object? EntryOf(Shape shape, object dictionary, string key) =>
        shape.Dictionary.Read(dictionary).Find(pair => shape.Key.FormatObject(pair.Key).Equals(key, StringComparison.OrdinalIgnoreCase)).Value;

    private static string Quoted(string name) => name.Contains('.') || name.Length == 0 ? $"\"{Display.Shorten(name)}\"" : Display.Shorten(name);

    private static string? Written(Step step, Entry entry)
    {
        if (step.Member is not { } member) return null;
        var header = step.Node?.Start is { } start && start.Source == entry.Source ? start.Key.ToString() : "";
        return $"{entry.Key}:{header}".Split('.', ':').Select(part => part.Split('"')[0].Trim())
            .FirstOrDefault(part => Spelling.Matches(part, member.Relaxed) || member.OldNames.Any(old => Spelling.Matches(part, old)));
    }

    /// <summary>A member, a name or, with neither, an index.</summary>
    internal struct Step
    {
        public Member? Member;
        public string? Name;
        public int Index;
        public Node? Node;

        public readonly string Text => Member?.Key ?? Name ?? Index.ToString(CultureInfo.InvariantCulture);
    }
}
