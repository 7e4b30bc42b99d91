using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;

namespace LayeredConfig.Tests.Saving;

public sealed class RandomUpdateTests : IDisposable
{
    private static readonly string[][] IniPieces =
    [
        ["", "; top\n", "# top\n\n"],
        ["", "name = a ; why\n", "  NAME=\"a\"\n", "name = a \\\n  b\n"],
        ["", "; about tags\ntags = a, b\n", "tags = a\n; between\ntags = b ; why\n", "tags[] = a\n"],
        ["", "verbose\n", "server.max-conn = 3\n"],
        ["", "\n[Server] ; why\nport=1\n; inside\nTimeOut = 60s\n", "[server]\n"],
        ["", "; first\n[slave]\naddress = a\n\n[slave]\n; inside\nport = 2\n[slave.tls]\ncert = c\n", "[slave:0]\nport = 1\n[slave:1]\n", "[slave]\n"],
        ["", "[labels]\na = 1\n; between\nb.c = 2\n"],
        ["", "[remote \"a\"]\nport = 1 ; why\n[remote.b]\n", "[Logging.LogLevel]\nDefault = None\n"],
        ["", "; end", "\n\n"],
    ];

    private static readonly string[][] JsonPieces =
    [
        ["{\n", "// top\n{\n"],
        ["", "  \"Name\": \"a\", // why\n"],
        ["", "  \"tags\": [\"a\", \"b\"],\n", "  \"tags\": [\n    \"a\",\n    // between\n    \"b\"\n  ],\n", "  \"tags\": \"a, b\",\n"],
        ["", "  \"Server\": {\n    \"Port\": 1,\n    // inside\n    \"Timeout\": \"60s\"\n  },\n", "  \"server\": {},\n", "  \"Server:Port\": 1,\n"],
        ["", "  // first\n  \"slave\": [\n    { \"address\": \"a\" },\n    {\n      \"port\": 2,\n      \"tls\": { \"cert\": \"c\" }\n    },\n  ],\n"],
        ["", "  \"labels\": {\n    \"a\": \"1\",\n    // between\n    \"b.c\": \"2\"\n  },\n"],
        ["", "  \"remote\": { \"a\": { \"port\": 1 } },\n"],
        ["  \"Logging\": {}\n}", "  // end\n}\n"],
    ];

    private static readonly Gen<string> Texts = TextOf(3, "a", "b", " ", ",", "\"", "\\", "\n", ";", " #", "é", "[", "${x}", "=", ".", ":", "!null");

    // Each update, with the words by which a line that it may change is known.
    private static readonly (string Lines, Action<App, string, int> Change)[] Updates =
    [
        ("name|^  b", (app, text, _) => app.Name = text),
        ("path", (app, text, number) => app.Path = number == 0 ? null : text),
        ("verbose", (app, _, _) => app.Verbose ^= true),
        ("port|server", (app, _, number) => app.Server.Port = number),
        ("timeout|server", (app, _, number) => app.Server.Timeout = TimeSpan.FromMinutes(number)),
        (TagLines, (app, text, number) => app.Tags.Insert(Math.Min(number, app.Tags.Count), text)),
        (TagLines, (app, _, number) => RemoveAt(app.Tags, number)),
        (SlaveLines, (app, text, number) => app.Slave.Insert(Math.Min(number, app.Slave.Count), new() { Address = text })),
        (SlaveLines, (app, _, number) => RemoveAt(app.Slave, number)),
        (SlaveLines, (app, _, number) => app.Slave.ElementAtOrDefault(number)?.Port += 1),
        (SlaveLines, (app, text, number) => app.Slave.ElementAtOrDefault(number)?.Tls = text.Length == 0 ? null : new() { Cert = text }),
        (SlaveLines + MovedComments, (app, _, _) => app.Slave.Reverse()),
        ("labels|k", (app, text, number) => app.Labels["k" + text] = $"{number}"),
        ("labels|k|^ *\"?(a|b\\.c)\\b", (app, _, number) => app.Labels.Remove(app.Labels.Keys.ElementAtOrDefault(number) ?? "")),
        ("remote|port|^ +\"", (app, text, number) => app.Remote[number == 0 ? "a" : "k" + text] = new() { Port = number }),
        ("remote|port|^ +\"", (app, _, number) => app.Remote.Remove(app.Remote.Keys.ElementAtOrDefault(number) ?? "")),
    ];

