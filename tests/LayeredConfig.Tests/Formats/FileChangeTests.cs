using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using LayeredConfig.Sources;
using LayeredConfig.Tool.Editing;

namespace LayeredConfig.Tests.Formats;

public sealed class FileChangeTests : IDisposable
{
    private const string Json = "{\r\n  // note\r\n  \"Name\": \"a\", // why\r\n  \"Port\": 1,\r\n  \"On\": true,\r\n  \"List\": [1, 2],\r\n  \"Db\": {\r\n    \"Host\": \"h\" // last\r\n  }\r\n}\r\n";

    private static readonly JsonDocumentOptions WithComments = new() { CommentHandling = JsonCommentHandling.Skip };
    private static readonly Gen<string> Texts = TextOf(5, "a", "1", " ", "'", "\"", "\\", "$", "`", "#", "\n", "é", "true", "//", "~");

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [UnixFact]
    public void An_edit_through_two_links_changes_the_real_file_and_no_other()
    {
        _box.Write("shared/c.ini", "a = unrelated\n");
        _box.Write("rel/shared/c.ini", "a = 1\n");
        Directory.CreateDirectory(_box["rel/r1"]);
        File.CreateSymbolicLink(_box["rel/r1/c.ini"], "../shared/c.ini");
        Directory.CreateSymbolicLink(_box["current"], "rel/r1");
        Assert.Equal(new Outcome(0, "", ""), _box.Run(Processes.Tool, "set current/c.ini a 2"));
        Assert.Equal(("a = unrelated\n", "a = 2\n"), (File.ReadAllText(_box["shared/c.ini"]), File.ReadAllText(_box["rel/shared/c.ini"])));
    }

    [UnixFact]
    public void Twenty_processes_that_each_set_a_key_keep_all_twenty()
    {
        _box.Write("a.ini", "; keys\n");
        var writers = Enumerable.Range(0, 20).Select(i => _box.Start(Processes.Tool, ["set", "a.ini", $"key{i}", "1"])).ToList();
        foreach (var writer in writers)
        {
            using (writer) writer.WaitForExit();
        }

        Assert.Equal(20, File.ReadAllLines(_box["a.ini"]).Count(line => line.StartsWith("key", StringComparison.Ordinal)));
        Assert.Single(Directory.GetFileSystemEntries(_box.Root));
    }

    [UnixFact("mkfifo")]
    public void An_edit_of_a_pipe_is_refused_without_waiting_for_a_writer()
    {
        _box.Run("mkfifo", "a.ini");
        var outcome = _box.Run(Processes.Tool, "set a.ini a 1");
        Assert.Equal((2, $"error LC1010: cannot write {_box["a.ini"]}: it is not a regular file\n"), (outcome.ExitCode, outcome.Error));
    }

    [UnixFact("chown", "stat")]
    public void The_owner_and_group_are_kept()
    {
        _box.Write("a.ini", "a = 1\n");

        // Only root can give the file away. For anyone else it stays their own, and must remain so.
        _box.Run("chown", "1234:5678 a.ini");
        var before = _box.Run("ls", "-ln a.ini").Output.Split(' ')[..4];
        _box.Run(Processes.Tool, "set a.ini a 2");
        Assert.Equal(before, _box.Run("ls", "-ln a.ini").Output.Split(' ')[..4]);
        Assert.Equal("a = 2\n", File.ReadAllText(_box["a.ini"]));
    }

    [Fact]
    public void A_writer_that_is_killed_leaves_a_whole_file_and_no_lock()
    {
        foreach (var pause in new[] { 0, 3, 11, 29 })
        {
            using var writer = _box.Start(Processes.Probe, [_box["a.ini"]], "PROBE_MODE=rewrites");
            Assert.Equal("0", writer.StandardOutput.ReadLine());
            Thread.Sleep(pause);
            writer.Kill();
            writer.WaitForExit();
            var document = IniDocument.Load(_box["a.ini"]);
            Assert.Equal("true", document.Get("end"));
            document.Save(_box["a.ini"]);
        }
    }

