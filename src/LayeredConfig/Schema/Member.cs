using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>One setting of an options type. <see cref="ShapeBuilder"/> fills it in, and nothing changes it later.</summary>
internal sealed class Member
{
    public Member(string name, Shape owner)
    {
        Owner = owner;
        ClrName = name;
        Rename(name, Spelling.Kebab(name));
    }

    public Shape Owner { get; }

    /// <summary>The property's name.</summary>
    public string ClrName { get; }

    /// <summary>Its name in <c>IConfiguration</c>, where the stock binder looks for it.</summary>
    public string Key { get; private set; }

    /// <summary>Its name in files, flags and messages.</summary>
    public string Name { get; private set; }

    /// <summary>Its key with no case, <c>-</c> or <c>_</c>, which written names are matched against.</summary>
    public string Relaxed { get; private set; }

    /// <summary>Relaxed names from <see cref="RenamedFromAttribute"/>.</summary>
    public string[] OldNames { get; set; } = [];

    /// <summary>A relaxed name that is as good as its own.</summary>
    public string? Synonym { get; init; }

    /// <summary>Among the keys of several subtypes: the tags of those that have it. Null if all do.</summary>
    public string[]? OnlyForTags { get; set; }

    /// <summary>Unless <see cref="IsSetting"/>: why not, and what to do.</summary>
    public string? WhyNoSetting { get; set; }

    /// <summary>It is no setting only because of its type.</summary>
    public bool IsUnbindable { get; set; }

    /// <summary>Its position among its owner's members.</summary>
    public int Index { get; set; }

    /// <summary>Null unless <see cref="IsSetting"/>.</summary>
    public Shape Shape { get; set; } = null!;

    /// <summary>Null for a section that only leads to a bound type.</summary>
    public PropertyModel? Property { get; init; }

    public Accessor Accessor { get; init; } = null!;

    /// <summary>Its position among the constructor's arguments, or -1.</summary>
    public int Argument { get; init; } = -1;

    public ValidationAttribute[] Rules { get; set; } = [];

    /// <summary>What <c>[Description]</c> says.</summary>
    public string? DeclaredDescription { get; set; }

    /// <summary>Asking for it may read the XML documentation file.</summary>
    public string? Description => DeclaredDescription ?? (Property is null ? null : XmlDocs.SummaryOf(Owner.Type, ClrName));

    /// <summary>The advice of its <see cref="ObsoleteAttribute"/>, empty if that gives none.</summary>
    public string? Obsolete { get; set; }

    public OptionAttribute? Option { get; set; }

    public PositionalAttribute? Positional { get; set; }

    public CommandAttribute? Command { get; set; }

    public bool RequiresRestart { get; set; }

    /// <summary>A save writes it. It does not if a serializer is told to leave it out, or if only the command line sets it.</summary>
    public bool IsSaved { get => field && !IsCommandLineOnly; init; } = true;

    public bool IsCommandLineOnly => Option is { CommandLineOnly: true };

    /// <summary>What the secret policy has found, which every value of a long list would otherwise ask again.</summary>
    public bool? IsKnownSecret { get; set; }

    public ListMergeAttribute? ListMerge { get; set; }

    /// <summary>The name that <see cref="EnvironmentVariableAttribute"/> gives.</summary>
    public string? Variable { get; set; }

    /// <summary>What its attributes say of its secrecy; null if they say nothing.</summary>
    public bool? DeclaredSecret { get; set; }

    public IEnumerable<string> OtherNames => Synonym is null ? OldNames : OldNames.Append(Synonym);

    public bool IsSetting => Shape is not null;

    public bool IsArgument => Argument >= 0;

    /// <summary>It is <c>required</c>, or a constructor cannot do without it.</summary>
    public bool IsRequired => MayBeRequired && Property is not { IsRequired: false, IsDeclaredNullable: true };

    /// <summary>The part of <see cref="IsRequired"/> that is quick to learn.</summary>
    public bool MayBeRequired => OnlyForTags is null && Command is null && Property is { IsRequired: true } or { NeedsArgument: true };

    /// <summary>A dictionary that a layer gives whole, so that it keeps nothing from beneath.</summary>
    public bool ReplacesDictionary => ListMerge is not null && Shape.Kind == ShapeKind.Dictionary;

    /// <summary>Its flag stands alone, and may be grouped with others, as in <c>-vq</c>.</summary>
    public bool IsSwitchOrCounter => Shape.IsSwitch || Option is { Count: true };

    /// <summary>Each value given for the list is one element, whatever is in it.</summary>
    public bool NeverSplits => Option is { Split: false };

    /// <summary>A dictionary of values with an alias, whose flag takes <c>KEY=VALUE</c>.</summary>
    public bool TakesEntries => Option is { Aliases.Count: > 0 } && Shape is { Kind: ShapeKind.Dictionary, Converter: null } && (Shape.Element.IsFlat || Shape.HoldsAny);

    public bool HasOwnRules => MayBeRequired || Rules.Length > 0;

    /// <summary>Validation has something to check on it or below it.</summary>
    public bool HasRules => HasOwnRules || Shape.HasRules;

    public bool IsHidden => Option?.Hidden == true || Obsolete is not null;

    /// <summary>Whether null is allowed in the member (depth 0), in its elements (1), in theirs (2).</summary>
    public bool AllowsNull(int depth) => Property?.AllowsNull(depth) ?? true;

    public bool HasOtherName(ReadOnlySpan<char> name) => WasCalled(name) || IsSynonym(name);

    public bool HasPathAsOldName => OldNames.Length > 0 && Array.Exists(OldNames, old => old.AsSpan().ContainsAny('.', ':'));

    public bool IsOldName(ReadOnlySpan<char> name) => OldNames.Length > 0 && WasCalled(name) && !Spelling.Matches(name, Relaxed);

    public bool WasCalled(ReadOnlySpan<char> name)
    {
        foreach (var old in OldNames)
        {
            if (Spelling.Matches(name, old)) return true;
        }

        return false;
    }

    [MemberNotNull(nameof(Key), nameof(Name), nameof(Relaxed))]
    public void Rename(string key, string name)
    {
        Key = key;
        Name = name;
        Relaxed = Spelling.Relax(key);
    }

    public Member Copy(int index, Shape shape)
    {
        var copy = (Member)MemberwiseClone();
        copy.Index = index;
        (copy.Shape, copy.IsKnownSecret) = (shape, null);
        return copy;
    }

    private bool IsSynonym(ReadOnlySpan<char> name) => Synonym is not null && Spelling.Matches(name, Synonym);
}
