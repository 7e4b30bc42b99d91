using CsCheck;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Tests.Sources;

public sealed class CommandLineTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("--server.port=80")]
    [InlineData("--server.port 80")]
    [InlineData("--Server:Port=80")]
    [InlineData("-p 80")]
    [InlineData("-p80")]
    [InlineData("-p=80")]
    [InlineData("-vqp 80")]
    [InlineData("--listen 80")]
    [InlineData("--port 80")]
    [InlineData("--verbose --port 80")]
    [InlineData("server:port=80")]
    [InlineData("/server:port=80")]
    [InlineData("/server.port 80")]
    [InlineData("-p 1 --server.port=80")]
    public void Every_spelling_reaches_the_port(string args) => Assert.Equal(80, Bind<App>("", args).Server.Port);

    [Theory]
    [InlineData("-vq", true, true, true)]
    [InlineData("--verbose --no-compress", true, false, false)]
    [InlineData("-v --no-verbose --no-server.compress", false, false, false)]
    [InlineData("--verbose=false --quiet=yes --server.no-compress", false, true, false)]
    public void Switches_need_no_value(string args, bool verbose, bool quiet, bool compress)
    {
        var app = Bind<App>("", args);
        Assert.Equal((verbose, quiet, compress), (app.Verbose, app.Quiet, app.Server.Compress));
    }

    [Fact]
    public void Slash_question_mark_is_not_help_without_the_console() =>
        Assert.Contains("unexpected argument '/?'", Error<App>("", "/?").Message);

    [Fact]
    public void A_value_may_be_negative_a_dash_or_start_with_an_at_sign()
    {
        var app = Bind<App>("", "--offset -5 --name - --path @bob --numbers -1,2 --numbers=3");
        Assert.Equal((-5, "-", "@bob"), (app.Offset, app.Name, app.Path));
        Assert.Equal([-1, 2, 3], app.Numbers);
    }

    [Theory]
    [InlineData("--server.prot=1", "LC3001", "unknown option '--server.prot'; did you mean '--server.port'?")]
    [InlineData("--slave.0.prot 1", "LC3001", "unknown option '--slave.0.prot'; did you mean '--slave.0.port'?")]
    [InlineData("--verb", "LC3001", "unknown option '--verb'; did you mean '--verbose'?")]
    [InlineData("--timeuot 1s", "LC3001", "unknown option '--timeuot'; did you mean '--server.timeout'?")]
    [InlineData("-name x", "LC3001", "unknown option '-name'; did you mean '--name'?")]
    [InlineData("-vx", "LC3001", "unknown option '-x'")]
    [InlineData("--help", "LC3001", "unknown option '--help'")]
    [InlineData("--no-offset", "LC3001", "unknown option '--no-offset'; did you mean '--offset'?")]
    [InlineData("-p", "LC5001", "--server.port needs a value: --server.port <integer>")]
    [InlineData("--name --verbose", "LC5001", "--name needs a value: --name <text>")]
    [InlineData("--config", "LC5001", "--config needs a value: --config <file>")]
    [InlineData("-p x", "LC2001", "--server.port (-p): 'x' is not a whole number, such as 42, 1_000 or 0x1F")]
    [InlineData("--server.port=99999", "LC2002", "--server.port: 99999 is outside 0 to 65535")]
    [InlineData("--verbose false", "LC5002", "unexpected argument 'false'; did you mean '--verbose=false'?")]
    [InlineData("--tags a b", "LC5002", "unexpected argument 'b'; did you mean '--tags b'?")]
    [InlineData("-- --name", "LC5002", "unexpected argument '--name'")]
    [InlineData("/dir/one", "LC5002", "unexpected argument '/dir/one'")]
    [InlineData("--no-verbose=true", "LC5003", "--no-verbose takes no value")]
    public void Each_mistake_is_one_error_that_says_what_would_be_right(string args, string code, string message)
    {
        var error = Error<App>("", args);
        Assert.Equal((code, message), (error.Code, error.Message));
    }

    [Fact]
    public void A_leaf_name_that_is_not_unique_lists_the_candidates() =>
        Assert.Equal("'--cert' is ambiguous; write --a.cert or --b.cert", Error(c => c.Bind<Tls>("a").Bind<Tls>("b"), "--cert", "x").Message);

    [Fact]
    public void Positionals_take_bare_arguments_unsplit()
    {
        var copy = Bind<Copy>("", "a,b --color c=d -5 -- --e target");
        Assert.Equal(["a,b", "c=d", "-5", "--e"], copy.Sources);
        Assert.Equal(("target", "always"), (copy.Target, copy.Color));
        Assert.Contains("<target>, a bare argument", Error<Copy>("", "--target x y").Message);
        Assert.Contains("the <target> argument", Error<Copy>("").Message);
    }

    [Fact]
    public void A_flag_may_take_several_values_or_imply_one()
    {
        var copy = Bind<Copy>("", "t --skip 1 -2 3,4 --color=never");
        Assert.Equal([1, -2, 3, 4], copy.Skip);
        Assert.Equal("never", copy.Color);
    }

    [Fact]
    public void A_response_file_has_quotes_comments_lines_and_other_files()
    {
        _box.Write("sub/more.rsp", "-v");
        var path = _box.Write("sub/args.rsp", "# note\n--name \"C:\\my files\" # too\r\n--path='a b' @more.rsp\n--offset\n3");
        var config = Load(c => c.Bind<App>(), "@" + path, "--offset=4");
        Assert.Equal(("C:\\my files", "a b", true, 4),
            (config.Get<App>().Name, config.Get<App>().Path, config.Get<App>().Verbose, config.Get<App>().Offset));
        Assert.Contains("args.rsp(5,1), overridden", config.Explain("offset"));
        Assert.Equal("LC1006", Error(c => c.Bind<App>(), "@" + _box.Write("loop.rsp", "@loop.rsp")).Code);
        Assert.Equal("LC1001", Error(c => c.Bind<App>(), "@" + _box["none"]).Code);
    }

    [Fact]
    public void Config_files_repeat_and_are_read_before_anything_is_called_missing()
    {
        var copy = Load(c => c.Bind<Copy>(), "--color=arg", "--config", _box.Write("a.ini", "target=a\ncolor=a\nskip=1"), $"--config={_box.Write("b.json", """{"target": "b"}""")}").Get<Copy>();
        Assert.Equal(("b", "arg", 1), (copy.Target, copy.Color, copy.Skip.Single()));
    }

    [Fact]
    public void A_programs_own_option_wins_over_a_built_in_one() =>
        Assert.Equal(new Own("c", "1", "h"), Load(c => c.Bind<Own>().UseConsole(), Words("--config c --version 1 -h h")).Get<Own>());

    [Fact]
    public void The_hosts_switches_and_allowed_sections_pass()
    {
        var config = Load(c => c.Bind<App>().AllowSection("other"),
            Words("--urls http://localhost:1 --Logging:LogLevel:Default=Debug --other.x 1 --other.on"));
        Assert.Equal(["logging:loglevel:default=Debug", "other:on=true", "other:x=1", "urls=http://localhost:1"], Pairs(config.Configuration));
    }

    [Fact]
    public void With_nothing_bound_every_flag_passes_and_a_bare_argument_only_warns()
    {
        var config = Load(_ => { }, Words("migrate --verbose --db.port 80"));
        Assert.Equal(["db:port=80", "verbose=true"], Pairs(config.Configuration));
        Assert.Equal("LC5002", Assert.Single(config.Warnings).Code);
    }

    [Fact]
    public void No_argument_list_raises_anything_but_ConfigException()
    {
        var argument = TextOf(5, "-", "--", "--", "/", "@", "=", ".", ":", "\"", "e\"", "no-", "v", "p", "slave", "server", "port", "tags", "labels", "remote", "config", "skip", "color", "target", "urls", "0", "99999999999", "!null", " ", "[", "]", "{", "}", ",", "${", "\0", "\ud800", "İ");
        var loaded = 0;
        ForAll(argument.Array[0, 4], args => Assert.All<Action<LayeredConfigBuilder>>([c => c.Bind<App>().ExpandVariables(),
            c => c.Bind<Copy>(), c => c.Bind<App>().OnUnknownKey(UnknownKeyPolicy.Warn), _ => { }], configure =>
        {
            var failure = Record.Exception(() => Load(configure, args).ToIni());
            if (failure is null) loaded++;
            else Assert.True(failure is ConfigException, failure.ToString());
        }), cases: 3000);
        Assert.InRange(loaded, 1000, int.MaxValue);
    }

    public sealed record Own(string Config, string Version, [Option("-h")] string Host);

    public sealed class Copy
    {
        [Positional(1)]
        public required string Target { get; set; }

        [Positional]
        public List<string> Sources { get; set; } = [];

        [Option(ImplicitValue = "always")]
        public string Color { get; set; } = "auto";

        [Option(Multiple = true)]
        public List<int> Skip { get; set; } = [];
    }
}