    [MountFact]
    public void A_file_that_is_mounted_on_its_own_is_refused_and_untouched()
    {
        _box.Write("real.ini", "a = 1\n");
        _box.Write("etc/a.ini", "");
        const string Script = "mount --bind real.ini etc/a.ini && \"$0\" \"$1\" set etc/a.ini a 2";
        var outcome = _box.Run("unshare", ["-rm", "sh", "-c", Script, Processes.Dotnet, Processes.Tool]);
        Assert.Contains("mounted as a single file", outcome.Error);
        Assert.Equal((2, "a = 1\n"), (outcome.ExitCode, File.ReadAllText(_box["real.ini"])));
        Assert.Single(Directory.GetFileSystemEntries(_box["etc"]));
    }

    // ReplaceFile's errors 1176 and 1177 leave the old file under its own name, and under the backup's.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_replacement_that_fails_half_way_leaves_the_old_file(bool movesOldFileAway)
    {
        var (temporary, target) = (_box.Write("new", "new"), _box.Write("a.ini", "old"));
        Assert.Throws<IOException>(() => AtomicFile.ReplaceWithBackup(temporary, target, (_, old, backup) =>
        {
            if (movesOldFileAway) File.Move(old, backup);
            throw new IOException("Unable to move the replacement file.");
        }));
        Assert.Equal("old", File.ReadAllText(target));
    }

    [Fact]
    public void A_replacement_is_tried_again_while_a_reader_has_the_file_and_a_backup_that_stays_is_no_failure()
    {
        var (temporary, target) = (_box.Write("new", "new"), _box.Write("a.ini", "old"));
        var attempts = 0;
        AtomicFile.ReplaceWithBackup(temporary, target, (source, destination, backup) =>
        {
            if (++attempts < 3) throw new IOException("The file is being used by another process.");
            File.Move(source, destination, overwrite: true);

            // File.Delete refuses a folder everywhere, as it does an open file on Windows.
            Directory.CreateDirectory(backup);
        });
        Assert.Equal("new", File.ReadAllText(target));
    }

    [Fact]
    public void Saving_over_an_outside_edit_is_refused()
    {
        var document = IniDocument.Load(_box.Write("a.ini", "a = 1\n"));
        document.Set("a", "2");
        document.Save(_box["a.ini"]);
        document.Save(_box["a.ini"]);
        _box.Write("a.ini", "a = 2\nb = 3\n");
        Assert.Equal("LC1012", Assert.Throws<ConfigException>(() => document.Save(_box["a.ini"])).Diagnostics[0].Code);
        Assert.Equal("a = 2\nb = 3\n", File.ReadAllText(_box["a.ini"]));
    }

    [Theory]
    [InlineData("port", "2", "\"Port\": 1,", "\"Port\": 2,")]
    [InlineData("port", "x", "\"Port\": 1,", "\"Port\": \"x\",")]
    [InlineData("name", "5", "\"a\",", "\"5\",")]
    [InlineData("list.2", "3", "[1, 2]", "[1, 2, 3]")]
    [InlineData("db.tls.on", "true", "\"h\" // last", "\"h\", // last\r\n    \"tls\": { \"on\": true }")]
    [InlineData("port", null, "  \"Port\": 1,\r\n", "")]
    [InlineData("list.1", null, "[1, 2]", "[1 ]")]
    [InlineData("db", null, ",\r\n  \"Db\": {\r\n    \"Host\": \"h\" // last\r\n  }", "")]
    public void JSON_is_edited_in_place(string key, string? value, string before, string after)
    {
        var editor = new JsonEditor("a.json", Json);
        Assert.Equal(Json.Replace(before, after), value is null ? editor.Remove(key) : editor.Set(key, value));
    }

