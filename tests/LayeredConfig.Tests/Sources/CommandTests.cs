using System.ComponentModel.DataAnnotations;
using CsCheck;
using LayeredConfig.Output;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using PolyType;

namespace LayeredConfig.Tests.Sources;

[GenerateShape]
public sealed partial class Git
{
    [Option("-v")]
    public bool Verbose { get; set; }

    public string Name { get; set; } = "outer";

    [Command(IsDefault = true)]
    public GitAdd? Add { get; set; }

    [Command, Option("ci")]
    public GitCommit? Commit { get; init; }

    [Command]
    public GitRemote? Remote { get; set; }

    [Command, Option(Hidden = true)]
    public GitCommit? Debug { get; set; }
}

public sealed class GitAdd
{
    [Positional]
    public List<string> Paths { get; set; } = [];

    [Option("-j"), Range(1, 9)]
    public int Jobs { get; set; } = 1;

    [Option("-f")]
    public bool Force { get; set; }
}

public sealed record GitCommit([Option("-m")] string Message, [Option("-f")] string? File = null, string Name = "inner", string? Password = null);

public sealed record GitRemote([Command] GitRemoteAdd? Add, [Command, Option("rm")] GitRemoteRemove? Remove, bool Quiet = false);

public sealed record GitRemoteAdd([Positional] string Name, [Positional] Uri Url);

public sealed class GitRemoteRemove;

public sealed class ReflectedCommandTests() : CommandTests(isGenerated: false);

public sealed class GeneratedCommandTests() : CommandTests(isGenerated: true);

