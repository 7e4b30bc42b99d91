using System.Drawing;
using LayeredConfig.Tests.Saving.Generated;

namespace LayeredConfig.Tests.Saving;

/// <summary>An element takes its text along, and nothing but the change is written.</summary>
public sealed class MovedTextTests : IDisposable
{
    private const string A = "; about a\n[account]\nname = a\npassword = ${env:PW} ; from the vault\nnote = kept\n";
    private const string B = "; about b\n[account]\nname = b\npassword = own\n";
    private const string Peers = "[peer]\nname = a\n[peer]\nname = b";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Swapped_sections_take_their_references_comments_and_unknown_keys()
    {
        Assert.Equal(B + "\n" + A, Saved<Site>(A + "\n" + B, site => site.Account.Reverse()));
        Assert.Equal(B + A + "port = 2\n", Saved<Site>(A + B, site =>
        {
            site.Account[0].Port = 2;
            site.Account.Reverse();
        }));
    }

    [Fact]
    public void So_do_the_elements_of_a_JSON_array()
    {
        const string Before = "{\"hosts\": [\n  // first\n  \"${env:PW}\", // one\n  \"b\" // two\n]}";
        Assert.Equal("{\"hosts\": [\n  \"b\", // two\n  // first\n  \"${env:PW}\" // one\n]}", Saved<Site>(Before, site => site.Hosts.Reverse(), name: "user.json"));
        Assert.Contains("\"new\",\n  // first\n  \"${env:PW}\"", Saved<Site>(Before, site => site.Hosts.Insert(0, "new"), name: "user.json"));
    }

    [Theory]
    [InlineData("user.ini", "; why\n[remote.a]\npassword = ${env:PW}\n", "; why\n[remote.b]\npassword = ${env:PW}\n")]
    [InlineData("user.ini", "[remote]\na.password = ${env:PW} ; why\n", "[remote]\nb.password = ${env:PW} ; why\n")]
    [InlineData("user.json", """{"remote": {"a": {"password": "${env:PW}" /* why */}}}""", """{"remote": {"b": {"password": "${env:PW}" /* why */}}}""")]
    public void A_renamed_entry_keeps_its_text(string name, string before, string after) => Assert.Equal(after, Saved<Site>(before, site =>
    {
        site.Remote["b"] = site.Remote["a"];
        site.Remote.Remove("a");
    }, name: name));

    [Fact]
    public void A_secret_that_is_copied_or_built_into_other_text_is_written_as_its_reference_or_refused()
    {
        Assert.StartsWith("title = db://me:${env:PW}@host\n", Saved<Site>(A, site => site.Title = $"db://me:{site.Account[0].Password}@host"));
        Assert.EndsWith("name = c\npassword = ${env:PW}\n", Saved<Site>(A, site => site.Account.Add(site.Account[0] with { Name = "c" })));
        var refusal = Assert.Throws<ConfigException>(() => Saved<Site>(B, site => site.Title = site.Account[0].Password!, variable: "APP_ACCOUNT__0__PASSWORD=hunter2"));
        Assert.Equal("LC1011", refusal.Diagnostics[0].Code);
    }

    [Fact]
    public void Removing_an_element_whose_password_a_variable_gives_by_index_is_refused() => Assert.Contains(
        "LC1016: cannot save 'account.0.password': APP_ACCOUNT__0__PASSWORD wins",
        Assert.Throws<ConfigException>(() => Saved<Site>(A + B, site => site.Account.RemoveAt(0), variable: "APP_ACCOUNT__0__PASSWORD=hunter2")).Message);

    [Fact]
    public void A_lower_list_is_copied_with_its_references()
    {
        Assert.Equal("[account]\nname = a\npassword = ${env:PW}\n\n[account]\nname = c\n", Saved<Site>("", site => site.Account.Add(new() { Name = "c" }), lower: A));
        Assert.Equal("hosts = ${env:PW}, b, c\n", Saved<Site>("hosts = ${env:PW}, b\n", site => site.Hosts.Add("c")));
    }

    [Fact]
    public void A_secret_is_never_saved_by_index() => Assert.Equal(
        "[account]\nname = a\n\n[account]\nname = b\npassword = new\n",
        Saved<Site>("", site => site.Account[1].Password = "new", lower: "[account]\nname = a\n[account]\nname = b"));

