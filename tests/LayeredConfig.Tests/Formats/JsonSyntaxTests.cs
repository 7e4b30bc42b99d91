using System.Text.Json;
using CsCheck;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Tests.Formats;

public class JsonSyntaxTests
{
    private const string Sample = """
        { "a": [1, -0.5e+3, 20E2, true, false, null, [], {},], // note
          /* other */ "b\u00e9\n": { "c": "é \"\\\/ x", "d": 0, }, }
        """;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    [Fact]
    public void A_damaged_text_is_accepted_and_read_just_when_System_Text_Json_does_so()
    {
        var edit = Gen.Select(Gen.Int[0, Sample.Length], Gen.Int[0, 2], Gen.Char["{}[],:\"\\/*-+.eE019tunl \n\t"].Array[0, 2]);
        var accepted = 0;
        ForAll(
            edit.Array[1, 3],
            edits =>
            {
                var text = edits.Aggregate(Sample, (before, each) => Replace(before, each.Item1, each.Item2, new string(each.Item3)));
                var theirs = ValuesByStock(text);
                Assert.Equal(theirs, Values(text));
                if (theirs is not null) accepted++;
            },
            cases: 10_000);
        Assert.True(accepted > 500, "Too few texts were valid to compare their values.");
    }

    [Theory]
    [InlineData("""{"a": test}""", 7, "go in plain double quotes")]
    [InlineData("""{"a": nullable}""", 7, "go in plain double quotes")]
    [InlineData("""{"a": "C:\users"}""", 10, "write a backslash as")]
    [InlineData("""{"a": "C:\dir"}""", 10, "write a backslash as")]
    [InlineData("""{"a": 1 "b": 2}""", 9, "is missing before this")]
    [InlineData("""{"a": 1 /* open""", 16, "ends before")]
    public void A_mistake_is_named_at_its_column(string text, int column, string cause)
    {
        var error = Error(config => config.AddJsonText(text));
        Assert.Equal(column, error.Origin.Column);
        Assert.Contains(cause, error.Message);
    }

    private static string Replace(string text, int at, int length, string inserted)
    {
        at = Math.Min(at, text.Length);
        return text[..at] + inserted + text[Math.Min(at + length, text.Length)..];
    }

    private static List<string>? Values(string text)
    {
        var entries = new List<Entry>();
        var problem = JsonReader.Read(new SourceText("a.json", text, SourceKind.NamedFile), entries, out _);
        if (problem is not null || entries.Count == 0) return null;
        return [.. entries.Where(entry => entry.Kind == EntryKind.Value).Select(entry => entry.Text.ToString())];
    }

    private static List<string>? ValuesByStock(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text, Lenient);
            return [.. Leaves(document.RootElement)];
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static IEnumerable<string> Leaves(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().SelectMany(property => Leaves(property.Value)),
        JsonValueKind.Array => element.EnumerateArray().SelectMany(Leaves),
        JsonValueKind.String => [element.GetString()!],
        _ => [element.GetRawText()],
    };
}
