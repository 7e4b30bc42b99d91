namespace LayeredConfig.Tests.Output;

/// <summary>Dumps as version 0.1 writes them. Every later version must read these very texts as these values, so they are never edited.</summary>
public sealed class FormatTests
{
    private const string Ini = """
        # layeredconfig: default dialect
        name = e"a \"b\"\n\u0024{c}"
        maybe = !null
        items = ["x, y", null]
        rows = [["a"], []]
        appended = []
        appended = p, q
        any = "5"

        [labels]
        a.b = " ; "
        "k=" =

        [named "x.y"]
        name = #1

        [named "x.y".children]
        items = []

        """;

    private const string Json = """
        {
          "name": "a \"b\"\n\u0024{c}", "maybe": null, "items": ["x, y", null], "rows": [["a"], []], "appended": [], "appended[]": ["p", "q"],
          "any": "5", "labels": { "a.b": " ; ", "k=": "" }, "named": { "x.y": { "name": "#1", "children": [{ "items": [] }] } }
        }
        """;

    [Fact]
    public void Dumps_of_the_first_format_load_whole() => Assert.All<Action<LayeredConfigBuilder>>(
        [c => c.AddIniText(Ini, IniDialect.Boost), c => c.AddJsonText(Json)],
        source => Assert.Equivalent(
            new RoundTripTests.Nest
            {
                Name = "a \"b\"\n${c}",
                Maybe = null,
                Items = ["x, y", null],
                Rows = [["a"], []],
                Appended = ["p", "q"],
                Any = "5",
                Labels = new() { ["a.b"] = " ; ", ["k="] = "" },
                Named = new() { ["x.y"] = new() { Name = "#1", Children = [new() { Items = [] }] } },
            },
            Load(c => source(c.Bind<RoundTripTests.Nest>().ExpandVariables())).Get<RoundTripTests.Nest>(),
            strict: true));
}
