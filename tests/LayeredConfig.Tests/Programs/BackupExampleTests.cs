namespace LayeredConfig.Tests.Programs;

public sealed class BackupExampleTests : IDisposable
{
    private const string UserFile = ".config/backup/backup.ini";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void It_keeps_and_restores_a_folder_by_the_users_file_and_the_projects()
    {
        _box.Write("project/backup.ini", "[restore]\ntarget = back");
        _box.Write("project/docs/a.txt", "kept");
        Assert.Equal("", Succeed("config set repository snapshots") + Succeed("remote add usb usb"));
        Assert.Equal("Snapshot 1 has 1 file.\n", Succeed("run project/docs"));
        Assert.Equal(0, _box.RunIn("project/docs", Processes.Backup, ["restore", "1"]).ExitCode);
        Assert.Equal(("kept", true), (File.ReadAllText(_box["project/back/docs/a.txt"]), File.Exists(_box["usb/1.zip"])));
        Assert.Equal("", Succeed("remote rm usb") + Succeed("remote"));
    }

    [Theory]
    [InlineData("", "Usage: backup [options] <command>", "LC5006: a command is needed: run, restore, remote or config")]
    [InlineData("config", "set <key> <value>", "LC5006")]
    [InlineData("rnu -j 2", "", "did you mean 'run'?")]
    [InlineData("restore 1 -j2", "", "-j is an option of 'run'")]
    [InlineData("restore", "", "the <id> argument")]
    [InlineData("config set run.jobs", "", "config set <key> <value>")]
    [InlineData("config set run.jobs 1 2", "", "unexpected argument")]
    [InlineData("config set run.jobs -1", "", "-1 is outside 1 to 64")]
    [InlineData("config list --all", "", "unknown option '--all'")]
    [InlineData("config set run.jobs 2 --check-config", "", "'--check-config' with config")]
    [InlineData("config set run.paths.3 a", "", "no such element")]
    [InlineData("config get jobs", "", "unknown key 'jobs'")]
    public void Bad_input_exits_with_2(string args, string output, string error)
    {
        var outcome = _box.Run(Processes.Backup, args);
        Assert.Equal((2, output.Length == 0), (outcome.ExitCode, outcome.Output.Length == 0));
        Assert.Contains(output, outcome.Output);
        Assert.Contains(error, outcome.Error);
        Assert.False(File.Exists(_box[UserFile]));
    }

    [Theory]
    [InlineData("run --help", "Usage: backup run [options] <paths>...")]
    [InlineData("-h remote add", "Usage: backup remote add [options] <name> <folder>")]
    [InlineData("config set --help", "Usage: backup config <command>")]
    [InlineData("--config-reference", "| `backup remote add` | `[remote.add]` |")]
    [InlineData("--config-template", "[run]")]
    [InlineData("--config-schema", "\"dry-run\"")]
    [InlineData("--check-config", "valid")]
    public void The_built_in_flags_know_the_commands(string args, string expected) => Assert.Contains(expected, Succeed(args));

    [Theory]
    [InlineData("restore 1 --forec", 2, "did you mean '--force'?")]
    [InlineData("help restore", 0, "[command line only]")]
    [InlineData("help run", 0, "[range: 1 to 64]")]
    [InlineData("config set restore.force true", 2, "only on the command line")]
    [InlineData("restore 1 -f --save-config", 0, "Not saved, since it holds only for one run: restore.force.")]
    [InlineData("restore 1 --run.jobs 2", -1, "--run.jobs is an option of 'run', which is not the command that runs")]
    public void Its_console_can_be_tested_in_this_process(string args, int exitCode, string expected)
    {
        var outcome = TestConsole.Run(config => Backup.BackupConfig.Describe(config.AddEnvironment("BACKUP_", Variables($"XDG_CONFIG_HOME={_box.Root}"))), Words(args));
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Contains(expected, outcome.Output + outcome.Error);
    }

