using System.Text;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Tests.Binding;

/// <summary>Both sides of the rows in docs/migrating.md that depend on the stock binder.</summary>
public sealed class StockDifferenceTests
{
    [Fact]
    public void Values_that_stock_misreads_are_read_rightly()
    {
        Assert.Equal((TimeSpan.FromDays(24), TimeSpan.FromHours(24)), Both<TimeSpan>("\"24:00:00\""));
        Assert.Equal(("5", 5L), Both<object>("5"));
        var (stock, ours) = Both<DateTime>("\"2026-03-04T05:00:00Z\"");
        Assert.Equal((DateTimeKind.Local, DateTimeKind.Utc, 5), (stock.Kind, ours.Kind, ours.Hour));
    }

    [Fact]
    public void Values_that_stock_takes_in_silence_are_refused()
    {
        Assert.Equal(TimeSpan.FromDays(30), OnlyStock<TimeSpan>("30"));
        Assert.Equal((DayOfWeek)42, OnlyStock<DayOfWeek>("42"));
        Assert.Equal((31, 31), (OnlyStock<int>("\"#1F\""), OnlyStock<int>("\"&h1F\"")));
        Assert.Equal(new DateTime(2026, 3, 4), OnlyStock<DateTime>("\"03/04/2026\""));
        Assert.Equal(0, OnlyStock<int>("null"));
        Assert.Equal([1, 3], OnlyStock<List<Slave>>("""[{"Port": 1}, {"Port": "x"}, {"Port": 3}]""").Select(slave => slave.Port));
        Assert.Equal([2, 1], OnlyStock<List<int>>("""{"b": 1, "a": 2}"""));
        Assert.Equal(99999, OnlyStock<Slave>("""{"Port": 99999, "prot": 1}""").Port);
    }

    [Fact]
    public void Shapes_that_stock_bends_to_fit_are_refused()
    {
        Assert.Equal([new Tls()], OnlyStock<List<Tls>>("[null]"));
        Assert.Equal([1], OnlyStock<GetOnly>("""{"list": null}""").List);
        Assert.Equal("a", OnlyStock<Dictionary<string, string>>("""["a"]""")["0"]);
        Assert.Equal("a", OnlyStock<Tls>("""1, "value:cert": "a" """).Cert);
        Assert.Null(OnlyStock<Needy>("""{"other": 1}""").Name);
        OnlyStock<Needy>("""{"name": "n", "shared": 5}""");
        Assert.Equal(5, Needy.Shared);
    }

    [Fact]
    public void A_key_name_holds_for_a_records_parameter_and_belongs_to_one_property()
    {
        Assert.True(Both<Renamed>("""{"k": "x"}""") is ({ Name: "default" }, { Name: "x" }));
        Assert.True(Stock<Sharing>("""{"value": {"k": 1}}""") is { A: 1, B: 1 });
        Assert.Throws<NotSupportedException>(() => Ours<Sharing>("{}"));
    }

    [Fact]
    public void A_nullable_constructor_parameter_may_be_left_out()
    {
        const string Json = """{"value": {"count": 1}}""";
#if !EXTENSIONS_11
        Assert.Throws<InvalidOperationException>(() => Stock<Noted>(Json));
#endif
        Assert.Equal(new Noted(1, null), Ours<Noted>(Json));
    }

    [Fact]
    public void An_empty_value_of_the_wrong_kind_is_refused_where_stock_passes_over_it_or_resets_the_member()
    {
        Assert.Equal((null, null), (OnlyStock<Slave>("[]"), OnlyStock<Dictionary<string, int>>("[]")));
        Assert.All(["{}", "[]"], value => Assert.Null(OnlyStock<Uri>(value)));
        Assert.All(["null", "{}", "[]", "\"\""], value => Assert.Equal((default, default), (OnlyStock<DateTime>(value), OnlyStock<char>(value))));
    }

    [Fact]
    public void An_empty_section_is_made_where_stock_leaves_null()
    {
        Assert.All(["{}", "\"\""], value =>
        {
            Assert.True(Both<Server>(value) is (null, not null));
            Assert.True(Both<Dictionary<string, int>>(value) is (null, { Count: 0 }));
        });
        Assert.True(Both<List<int>>("[]") is (null, []));
        Assert.True(Both<Uri>("\"\"") is (null, { OriginalString: "" }));
    }

    [Fact]
    public void Null_clears_a_nullable_section_that_stock_leaves_as_it_is() =>
        Assert.True(Both<Clearable>("""{"server": null}""") is ({ Server: not null }, { Server: null }));

    [Fact]
    public void A_JSON_boolean_in_a_string_keeps_its_case() => Assert.Equal(("True", "true"), Both<string>("true"));

    [Fact]
    public void Only_the_setter_that_a_key_names_is_called()
    {
        Assert.True(Both<Normalising>("""{"other": 1}""") is ({ Path: "a" }, { Path: "a/" }));
        Assert.True(Both<Marking>("""{"name": "n"}""") is ({ Name: "n!" }, { Name: "n" }));
        var (stock, ours) = Both<Hiding>("""{"port": 5}""");
        Assert.Equal((5, 5, 5, 0), (stock.Port, ((Hidden)stock).Port, ours.Port, ((Hidden)ours).Port));
    }

    private static (T Stock, T Ours) Both<T>(string value) => (Stock<T>($$"""{"value": {{value}} }"""), Ours<T>($$"""{"value": {{value}} }"""));

    private static T OnlyStock<T>(string value)
    {
        Assert.Throws<ConfigException>(() => Ours<T>($$"""{"value": {{value}} }"""));
        return Stock<T>($$"""{"value": {{value}} }""");
    }

    private static T Stock<T>(string json) =>
        new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(json))).Build().Get<One<T>>()!.Value;

    private static T Ours<T>(string json) => Load(c => c.AddJsonText(json).Bind<One<T>>()).Get<One<T>>().Value;

    public sealed record Noted(int Count, string? Note);

    public sealed record Renamed([property: ConfigurationKeyName("k")] string Name = "default");

    public sealed class GetOnly
    {
        public List<int> List { get; } = [1];
    }

    public sealed class Needy
    {
        public static int Shared { get; set; }

        public required string Name { get; set; }

        public int Other { get; set; }
    }

    public sealed class Sharing
    {
        [ConfigurationKeyName("k")]
        public int A { get; set; }

        [ConfigurationKeyName("k")]
        public int B { get; set; }
    }

    public sealed class Clearable
    {
        public Server? Server { get; set; } = new();
    }

    public sealed class Normalising
    {
        public string Path { get; set => field = value.TrimEnd('/'); } = "a/";

        public int Other { get; set; }
    }

    public sealed class Marking(string name)
    {
        public string Name { get; set => field = value + "!"; } = name;
    }

    public class Hidden
    {
        public int Port { get; set; }
    }

    public sealed class Hiding : Hidden
    {
        public new int Port { get; set; }
    }
}
