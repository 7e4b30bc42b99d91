namespace LayeredConfig.Tests.Merging;

public sealed class ExpansionTests
{
    [Theory]
    [InlineData("name = :${server.port}\n[server]\nport = 1", "--server.port=2", ":2")]
    [InlineData("name = ${server.timeout} ${Server:Port}", "", "30s 8080")]
    [InlineData("name = ${env:HOME}/${path}\npath = ${slave.0.port}\n[slave]\nport = 3 #note", "", "/home/me/3")]
    [InlineData("name = ${env:NONE:-${env:EMPTY:-fall}back}", "", "fallback")]
    [InlineData("name = $${x} $5", "", "${x} $5")]
    [InlineData("name = \"\"\"${x}\"\"\"", "", "${x}")]
    [InlineData("", "--name=${offset}", "0")]
    public void References_see_the_merged_values(string ini, string args, string expected) =>
        Assert.Equal(expected, Expand(ini, args).Get<App>().Name);

    [Fact]
    public void Nothing_is_expanded_unless_asked() => Assert.Equal("${path}", Bind<App>("name = ${path}").Name);

    [Theory]
    [InlineData("name = ${path}\npath = ${name}", "LC2006", "name -> path -> name")]
    [InlineData("name = ${nope}", "LC2006", "${nope} names nothing")]
    [InlineData("offset = ${env:NONE}", "LC2006", "${env:NONE} names nothing")]
    [InlineData("name = ${path", "LC2006", "never closed")]
    public void A_bad_reference_is_one_error(string ini, string code, string message)
    {
        var error = Assert.Single(Assert.Throws<ConfigException>(() => Expand(ini)).Diagnostics);
        Assert.Equal(code, error.Code);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void What_is_built_from_a_secret_is_secret()
    {
        var config = Expand("name = u ${server.password}\npath = ${env:API_TOKEN}\n[server]\npassword = hunter2");
        Assert.Equal("u hunter2", config.Get<App>().Name);
        Assert.DoesNotContain("hunter", config.ToIni() + config.ToJson() + config.Explain("name") + config.Explain("path"));
    }

    private static EffectiveConfig Expand(string ini, string args = "") =>
        Load(c => c.AddIniText(ini).AddEnvironment("APP_", Variables("HOME=/home/me", "EMPTY=", "API_TOKEN=hunter3", "PS1=${broken"))
            .ExpandVariables().Bind<App>(), Words(args));
}
