using System.Text.Json;
using CsCheck;
using LayeredConfig.Merging;

namespace LayeredConfig.Tests.Formats;

/// <summary>The presets agree with their originals on values and on section names.</summary>
public sealed class PresetAgreementTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [UnixFact("git")]
    public void Git_agrees_on_reopened_sections_and_on_case()
    {
        var header = Gen.OneOfConst("[core]", "[CORE]", "[branch \"main\"]", "[Branch \"Main\"]", "[branch \"fix-1\"]", "[branch \"fix1\"]", "[url \"a.b:c\"]");
        var key = Gen.OneOfConst("\tk = ", "K=", "    j = x, ", "\tj = \\\n  ");
        ForAll(Gen.Select(header, key.Array[0, 3]).Array[1, 5], sections =>
        {
            var number = 0;
            var text = string.Concat(sections.Select(section => $"{section.Item1}\n{string.Concat(section.Item2.Select(line => $"{line}{number++}\n"))}"));
            var listed = _box.Run("git", ["config", "-f", _box.Write("config", text), "--list", "-z"]).Output.Split('\0')[..^1];
            var theirs = listed.Select(pair => pair.Split('\n')).GroupBy(pair => pair[0], pair => pair[1]).ToDictionary(key => key.Key, key => key.Last());

            var ours = Load(config => config.AddIniText(text, IniDialect.Git)).Tree.Root;
            var document = IniDocument.Parse(text, IniDialect.Git);
            Assert.All(theirs, pair => Assert.Equal((pair.Value, pair.Value), (ValueAt(ours, GitParts(pair.Key)), document.Get(pair.Key))));
            Assert.Equal(theirs.Count, CountValues(ours));
        }, cases: 100);
    }

    [UnixFact("python3")]
    public void Configparser_agrees_on_case_defaults_and_indented_blocks()
    {
        string[] headers = ["[DEFAULT]", "[default]", "[profile b]", "[Profile B]", "[a-b]", "[ab]"];
        var line = Gen.OneOfConst("k = 1", "K: 2", "j =", "  j = 3", "    more", "    x == 4", "", "  # note", "m = a = b");
        var texts = new List<string>();
        ForAll(Gen.Select(Gen.Shuffle(headers, 3), line.Array[0, 4].Array[3]), file =>
            texts.Add(string.Join('\n', file.Item1.Zip(file.Item2).SelectMany(section => section.Second.Prepend(section.First)))), cases: 1500);
        const string Script = """
            import configparser, json, sys
            for text in json.load(open(sys.argv[1])):
                parser = configparser.RawConfigParser()
                try: parser.read_string(text)
                except configparser.Error: print("null")
                else: print(json.dumps([[section, key, value.lstrip()] for section in parser for key, value in parser[section].items()]))
            """;
        var answers = _box.Run("python3", ["-c", Script, _box.Write("all.json", JsonSerializer.Serialize(texts))]).Output.Split('\n')[..^1];
        var accepted = texts.Zip(answers.Select(answer => JsonSerializer.Deserialize<string[][]>(answer))).Where(pair => pair.Second is not null).ToList();
        Assert.True(accepted.Count > 200, "Too few files were valid.");
        Assert.All(accepted, pair =>
        {
            var ours = Load(config => config.AddIniText(pair.First, IniDialect.Python)).Tree.Root;
            Assert.All(pair.Second!, theirs => Assert.Equal(theirs[2], ValueAt(ours, theirs[..2])?.TrimStart()));
            Assert.Equal(pair.Second!.Length, CountValues(ours));
        });
    }

    [Fact]
    public void Sections_that_differ_only_in_case_stay_apart_in_a_dump()
    {
        var dump = Load(config => config.AddIniText("[b \"x\"]\nk = 1\n[b \"X\"]\nk = 2", IniDialect.Git)).ToIni();
        var root = Load(config => config.AddIniText(dump)).Tree.Root;
        Assert.Equal(("1", "2"), (ValueAt(root, ["b", "x", "k"]), ValueAt(root, ["b", "X", "k"])));
    }

    [Fact]
    public void Where_the_last_key_wins_only_a_declared_list_repeats()
    {
        const string Ini = "[Route]\nto = a\n[Route]\nto = b";
        Assert.Equal("b", Unbound(Ini, IniDialect.Default with { LastKeyWins = true })["Route:to"]);
        Assert.Equal("a", Load(config => config.AddIniText(Ini, IniDialect.Systemd).ListSection("Route")).Configuration["Route:0:to"]);
    }

    [Fact]
    public void A_program_that_repeats_keys_for_a_list_never_splits_a_line() => Assert.All([IniDialect.Boost, IniDialect.Systemd, IniDialect.Git], dialect =>
        Assert.Equal(["b,c", "[/bin/a --x=1,2]"], Load(config => config.AddIniText("tags=a\ntags=\ntags=b,c\ntags=[/bin/a --x=1,2]", dialect).Bind<App>()).Get<App>().Tags));

    private static string[] GitParts(string key)
    {
        var (first, last) = (key.IndexOf('.'), key.LastIndexOf('.'));
        return first == last ? key.Split('.') : [key[..first], key[(first + 1)..last], key[(last + 1)..]];
    }

    private static string? ValueAt(LayeredConfig.Sources.Node? node, string[] parts) =>
        parts.Aggregate(node, (parent, name) => parent.Child(name))?.OwnValue?.Text.ToString();

    private static int CountValues(LayeredConfig.Sources.Node? node)
    {
        if (node is not Branch { Value: null } branch) return node is null ? 0 : 1;
        return Enumerable.Range(0, branch.Count).Sum(position => CountValues(branch[position]));
    }
}