    // Sections that change places take their comments along.
    private const string MovedComments = "|first|inside|^$";

    private readonly Sandbox _box = new();

    private static string TagLines => """tags|^ +"([^"\\]|\\.)*"$""";

    private static string SlaveLines => "slave|address|port|tls|cert|^ +\"\\d";

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("user.ini")]
    [InlineData("user.json")]
    public void A_fresh_load_equals_the_updated_object_and_other_lines_stay(string name)
    {
        var pieces = name == "user.ini" ? IniPieces : JsonPieces;
        var file = Gen.Int[0, 11].Array[pieces.Length].Select(picks => string.Concat(pieces.Zip(picks, (options, pick) => options[pick % options.Length])));
        var step = Gen.Select(Gen.Int[0, Updates.Length - 1], Texts, Gen.Int[0, 2]);
        var lower = Gen.OneOfConst("", "tags = x\nserver.port = 9\n[slave]\nport = 8\n[slave]\naddress = y");
        ForAll(Gen.Select(file, Gen.OneOfConst("\n", "\r\n"), lower, step.Array[6]), given =>
        {
            var (text, lineBreak, beneath, steps) = given;
            _box.Write(name, text.ReplaceLineEndings(lineBreak));
            EffectiveConfig Fresh() => _box.Load(config => config.AddIniText(beneath).AddWritableFile(name).ExpandVariables().Bind<App>());
            foreach (var (index, argument, number) in steps)
            {
                var before = File.ReadAllText(_box[name]);
                App? updated = null;
                var failure = Record.Exception(() => Fresh().Update<App>(app => Updates[index].Change(updated = app, argument, number)));
                var after = File.ReadAllText(_box[name]);
                Assert.True(failure is null, $"Update {index} with {number} and '{argument}' of\n{before}\nover '{beneath}': {failure}");
                Assert.Equal(Describe(updated!), Describe(Fresh().Get<App>()));
                Assert.Empty(Fresh().Warnings);
                AssertKeepsLines(before, after, mayChange: Updates[index].Lines);
            }
        }, cases: 150);
    }

    private static void RemoveAt<T>(List<T> list, int index)
    {
        if (index < list.Count) list.RemoveAt(index);
    }

    private static string Describe(App app)
    {
        app.Labels = app.Labels.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary();
        app.Remote = app.Remote.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary();
        return JsonSerializer.Serialize(app);
    }

    // JSON's grammar makes a neighbour gain or lose its comma, and brackets belong to whichever key they close.
    private static void AssertKeepsLines(string before, string after, string mayChange)
    {
        static string[] LinesOf(string text) => [.. text.Split('\n').Select(line => Regex.Replace(line, @",?( // why)?\r?$", "$1"))];

        var rest = LinesOf(after).AsEnumerable();
        foreach (var line in LinesOf(before.TrimEnd('\n')))
        {
            var isComment = Regex.IsMatch(line, "^ *(;|#|//)");
            if (isComment && mayChange.EndsWith(MovedComments, StringComparison.Ordinal))
            {
                Assert.Contains(line, LinesOf(after));
                continue;
            }

            if (!isComment && Regex.IsMatch(line, $@"{mayChange}|^ +[\]{{}}]+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)) continue;
            rest = rest.SkipWhile(other => other != line).ToList();
            Assert.True(rest.Any(), $"The line '{line}' of\n{before}\nis not in\n{after}");
            rest = rest.Skip(1);
        }

        if (before.Contains('\r')) Assert.DoesNotMatch("(?<!\r)\n", after);
    }
}