    [Fact]
    public void Config_writes_either_file()
    {
        string InSubfolder(string args) => _box.RunIn("docs", Processes.Backup, Words(args)) is { ExitCode: 0 } outcome ? outcome.Output : "failed";
        _box.Write("docs/a.txt", "");
        Assert.Equal("", Succeed("config set --project run.jobs 2") + InSubfolder("config set verbose true --project") + Succeed("config --user set run.compression fastest"));
        Assert.Equal("verbose = true\n[run]\njobs = 2\n", File.ReadAllText(_box["backup.ini"]));
        Assert.Equal(("verbose = true\nrun.jobs = 2\n", "run.compression = fastest\n"), (Succeed("config list --project"), Succeed("config list --user")));
        Assert.Equal(_box["backup.ini"] + "\n", InSubfolder("config path --project"));
        Assert.Equal((1, "1\n"), (_box.Run(Processes.Backup, "config get --user verbose").ExitCode, Succeed("config unset --project run.jobs") + Succeed("config get run.jobs")));
    }

    [Theory]
    [InlineData("[run]\njobs = 2\n")]
    [InlineData("[run\n")]
    public void The_users_file_can_be_changed_whatever_the_projects_says(string project)
    {
        _box.Write("backup.ini", project);
        Assert.Equal("5\n", Succeed("config set --user run.jobs 5") + Succeed("config get --user run.jobs"));
    }

    [Fact]
    public void A_parent_folders_file_cannot_force_a_restore_and_config_can_take_the_key_out()
    {
        _box.Write("backup.ini", "repository = snapshots\n[restore]\nforce = true\n");
        _box.Write("docs/a.txt", "old");
        Assert.Equal(0, _box.Run(Processes.Backup, "run docs").ExitCode);
        _box.Write("docs/a.txt", "new");
        var outcome = _box.Run(Processes.Backup, "restore 1 -t .");
        Assert.Equal((1, "new"), (outcome.ExitCode, File.ReadAllText(_box["docs/a.txt"])));
        Assert.Contains("backup.ini(3,1): warning LC5008", outcome.Error);
        _box.Run(Processes.Backup, "config unset --project restore.force");
        Assert.DoesNotContain("force", File.ReadAllText(_box["backup.ini"]));
    }

    [Fact]
    public void Config_mends_one_mistake_at_a_time()
    {
        _box.Write(UserFile, "verbose = maybe ; why\n[run]\njobs = 99\njbos = 1\n[restore]\ntarget =\n");
        Assert.Contains("99 is outside", _box.Run(Processes.Backup, "config get run.jobs").Error);
        var list = _box.Run(Processes.Backup, "config list");
        Assert.Equal((0, false, true), (list.ExitCode, list.Output.Contains("verbose"), list.Error.Contains("maybe")));

        Assert.All(["set verbose false", "set run.jobs 4", "unset run.jbos", "set restore.target /a"], words => Succeed("config " + words));
        Assert.StartsWith("verbose = false ; why\n[run]\njobs = 4\n[restore]\ntarget = ", File.ReadAllText(_box[UserFile]));
        Assert.Equal("4\n", Succeed("config get run.jobs"));
        Assert.Contains("backup.ini(3,8)\nrun.dry-run = false  ; default\n", Succeed("config list --origins"));
        Assert.Equal((1, Path.GetFullPath(_box[UserFile]) + "\n"), (_box.Run(Processes.Backup, "config get restore.id").ExitCode, Succeed("config path")));
    }

    [Theory]
    [InlineData("numbers = 80, 44e, 8080", "config set numbers.2 9090", 2, "'44e'")]
    [InlineData("numbers = 80, 44e", "config set numbers.1 443", 0, "")]
    [InlineData("pasword = hunter2", "config get pasword", 2, "did you mean 'password'?")]
    [InlineData("text = a\ntext = b", "config unset text", 2, "LC1005")]
    [InlineData("", "config set spare.a.port 1", 0, "warning LC3003: spare.a.host is required")]
    public void Config_loses_and_reveals_nothing_in_a_faulty_file(string ini, string args, int exitCode, string error)
    {
        _box.Write("user.ini", ini);
        var outcome = _box.Run(Processes.Probe, args, "PROBE_MODE=saves");
        Assert.Equal((exitCode, "", exitCode != 0), (outcome.ExitCode, outcome.Output, File.ReadAllText(_box["user.ini"]) == ini));
        Assert.Contains(error, outcome.Error);
    }

