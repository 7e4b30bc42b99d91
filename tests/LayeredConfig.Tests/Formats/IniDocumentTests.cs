using System.Text;
using CsCheck;

namespace LayeredConfig.Tests.Formats;

public sealed class IniDocumentTests
{
    private const string Slaves = "[slave]\nport=1\n[slave.tls]\ncert=a\n\n[slave]\nport=2\n; end\n";

    [Theory]
    [InlineData("; c\r\n[Server]\r\n  MAX_CONN\t= 1   ; note\r\n", "server.max-conn", "2", "; c\r\n[Server]\r\n  MAX_CONN\t= 2   ; note\r\n")]
    [InlineData("a = \"x\"", "a", "y", "a = \"y\"")]
    [InlineData("a =\nb", "a", "1", "a = 1\nb")]
    [InlineData("a = ; note", "a", "1", "a = 1 ; note")]
    [InlineData("a = 80 #note", "a", "1", "a = 1 # note")]
    [InlineData("b ; note", "b", "no", "b = no ; note")]
    [InlineData("a = x \\\n  y\nb = 1", "a", "z", "a = z\nb = 1")]
    [InlineData("a = 1", "a", "x\n[s] ; y", "a = e\"x\\n[s] ; y\"")]
    [InlineData("t = a\nt = b", "t.1", "c", "t = a\nt = c")]
    [InlineData("[r \"a.b\"]\nu = 1", "r.a.b.u", "2", "[r \"a.b\"]\nu = 2")]
    [InlineData(Slaves, "slave.1.port", "3", "[slave]\nport=1\n[slave.tls]\ncert=a\n\n[slave]\nport=3\n; end\n")]
    [InlineData(Slaves, "slave.0.tls.cert", "b", "[slave]\nport=1\n[slave.tls]\ncert=b\n\n[slave]\nport=2\n; end\n")]
    [InlineData(Slaves, "slave.1.address", "b", "[slave]\nport=1\n[slave.tls]\ncert=a\n\n[slave]\nport=2\naddress=b\n; end\n")]
    [InlineData(Slaves, "slave.2.port", "3", Slaves + "\n[slave]\nport=3\n")]
    [InlineData("[s]\n\ta = 1", "s.b", "2", "[s]\n\ta = 1\n\tb = 2")]
    [InlineData("[s]\r\na = 1", "t.u.b", "2", "[s]\r\na = 1\r\n\r\n[t.u]\r\nb = 2\r\n")]
    [InlineData("[s]\n", "b", "2", "b = 2\n[s]\n")]
    [InlineData("a = 1\n\x1A", "b", "2", "a = 1\nb = 2\n\x1A")]
    public void Set_changes_one_line_or_adds_one(string before, string key, string value, string after)
    {
        var document = IniDocument.Parse(before);
        document.Set(key, value);
        Assert.Equal((after, value), (document.ToString(), document.Get(key)));
    }

    [Fact]
    public void Remove_takes_the_keys_lines_and_no_others()
    {
        var document = IniDocument.Parse("t = a\n; c\nt = \"\"\"b\nb\"\"\"\n" + Slaves);
        Assert.Equal((true, true, false), (document.Remove("t"), document.Remove("slave.0.port"), document.Remove("nope")));
        Assert.Equal("; c\n" + Slaves.Replace("port=1\n", ""), document.ToString());
    }

    [Theory]
    [InlineData("slave.port", "'slave.port' is ambiguous; write slave.0.port or slave.1.port")]
    [InlineData("slave.address", "ambiguous")]
    [InlineData("a=b", "cannot change")]
    [InlineData("slave.0.x\n[y]", "cannot change")]
    [InlineData("!include x", "cannot change")]
    public void A_key_that_is_ambiguous_or_cannot_be_written_changes_nothing(string key, string message)
    {
        var document = IniDocument.Parse(Slaves);
        Assert.Contains(message, Assert.Throws<ConfigException>(() => document.Set(key, "1")).Message);
        Assert.Equal(Slaves, document.ToString());
    }

    [Fact]
    public void A_text_with_a_bad_line_is_kept_whole_but_not_edited()
    {
        var document = IniDocument.Parse("a = 1\n[broken\n");
        Assert.Equal(2, Assert.Throws<ConfigException>(() => document.Set("a", "2")).Diagnostics.Single().Origin.Line);
        Assert.Equal("a = 1\n[broken\n", document.ToString());
    }

    [Fact]
    public void A_value_that_began_on_the_next_line_is_replaced_after_a_space()
    {
        var document = IniDocument.Parse("[tox]\nenvlist =\n    py38\n    py39\n", IniDialect.Python);
        document.Set("tox.envlist", "py310");
        Assert.Equal("[tox]\nenvlist = py310\n", document.ToString());
    }

    [Fact]
    public void The_key_of_a_new_section_is_indented_as_the_last_key_is()
    {
        var document = IniDocument.Parse("[core]\n\tbare = false\n", IniDialect.Git);
        document.Set("user.name", "Ann");
        Assert.Equal("[core]\n\tbare = false\n\n[user]\n\tname = Ann\n", document.ToString());
    }

    [Fact]
    public void Any_value_is_set_exactly_or_refused_in_every_dialect()
    {
        var dialect = Gen.OneOfConst(IniDialect.Default, IniDialect.Microsoft, IniDialect.Boost,
            IniDialect.Python, IniDialect.Git, IniDialect.Systemd);
        ForAll(Gen.Select(dialect, TextOf(4, "a", " ", "\n", "\r", "\"", "'", "\\", ";", "#", "[x]", "=", "!null", "${"),
            Gen.OneOfConst("s.a", "s.new")), given =>
        {
            var document = IniDocument.Parse("[s]\na = 1\nb = 2\n", given.Item1);
            if (Record.Exception(() => document.Set(given.Item3, given.Item2)) is { } refusal)
            {
                Assert.True(refusal is ConfigException && given.Item1 != IniDialect.Default, refusal.ToString());
                return;
            }

            var reread = Unbound(document.ToString(), given.Item1);
            Assert.Equal((given.Item2, "2", given.Item3 == "s.a" ? 2 : 3),
                (reread[given.Item3.Replace('.', ':')], reread["s:b"], Pairs(reread).Length));
        }, cases: 2000);
    }

    [Fact]
    public void A_legacy_file_keeps_its_encoding_and_takes_any_text()
    {
        using var box = new Sandbox();
        var path = box.Write("a.ini", Encoding.Latin1.GetBytes("a = café\nb = 1\nc = 1\n"));
        var document = IniDocument.Load(path);
        document.Set("b", "é");
        document.Set("c", "日");
        document.Save(path);
        Assert.Equal("a = café\nb = é\nc = e\"\\u65e5\"\n", Encoding.Latin1.GetString(File.ReadAllBytes(path)));
    }
}
