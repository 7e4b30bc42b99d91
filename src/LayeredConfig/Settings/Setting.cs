using System.Globalization;
using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Settings;

internal enum SettingKind : byte
{
    Value,
    Null,
    Section,
    List,
}

/// <summary>
/// What the program really holds, reduced to text. Every writer reads this, so they agree on values and on secrets.
/// </summary>
internal sealed record Setting(string Name, SettingKind Kind)
{
    private static readonly List<Setting> NoChildren = [];

    public string Name { get; set; } = Name;

    public string Text { get; init; } = "";

    public ValueKind ValueKind { get; init; }

    /// <summary>
    /// Unquoted, the text would read as something else: the string "5" in an <see cref="object"/> member, or an empty URL.
    /// </summary>
    public bool NeedsQuotes { get; init; }

    /// <summary>Most settings are values, which share one list that stays empty.</summary>
    public List<Setting> Children { get; private set; } = Kind is SettingKind.Value or SettingKind.Null ? NoChildren : [];

    /// <summary>Null for a key with no bound type.</summary>
    public Shape? Shape { get; init; }

    public Member? Member { get; set; }

    public Node? Node { get; init; }

    /// <summary>It is secret, and secrets were not asked for.</summary>
    public bool IsWithheld { get; set; }

    public bool IsSecret { get; set; }

    /// <summary>What may be shown of a withheld value, such as a URL with all but its password; null for nothing.</summary>
    public string? MaskedText { get; set; }

    /// <summary>Where its node came from; null if it has none. The name of a variable or a flag may hold a secret key.</summary>
    public string? ShownOrigin
    {
        get => field ?? Node?.Start.Origin.ToString();
        set;
    }

    /// <summary>The text has <c>${…}</c> in it that is to be expanded when it is read.</summary>
    public bool IsReference { get; init; }

    /// <summary>A set, whose order says nothing.</summary>
    public bool IsUnordered { get; set; }

    /// <summary>The object, the collection or the value that it was read from.</summary>
    public object? Instance { get; set; }

    public bool IsDefault { get; set; }

    /// <summary>The value is not the one that the layers gave, or not the default if they gave none.</summary>
    public bool IsFromCode { get; set; }

    /// <summary>Its name differs from a sibling's only in case.</summary>
    public bool IsCaseVariant { get; set; }

    /// <summary>A list that would be added to its default, and so must be emptied first.</summary>
    public bool NeedsClearing { get; set; }

    /// <summary>The <see cref="ObjectState"/> of a value that its text would not give back; null if the text says all.</summary>
    public string? Unsaid { get; init; }

    /// <summary>The type of an object that holds more than its keys say.</summary>
    public Type? PartlyReadType { get; set; }

    /// <summary>A list that no layer set, and that would not read back the same if it were written.</summary>
    public bool IsLeftToDefault { get; set; }

    /// <summary>Why no dump can have this setting.</summary>
    public Problem? WhyUnwritable { get; set; }

    /// <summary>A list whose elements are added to those beneath it, and so is not emptied first.</summary>
    public bool ExtendsList { get; set; }

    /// <summary>The section of a command that was not chosen. The program holds null, and this is what it would hold if it were.</summary>
    public bool IsOtherCommand { get; set; }

    public SaveNotes Notes { get; set; } = SaveNotes.None;

    /// <summary>Nothing gave it, and it has no default. A required number then holds a zero that means nothing.</summary>
    public bool HasNoValue => Node is null && !IsFromCode && (Kind == SettingKind.Null || (IsLeaf && Member is { IsRequired: true }));

    public bool IsLeaf => Kind is SettingKind.Value or SettingKind.Null;

    public bool IsFlatList => Kind == SettingKind.List && Children.TrueForAll(child => child.IsLeaf);

    public bool HidesSomething => IsWithheld || Children.Exists(child => child.HidesSomething);

    /// <summary>Writers leave it out. A list of values goes whole or not at all, so that no element moves up.</summary>
    public bool IsOmitted => IsLeftToDefault || (IsFlatList ? HidesSomething : IsWithheld);

    /// <summary>It is shown on one line: a value, or a list of values.</summary>
    public bool IsFlat => IsLeaf || IsFlatList;

