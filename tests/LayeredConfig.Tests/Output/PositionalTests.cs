namespace LayeredConfig.Tests.Output;

public sealed class PositionalTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("host = h", "-- h")]
    [InlineData("port = 1", "-- localhost 1")]
    public void A_default_is_written_where_it_holds_a_place(string ini, string args)
    {
        var config = Load<Connect>(ini);
        Assert.Equal(Words(args), config.ToArguments(onlyChanged: true));
        Assert.Equal(config.Get<Connect>(), Bind<Connect>("", args));
    }

    [Fact]
    public void A_default_after_a_list_is_written_so_that_it_takes_no_element() =>
        Assert.Equal(Words("-- a b ."), Load<Copy>("sources = a, b").ToArguments(onlyChanged: true));

    [Fact]
    public void A_secret_or_a_null_that_would_shift_the_rest_is_refused()
    {
        var config = Load<Login>("password = hunter2\nuser = ann");
        Assert.Equal(Words("-- hunter2 ann"), config.ToArguments(includeSecrets: true));
        Assert.All([config, Load<Login>("user = ann")], given =>
        {
            var refusal = Assert.Throws<ConfigException>(() => given.ToArguments());
            Assert.Equal(("LC2008", "password"), (refusal.Diagnostics[0].Code, refusal.Diagnostics[0].Key));
        });
        Assert.Empty(Load<Login>("password = hunter2").ToArguments());
    }

    public sealed record Connect([Positional] string Host = "localhost", [Positional] int Port = 80);

    public sealed record Login([Positional] string? Password = null, [Positional] string? User = null);

    public sealed class Copy
    {
        [Positional]
        public List<string> Sources { get; set; } = [];

        [Positional]
        public string Target { get; set; } = ".";
    }
}