    [Fact]
    public void System_Text_Json_reads_what_was_set() => ForAll(Gen.Select(Gen.OneOfConst("Name", "New"), Texts), given =>
    {
        var edited = new JsonEditor("a.json", Json).Set(given.Item1, given.Item2);
        Assert.Equal(given.Item2, JsonNode.Parse(edited, null, WithComments)![given.Item1]!.ToString());
        Assert.Contains("// why", edited);
    });

    [UnixFact("bash")]
    public void Bash_reads_what_was_set() => ForAll(Gen.Select(Gen.OneOfConst("A", "EMPTY", "NEW"), Texts), given =>
    {
        var (name, value) = given;
        var editor = new EnvEditor(".env", "# note\nexport A=1 # why\nEMPTY= # none\nexport Z='z'");
        if (value.Contains('\'') && value.Contains('`'))
        {
            Assert.Throws<ConfigException>(() => editor.Set(name, value));
            return;
        }

        _box.Write(".env", editor.Set(name, value));
        Assert.Equal(value + "z", _box.Run("bash", ["-c", $". ./.env; printf %s \"${name}$Z\""]).Output);
    }, cases: 60);

    [Fact]
    public void The_tool_edits_each_format_by_its_own_rules()
    {
        _box.Write(".env", "# note\nA=1\nDB__HOST=h\n");
        _box.Write("a.json", Json);
        Assert.All<string[]>([["set", ".env", "db.host", "x y"], ["unset", ".env", "A"], ["set", "a.json", "on", "false"]], args =>
            Assert.Equal(new Outcome(0, "", ""), _box.Run(Processes.Tool, args)));
        Assert.Equal(("# note\nDB__HOST='x y'\n", Json.Replace("true", "false")), (File.ReadAllText(_box[".env"]), File.ReadAllText(_box["a.json"])));
    }

    [UnixFact("git")]
    public void Git_reads_what_was_set_and_what_it_forbids_is_refused()
    {
        var document = IniDocument.Parse("[branch \"fix-1\"]\n\tremote = a\n[credential]\n\thelper = h\n", IniDialect.Git);
        var keys = Words("credential.https://a.test.username branch.fix1.remote branch.Fix-1.remote core.my-key");
        foreach (var key in keys) document.Set(key, "b");
        document.Save(_box["config"]);
        Assert.All(keys, key => Assert.Equal(("b\n", "b"), (_box.Run("git", ["config", "-f", "config", key]).Output, document.Get(key))));
        Assert.Equal("a", document.Get("branch.fix-1.remote"));
        Assert.All(Words("core.my_key core.1st alone my_section.key"), key => Assert.Throws<ConfigException>(() => document.Set(key, "b")));
    }

    [UnixFact("git")]
    public void Git_reads_any_value_that_was_set() => ForAll(Gen.Select(Gen.OneOfConst("a.b", "a.new", "a.Sub.x.c", "z.c"), Texts), given =>
    {
        var (key, value) = given;
        var document = IniDocument.Parse("[a] b = 1 ; why\n\tflag\n[last]\n\tkey = z", IniDialect.Git);
        document.Set(key, value);
        document.Save(_box["config"]);
        var pairs = _box.Run("git", "config -f config --list -z").Output.Split('\0');
        Assert.Superset(new HashSet<string> { $"{key}\n{value}", "a.flag", "last.key\nz" }, pairs.ToHashSet());
    }, cases: 60);