    [Fact]
    public void A_list_that_merges_by_key_is_saved_by_key()
    {
        const string Override = "[peer]\nname = b\nport = 2\n";
        Assert.Equal(Override, Saved<Site>("", site => site.Peer[1].Port = 2, Peers));
        Assert.Equal(Override + "\n[peer]\nname = c\n", Saved<Site>(Override, site => site.Peer.Add(new() { Name = "c" }), Peers));
        Assert.Equal(
            """{"peer": [{"name": "b", "port": 2}, {"name": "a", "port": 3}]}""",
            Saved<Site>("""{"peer": [{"name": "b", "port": 2}]}""", site => site.Peer[0].Port = 3, Peers, "user.json"));
    }

    [Fact]
    public void A_reference_follows_a_key_that_changes() =>
        Assert.Equal("title = new\nhosts = ${title}.test\n", Saved<Site>("title = old\nhosts = ${title}.test\n", site => site.Title = "new"));

    [Fact]
    public void A_reference_by_index_does_not_give_a_moved_element_its_neighbours_password()
    {
        const string Own = "[account]\nname = a\npassword = ${env:PW}\ntags = ${account.0.password}\n";
        Assert.Contains("by its index", Assert.Throws<ConfigException>(() => Saved<Site>(Own + B, site => site.Account.Reverse())).Message);
        Assert.Throws<ConfigException>(() => Saved<Site>("title = ${account.0.password}\n" + A + B, site => site.Account.Reverse()));
        Assert.StartsWith("title = ${account.0.name}", Saved<Site>("title = ${account.0.name}\n" + A + B, site => site.Account.Reverse()));
        Assert.Equal(Own + B + "port = 2\n", Saved<Site>(Own + B, site => site.Account[1].Port = 2));
    }

    [Fact]
    public void A_file_that_a_lower_files_reference_names_stays_the_same_file()
    {
        _box.Write("etc/pw", "hunter2");
        _box.Write("pw", "another");
        _box.Write("etc/a.ini", "[account]\nname = a\npassword = ${file:pw}\n[account]\nname = b");
        var config = _box.Load(c => c.AddIniFile("etc/a.ini").AddWritableFile("user.ini").ExpandVariables().Bind<Site>());
        Assert.Equal("hunter2", config.Update<Site>(site => site.Account.Reverse()).Get<Site>().Account[1].Password);
        Assert.DoesNotContain("hunter2", File.ReadAllText(_box["user.ini"]));
    }

    [Theory]
    [InlineData("key")]
    [InlineData("renamed key")]
    [InlineData("lower key")]
    [InlineData("escaped")]
    public void Another_sources_secret_is_not_written_as_a_key_or_escaped(string way)
    {
        const string Text = B + "[remote.own]\nport = 2\n";
        var refusal = Assert.Throws<ConfigException>(() => Saved<Site>(Text, site =>
        {
            var secret = site.Account[0].Password!;
            if (way == "key") site.Remote[secret] = new();
            if (way == "renamed key" && site.Remote.Remove("own", out var own)) site.Remote[secret] = own;
            if (way == "lower key") site.Remote["amqp://u:hunter3@h"].Port = 3;
            if (way == "escaped") site.Title = "https://h/?t=" + Uri.EscapeDataString(secret);
        }, lower: "[remote \"amqp://u:hunter3@h\"]\nport = 2", variable: "APP_ACCOUNT__0__PASSWORD=hunter/2"));
        Assert.Equal(("LC1011", Text), (refusal.Diagnostics[0].Code, File.ReadAllText(_box["user.ini"])));
        Assert.DoesNotContain("hunter", refusal.Message + refusal.Diagnostics[0].Key);
    }

    [Fact]
    public void An_object_that_shares_nothing_with_the_one_it_replaces_gets_none_of_its_unknown_keys() =>
        Assert.DoesNotContain("kept", Saved<Site>(A + B, site => site.Account[0] = new() { Name = "new", Port = 2 }));

    [Fact]
    public void Numbered_sections_keep_their_comments_and_unknown_keys() => Assert.Equal(
        A + B + "\n[account]\nname = c\n",
        Saved<Site>(A.Replace("account", "account1") + B.Replace("account", "account2"), site => site.Account.Add(new() { Name = "c" })));

    [Theory]
    [InlineData("user.ini", "hosts = ${account.0.tags}\n[account]\ntags = a")]
    [InlineData("user.json", """{"hosts": "${account.0.tags}", "account": [{"tags": ["a"]}]}""")]
    public void A_copied_list_can_be_added_to(string name, string text)
    {
        Saved<Site>(text, site => site.Hosts.Add("z"), name: name);
        Assert.Equal(["a", "z"], _box.Load(c => c.AddWritableFile(name).ExpandVariables().Bind<Site>()).Get<Site>().Hosts);
    }

