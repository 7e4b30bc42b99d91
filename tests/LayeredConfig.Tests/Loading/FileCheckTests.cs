using System.ComponentModel.DataAnnotations;
using LayeredConfig.Loading;

namespace LayeredConfig.Tests.Loading;

/// <summary><c>--check-config=files</c>. The build that runs it is tried by <c>.ci/check-build-errors</c>.</summary>
public sealed class FileCheckTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Every_environment_is_checked_and_each_mistake_is_named_once()
    {
        _box.Write("app.ini", "prot = 1\n");
        _box.Write("app.Staging.ini", "port = 0\n");
        _box.Write("more.Test.json", "{\"port\": \"x\"}");
        _box.Write("more.schema.json", "{\"type\": \"object\"}");
        Assert.Equal(
            ["app.ini(1,1) LC3001", "app.Staging.ini(1,8) LC2002", "more.Test.json(1,10) LC2001"],
            Check(config => config.AddIniFile("app.ini").AddJsonFile("more.json", optional: true)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("url =\npassword =")]
    [InlineData("port = ${env:PORT}\nurl = ${missing}")]
    [InlineData("tls = true\nagain = x\n[peer]\nport = 1")]
    public void What_a_deployment_may_supply_is_not_asked_for(string ini)
    {
        _box.Write("app.ini", ini);
        Assert.Empty(Check(config => config.AddIniFile("app.ini").AddIniFile(_box["deployed.ini"]).AddEnvFile(".env").ExpandVariables()
            .AddEnvironment("APP_", Variables("APP_PORT=many"))));
    }

    [Fact]
    public void A_missing_file_of_the_programs_own_is_a_mistake() => Assert.Equal(["app.ini LC1001"], Check(config => config.AddIniFile("app.ini")));

    [Fact]
    public void A_host_checks_its_own_files_inside_the_call()
    {
        _box.Write("appsettings.json", "{}");
        _box.Write("appsettings.Production.json", "{}");
        var clean = _box.Run(Processes.WebApi, "--check-config=files", "WEBAPI_GREETING__REPEAT=x");
        Assert.Equal((0, ""), (clean.ExitCode, clean.Error));
        Assert.StartsWith("2 files are valid.\nChecked: 1 options type (GreetingOptions). Not checked: what later calls of AddLayeredConfig add", clean.Output);

        _box.Write("appsettings.Staging.json", "{\"greeting\": {\"repeat\": 11}}");
        var outcome = _box.Run(Processes.WebApi, "--check-config=files");
        Assert.Equal(2, outcome.ExitCode);
        Assert.StartsWith("appsettings.Staging.json(1,25): error LC2002", outcome.Error);
    }

    [Fact]
    public void It_does_not_need_UseConsole()
    {
        _box.Write("appsettings.ini", "total = many\n");
        var outcome = _box.Run(Processes.Probe, "--check-config=files", "PROBE_MODE=quiet");
        Assert.Equal(2, outcome.ExitCode);
        Assert.StartsWith("appsettings.ini(1,9): error LC2001", outcome.Error);
    }

    private List<string> Check(Action<LayeredConfigBuilder> configure)
    {
        var plan = LayeredConfigBuilder.Extend(new(), null, config => configure(config.SetBasePath(_box.Root).Bind<Service>())).Complete();
        return new FileCheck(plan, HostLayout.None, nameOf: null).Run().ConvertAll(problem => $"{problem.Origin} {problem.Code}");
    }

    public sealed record Peer(string Address, int Port);

    [ExactlyOneOf(nameof(Url), nameof(Peer))]
    public sealed class Service : IValidatableObject
    {
        [Range(1, 65535)]
        public int Port { get; set; }

        [Url]
        public string? Url { get; set; }

        [Required]
        public string? Password { get; set; }

        [Compare(nameof(Password))]
        public string? Again { get; set; }

        public bool Tls { get; set; }

        public Peer? Peer { get; set; }

        public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) => Tls ? [new("needs a certificate", [nameof(Tls)])] : [];
    }
}