    public bool IsObject => this is { Kind: SettingKind.Section, Shape.Kind: ShapeKind.Object };

    /// <summary>It is, or is part of, an <see cref="object"/> member, in which 1 and "1" are two values.</summary>
    public bool IsUntyped => Shape?.Kind == ShapeKind.Any;

    public bool IsNonEmptyList => this is { Kind: SettingKind.List, Children.Count: > 0 };

    /// <summary>The name as one part of a header, a flag or a key.</summary>
    public string Part
    {
        get
        {
            if (IsCaseVariant) return Escapes.Quote(Name);
            var isPlainMemberName = Member is not null && !Name.Contains('"');
            return isPlainMemberName ? Name : KeySyntax.Quote(Name);
        }
    }

    /// <summary>The dotted key of a path.</summary>
    public static string KeyOf(IEnumerable<Setting> path) => string.Join('.', path.Select(step => step.Part));

    /// <summary>The name of a list's element.</summary>
    public static string NameOfIndex(int index) => index.ToString(CultureInfo.InvariantCulture);

    /// <summary>Stands for a step of a key path, with none of the settings below it.</summary>
    public static Setting Of(KeyStep step)
    {
        var kind = step.Node switch
        {
            Branch { IsList: true } => SettingKind.List,
            Entry => SettingKind.Value,
            _ => SettingKind.Section,
        };
        return new Setting(step.Member?.Name ?? step.Text, kind) { Member = step.Member, Node = step.Node, Shape = step.Member?.Shape };
    }

    /// <summary>Adds a child, even to a value, since two bound types may disagree on what a key is.</summary>
    public void Add(Setting child) => (Children = Children == NoChildren ? [] : Children).Add(child);

    /// <summary>A copy with other children, which is therefore no default.</summary>
    public Setting WithChildren(List<Setting> children) => this with { Children = children, IsDefault = false, IsLeftToDefault = false };

    public Setting WithName(string other) => this with { Name = other };

    /// <summary>This value with another text, which is written as text whatever the member's type.</summary>
    public Setting WithText(string text, bool isReference) =>
        new(Name, SettingKind.Value) { Text = text, IsReference = isReference, Shape = Shape, Member = Member, IsCaseVariant = IsCaseVariant };

    /// <summary>A section of this name, to hold new keys. Those of a list are its indexes.</summary>
    public Setting AsEmptySection() => new(Name, SettingKind.Section) { Shape = Shape, Member = Member, IsCaseVariant = IsCaseVariant };

    /// <summary>Stands for this setting where no layer gives it yet.</summary>
    public Setting AsAbsent() => new(Name, SettingKind.Null) { Shape = Shape, Member = Member, IsCaseVariant = IsCaseVariant };

    /// <summary>Of the same kind and, if it is an object, of the same subtype.</summary>
    public bool IsOfSameType(Setting? other) => Kind == other?.Kind && Shape?.Type == other.Shape?.Type;

    /// <summary>Each child of either, beside its namesake in the other or else beside null. This one's children come first.</summary>
    public (Setting? Own, Setting? Other)[] PairChildren(Setting other)
    {
        if (HasSameNames(other))
        {
            var pairs = new (Setting?, Setting?)[Children.Count];
            for (var index = 0; index < pairs.Length; index++) pairs[index] = (Children[index], other.Children[index]);
            return pairs;
        }

        var unpaired = other.Children.DistinctBy(child => child.Name).ToDictionary(child => child.Name);
        (Setting?, Setting?)[] ofOwn = [.. Children.Select(child => (child, unpaired.Remove(child.Name, out var namesake) ? namesake : null))];
        return [.. ofOwn, .. unpaired.Values.Select(child => ((Setting?)null, child))];
    }

    /// <summary>Whether this setting, or one below it, meets a condition.</summary>
    public bool HasPart(Predicate<Setting> condition)
    {
        foreach (var child in Children)
        {
            if (child.HasPart(condition)) return true;
        }

        return condition(this);
    }

    /// <summary>This setting, and every one below it.</summary>
    public IEnumerable<Setting> Descendants()
    {
        var pending = new Stack<Setting>([this]);
        while (pending.TryPop(out var next))
        {
            yield return next;
            for (var index = next.Children.Count - 1; index >= 0; index--) pending.Push(next.Children[index]);
        }
    }

