using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using LayeredConfig.Output;
using PolyType;

namespace LayeredConfig.Tests.Output;

public sealed class ReflectedSchemaAgreementTests() : SchemaAgreementTests(isGenerated: false);

public sealed class GeneratedSchemaAgreementTests() : SchemaAgreementTests(isGenerated: true);

public abstract partial class SchemaAgreementTests(bool isGenerated) : BothWays(isGenerated)
{
    private static readonly string[] Words = ["true", "false", "null", "0", "1", "5", "-1", "2.5", "644", "777", "1000", "123456", "{}"];

    // The manual says which texts the schema does not check, so each key gets only those that it does.
    private static readonly Dictionary<string, string[]> Texts = new()
    {
        ["accept"] = ["yes", "no", "Enabled", "maybe"],
        ["day"] = ["monday", "Friday", "sunday", "1", "0", "x"],
        ["code"] = ["", "a", "abc", "abcde"],
        ["name"] = ["", "a"],
        ["owner"] = ["", "a"],
        ["mode"] = ["0644", "0o700", "0400", "0377", "0778", "x"],
        ["mask"] = ["0x1F", "FF", "0x100", "9", "x"],
        ["port"] = ["80", "x"],
        ["ports"] = ["80", "80, 443"],
        ["size"] = ["1kB"],
        ["colour"] = ["red", "Red", "5", "blue"],
        ["_comment"] = ["x"],
        ["nope"] = ["x"],
    };

    public enum Day
    {
        Sunday,
        Monday,
        Friday = 5,
    }

    [Fact]
    public void The_schema_accepts_what_loads_and_nothing_else()
    {
        var schema = SchemaOf(Read<Ruled>(""));
        var member = Gen.OneOfConst([.. Texts.Keys]).SelectMany(key => Gen.OneOfConst(ValuesFor(key)).Select(value => $"\"{key}\": {value}"));
        var loaded = 0;
        ForAll(member, pair =>
        {
            var json = $"{{{pair}}}";
            var loads = Record.Exception(() => Read<Ruled>(json)) is not ConfigException;
            loaded += loads ? 1 : 0;
            Assert.Equal(loads, schema.Evaluate(JsonElement.Parse(json)).IsValid);
        }, cases: 1500);
        Assert.InRange(loaded, 300, int.MaxValue);
    }

    [Fact]
    public void The_schema_accepts_its_own_defaults()
    {
        var config = Read<Ruled>("");
        Assert.True(SchemaOf(config).Evaluate(JsonElement.Parse(config.ToJson())).IsValid);
    }

    [Fact]
    public void A_range_of_digits_matches_exactly_its_numbers() => ForAll(
        Gen.Select(Gen.Int[0, 600], Gen.Int[0, 600], Gen.OneOfConst(8, 16)),
        given =>
        {
            var (least, most, radix) = (Math.Min(given.Item1, given.Item2), Math.Max(given.Item1, given.Item2), given.Item3);
            var pattern = new Regex(new DigitRange(least, most, radix).Pattern);
            Assert.Equal(Enumerable.Range(least, most - least + 1), Enumerable.Range(0, 700).Where(n => pattern.IsMatch(Convert.ToString(n, radix))));
        },
        cases: 60);

    private static string[] ValuesFor(string key)
    {
        string[] values = [.. Words, .. Texts[key].Select(text => $"\"{text}\"")];

        // The schema takes only whole, unsigned numbers for a text of limited length.
        var uncheckable = key == "code" ? new[] { "-1", "2.5" } : [];
        return [.. values.Except(uncheckable), "[5]", "[5, 6, 7]"];
    }

    public sealed class Ruled
    {
        [AllowedValues(true)]
        public bool Accept { get; set; } = true;

        [AllowedValues(Day.Monday, Day.Friday)]
        public Day Day { get; set; } = Day.Monday;

        [StringLength(4, MinimumLength = 2)]
        public string Code { get; set; } = "ab";

        public string? Name { get; set; }

        [Required]
        public string? Owner { get; set; } = "o";

        [NumberFormat(NumberForm.Octal), Range(256, 511)]
        public int Mode { get; set; } = 420;

        [NumberFormat(NumberForm.Hex), Range(10, 255)]
        public int Mask { get; set; } = 255;

        [Range(1, 65535)]
        public int? Port { get; set; }

        [MaxLength(2)]
        public List<ushort> Ports { get; set; } = [];

        [Range(1, 1000)]
        public ByteSize Size { get; set; } = new(1);

        [AllowedValues("red", "5", "true")]
        public string? Colour { get; set; } = "red";
    }

    [GenerateShapeFor<Ruled>]
    internal sealed partial class Generated;
}