    [UnixFact("python3")]
    public void Configparser_reads_what_was_set()
    {
        const string Script = """
            import configparser, json, sys
            for name in sys.argv[1:]:
                parser = configparser.RawConfigParser()
                parser.read(name, encoding="utf-8")
                print(json.dumps({f"{section}.{key}": value for section in parser.sections() for key, value in parser[section].items()}))
            """;
        var edits = new List<Dictionary<string, string>>();
        ForAll(Gen.Select(Gen.OneOfConst("a.one", "a.many", "a.new", "A.one", "z.new"), Texts), given =>
        {
            var (key, value) = given;
            var document = IniDocument.Parse("[a]\none: 1\nmany =\n  x\n  y\n; note\n[b]\n  last = z", IniDialect.Python);

            // That format has no quotes, so it cannot hold some values, such as one that starts with a space.
            if (Record.Exception(() => document.Set(key, value)) is ConfigException) return;
            document.Save(_box[$"{edits.Count}"]);
            edits.Add(new() { ["a.one"] = "1", ["a.many"] = "\nx\ny", ["b.last"] = "z", [key] = value });
        });

        var read = _box.Run("python3", ["-c", Script, .. edits.Select((_, i) => $"{i}")]).Output.Split('\n')[..^1];
        Assert.Equal(edits, read.Select(line => JsonSerializer.Deserialize<Dictionary<string, string>>(line)));
        Assert.True(edits.Count > 150, "Too many edits were refused.");
    }

    [Fact]
    public void Many_edits_of_one_document_give_what_each_would_on_the_saved_text()
    {
        var keys = Gen.OneOfConst("k", "a.k", "a.0.k", "a.1.k", "a.2.j", "a.1.b.k", "k.1", "b.c.d");
        ForAll(Gen.Select(keys, Texts.Null()).Array[6], edits =>
        {
            var document = IniDocument.Parse("k = 1\nk = 2\n; note\n[a]\nk = x \\\n  y\n[a]\n[a.b]\nk");
            foreach (var (key, value) in edits)
            {
                var fresh = IniDocument.Parse(document.ToString());
                Assert.Equal(Edit(fresh, key, value), Edit(document, key, value));
            }
        });

        static string Edit(IniDocument document, string key, string? value) =>
            Record.Exception(() => { if (value is null) document.Remove(key); else document.Set(key, value); })?.Message + document;
    }

    [Theory]
    [InlineData("[program:web]\ncommand = a\n", "program:worker.command", "\n[program:worker]\ncommand = b\n")]
    [InlineData("[PHP]\nzlib.output = 1\n[Date]\n", "Date.date.timezone", "date.timezone = b\n")]
    public void A_new_key_is_spelt_as_the_file_spells_its_others(string ini, string key, string added)
    {
        var document = IniDocument.Parse(ini);
        document.Set(key, "b");
        Assert.Equal((ini + added, "b"), (document.ToString(), document.Get(key)));
    }

    [Fact]
    public void A_key_that_a_later_include_overrides_gets_a_warning()
    {
        _box.Write("a.ini", "a = 1\n!include b.ini\n");
        _box.Write("b.ini", "a = 3\n");
        Assert.StartsWith("b.ini(1,5): warning LC1013", _box.Run(Processes.Tool, "set a.ini a 2").Error);
    }

    [Fact]
    public void A_header_of_very_many_parts_meets_the_depth_limit()
    {
        _box.Write("a.ini", $"[{string.Join('.', Enumerable.Repeat('a', 100_000))}]\nb = 1\n");
        Assert.All(["set a.ini c 1", "parse a.ini"], args => Assert.Contains("LC1007", _box.Run(Processes.Tool, args, "DOTNET_GCHeapHardLimit=20000000").Error));
    }

    [UnixFact("bash")]
    public void A_closed_pipe_is_passed_over_quietly()
    {
        _box.Write("a.ini", $"a = {new string('x', 1 << 20)}\n");
        const string Script = "set -o pipefail; \"$0\" \"$1\" dump a.ini | head -c 1";
        Assert.Equal(new Outcome(0, "a", ""), _box.Run("bash", ["-c", Script, Processes.Dotnet, Processes.Tool], "LC_ALL=C"));
    }

    [UnixFact("bash")]
    public void Output_that_cannot_be_written_is_one_line()
    {
        _box.Write("a.ini", "a = 1\n");
        var outcome = _box.Run("bash", ["-c", "\"$0\" \"$1\" dump a.ini 1</dev/null", Processes.Dotnet, Processes.Tool], "LC_ALL=C");
        Assert.Equal((2, 1), (outcome.ExitCode, outcome.Error.Count(c => c == '\n')));
    }
}
