using System.Text.Json;
using System.Text.Json.Nodes;

namespace LayeredConfig.Tests.Programs.Outside;

public sealed class ReportTests
{
    private const string Secret = "zq7Xv91mKp";

    [UnixTheory]
    [InlineData("check app.dll")]
    [InlineData("check app.dll --format sarif")]
    [InlineData("check app.dll --environment Crash")]
    [InlineData("describe app.dll --format json")]
    [InlineData("describe app.dll --format schema")]
    [InlineData("dump --app app.dll --format env")]
    [InlineData("explain Mail:Password --app app.dll")]
    public void No_output_has_a_secret(string args)
    {
        using var app = new PlainApp("""
            var builder = WebApplication.CreateBuilder(args);
            Console.Error.WriteLine(builder.Configuration["Mail:Password"]);
            if (builder.Environment.IsEnvironment("Crash")) throw new FormatException($"Cannot use {builder.Configuration["Mail:Password"]}");
            builder.Services.Configure<Mail>(builder.Configuration.GetSection("Mail"));
            builder.Build().Run();
            """ + PlainApp.MailOptions, $$$"""{"Mail": {"Password": "{{{Secret}}}1", "Pasword": "{{{Secret}}}2", "Port": "x"}, "ConnectionStrings": {"a": "Pwd={{{Secret}}}3"}}""");
        app.Box.Write("a.env", $"Mail__Password={Secret}4\nMail_Password={Secret}5\n");
        var outcome = app.Tool($"{args} --variables a.env");
        Assert.Contains("Mail", outcome.Output, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain(Secret, outcome.Output + outcome.Error);
    }

    [UnixFact]
    public void A_secret_that_is_assumed_is_not_printed()
    {
        using var app = new PlainApp("""throw new FormatException($"Cannot use {WebApplication.CreateBuilder(args).Configuration["Mail:Password"]}");""");
        Assert.Contains("Cannot use ***", app.Check($"--assume Mail:Password={Secret}").Output);
    }

    [UnixFact]
    public void Text_from_settings_stays_text()
    {
        const string Value = "1%0A\n::stop::x ##[a] [b](c) {0}";
        using var app = new PlainApp(PlainApp.Web, $$$"""{"Mail": {"Port": {{{JsonSerializer.Serialize(Value)}}}}}""");

        var github = app.Check("--format github").Output;
        Assert.StartsWith("::error file=appsettings.json,line=1,", Assert.Single(github.Split('\n'), line => line.TrimStart().StartsWith("::", StringComparison.Ordinal)));
        Assert.Contains("1%250A", github);
        Assert.DoesNotContain("##[", github);

        var result = JsonNode.Parse(app.Check("--format sarif").Output)!["runs"]![0]!["results"]![0]!;
        Assert.Contains(@"\[b\](c) {{0}}", $"{result["message"]!["text"]}");
    }
}
