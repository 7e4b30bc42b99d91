using System.Text;
using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Formats;

public sealed class IniDialectTests
{
    [Theory]
    [InlineData("; a\n# b\n// c\n   k = v = w  ", "v = w")]
    [InlineData("k = v ; note", "v")]
    [InlineData("k = v\t#", "v")]
    [InlineData("k = ; note", "")]
    [InlineData("k = a;b#c", "a;b#c")]
    [InlineData("k = #68F442", "#68F442")]
    [InlineData("k = \" a ; b \" ; note \"x\"", " a ; b ")]
    [InlineData("k = 'a'", "a")]
    [InlineData("k = \"C:\\new\\\"", "C:\\new\\")]
    [InlineData("k = \"say \"hi\" now\"", "say \"hi\" now")]
    [InlineData("k = \"a\" and \"b\"", "\"a\" and \"b\"")]
    [InlineData("k = it's ; it's a note", "it's")]
    [InlineData("k = \"\"\"a \"b\" ; \r\n[c]\\n\"\"\"\" ; note", "a \"b\" ; \n[c]\\n\"")]
    [InlineData("k = e\"a\\n\\\"\\u00e9\" # note", "a\n\"é")]
    [InlineData("k = a \\\n    b  \\\n\tc ; note", "a b c")]
    [InlineData("k = a \\\nj = b", "a \\")]
    [InlineData("k = C:\\dir\\\n  j = b", "C:\\dir\\")]
    [InlineData("k", "true")]
    [InlineData("k ; set level=2 for more", "true")]
    [InlineData("\u00A0k\u00A0=\u00A0a\u00A0b\u00A0;\u00A0note", "a b")]
    [InlineData("j = 1\rk = v\r\x1A", "v")]
    public void The_default_dialect_reads(string ini, string expected)
    {
        var config = Load(c => c.AddIniText(ini));
        Assert.Equal(expected, config.Configuration["k"]);
        Assert.Empty(config.Warnings);
    }

    [Fact]
    public void What_may_be_a_comment_is_one_for_a_number_and_a_warning_for_text()
    {
        var config = Load<App>("offset = 80 #note\nnumbers = 1, 2 ;a, b\nname = Issue #5\npath = “curly”");
        Assert.Equal((80, "Issue #5"), (config.Get<App>().Offset, config.Get<App>().Name));
        Assert.Equal([1, 2], config.Get<App>().Numbers);
        Assert.Equal([("LC1008", 3), ("LC1008", 4)], config.Warnings.Select(warning => (warning.Code, warning.Origin.Line)));
    }

