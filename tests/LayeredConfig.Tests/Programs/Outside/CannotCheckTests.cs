using System.Diagnostics;
using System.Globalization;

namespace LayeredConfig.Tests.Programs.Outside;

public sealed class CannotCheckTests
{
    [UnixTheory]
    [InlineData("none", "does not exist")]
    [InlineData("library.dll", "is a library")]
    [InlineData("native", "native")]
    [InlineData("empty", "has no project")]
    [InlineData("broken", "does not build")]
    [InlineData("app.dll --variables chart.yaml", "Helm template")]
    [InlineData("app.dll --variables broken.yaml", "broken.yaml(")]
    [InlineData("app.dll --variables two.yaml", "choose with --service: a or b")]
    [InlineData("app.dll --variables two.yaml --service c", "no service 'c'")]
    public void Bad_input_gets_one_message(string args, string expected)
    {
        using var box = new Sandbox();
        File.Copy(typeof(EffectiveConfig).Assembly.Location, box["library.dll"]);
        File.Copy("/bin/sh", box["native"]);
        box.Write("empty/readme.txt", "");
        box.Write("broken/broken.csproj", "<Project");
        box.Write("chart.yaml", "kind: Deployment\nmetadata:\n  name: {{ .Release.Name }}\n");
        box.Write("broken.yaml", "services:\n  a: [\n");
        box.Write("two.yaml", "services:\n  a: {image: a}\n  b: {image: b}\n");

        var outcome = box.Run(Processes.Tool, $"check {args}");
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [UnixTheory]
    [InlineData("Start();")]
    [InlineData("try { Start(); } catch (Exception e) { Console.WriteLine(e); }")]
    public void A_crash_is_placed_at_the_last_key_that_was_read(string main)
    {
        using var app = new PlainApp(main + """
            void Start()
            {
                var builder = WebApplication.CreateBuilder(args);
                if (builder.Configuration["Mode"] != "fast") throw new InvalidOperationException("No such mode.");
                builder.Build().Run();
            }
            """, "{\n\"Mode\": \"slow\"}");
        var outcome = app.Check();
        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches(@"^appsettings.json\(2,.*Mode.*No such mode", outcome.Output);
    }

    [UnixFact]
    public void A_file_that_is_not_JSON_is_a_mistake_at_its_line()
    {
        using var app = new PlainApp(PlainApp.Web, "{\n\"Mail\": {\"Port\": 25 \"Host\": \"a\"}}");
        var outcome = app.Check();
        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith("appsettings.json(2,", outcome.Output);
    }

    [UnixTheory]
    [InlineData("\"Mail\": {\"Port\": 25, \"port\": 26}")]
    [InlineData("\"Kestrel\": {\"Endpoints\": {\"Http\": {\"Url\": \"127.0.0.1:0\"}}}")]
    [InlineData("\"Kestrel\": {\"Endpoints\": {\"Http\": {\"Url\": \"htp://127.0.0.1:0\"}}}")]
    [InlineData("\"Urls\": \"http://127.0.0.1:0;127.0.0.1:0\"")]
    public void What_would_stop_the_host_is_a_mistake_at_its_line(string member)
    {
        using var app = new PlainApp(PlainApp.Web, $"{{\n{member}}}");
        Assert.NotEqual(0, app.Box.Run("dotnet", ["app.dll"]).ExitCode);
        var outcome = app.Check();
        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith("appsettings.json(2,", outcome.Output);
    }

    [UnixFact]
    public void Every_form_of_address_that_Kestrel_takes_passes()
    {
        using var app = new PlainApp(PlainApp.Web, """{"Urls": "unused", "Kestrel": {"Endpoints": {"A": {"Url": "HTTP://*:80/"}, "B": {"Url": "http://unix:/run/a.sock"}, "C": {"Url": "https://[::1]"}}}}""");
        Assert.Empty(app.Findings());
    }

    [UnixFact("sleep")]
    public void An_app_that_hangs_is_ended_with_its_children()
    {
        using var app = new PlainApp("""
            var child = System.Diagnostics.Process.Start("sleep", "600");
            File.WriteAllText("ids", $"{Environment.ProcessId} {child.Id}");
            child.WaitForExit();
            Host.CreateApplicationBuilder(args).Build().Run();
            """);
        var outcome = app.Check("--timeout 6");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("after 6 seconds", outcome.Output);

        // An ended process that nothing has waited for is still listed, with no memory.
        var ids = File.ReadAllText(app.Box["ids"]).Split(' ').Select(id => int.Parse(id, CultureInfo.InvariantCulture)).ToList();
        Assert.DoesNotContain(Process.GetProcesses(), process => ids.Contains(process.Id) && process.WorkingSet64 > 0);
    }
}
