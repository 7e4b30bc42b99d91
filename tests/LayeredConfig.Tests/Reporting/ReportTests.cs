using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Reporting;

public sealed class ReportTests
{
    [Fact]
    public void One_run_reports_every_problem_in_the_order_of_the_sources()
    {
        var failure = Refused<App>("[slave]\nport = 99999\nwhat is this\n[server]\nprot = 1\ntimeout = 30", "--day=42 --nope", "APP_OFFSET=x");
        Assert.Equal(
            [("LC2002", "slave.0.port", 2), ("LC1004", "", 3), ("LC3001", "server.prot", 5), ("LC2001", "server.timeout", 6),
                ("LC2001", "APP_OFFSET", 0), ("LC2001", "--day", 0), ("LC3001", "--nope", 0)],
            failure.Diagnostics.Select(problem => (problem.Code, problem.Key, problem.Origin.Line)));
        Assert.StartsWith("<ini text>(2,8): error LC2002: slave.0.port: 99999 is outside 0 to 65535\n    2 | port = 99999\n      |        ^^^^^\n",
            failure.Message);
    }

    [Fact]
    public void A_bad_element_is_reported_and_not_dropped() =>
        Assert.Equal("slave.1.port", Error<App>("[slave]\nport=1\n[slave]\nport=x\n[slave]\nport=3").Key);

    [Fact]
    public void A_key_is_named_as_its_source_spells_it()
    {
        Assert.Equal("Server.MAX_CONN", Error<App>("[Server]\nMAX_CONN = x").Key);
        Assert.Equal("Server.maxConn", Error(c => c.AddJsonText("""{"Server": {"maxConn": true}}""").Bind<App>()).Key);
        Assert.Equal("APP_SERVER_MAX_CONN", Error<App>("", "", "APP_SERVER_MAX_CONN=x").Key);
    }

    [Theory]
    [InlineData("[sever]\nport = 1\nmore = 2", "unknown section 'sever'; did you mean 'server'?")]
    [InlineData("sever.port = 1", "unknown key 'sever.port'; did you mean 'server.port'?")]
    [InlineData("timeout = 1s", "unknown key 'timeout'; did you mean 'server.timeout'?")]
    [InlineData("[slaves]", "unknown section 'slaves'; did you mean 'slave'?")]
    [InlineData("[slave]\n[slave]\nadress = a", "unknown key 'slave.1.adress'; did you mean 'slave.1.address'?")]
    [InlineData("[Loging]", "unknown section 'Loging'; did you mean 'Logging'?")]
    [InlineData("zebra = 1", "unknown key 'zebra'")]
    public void An_unknown_key_suggests_what_was_meant(string ini, string message) => Assert.Equal(message, Error<App>(ini).Message);

    [Fact]
    public void What_an_unknown_key_is_depends_on_where_it_stands()
    {
        using var box = new Sandbox();
        box.Write("appsettings.json", """{"Serilog": {"a": 1}, "sever": {}, "AllowedHosts": "*"}""");
        Assert.Equal("unknown key 'sever'; did you mean 'server'?", Assert.Single(box.Load(c => c.Bind<App>()).Warnings).Message);
        box.Write("appsettings.json", """{"server": {"prot": 1}}""");
        Assert.Equal("LC3001", box.Error(c => c.Bind<Server>("server")).Code);
        Assert.Equal("other", Error(c => c.AddIniText("[other]\na=1").Bind<Server>("server")).Key);
        Assert.Empty(Load(c => c.AddIniText("[Kestrel]\na=1\n[other]\na=1\n[server.plugin]\na=1").Bind<App>()
            .AllowSection("other").AllowSection("server:plugin")).Warnings);
    }

    [Fact]
    public void OnUnknownKey_chooses_error_warning_or_silence()
    {
        EffectiveConfig With(UnknownKeyPolicy policy) => Load(c => c.AddIniText("a=1")
            .AddEnvironment("APP_", Variables("APP_B=2")).Bind<App>().OnUnknownKey(policy), "--c=3");
        Assert.Equal([ConfigSeverity.Error],
            Assert.Throws<ConfigException>(() => With(UnknownKeyPolicy.Error)).Diagnostics.Select(problem => problem.Severity).Distinct());
        Assert.Equal(["a", "APP_B", "--c"], With(UnknownKeyPolicy.Warn).Warnings.Select(warning => warning.Key));
        Assert.Empty(With(UnknownKeyPolicy.Ignore).Warnings);
        Assert.Equal(["a=1", "b=2", "c=3"], Pairs(With(UnknownKeyPolicy.Ignore).Configuration));
    }

    [Fact]
    public void A_report_shows_a_hundred_problems_and_counts_the_rest()
    {
        var failure = Refused<App>(string.Concat(Enumerable.Range(0, 150).Select(i => $"k{i} = 1\n")));
        Assert.Equal((150, 100), (failure.Diagnostics.Count,
            failure.Message.Split('\n').Count(line => line.Contains("LC3001", StringComparison.Ordinal))));
        Assert.EndsWith("... and 50 more problems", failure.Message);
    }

    [Fact]
    public void Control_characters_are_escaped_and_the_caret_stays_under_its_text()
    {
        var message = Refused<App>("[remote \"é\"]\n\tport = \e[31m\u202Ex", "--\a=1").Message;
        Assert.DoesNotContain(message, c => c is '\e' or '\a' or '\u202E' or '\t');
        Assert.Contains("    2 |  port = \\u001b[31m\\u202ex\n      |         ^^^^^^^^^^^^^^^^^", message);
    }

    [Fact]
    public void A_value_is_quoted_when_nothing_suggests_a_secret() => Assert.Contains("    1 | tls = on\n", Refused<Slave>("tls = on").Message);

    [Fact]
    public void A_long_line_is_clipped_round_the_problem()
    {
        var lines = Refused<App>($"numbers = {string.Concat(Enumerable.Repeat("1, ", 5000))}x, {string.Concat(Enumerable.Repeat("1, ", 5000))}")
            .Message.Split('\n');
        Assert.Equal(lines[1].IndexOf('x'), lines[2].IndexOf('^'));
        Assert.InRange(lines[1].Length, 1, 220);
    }

    [Fact]
    public void A_setter_that_throws_is_a_problem_with_a_line() =>
        Assert.Equal("<ini text>(1,9): error LC4003: count: the program refused this: must be even",
            Error<Picky>("count = 1").ToString().Split('\n')[0]);

    public sealed class Picky
    {
        public int Count { get; set => field = value % 2 == 0 ? value : throw new InvalidOperationException("must be even"); }
    }
}