    [Theory]
    [InlineData("account.0.name = a\naccount.0.note = kept")]
    [InlineData("""account = {"name": "a", "note": "kept", "//": "no key in INI"}""")]
    public void A_list_that_must_be_written_afresh_loses_no_unknown_key(string text)
    {
        Assert.Equal("[account]\nname = a\nnote = kept\n\n[account]\nname = b", Saved<Site>(text, site => site.Account.Add(new() { Name = "b" })).Trim());
        Assert.DoesNotContain("kept", Saved<Site>(text, site => site.Account.Clear()));
    }

    [Theory]
    [InlineData("user.ini", "[account]\nname = a\nNote = ${env:PW}\nids = 1\nids = 2\n[account.tls]\ncert = \"a ; b\"\n")]
    [InlineData("user.json", """{"account": [{"name": "a", "Note": "${env:PW}", "ids": [1, 2], "tls": {"cert": "a ; b"}}]}""")]
    public void An_element_that_moves_to_another_list_or_into_a_dictionary_takes_its_unknown_keys(string name, string text)
    {
        foreach (var place in Words("mirror:0 remote:x"))
        {
            var saved = Saved<Site>(text, name: name, update: site =>
            {
                if (place == "mirror:0") site.Mirror.Add(site.Account[0]);
                else site.Remote["x"] = site.Account[0];
                site.Account.Clear();
            });
            var keys = _box.Load(c => c.AddWritableFile(name).OnUnknownKey(UnknownKeyPolicy.Ignore).Bind<Site>()).Configuration.GetSection(place);
            Assert.Equal(["a", "${env:PW}", "1", "2", "a ; b"], Words("name note ids:0 ids:1 tls:cert").Select(key => keys[key]));
            Assert.Contains("Note", saved);
        }
    }

    [Fact]
    public void An_element_that_moves_to_another_list_takes_its_comment_keys_and_no_key_of_another_file()
    {
        var saved = Saved<Site>("""{"account": {"0": {"_comment": "mine", "tls": {"key": "b"}}}}""", name: "user.json",
            lower: "[account]\nname = a\nnote = theirs\ntls.cert = theirs", update: site =>
            {
                site.Mirror.Add(site.Account[0]);
                site.Account.Clear();
            });
        Assert.Matches("""(?s)"mirror".*"_comment": "mine".*"key": "b" """.TrimEnd(), saved);
        Assert.DoesNotContain("theirs", saved);
    }

    [Fact]
    public void A_new_element_in_the_place_of_one_that_moved_to_another_list_gets_none_of_its_unknown_keys()
    {
        var saved = Saved<Site>("[account]\nname = a\nnote = kept\n", site =>
        {
            site.Mirror.Add(site.Account[0]);
            site.Account[0] = new() { Name = "c" };
        });
        Assert.Equal("[account]\nname = c\n\n[mirror]\nname = a\nnote = kept\n", saved.TrimStart());
    }

    [Fact]
    public void An_equal_copy_in_another_list_stands_for_the_element_that_was_removed() => Assert.EndsWith(
        "[mirror]\nname = a\npassword = ${env:PW}\nnote = kept\n",
        Saved<Site>(A + B, site =>
        {
            site.Mirror.Add(site.Account[0] with { Tags = [] });
            site.Account.RemoveAt(0);
        }));

    [Fact]
    public void A_list_that_is_written_afresh_keeps_the_comments_after_its_lines() => Assert.Equal(
        "; one\n# two\nhosts = a, b, c\n",
        Saved<Site>("hosts.0 = a ; one\nhosts.1 = b  # two\n", site => site.Hosts.Add("c")));

    [Theory]
    [InlineData("user.ini", "hosts = a, ${env:OTHER}/x")]
    [InlineData("user.json", """{"hosts": ["a", "${env:OTHER}/x"]}""")]
    public void Text_that_a_variable_gave_stays_a_reference_under_another_key(string name, string text)
    {
        var saved = Saved<Site>(text, name: name, variable: "OTHER=outside", update: site =>
        {
            site.Title = site.Hosts[1];
            site.Account.Add(new() { Tags = [site.Hosts[1]] });
            site.Hosts.RemoveAt(1);
        });
        Assert.Equal((3, false), (saved.Split("${env:OTHER}/x").Length, saved.Contains("outside")));
        Assert.Contains("outside/x", Saved<Site>(text, site => site.Title = "outside/x", name: name, variable: "OTHER=outside"));
    }

