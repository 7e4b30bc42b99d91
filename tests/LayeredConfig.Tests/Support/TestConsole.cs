namespace LayeredConfig.Tests.Support;

/// <summary>Runs a load as a program's start, in this process.</summary>
public static class TestConsole
{
    /// <summary>The exit code is -1 if the program would have gone on.</summary>
    public static Outcome Run(Action<LayeredConfigBuilder> configure, string[] args, Action<EffectiveConfig>? goOn = null)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var exitCode = -1;
        try
        {
            var config = Load(builder => configure(builder.UseConsole(console => (console.Output, console.Error, console.ProgramName, console.ThrowOnExit) = (output, error, "app", true))), args);
            goOn?.Invoke(config);
        }
        catch (ConfigExitException exit)
        {
            exitCode = exit.ExitCode;
        }

        return new Outcome(exitCode, output.ToString(), error.ToString());
    }
}