    [Theory]
    [InlineData("[server\nport = 1", "no closing ']'")]
    [InlineData("server]\nport = 1", "no opening '['")]
    [InlineData("[server] port = 1", "text after this section header")]
    [InlineData("[ ]", "has no name")]
    [InlineData("= 1", "no key before")]
    [InlineData("name: x", "write 'key = value'")]
    [InlineData("name x", "no '=' between them")]
    [InlineData("{\"name\": 1}", "looks like JSON")]
    [InlineData("<add key=\"a\" />", "looks like XML")]
    [InlineData("- a", "YAML")]
    [InlineData("<<<<<<< HEAD", "merge conflict")]
    [InlineData("!import x", "'!include FILE'")]
    [InlineData("name = \"\"\"a\nb", "never closed")]
    [InlineData("name = e\"C:\\dir\"", "not a valid escape")]
    public void A_line_that_cannot_be_read_says_what_it_looks_like(string ini, string message)
    {
        var error = Error<App>(ini);
        Assert.Equal(("LC1004", 1), (error.Code, error.Origin.Line));
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Boost_cuts_at_any_hash_and_keeps_quotes() =>
        Assert.Equal(["s:a=\"x\"", "s:b=y"], Pairs(Unbound("[s] # note\na = \"x\"\nb = y#z", IniDialect.Boost)));

    [Fact]
    public void Python_has_colons_indented_lines_and_defaults()
    {
        const string Ini = "[DEFAULT]\nport: 1\nmax-conn = 2\n[server]\nport = 3\n[slave]\naddress =\n  a ; b\n  # note\n\n  c\n\n";
        var app = Load(c => c.AddIniText(Ini, IniDialect.Python).Bind<App>()).Get<App>();
        Assert.Equal((3, 2, 1, "a ; b\n\nc"), (app.Server.Port, app.Server.MaxConn, app.Slave[0].Port, app.Slave[0].Address));
        Assert.Equal(["a>=1,<2", "b"], Load(c => c.AddIniText("tags =\n  a>=1,<2\n  b", IniDialect.Python).Bind<App>()).Get<App>().Tags);
        Assert.Contains("'DEFAULT.prot'", Error(c => c.AddIniText("[DEFAULT]\nprot = 1\n[server]", IniDialect.Python).Bind<App>()).Message);
    }

    [Fact]
    public void Systemd_joins_lines_lets_the_last_value_win_and_resets_a_list()
    {
        var app = Load(c => c.AddIniText("name=x\nname=\"a\" \\\n# note\nb ; c\ntags=a\ntags=\ntags=b", IniDialect.Systemd).Bind<App>()).Get<App>();
        Assert.Equal(("\"a\"  b ; c", "b"), (app.Name, app.Tags.Single()));
    }

    [Fact]
    public void The_Microsoft_preset_gives_the_stock_keys_and_values_for_every_file_that_stock_accepts()
    {
        var junk = TextOf(4, "a", "B", "b", "0", "1", ":", ".", " ", "\t", "\u00A0", "\"", "'", ";", "#", "/", "\\",
            "[", "]", "[]", "=", "!null", "!include ", "e\"", "\"\"\"", ",", "${", "é");
        var name = Gen.Frequency((3, TextOf(3, "a", "A", "b", "0", "1", ":")), (2, junk));
        var line = Gen.Frequency((6, Gen.Select(name, junk, (key, value) => $"{key}={value}")), (3, name.Select(text => $"[{text}]")), (1, junk));
        var compared = 0;
        ForAll(Gen.Select(line.Array[0, 7], Gen.OneOfConst("\n", "\r\n", "\r"), (lines, end) => string.Join(end, lines)), ini =>
        {
            IConfiguration? stock = null;
            if (Record.Exception(() => stock = new ConfigurationBuilder()
                .AddIniStream(new MemoryStream(Encoding.UTF8.GetBytes(ini))).Build()) is not null)
                return;
            compared++;
            Assert.Equal(Pairs(stock!), Pairs(Unbound(ini, IniDialect.Microsoft)));
        }, cases: 5000);
        Assert.InRange(compared, 2000, int.MaxValue);
    }

    [Fact]
    public void Json_gives_the_stock_keys_and_values()
    {
        var key = TextOf(2, "a", "B", "b", "0", "1", ".", ":", "é", "\\n", " ", "[]").Select(text => $"\"{text}\"");
        var leaf = Gen.OneOf(Gen.OneOfConst("1", "-1.50e3", "true", "false", "null", "[]", "{}"),
            TextOf(3, "x", "日本", "\\u00e9", "\\\"", "\\\\", "//", ",", "!null", " ").Select(text => $"\"{text}\""));
        Gen<string> Members(Gen<string> value) => Gen.Select(key, value).Array[0, 3]
            .Select(members => members.DistinctBy(member => member.Item1.Trim('"').Split(':')[0].ToUpperInvariant())
                .Select(member => $"{member.Item1}: {member.Item2}, /* c */"))
            .Select(members => $"{{ {string.Join(" // c\n", members)} }}");
        Gen<string> Value(int depth) => depth == 0
            ? leaf
            : Gen.OneOf(leaf, Members(Value(depth - 1)), Value(depth - 1).Array[1, 3].Select(items => $"[{string.Join(',', items)}]"));
        var compared = 0;
        ForAll(Members(Value(3)), json =>
        {
            IConfiguration? stock = null;
            if (Record.Exception(() => stock = new ConfigurationBuilder()
                .AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(json))).Build()) is not null)
                return;
            compared++;
            Assert.Equal(Pairs(stock!), Pairs(Load(c => c.AddJsonText(json)).Configuration));
        }, cases: 3000);
        Assert.InRange(compared, 2000, int.MaxValue);
    }

    [UnixFact("git")]
    public void The_Git_preset_agrees_with_git()
    {
        using var box = new Sandbox();
        var path = box.Write("config",
            "[a] b = 1\n\tbare\n\tc = x \"y ; z\" w;note\n\td = \"q\\\"\\t\\\\\" \\\n  more  \n\te =\n[r \"A.b\\\"c\"]\n\turl = u#f\n");
        var theirs = box.Run("git", ["config", "--file", path, "--null", "--list"])
            .Output.Split('\0', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('\n', 2));
        var ours = Load(c => c.AddIniFile(path, dialect: IniDialect.Git)).Configuration.AsEnumerable().Where(pair => pair.Value is not null);
        Assert.Equal(theirs.Select(pair => $"{pair[0]}={pair.ElementAtOrDefault(1) ?? "true"}").Order(StringComparer.Ordinal),
            ours.Select(pair => $"{pair.Key.Replace(':', '.')}={pair.Value}").Order(StringComparer.Ordinal));
        Assert.Equal(6, ours.Count());
    }

    [UnixFact("python3")]
    public void The_Python_preset_agrees_with_configparser()
    {
        using var box = new Sandbox();
        var path = box.Write("setup.cfg",
            "[DEFAULT]\nd = 0\n[s]\na: x = y\nb = 'q' ; not a comment\nc = one\n   two\n\n   ; note\n   three\n\n  [not a header]\n[t]\n  d = 1\n  e =\n    only\n");
        const string Script = "import configparser,sys\np=configparser.RawConfigParser()\np.read(sys.argv[1])\nprint('\\0'.join(f'{s}:{k}={v.lstrip()}'.replace('DEFAULT','default') for s in p for k,v in p[s].items()),end='')";
        var theirs = box.Run("python3", ["-c", Script, path]).Output.Split('\0').Order(StringComparer.Ordinal);
        Assert.Equal(theirs, Pairs(Load(c => c.AddIniFile(path, dialect: IniDialect.Python)).Configuration));
    }
}
