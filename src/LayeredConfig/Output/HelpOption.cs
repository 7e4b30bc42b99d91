using System.ComponentModel.DataAnnotations;
using LayeredConfig.Schema;

namespace LayeredConfig.Output;

/// <summary>
/// One line of help. <paramref name="Key"/> has <c>&lt;n&gt;</c> for an index and <c>&lt;name&gt;</c> for a dictionary key.
/// </summary>
internal sealed record HelpOption(string Key, string Section, Member? Member, Shape Shape, string? Default)
{
    public const string AnyIndex = "<n>";
    public const string AnyName = "<name>";

    public bool IsInCollection => Key.Contains('<');

    public bool IsPositional => Member?.Positional is not null && !IsInCollection;

    public bool IsCounter => Member?.Option is { Count: true };

    /// <summary>The tags of the subtypes that have it; null if it is not among subtypes, or all have it.</summary>
    public string[]? OnlyForTags { get; init; }

    public bool IsSwitchOnByDefault => Shape.IsSwitch && Default == "true";

    public bool IsSwitchOffByDefault => Shape.IsSwitch && Default == "false";

    /// <summary>It takes several values, and no converter of the program's reads them as one.</summary>
    public bool IsList => Shape is { Kind: ShapeKind.List, Converter: null };

    /// <summary>The value that the flag has when it is given alone.</summary>
    public string? ImplicitValue => Member?.Option?.ImplicitValue;

    public IReadOnlyList<string> Aliases
    {
        get
        {
            if (IsInCollection) return [];
            return Member?.Option?.Aliases ?? [];
        }
    }

    public IReadOnlyList<string> Choices
    {
        get
        {
            if (AllowedValues.TextsFor(Member, Shape) is { } allowed) return allowed;
            var converter = Shape.Converter ?? Shape.Element?.Converter;
            return converter?.Choices ?? [];
        }
    }

    public bool IsRequired
    {
        get
        {
            if (Member is null || Default is not null) return false;
            if (Member.IsRequired) return true;

            // [Required] cannot fail on a value that is never null.
            var canBeNull = Shape.IsNullableValue || !Shape.Type.IsValueType;
            return canBeNull && Member.Rules.Any(rule => rule.GetType() == typeof(RequiredAttribute));
        }
    }

    /// <summary>Every visible option of a schema, in the order declared.</summary>
    public static List<HelpOption> ListFor(ConfigSchema schema) => new HelpOptionFinder(schema).FindAll();
}
