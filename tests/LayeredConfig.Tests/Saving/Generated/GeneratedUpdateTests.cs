using System.Text.RegularExpressions;
using CsCheck;
using Xunit.Abstractions;

namespace LayeredConfig.Tests.Saving.Generated;

/// <summary>The promises of saving, over generated deployments and updates. The test's output gives the share that is refused.</summary>
public sealed class GeneratedUpdateTests(ITestOutputHelper output)
{
    private const int UpdatesOfEach = 2;

    private readonly List<string> _outcomes = [];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_update_reads_back_keeps_comments_and_writes_no_secret_of_another_source(bool isJson)
    {
        ForAll(Gen.Int, seed => Run(seed, isJson), cases: 250);
        foreach (var (outcome, count) in _outcomes.CountBy(outcome => outcome)) output.WriteLine($"{outcome}: {count} of {_outcomes.Count}");
        Assert.InRange(_outcomes.Count(outcome => outcome == "saved"), _outcomes.Count * 3 / 4, int.MaxValue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void So_does_one_that_moves_an_element_to_another_list(bool isJson)
    {
        ForAll(Gen.Int, seed => Run(seed, isJson, transfers: true), cases: 100);
        Assert.InRange(_outcomes.Count(outcome => outcome == "saved"), _outcomes.Count / 2, int.MaxValue);
    }

    [Theory]
    [InlineData(1721021, false)]    // A section is added right after one that moves.
    [InlineData(139412179, true)]   // A new object is as like an element as a copy of that is.
    public void So_does_one_that_few_seeds_give(int seed, bool isJson) => Run(seed, isJson);

    private void Run(int seed, bool isJson, bool transfers = false)
    {
        var random = new Random(seed);
        using var deployment = new Deployment(random, spelling: new Random(seed), isJson);
        var edits = new Edits(random, extras: new Random(seed)) { Transfers = transfers };
        for (var update = 0; update < UpdatesOfEach; update++)
        {
            var before = deployment.Text;
            var failure = Record.Exception(() => _outcomes.Add(Update(deployment, edits)));
            Assert.True(failure is null, $"{failure}\n{string.Join("; ", edits.Done)}\n{deployment}\nbefore:\n{before}\nafter:\n{deployment.Text}");
        }
    }

    private static string Update(Deployment deployment, Edits edits)
    {
        var before = deployment.Text;
        var removedBefore = edits.Removed.ToList();
        Site wanted = null!;
        try
        {
            deployment.Load().Update<Site>(site => wanted = edits.Apply(site));
        }
        catch (ConfigException refusal)
        {
            Assert.Equal(before, deployment.Text);
            Assert.DoesNotContain(Deployment.Foreign, refusal.Message);
            edits.Removed.IntersectWith(removedBefore);
            return CauseOf(refusal.Diagnostics[0], deployment, edits);
        }

        var text = deployment.Text;
        Assert.Equal(wanted.Describe(), deployment.Load().Get<Site>().Describe());
        Assert.DoesNotContain(Deployment.Foreign, text);
        Assert.DoesNotMatch($@"{Edits.Session}|\b(names|number|net)\b", text);

        // A password under an index alone would belong to a neighbour once the lower file gained an element.
        Assert.DoesNotMatch(@"(?i)\[\w+\.\d\](?![^\[]*\bname = )[^\[]*password = [^!]", text);
        if (before.Contains('\r')) Assert.DoesNotMatch("(?<!\r)\n", text);
        var survivors = deployment.Annotated.Keys.Except(edits.Removed).ToList();
        foreach (var name in survivors.Except(edits.Transferred)) AssertKeepsNotes(name, text, wanted);
        foreach (var name in survivors.Intersect(edits.Transferred)) Assert.Contains($"on {name}", text);
        return "saved";
    }

    // Only what no file could say may be refused.
    private static string CauseOf(ConfigDiagnostic refusal, Deployment deployment, Edits edits)
    {
        var collection = refusal.Key.Split('.')[0];
        var sources = edits.Transfers ? Words("account peer mirror").Append(collection).ToList() : [collection];
        var isOverridden = deployment.Overridden.Overlaps(sources);
        if (collection == "state" && edits.Done.Contains("state Account")) return "an object would not come back as one";
        if (refusal.Code == "LC1016" && isOverridden) return "a higher layer would hide it";
        if (refusal.Message.Contains("a secret that", StringComparison.Ordinal) && (isOverridden || deployment.WithPlainSecret.Overlaps(sources)))
            return "it would copy another source's secret";
        var isEntry = collection == "remote" && deployment.HasOthersEntry && Regex.IsMatch(refusal.Message, "cannot remove it|included.ini");
        Assert.True(isEntry, refusal.Message);
        return "another file gives the entry";
    }

    private static void AssertKeepsNotes(string name, string text, Site wanted)
    {
        var notes = Regex.Match(text, $@"(?s)about {name}\s+(?:""[^\n]*|\[[^\n]*|\{{)\s+(?:;|//) inside {name}\b(.*?)on {name}\b");
        Assert.True(notes.Success, $"{name} has lost its comments or its unknown key.");
        var names = Regex.Matches(notes.Groups[1].Value, @"\bname\W+(\w+)").Select(match => match.Groups[1].Value);
        Assert.All(names, found => Assert.Equal(name, found));
        Assert.Contains(wanted.Lists().SelectMany(list => list).Concat(wanted.Remote.Values), account => account.Name == name);
    }
}
