using LayeredConfig.Diagnostics;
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

/// <summary>What the program really holds, reduced to text. Every writer reads this, so they agree on values and on secrets.</summary>
internal sealed class Setting(string name, SettingKind kind)
{
    public string Name { get; set; } = name;

    public SettingKind Kind { get; } = kind;

    public string Text { get; init; } = "";

    public ValueKind ValueKind { get; init; }

    /// <summary>Unquoted, the text would read as something else: the string "5" in an <see cref="object"/> member, or an empty URL.</summary>
    public bool NeedsQuotes { get; init; }

    public List<Setting> Children { get; } = [];

    /// <summary>Null for a key with no bound type.</summary>
    public Shape? Shape { get; init; }

    public Member? Member { get; set; }

    public Node? Node { get; init; }

    /// <summary>It is secret, and secrets were not asked for.</summary>
    public bool IsWithheld { get; set; }

    public bool IsDefault { get; set; }

    /// <summary>The value is not the one that the layers gave, or not the default if they gave none.</summary>
    public bool IsFromCode { get; set; }

    /// <summary>Its name differs from a sibling's only in case.</summary>
    public bool IsCaseVariant { get; set; }

    /// <summary>A list that would be added to its default, and so must be emptied first.</summary>
    public bool NeedsClearing { get; set; }

    public bool IsLeaf => Kind is SettingKind.Value or SettingKind.Null;

    public bool IsFlatList => Kind == SettingKind.List && Children.TrueForAll(child => child.IsLeaf);

    public bool HidesSomething => IsWithheld || Children.Exists(child => child.HidesSomething);

    /// <summary>The name as one part of a header, a flag or a key.</summary>
    public string Part => IsCaseVariant ? Escapes.Quote(Name) : Member is not null && !Name.Contains('"') ? Name : KeySyntax.Quote(Name);

    /// <summary>The same values, whatever the order of keys.</summary>
    public bool SameAs(Setting? other)
    {
        if (other is null || Kind != other.Kind || Text != other.Text || Children.Count != other.Children.Count) return false;
        IEnumerable<Setting> mine = Children, theirs = other.Children;
        if (Kind == SettingKind.Section)
            (mine, theirs) = (mine.OrderBy(child => child.Name, StringComparer.Ordinal), theirs.OrderBy(child => child.Name, StringComparer.Ordinal));
        return mine.Zip(theirs).All(pair => pair.First.Name == pair.Second.Name && pair.First.SameAs(pair.Second));
    }

    public Setting? Child(string name) =>
        Children.Find(child => child.Name == name)
        ?? Children.Find(child => child.Member is null
            ? child.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            : Spelling.Matches(name, Spelling.Relax(child.Name)));

    /// <summary>Every value, flat list and empty section at or below this one, with its dotted key.</summary>
    public IEnumerable<(string Key, Setting Setting)> Leaves(string key) => IsLeaf || IsFlatList || Children.Count == 0
        ? [(key, this)]
        : Children.SelectMany(child => child.Leaves(key.Length == 0 ? child.Part : $"{key}.{child.Part}"));

    /// <summary>Drops what the defaults would give anyway. A list stays whole, since a layer replaces it whole.</summary>
    public void RemoveDefaults()
    {
        if (Kind == SettingKind.Section) Children.RemoveAll(child => child.IsDefault);
        foreach (var child in Children) child.RemoveDefaults();
    }
}
