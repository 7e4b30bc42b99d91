using System.ComponentModel.DataAnnotations;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Output;

/// <summary>
/// One line of help. <paramref name="Key"/> has <c>&lt;n&gt;</c> for an index and <c>&lt;name&gt;</c> for a dictionary key.
/// </summary>
internal sealed record HelpOption(string Key, string Section, Member? Member, Shape Shape, string? Default)
{
    public const string AnyIndex = "<n>";
    public const string AnyName = "<name>";

    /// <summary>The parts of <see cref="Key"/>.</summary>
    public string[] Path { get; init; } = [];

    /// <summary>How many of the parts name its section.</summary>
    public int SectionDepth { get; init; }

    /// <summary>How many of the parts lead through sections that are there when no layer says anything, or that must be.</summary>
    public int DepthInDefaults { get; init; }

    public string? SectionDescription { get; init; }

    /// <summary>The dotted key of the nearest command that it is inside; empty for none.</summary>
    public string Command { get; init; } = "";

    /// <summary>Its flag with no dashes, as it is written after that command.</summary>
    public string FlagName => Command.Length == 0 ? Key : Key[(Command.Length + 1)..];

    /// <summary>For the entries of a dictionary: the flag of the whole.</summary>
    public string DictionaryFlagName => FlagName[..^(AnyName.Length + 1)];

    /// <summary>Its default as a file would give it; null if that is secret or cannot be written.</summary>
    public Setting? DefaultSetting { get; init; }

    public bool IsSectionInDefaults => DepthInDefaults >= SectionDepth;

    public bool IsInDefaults => DepthInDefaults >= Path.Length - 1 && !IsInCollection;

    public bool RequiresRestart { get; init; }

    public bool IsCommandLineOnly { get; init; }

    public bool IsSecret { get; init; }

    public string ValueName => ArgumentValues.ValueName(Shape, Member);

    public bool IsInCollection => Key.Contains('<');

    public bool IsPositional => Member?.Positional is not null && !IsInCollection;

    /// <summary>It stands for the entries of a dictionary whose aliases take <c>KEY=VALUE</c>.</summary>
    public bool TakesEntries => Member is { TakesEntries: true } && Path.Count(part => part.StartsWith('<')) == 1;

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
            if (IsInCollection && !TakesEntries) return [];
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

    /// <summary>What <c>[Range]</c> allows, such as <c>1 to 64</c>.</summary>
    public string? Range => Member?.Rules.OfType<RangeAttribute>().FirstOrDefault() is { } range ? FormattableString.Invariant($"{range.Minimum} to {range.Maximum}") : null;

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

    public static string WithoutIndexes(string key) => key.Replace("." + AnyIndex, "", StringComparison.Ordinal);

    /// <summary>Every visible option of a schema, in the order declared.</summary>
    /// <param name="schema">The schema.</param>
    /// <param name="asked">A command whose options are wanted even if it is hidden.</param>
    public static List<HelpOption> ListFor(ConfigSchema schema, MemberPath? asked = null) => new HelpOptionFinder(schema, asked).FindAll();

    /// <summary>The options that are flags after a command, its own first. An outer one is left out where an inner one has its name.</summary>
    public static List<HelpOption> FlagsAfter(MemberPath? command, List<HelpOption> all) =>
    [
        .. all.Where(option => !option.IsPositional && (option.Command.Length == 0 || command?.IsAtOrUnder(option.Command) == true))
            .OrderByDescending(option => option.Command.Length)
            .DistinctBy(option => option.FlagName),
    ];
}