    [Theory]
    [InlineData("title = old\nhosts = ${title}/x")]
    [InlineData("title = ${TITLE}\nhosts = ${TITLE}/x")]
    public void Text_that_another_key_gave_is_copied_as_it_was(string text) => Assert.Contains("name = old/x", Saved<Site>(text, variable: "TITLE=old", update: site =>
    {
        site.Account.Add(new() { Name = site.Hosts[0] });
        site.Title = "new";
    }));

    [Fact]
    public void An_entry_can_be_taken_from_an_element_of_a_lower_list() => Assert.Equal(
        """value = [{"b": "2"}]""",
        Saved<One<List<Dictionary<string, string>>>>("", one => one.Value[0].Remove("a"), lower: "[value]\na = 1\nb = 2").TrimEnd());

    [Fact]
    public void A_list_by_key_inside_another_is_saved_by_key()
    {
        const string Lower = "[site]\ntitle = g\n[site.peer]\nname = a\npassword = hunter2\n[site.peer]\nname = b";
        Assert.Equal("[site]\ntitle = g\n\n[site.peer]\nname = b\nport = 2\n", Saved<Odd>("", odd => odd.Site[0].Peer[1].Port = 2, Lower));
    }

    [Fact]
    public void A_set_and_an_array_of_only_a_comment_keep_their_comments()
    {
        Assert.Equal("; one\nset = b\n; two\nset = a\nset = c\n", Saved<Odd>("; one\nset = b\n; two\nset = a\n", odd => odd.Set.Add("c")));
        Assert.Equal("{\"hosts\": [\n  // none yet\n  \"a\"\n]}", Saved<Site>("{\"hosts\": [\n  // none yet\n]}", site => site.Hosts.Add("a"), name: "user.json"));
    }

    [Fact]
    public void A_default_that_differs_each_time_is_not_stored() => Assert.Equal("size = 1\n", Saved<Odd>("", odd => odd.Size = 1));

    [Fact]
    public void Setting_a_field_or_a_private_setter_says_that_it_is_not_saved()
    {
        Assert.Contains("Odd.Field is a field", Assert.Throws<ConfigException>(() => Saved<Odd>("", odd => odd.Field = 1)).Message);
        Assert.Contains("Odd.Hidden has no public setter", Assert.Throws<ConfigException>(() => Saved<Odd>("", odd => odd.Hide())).Message);
    }

    [Fact]
    public void Keys_that_differ_in_case_a_black_colour_and_a_key_with_colons_work()
    {
        Assert.Equal("""{"map": {"Readme": "a", "README": "b"}}""", Saved<Odd>("""{"map": {"Readme": "a"}}""", odd => odd.Map["README"] = "b", name: "user.json"));
        Assert.Equal("colour = Black\n", Saved<Odd>("", odd => odd.Colour = Color.FromArgb(0, 0, 0)));
        _box.Write("user.ini", "[map]\n\"http://x:1\" = a\nb = c\n");
        Assert.Equal(["b"], _box.Load(config => config.AddWritableFile("user.ini").Bind<Odd>()).Reset("map.http://x:1").Get<Odd>().Map.Keys);
    }

    [Fact]
    public void The_other_elements_of_a_list_stay_as_they_are_written()
    {
        Assert.StartsWith("paths = ~/a, b, ", Saved<Odd>("paths = ~/a, b, c\n", odd => odd.Paths[2] = new FileInfo(_box["d"])));
        Assert.Equal("waits = 60s, 2m\n", Saved<Odd>("waits = 60s\n", odd => odd.Waits.Add(TimeSpan.FromMinutes(2))));
    }

    private string Saved<T>(string text, Action<T> update, string lower = "", string name = "user.ini", string variable = "OTHER=1")
        where T : class
    {
        _box.Write(name, text);
        _box.Load(config => config.AddIniText(lower).AddWritableFile(name).AddEnvironment("APP_", Variables("PW=from-the-variable", variable))
            .ExpandVariables().OnUnknownKey(UnknownKeyPolicy.Ignore).Bind<T>()).Update(update);
        return File.ReadAllText(_box[name]);
    }

    private sealed class Odd
    {
        public int Field;

        public Guid Id { get; set; } = Guid.NewGuid();

        public int Size { get; set; }

        public bool Hidden { get; private set; }

        public Color Colour { get; set; } = Color.Red;

        public SortedSet<string> Set { get; set; } = [];

        public Dictionary<string, string> Map { get; set; } = [];

        public List<FileInfo> Paths { get; set; } = [];

        public List<TimeSpan> Waits { get; set; } = [];

        [ListMerge(ListMergeMode.ByKey, Key = nameof(Generated.Site.Title))]
        public List<Site> Site { get; set; } = [];

        public void Hide() => Hidden = true;
    }
}