    /// <summary>The dotted key of this setting, given that of its parent.</summary>
    public string KeyUnder(string parentKey) => parentKey.Length == 0 ? Part : $"{parentKey}.{Part}";

    /// <summary>Each setting is one place in a tree, and so equals only itself. <see cref="SameAs"/> compares values.</summary>
    public bool Equals(Setting? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>Only the name, since the value may be a secret.</summary>
    public override string ToString() => Name;

    /// <summary>The same values, whatever the order of keys.</summary>
    public bool SameAs(Setting? other)
    {
        if (other is null || other == this) return other == this;
        if (Kind != other.Kind || Text != other.Text || Unsaid != other.Unsaid) return false;
        if (IsUntyped && other.IsUntyped && NeedsQuotes != other.NeedsQuotes) return false;
        if (Children == other.Children) return true;
        if (Children.Count != other.Children.Count) return false;
        if (IsUnordered && IsFlatList && other.IsFlatList) return Children.Select(child => child.Text).ToHashSet().SetEquals(other.Children.Select(child => child.Text));
        if (!HasSameNames(other)) return Kind == SettingKind.Section && PairChildren(other).All(pair => pair.Own?.SameAs(pair.Other) == true);

        for (var index = 0; index < Children.Count; index++)
        {
            if (!Children[index].SameAs(other.Children[index])) return false;
        }

        return true;
    }

    /// <summary>The child with exactly this name, or else one that a person could mean by it.</summary>
    public Setting? Child(string name) =>
        Children.Find(child => child.Name == name) ?? Children.Find(child => child.AnswersTo(name));

    /// <summary>Every value, flat list and empty section at or below this one, with its dotted key.</summary>
    public IEnumerable<(string Key, Setting Setting)> Leaves(string key)
    {
        if (IsFlat || Children.Count == 0) return [(key, this)];
        return Children.SelectMany(child => child.Leaves(child.KeyUnder(key)));
    }

    /// <summary>Drops what the defaults would give anyway. A list stays whole, since a layer replaces it whole.</summary>
    public void RemoveDefaults()
    {
        if (Kind == SettingKind.Section) Children.RemoveAll(child => child.IsDefault);
        foreach (var child in Children) child.RemoveDefaults();
    }

    /// <summary>Keeps of the commands that were not chosen only what some layer says, since they may lack values that they require.</summary>
    public void RemoveUnsetPartsOfOtherCommands(bool isInOne = false)
    {
        if (IsObject) Children.RemoveAll(child => child.Node is null && (isInOne || child.IsOtherCommand));
        foreach (var child in Children) child.RemoveUnsetPartsOfOtherCommands(isInOne || child.IsOtherCommand);
    }

    public void RemoveCommandLineOnly()
    {
        Children.RemoveAll(child => child.Member is { IsCommandLineOnly: true });
        foreach (var child in Children) child.RemoveCommandLineOnly();
    }

    /// <summary>Names each element of a list by where it now stands.</summary>
    public void RenumberChildren()
    {
        foreach (var (index, child) in Children.Index()) child.Name = NameOfIndex(index);
    }

    public void MarkCaseVariants()
    {
        var firstByName = new Dictionary<string, Setting>(StringComparer.OrdinalIgnoreCase);
        foreach (var sibling in Children)
        {
            if (firstByName.TryAdd(sibling.Name, sibling)) continue;
            firstByName[sibling.Name].IsCaseVariant = true;
            sibling.IsCaseVariant = true;
        }
    }

    /// <summary>A member's name is relaxed. Any other name is data, in which only case is ignored.</summary>
    public bool AnswersTo(string name)
    {
        if (Member is null) return Name.Equals(name, StringComparison.OrdinalIgnoreCase);
        return Spelling.Matches(name, Spelling.Relax(Name)) || Member.HasOtherName(name);
    }

    /// <summary>Its children have the same names as the other's, in the same order.</summary>
    public bool HasSameNames(Setting other)
    {
        var same = 0;
        while (same < Math.Min(Children.Count, other.Children.Count) && Children[same].Name == other.Children[same].Name) same++;
        return same == Math.Max(Children.Count, other.Children.Count);
    }
}
