using System.Text.Json.Serialization;
using CsCheck;

namespace LayeredConfig.Tests.Saving;

/// <summary>What the layers give for a member that is never saved stays with its element, whatever a save does to the list.</summary>
public sealed class UnsavedKeyTests : IDisposable
{
    private const string Ini = "[accounts]\nhost = a\nuser = ann\nlogin = of-a\n[accounts]\nhost = b\nuser = bob\nlogin = of-b\n";
    private const string Json = """{"accounts": [{"host": "a", "user": "ann", "login": "of-a"}, {"host": "b", "user": "bob", "login": "of-b"}]}""";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("user.ini", Ini)]
    [InlineData("user.json", Json)]
    public void A_new_element_gets_nothing_of_the_one_that_it_replaces(string name, string text)
    {
        _box.Write(name, text);
        Load(name).Update<Mail>(mail => mail.Accounts[1] = new Account("c", "cid"));
        Assert.Equal("a:of-a c:", Logins(name));

        Load(name).Update<Mail>(mail => mail.Accounts[0] = mail.Accounts[0] with { Host = "d", User = "dan" });
        Assert.Equal("d:of-a c:", Logins(name));
    }

    [Theory]
    [InlineData("user.ini")]
    [InlineData("user.json")]
    public void An_element_is_added_beside_those_of_a_lower_file(string name)
    {
        _box.Write("lower.ini", Ini);
        Load(name).Update<Mail>(mail => mail.Accounts.Add(new Account("c", "cid")));
        Assert.Equal("a:of-a b:of-b c:", Logins(name));
    }

    [Fact]
    public void A_save_that_would_give_a_variables_value_to_a_neighbour_is_refused()
    {
        _box.Write("user.ini", "[accounts]\nhost = a\n[accounts]\nhost = b\n");
        var refusal = Assert.Throws<ConfigException>(() => Load("user.ini", "APP_ACCOUNTS__0__LOGIN=of-a").Update<Mail>(mail => mail.Accounts.Reverse()));
        Assert.Contains("APP_ACCOUNTS__0__LOGIN", refusal.Message);
        Assert.DoesNotContain("of-a", refusal.Message);
    }

    [Theory]
    [InlineData("user.ini", "user.ini", Ini)]
    [InlineData("user.json", "user.json", Json)]
    [InlineData("user.ini", "lower.ini", Ini)]
    [InlineData("user.json", "lower.ini", Ini)]
    public void After_any_change_each_element_has_its_own_value_or_the_file_is_as_it_was(string name, string holder, string text)
    {
        var saves = 0;
        ForAll(Gen.Select(Gen.Int[0, 3].Array[1, 3], Gen.Bool), given =>
        {
            var (steps, hasVariable) = given;
            string[] variables = hasVariable ? ["APP_ACCOUNTS__1__LOGIN=of-b-too"] : [];
            File.Delete(_box[name]);
            _box.Write(holder, text);
            var expected = Logins(name, variables);
            try
            {
                var wanted = "";
                Load(name, variables).Update<Mail>(mail => wanted = Change(mail.Accounts, steps));
                (expected, saves) = (wanted, saves + 1);
            }
            catch (ConfigException)
            {
                Assert.Equal(holder == name ? text : null, File.Exists(_box[name]) ? File.ReadAllText(_box[name]) : null);
            }

            Assert.Equal(expected, Logins(name, variables));
        }, cases: 60);
        Assert.InRange(saves, 10, int.MaxValue);
    }

    [Theory]
    [InlineData("user.ini", Ini)]
    [InlineData("user.json", Json)]
    public void A_new_element_that_shares_a_value_with_a_removed_one_is_still_new(string name, string text)
    {
        _box.Write(name, text);
        Load(name).Update<Mail>(mail => mail.Accounts = [mail.Accounts[1], new Account("c", "ann")]);
        Assert.Equal("b:of-b c:", Logins(name));

        Load(name).Update<Mail>(mail => mail.Accounts = [new Account("b", "robert"), mail.Accounts[1]]);
        Assert.Equal("b:of-b c:", Logins(name));
    }

    [Fact]
    public void A_copy_that_holds_such_a_value_is_the_element_that_was_given_it()
    {
        _box.Write("user.ini", Ini);
        Load("user.ini").Update<Mail>(mail => mail.Accounts = [mail.Accounts[1] with { Host = "d", User = "ann" }]);
        Assert.Equal("d:of-b", Logins("user.ini"));
    }

    [Fact]
    public void A_save_that_would_cross_the_values_of_two_dictionary_entries_is_refused()
    {
        _box.Write("lower.ini", "[named.x]\nhost = a\nlogin = of-a\n[named.y]\nhost = b\nlogin = of-b\n");
        var refusal = Assert.Throws<ConfigException>(() => Load("user.ini").Update<Mail>(mail => (mail.Named["x"], mail.Named["y"]) = (mail.Named["y"], mail.Named["x"])));
        Assert.Contains("lower.ini", refusal.Message);

        Load("user.ini").Update<Mail>(mail => (mail.Named["x"], mail.Named["z"]) = (new Account("a", "ann"), new Account("c")));
        Assert.Equal("a:of-a b:of-b c:", Show([.. Load("user.ini").Get<Mail>().Named.Values]));
    }

    [Fact]
    public void Text_that_gives_such_a_member_inside_an_element_is_refused()
    {
        var refusal = Assert.Throws<ConfigException>(() => Load("user.ini").SetText("accounts", """[{"host": "a", "login": "of-a"}]"""));
        Assert.Contains("never to be saved", refusal.Message);
        Assert.False(File.Exists(_box["user.ini"]));
    }

    private static string Change(List<Account> accounts, int[] steps)
    {
        foreach (var (index, step) in steps.Index())
        {
            if (step == 0) accounts.Reverse();
            else if (step == 1 && accounts.Count > 0) accounts.RemoveAt(0);
            else accounts.Insert(step == 2 ? 0 : accounts.Count, new Account($"new{index}", $"user{index}"));
        }

        return Show(accounts);
    }

    private static string Show(List<Account> accounts) => string.Join(' ', accounts.Select(account => $"{account.Host}:{account.Login}"));

    private string Logins(string name, params string[] variables) => Show(Load(name, variables).Get<Mail>().Accounts);

    private EffectiveConfig Load(string name, params string[] variables) =>
        _box.Load(config => config.AddIniFile("lower.ini", optional: true).AddWritableFile(name).AddEnvironment("APP_", Variables(variables)).Bind<Mail>());

    public sealed class Mail
    {
        public List<Account> Accounts { get; set; } = [];

        public Dictionary<string, Account> Named { get; set; } = [];
    }

    public sealed record Account(string Host, string User = "")
    {
        [JsonIgnore]
        public string? Login { get; set; }
    }
}
