using CsCheck;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Tests.Programs;

public sealed class ToolTests : IDisposable
{
    private const string Ini = "; note\nmax-body = 1 ; why\npassword = hunter2\n[slave]\nport = 1\n[slave]\nport = 2\n";

    private readonly Sandbox _box = new();

    public ToolTests()
    {
        _box.Write("a.ini", Ini);
        _box.Write("same.json", """{"MaxBody": 1, "password": "hunter2", "Slave": [{"port": 1}, {"port": 2}]}""");
        _box.Write("b.json", """{"max-body": 5, "password": "other", "slave": {"port": 1}}""");
        _box.Write("appsettings.json", "never read");
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("dump a.ini --env APP_ -- --slave.1.port=3", 0, "max-body = 7\n; password = (secret, withheld)\n\n[slave]\nport = 1\n\n[slave]\nport = 3\n")]
    [InlineData("dump b.json --format json", 0, "{\n  \"max-body\": 5,\n  \"slave\": {\n    \"port\": 1\n  }\n}\n")]
    [InlineData("get slave.1.port a.ini", 0, "2\n")]
    [InlineData("get password a.ini --include-secrets", 0, "hunter2\n")]
    [InlineData("explain MaxBody a.ini b.json", 0, "max-body = 5\n  5  b.json(1,14)\n  1  a.ini(2,12), overridden\n")]
    [InlineData("diff a.ini same.json", 0, "")]
    [InlineData("diff a.ini b.json", 1, "- max-body = 1\n+ max-body = 5\n- password = (secret, withheld)\n+ password = (secret, withheld)\n- slave.1.port = 2\n")]
    public void A_command_prints_its_result(string args, int exitCode, string output) =>
        Assert.Equal(new Outcome(exitCode, output, ""), _box.Run(Processes.Tool, args, "APP_MAX_BODY=7", "OTHER__X=1"));

    [Theory]
    [InlineData("/?", "Merges, explains, compares and edits")]
    [InlineData("dump /?", "--include-secrets")]
    [InlineData("set /?", "The new value")]
    public void Slash_question_mark_is_help(string args, string expected)
    {
        var outcome = _box.Run(Processes.Tool, args);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.Contains(expected, outcome.Output);
    }

    [Theory]
    [InlineData("get slave.2.port a.ini", 1, "unknown key")]
    [InlineData("unset a.ini nope", 1, "unknown key")]
    [InlineData("unset a.ini slave.0", 2, "it is a section")]
    [InlineData("get password a.ini", 2, "--include-secrets")]
    [InlineData("set a.ini slave.port 1", 2, "ambiguous")]
    [InlineData("parse b.json", 2, "it is JSON")]
    [InlineData("dump none.ini", 2, "does not exist")]
    [InlineData("dump a.ini -- stray", 2, "unexpected argument")]
    [InlineData("dump a.ini --dialect toml", 2, "--dialect is one of")]
    [InlineData("frobnicate", 2, "--help")]
    public void A_failure_goes_to_standard_error_and_changes_nothing(string args, int exitCode, string message)
    {
        var outcome = _box.Run(Processes.Tool, args);
        Assert.Equal((exitCode, "", Ini), (outcome.ExitCode, outcome.Output, File.ReadAllText(_box["a.ini"])));
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void Diff_reads_ini_text_as_the_type_that_the_json_has()
    {
        _box.Write("c.ini", "tags = a, b\non = yes\nratio = 1.50\nnone =\nzip = 01");
        _box.Write("c.json", """{"tags": ["a", "c"], "on": true, "ratio": 1.5, "none": [], "zip": "1"}""");
        Assert.Equal("- tags.1 = b\n+ tags.1 = c\n- zip = 01\n+ zip = 1\n", _box.Run(Processes.Tool, "diff c.ini c.json").Output);
    }

    [Fact]
    public void Set_and_unset_edit_in_place()
    {
        Assert.All(["set a.ini slave.1.port -5", "set a.ini max_body @2", "unset a.ini password"],
            args => Assert.Equal(new Outcome(0, "", ""), _box.Run(Processes.Tool, args)));
        Assert.Equal("; note\nmax-body = @2 ; why\n[slave]\nport = 1\n[slave]\nport = -5\n", File.ReadAllText(_box["a.ini"]));
    }

    [Fact]
    public void Parse_shows_the_file_as_read()
    {
        _box.Write("p.ini", "bare\n!include none.ini\n\n[r \"a\"]\nToken = \"x\"\n[empty]");
        Assert.Equal(
            """[{"name":"","line":1,"entries":[{"key":"bare","value":null,"line":1}]},{"name":"r\"a\"","line":4,"entries":[{"key":"Token","value":"x","line":5}]},{"name":"empty","line":6,"entries":[]}]""",
            string.Concat(_box.Run(Processes.Tool, "parse p.ini").Output.Where(c => !char.IsWhiteSpace(c))));
    }
}