public abstract class CommandTests(bool isGenerated) : BothWays(isGenerated), IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose()
    {
        _box.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("", "add")]
    [InlineData("add -j2 a", "--add.jobs=2 add -- a")]
    [InlineData("-j2 a -v", "--verbose=true --add.jobs=2 add -- a")]
    [InlineData("add commit remote", "add -- commit remote")]
    [InlineData("add name=b", "add -- name=b")]
    [InlineData("a.txt commit", "add -- a.txt commit")]
    [InlineData("-- commit", "add -- commit")]
    [InlineData("add -f", "--add.force=true add")]
    [InlineData("-v ci -m x -f y", "--verbose=true --commit.message=x --commit.file=y commit")]
    [InlineData("commit -m remote --verbose", "--verbose=true --commit.message=remote commit")]
    [InlineData("--name a commit -m x --name b", "--name=a --commit.message=x --commit.name=b commit")]
    [InlineData("remote add --quiet add http://a/", "--remote.quiet=true remote add -- add http://a/")]
    [InlineData("remote rm", "remote remove")]
    [InlineData("debug -m x", "--debug.message=x debug")]
    public void The_arguments_choose_a_command_and_name_its_members(string args, string expected) =>
        Assert.Equal(expected, string.Join(' ', Read<Git>("", Words(args)).ToArguments(onlyChanged: true)));

    [Fact]
    public void Only_the_chosen_member_is_made_and_it_gets_every_layer()
    {
        var git = Read<Git>(["[add]\njobs = 2\n[commit]\nfile = f\nname = n"], Words("commit --name flag"), "APP_COMMIT__MESSAGE=m").Get<Git>();
        Assert.Equal((null, new GitCommit("m", "f", "flag"), null), (git.Add, git.Commit, git.Remote));
    }

    [Theory]
    [InlineData("", "remote ad x", "LC5005", "unknown command 'ad'; did you mean 'add'?")]
    [InlineData("", "remote show --all", "LC5005", "unknown command 'show'; write add or remove")]
    [InlineData("", "commit -m x --jobs 2", "LC5007", "--jobs is an option of 'add', and goes after that command")]
    [InlineData("", "-j2 commit -m x", "LC5007", "-j is an option of 'add'")]
    [InlineData("", "--quiet remote rm", "LC5007", "--quiet is an option of 'remote'")]
    [InlineData("", "add --jbos 2", "LC3001", "did you mean '--jobs'?")]
    [InlineData("", "commit -m", "LC5001", "--message needs a value")]
    [InlineData("", "commit", "LC3003", "commit.message is required; set message under [commit], APP_COMMIT__MESSAGE or --message")]
    [InlineData("", "remote add origin", "LC3003", "or the <url> argument")]
    [InlineData("", "remote rm x", "LC5002", "unexpected argument 'x'")]
    [InlineData("[add]\njobs = many", "commit -m x", "LC2001", "add.jobs: 'many'")]
    [InlineData("[add]\njobs = 10", "remote rm", "LC2002", "add.jobs: 10 is outside")]
    [InlineData("[remote.add]\nnmae = x", "", "LC3001", "did you mean 'remote.add.name'?")]
    [InlineData("[remote.add]\nurl = http://", "remote rm", "LC2001", "remote.add.url")]
    public void A_mistake_gets_one_error(string ini, string args, string code, string expected)
    {
        var error = Problem<Git>(ini, Words(args));
        Assert.Equal(code, error.Code);
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_word_that_the_default_command_takes_gets_a_warning_if_it_is_like_a_command() =>
        Assert.Contains("did you mean 'commit'?", Assert.Single(Read<Git>("", "comit").Warnings).Message);

    [Fact]
    public void Dumps_keep_what_the_layers_say_of_other_commands_without_their_secrets()
    {
        var config = Read<Git>("[commit]\nfile = f\npassword = hunter2", "add");
        Assert.Contains("[commit]\nfile = f\n; password = (secret, withheld)\n", config.ToIni());
        Assert.DoesNotContain("remote", config.ToJson());
        foreach (var dump in new[] { config.ToIni(includeSecrets: true), config.ToJson(includeSecrets: true) })
            Assert.Equal(new GitCommit("m", "f", Password: "hunter2"), Get<Git>(dump, "commit", "-m", "m").Commit);
    }

    [Fact]
    public void Whatever_is_accepted_reads_back_from_its_arguments()
    {
        var word = Gen.OneOfConst("add", "ci", "remote", "rm", "x", "-v", "-f", "-j2", "-mx", "--name", "--quiet", "--", "--add.jobs=3", "http://a/");
        var accepted = 0;
        ForAll(word.Array[0, 5], args =>
        {
            if (Record.Exception(() => Read<Git>("", args)) is { } refusal)
            {
                Assert.IsType<ConfigException>(refusal);
                return;
            }

            accepted++;
            var config = Read<Git>("", args);
            Assert.Equal(config.ToJson(), Read<Git>("", config.ToArguments()).ToJson());
        });
        Assert.True(accepted > 10);
    }

    [Theory]
    [InlineData("user.ini", "; mine\n[commit]\nfile = f ; kept\n")]
    [InlineData("user.json", """{"commit": {"file": "f"}}""")]
    public void Saves_keep_the_other_commands_and_can_set_their_keys(string name, string text)
    {
        _box.Write(name, text);
        var config = _box.Load(c => Add<Git>(c.AddWritableFile(name)), "add", "a.txt").Update<Git>(git => git.Add!.Jobs = 3);
        config = config.SetText("commit.name", "${a}").SetText("Remote:Quiet", "yes");
        Assert.Equal(("3", "f", "${a}", "true", null), (Text("add.jobs"), Text("commit.file"), Text("commit.name"), Text("remote.quiet"), Text("commit.message")));
        Assert.Null(config.Get<Git>().Commit);
        Assert.DoesNotContain("a.txt", File.ReadAllText(_box[name]));
        string? Text(string key) => config.GetText(key);
    }

    [Fact]
    public void Text_is_checked_before_it_is_saved_and_a_secret_is_given_only_when_asked_for()
    {
        var config = _box.Load(c => Add<Git>(c.AddWritableFile("user.ini")));
        Assert.Contains("outside 1 to 9", Assert.Throws<ConfigException>(() => config.SetText("add.jobs", "0")).Message);
        Assert.Contains("'add.jobs'?", Assert.Throws<ConfigException>(() => config.SetText("add.job", "1")).Message);
        Assert.Throws<ConfigException>(() => config.SetText("add", "1"));
        Assert.Throws<ConfigException>(() => config.GetText("add"));
        Assert.False(File.Exists(_box["user.ini"]));

        config = config.SetText("commit.password", "hunter2").SetText("add.paths", "a,\"b,c\"");
        Assert.Equal("LC3008", Assert.Throws<ConfigException>(() => config.GetText("commit.password")).Diagnostics[0].Code);
        Assert.Equal("hunter2", config.GetText("commit.password", includeSecrets: true));
        Assert.Equal(["a", "b,c"], config.SetText("add.paths", config.GetText("add.paths")!).Get<Git>().Add!.Paths);
    }

    [Theory]
    [InlineData(BuilderKind.Application)]
    [InlineData(BuilderKind.Web)]
    [InlineData(BuilderKind.Classic)]
    public void A_host_injects_the_chosen_commands_type_and_follows_its_changes(BuilderKind kind)
    {
        using var app = new Startup(kind, _box, "add --jobs 2 a").Line(c => Add<Git>(c))
            .Services((services, _) => services.PostConfigure<GitAdd>(add => add.Paths.Add("b"))).Start();
        Assert.Equal(["a", "b"], app.Get<IOptions<GitAdd>>().Value.Paths);
        Assert.Contains("was not chosen", Assert.Throws<InvalidOperationException>(() => app.Get<IOptions<GitCommit>>().Value).Message);

        var monitor = app.Get<IOptionsMonitor<GitAdd>>();
        Assert.Equal(2, monitor.CurrentValue.Jobs);
        app.Root["add:jobs"] = "5";
        Assert.Equal((5, 5), (monitor.CurrentValue.Jobs, app.Get<IOptionsMonitor<Git>>().CurrentValue.Add!.Jobs));
    }

    [Fact]
    public void Commands_work_in_a_type_that_is_bound_to_a_section()
    {
        var git = Load(c => Add<Git>(c.AddIniText("[git.commit]\nfile = f"), "git"), "commit", "-m", "x", "--verbose").Get<Git>();
        Assert.Equal((true, new GitCommit("x", "f")), (git.Verbose, git.Commit));
    }

    [Fact]
    public void Help_shows_one_commands_flags_and_no_hidden_command()
    {
        var schema = Read<Git>("").Tree.Schema;
        string HelpFor(string word) => new HelpWriter(schema, "git", 200, schema.Commands!.Find(null, word)).Write(null, null);
        Assert.Matches(@"git \[options\] \[<command>\]\n\nCommands:\n  add +\[default\]\n  commit, ci\n  remote\n\nOptions", HelpFor(""));
        Assert.DoesNotContain("--jobs", HelpFor("") + HelpFor("commit"));
        Assert.Single(HelpFor("commit").Split('\n'), line => line.StartsWith("  --name", StringComparison.Ordinal));
        Assert.Contains("-m, --message", HelpFor("debug"));
    }
}

