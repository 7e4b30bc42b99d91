using System.Text.Json.Nodes;

namespace LayeredConfig.Tests.Programs.Outside;

/// <summary>A built program in a folder of its own, and the tool run on it.</summary>
internal sealed class PlainApp : IDisposable
{
    public const string MailOptions = """

        sealed class Mail
        {
            public string? Host { get; set; }
            public int Port { get; set; }
            public TimeSpan Timeout { get; set; }
            public string? Password { get; set; }
        }
        """;

    public const string Web = """
        var builder = WebApplication.CreateBuilder(args);
        builder.Services.Configure<Mail>(builder.Configuration.GetSection("Mail"));
        builder.Build().Run();
        """ + MailOptions;

    public PlainApp(string code, string settings = "{}")
    {
        Snippets.BuildProgram(code, Box.Root);
        Box.Write("appsettings.json", settings);
    }

    public Sandbox Box { get; } = new();

    public Outcome Tool(string args, params string[] variables) => Box.Run(Processes.Tool, args, variables);

    public Outcome Check(string options = "", params string[] variables) => Tool($"check app.dll {options}".Trim(), variables);

    /// <summary>Each finding of a strict check, as its file, line and code.</summary>
    public List<string> Findings(string options = "") =>
        [.. JsonNode.Parse(Check($"--strict --format json {options}".Trim()).Output)!["findings"]!.AsArray().Select(each => $"{each!["file"]}:{each["line"]} {each["code"]}")];

    public void Dispose() => Box.Dispose();
}