    [Theory]
    [InlineData("remotes.none")]
    [InlineData("run.paths.0")]
    public void Config_get_exits_with_1_for_an_entry_or_an_element_that_is_not_there(string key) =>
        Assert.Equal(new Outcome(1, "", ""), _box.Run(Processes.Backup, $"config get {key}"));

    [Fact]
    public void Config_refuses_a_change_that_a_variable_would_hide() =>
        Assert.Contains("BACKUP_RUN__JOBS", _box.Run(Processes.Backup, "config set run.jobs 2", "BACKUP_RUN__JOBS=3").Error);

    [Fact]
    public void In_a_host_config_saves_and_no_command_prints_help()
    {
        Outcome Run(string args) => _box.Run(Processes.Probe, args, "PROBE_MODE=commands");
        Assert.Equal((0, "81\n", 2), (Run("config set serve.port 81").ExitCode, Run("serve").Output, Run("").ExitCode));
    }

    [UnixFact("bash")]
    public void Bash_completes_commands_their_flags_and_keys() => Assert.Equal(
        "restore remote\n--jobs\n\nfastest\nremove rm\nrun.jobs\ntrue\n--force\n\n",
        Complete("bash", "-c", """
            source ./script
            try() { COMP_WORDS=(backup "$@"); COMP_CWORD=$#; $(complete -p backup | cut -d' ' -f5); echo "${COMPREPLY[@]}"; }
            try re; try -v run --j; try restore --j; try run -c f; try remote r; try config get run.j; try config set verbose t
            try --repository = run -r run restore --f; try run -- --j
            """));

    [UnixFact("fish")]
    public void Fish_completes_commands_their_flags_and_keys() => Assert.Equal(
        "restore --jobs fastest run.jobs true --force ",
        Complete("fish", "-c", """
            function backup; end; source script
            for line in 'rest' '-v run --j' 'restore --j' 'run -c fa' 'config get run.j' 'config set verbose tr' '-r run restore --fo' 'run -- --j'
                complete -C "backup $line" | cut -f1 | tr '\n' ' '
            end
            """));

    [UnixFact("zsh")]
    public void Zsh_completes_commands_their_flags_and_keys()
    {
        var output = Complete("zsh", "-fc", """
            zmodload zsh/zpty; zpty shell zsh -fi
            send() { zpty -w shell "$1"; zpty -r shell seen '*<end>*'; print -r -- $seen; }
            send 'stty cols 200; autoload -U compinit; compinit -uD; source ./script; backup() { print "got $* <e"nd">"; }; backup'
            send $'backup -r run rest\t--f\t'
            send $'backup run -- --j\t'
            send $'backup conf\ts\trun.com\tf\t'
            zpty -d shell
            """);
        Assert.Contains("got -r run restore --force", output);
        Assert.Contains("got run -- --j <end>", output);
        Assert.Contains("got config set run.compression fastest", output);
    }

    [UnixFact("pwsh")]
    public void PowerShell_completes_commands_their_flags_and_keys() => Assert.Equal(
        "restore\n--jobs\nrun.jobs\nfastest\n--force\n",
        Complete("pwsh", "-NoProfile", "-NonInteractive", "-Command", """
            Get-Content ./script -Raw | Invoke-Expression
            foreach ($line in 'rest', '-v run --j', 'restore --j', 'config get run.j', 'config set run.compression fa', '-r run restore --fo', 'run -- --j') {
                (TabExpansion2 "backup $line" ($line.Length + 7)).CompletionMatches.CompletionText
            }
            """));

    private string Succeed(string args)
    {
        var outcome = _box.Run(Processes.Backup, args);
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        return outcome.Output;
    }

    private string Complete(string shell, params string[] args)
    {
        _box.Write("script", Succeed($"--completion {shell}"));
        var outcome = _box.Run(shell, args, $"HOME={_box.Root}", "TERM=xterm", "LC_ALL=C.UTF-8", "POWERSHELL_TELEMETRY_OPTOUT=1", "POWERSHELL_UPDATECHECK=Off");
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        return outcome.Output;
    }
}