public sealed class CommandDeclarationTests
{
    [Fact]
    public void Commands_that_could_not_work_are_refused()
    {
        Refused<WithPositional>("[Positional]");
        Refused<TwoDefaults>("is the default");
        Refused<SameName>("called 'a' too");
        Refused<Endless>("contain itself");
        Refused<InList>("must be a command too");
        Refused<WithDefault>("null until it is chosen");
        Refused<OfValue>("needs a class");
        Assert.Throws<InvalidOperationException>(() => Load(c => c.Bind<Git>().AddConfigCommand()));
    }

    private static void Refused<T>(string expected)
        where T : class => Assert.Contains(expected, Assert.Throws<NotSupportedException>(() => Load(c => c.Bind<T>())).Message);

    public sealed record WithPositional([Positional] string? Path, [Command] GitAdd? Add);

    public sealed record TwoDefaults([Command(IsDefault = true)] GitAdd? A, [Command(IsDefault = true)] GitAdd? B);

    public sealed record SameName([Command] GitAdd? A, [Command, Option("a")] GitAdd? B);

    public sealed record Endless([Command] Endless? Again, int Depth);

    public sealed record InList(List<GitRemote> Remotes);

    public sealed record OfValue([Command] string? Run);

    public sealed class WithDefault
    {
        [Command]
        public GitAdd Add { get; set; } = new();
    }
}
