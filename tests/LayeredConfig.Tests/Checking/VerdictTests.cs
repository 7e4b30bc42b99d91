namespace LayeredConfig.Tests.Checking;

public sealed class VerdictTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("--check-config", 0)]
    [InlineData("--check-config=strict", 2)]
    public void A_check_that_could_see_no_options_says_so_and_why(string flag, int exitCode)
    {
        _box.Write("appsettings.json", """{"Mail": {"Port": "x"}}""");
        var outcome = _box.Run(Processes.Probe, flag, "PROBE_MODE=no-services");
        Assert.Equal(exitCode, outcome.ExitCode);
        Assert.Matches("(?s)Nothing was checked.*not called on a host's builder", outcome.Output + outcome.Error);
        Assert.DoesNotContain("is valid", outcome.Output);
    }

    [Theory]
    [InlineData("--check-config", 0)]
    [InlineData("--check-config=strict", 2)]
    public void A_program_that_catches_its_own_failure_does_not_pass_in_silence(string flag, int exitCode)
    {
        _box.Write("appsettings.json", """{"Workers": "many"}""");
        var outcome = _box.Run(Processes.Probe, flag, "PROBE_MODE=catches");
        Assert.Equal((exitCode, "logged\n"), (outcome.ExitCode, outcome.Output));
        Assert.Contains("appsettings.json(1,13): error LC4003: the program ended before its start was over, after it had read Workers", outcome.Error);
    }

    [Theory]
    [InlineData("--dump-config=env", "Workers=2\n")]
    [InlineData("--explain-config=Workers", "Workers = 2\n")]
    [InlineData("--config-template=env", "## Workers=\n")]
    [InlineData("--config-template=json", "\"Workers\"")]
    public void A_description_and_a_dump_come_before_the_code_that_follows_the_build(string flag, string expected)
    {
        _box.Write("appsettings.json", """{"Workers": 2}""");
        var outcome = _box.Run(Processes.Probe, flag, "PROBE_MODE=catches");
        Assert.Contains(expected, outcome.Output);
        Assert.DoesNotContain("migrated", outcome.Output);
    }

    [Theory]
    [InlineData("--check-config --environment Staging", "write --check-config last")]
    [InlineData("--check-config=strcit", "is not one of files, strict")]
    public void An_observer_refuses_a_flag_of_its_own_that_would_be_misread(string args, string expected)
    {
        var outcome = _box.Run(Processes.Probe, args, "PROBE_MODE=catches");
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, outcome.Error);
    }

    [Fact]
    public void A_dump_of_bound_types_as_variables_reads_back_the_same()
    {
        string[] args = ["--text", "it's \"$HOME\"\n#"];
        _box.Write("dump.env", _box.Run(Processes.Probe, [.. args, "--dump-config=env"]).Output);
        Assert.Equal(_box.Run(Processes.Probe, args), _box.Run(Processes.Probe, "--config dump.env"));
    }
}
