using System.ComponentModel.DataAnnotations;
using CsCheck;

namespace LayeredConfig.Tests.Reporting;

public sealed class SecretTests
{
    private const string Secret = "hunter2";

    [Theory]
    [InlineData("pin = hunter2")]
    [InlineData("pn = hunter2")]
    [InlineData("db-pasword = hunter2")]
    [InlineData("[inner]\ndb-password = hunter2")]
    [InlineData("[inner]\npassward = hunter2")]
    [InlineData("db-password hunter2")]
    [InlineData("db-password hunter2=")]
    [InlineData("db-password: hunter2")]
    [InlineData("db-password: hunter2=x")]
    [InlineData("db-password:hunter2==")]
    [InlineData("db-password = \"\"\"\nhunter2")]
    [InlineData("db-password = e\"hunter2\\q\"")]
    [InlineData("db-password = a\n  hunter2+/")]
    [InlineData("db-password = hunter2\ndb-password = hunter2")]
    [InlineData("db-password = hunter2-and-much-too-long")]
    [InlineData("db-password = hunter2\ncount = 13")]
    [InlineData("db-password = hunter2 #x\ncount = x")]
    [InlineData("db-password = ${hunter2}")]
    [InlineData("db-password = hunter2\ncount = ${db-password}")]
    [InlineData("codes = 1, hunter2, x")]
    [InlineData("count = postgres://me:hunter2@db/")]
    [InlineData("count = x ; the password is hunter2")]
    [InlineData("postgres://me:hunter2@db/")]
    [InlineData("postgres://me:hunter2@db/?a=b")]
    [InlineData("inner = --key hunter2 --port x")]
    [InlineData("inner = --kye hunter2")]
    [InlineData("inner = {\"port\": \"x\", \"key\": \"hunter2\"}")]
    [InlineData("{\"db-password\": \"hunter2\", \"count\": \"x\", \"inner\": {\"key\": \"hunter2\"}}")]
    [InlineData("{\"db-password\": \"hunter2\", \"nope\": 1, \"inner\": []}")]
    [InlineData("{\"db-password\": \"hunter2\" \"count\": 1}")]
    [InlineData("{\"db-password\": [\"hunter2\"]}")]
    [InlineData("{\"pin\": hunter2}")]
    [InlineData("--pasword hunter2")]
    [InlineData("--pasword=hunter2")]
    [InlineData("--pin hunter2")]
    [InlineData("--db-password a hunter2")]
    [InlineData("--db-password -hunter2")]
    [InlineData("--db-password --hunter2")]
    [InlineData("--count 1 -xhunter2")]
    [InlineData("--count 1 pasword=hunter2")]
    public void No_report_shows_a_secret(string input)
    {
        var failure = Assert.Throws<ConfigException>(() => input[0] == '-'
            ? Load(c => c.Bind<Vault>(), Words(input))
            : Load(c => (input[0] == '{' ? c.AddJsonText(input) : c.AddIniText(input)).Bind<Vault>().ExpandVariables()));
        Assert.DoesNotContain("unter", failure.Message + string.Concat(failure.Diagnostics.Select(problem => problem.Key + problem.Origin)));
    }

    [Fact]
    public void No_writer_shows_a_secret_unless_asked_and_a_withheld_one_never_loads_as_a_value()
    {
        const string Ini = """
            db-password = hunter2
            api-keys = hunter2, b
            url = https://me:hunter2@example.com/
            max-tokens = shown
            token-url = shown
            csrf-token = shown
            inner.key = hunter2
            [extra]
            client_secret = hunter2
            [ConnectionStrings]
            main = hunter2
            """;
        var config = Load<Vault>(Ini, "--db-password=hunter2!");
        var written = config.ToIni(includeOrigins: true) + config.ToJson() + string.Concat(config.ToArguments())
            + string.Concat(Words("db-password api-keys url inner extra ConnectionStrings").Select(key => config.Explain(key)));
        Assert.DoesNotContain(Secret, written);
        Assert.Contains("; url = https://me:***@example.com/\nmax-tokens = shown\ntoken-url = shown\ncsrf-token = shown\n", config.ToIni());
        Assert.Null(Bind<Vault>(config.ToIni()).DbPassword);
        Assert.Equal(6, config.ToIni(includeSecrets: true).Split(Secret).Length - 1);
        Assert.Contains("hunter2   <ini text>(1,15), overridden", config.Explain("db-password", includeSecrets: true));
    }

    [Fact]
    public void A_value_that_code_builds_from_a_secret_is_withheld_too()
    {
        var config = Load<Vault>("db-password = hunter2");
        config.Get<Vault>().TokenUrl = "user hunter2";
        Assert.DoesNotContain(Secret, config.ToIni());
    }

    public sealed class Vault : IValidatableObject
    {
        [MaxLength(12)]
        public string? DbPassword { get; set; }

        [Secret]
        public int Pin { get; set; }

        [Secret]
        public int[] Codes { get; set; } = [];

        public List<string> ApiKeys { get; set; } = [];

        public Uri? Url { get; set; }

        public string? MaxTokens { get; set; }

        public string? TokenUrl { get; set; }

        [Secret(false)]
        public string? CsrfToken { get; set; }

        public int Count { get; set; }

        public Inner Inner { get; set; } = new();

        public Dictionary<string, string> Extra { get; set; } = [];

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Count == 13 ? [new($"{DbPassword} is unlucky")] : [];
    }

    public sealed class Inner
    {
        [Secret]
        public string? Key { get; set; }

        public int Port { get; set; }
    }
}
