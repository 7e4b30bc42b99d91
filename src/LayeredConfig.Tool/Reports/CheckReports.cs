using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Hook;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool;

/// <summary>Writes the result of a check for people, for GitHub Actions, for code scanning and for scripts.</summary>
internal static partial class CheckReports
{
    public static readonly string[] Formats = ["text", "github", "sarif", "json"];

    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Print(CheckResult result, string format)
    {
        IEnumerable<string> lines = format switch
        {
            "github" => [.. result.Findings.Select(shared => AsCommand(shared.Finding, MessageOf(shared, result))), .. result.Verdict.Select(WithoutCommands)],
            "sarif" => [AsSarif(result).ToJsonString(Readable)],
            "json" => [AsJson(result).ToJsonString(Readable)],
            _ => [.. result.Findings.Select(shared => TextOf(shared.Finding with { Message = MessageOf(shared, result) })), .. result.Verdict],
        };
        Screen.Standard.Print(string.Concat(lines.Select(line => line + "\n")));
    }

    /// <summary>As the library prints a problem.</summary>
    public static string TextOf(Finding finding)
    {
        var place = finding.Line > 0 ? $"{finding.Source}({finding.Line},{finding.Column}): " : finding.Source.Length > 0 && finding.Source != finding.Key ? $"{finding.Source}: " : "";
        return $"{place}{SeverityOf(finding)} {finding.Code}: {finding.Message}{finding.QuotedLine}";
    }

    private static string SeverityOf(Finding finding) => finding.IsError ? "error" : "warning";

    private static string MessageOf(SharedFinding shared, CheckResult result) =>
        shared.Environments.Count == result.Environments.Count ? shared.Finding.Message : $"{shared.Finding.Message} (in {Display.Escape(Display.List(shared.Environments, "and"))})";

    private static string AsCommand(Finding finding, string message)
    {
        static string Data(string text) => text.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A");
        static string Property(string text) => Data(text).Replace(":", "%3A").Replace(",", "%2C");
        var place = finding.Line > 0 ? $"file={Property(finding.Source)},line={finding.Line},col={finding.Column}," : "";
        return $"::{SeverityOf(finding)} {place}title={finding.Code}::{WithoutCommands(Data(message))}";
    }

    // The runner also obeys its older form, ##[command], anywhere in a line.
    private static string WithoutCommands(string text) => text.Replace("##[", "## [");

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);

    private static JsonObject AsJson(CheckResult result) => new()
    {
        ["exitCode"] = result.ExitCode,
        ["findings"] = new JsonArray([.. result.Findings.Select(shared => new JsonObject
        {
            ["code"] = shared.Finding.Code,
            ["severity"] = SeverityOf(shared.Finding),
            ["key"] = shared.Finding.Key,
            ["message"] = shared.Finding.Message,
            ["file"] = shared.Finding.Line > 0 ? shared.Finding.Source : null,
            ["line"] = shared.Finding.Line > 0 ? shared.Finding.Line : null,
            ["column"] = shared.Finding.Line > 0 ? shared.Finding.Column : null,
            ["environments"] = Texts(shared.Environments),
        })]),
        ["environments"] = Texts(result.Environments.Except(result.Unchecked)),
        ["failedEnvironments"] = Texts(result.Unchecked),
        ["files"] = Texts(result.Files),
        ["types"] = Texts(result.Types),
        ["needed"] = Texts(result.Needed),
        ["notChecked"] = Texts(result.NotChecked),
    };

    private static JsonObject AsSarif(CheckResult result) => new()
    {
        ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json",
        ["version"] = "2.1.0",
        ["runs"] = new JsonArray(new JsonObject
        {
            ["tool"] = new JsonObject
            {
                ["driver"] = new JsonObject
                {
                    ["name"] = "layeredconfig",
                    ["version"] = ProgramInfo.Version,
                    ["rules"] = new JsonArray([.. result.Findings.Select(shared => shared.Finding.Code).Distinct().Select(code => new JsonObject { ["id"] = code })]),
                },
            },
            ["invocations"] = new JsonArray(new JsonObject
            {
                ["executionSuccessful"] = result.Unchecked.Count == 0,
                ["toolExecutionNotifications"] = new JsonArray([.. result.Verdict.Select(line => new JsonObject { ["level"] = "note", ["message"] = SarifMessage(line) })]),
            }),
            ["results"] = new JsonArray([.. result.Findings.Select(shared => SarifResult(shared, result))]),
        }),
    };

    // Code scanning refuses a result with no place, so one for a missing key stands at the top of the first file.
    private static JsonObject SarifResult(SharedFinding shared, CheckResult result)
    {
        var finding = shared.Finding;
        var file = finding.Line > 0 ? finding.Source : result.Files.FirstOrDefault() ?? result.Program;
        var place = new JsonObject
        {
            ["artifactLocation"] = new JsonObject { ["uri"] = string.Join('/', file.Split('/').Select(Uri.EscapeDataString)) },
            ["region"] = new JsonObject { ["startLine"] = Math.Max(finding.Line, 1), ["startColumn"] = Math.Max(finding.Column, 1) },
        };
        return new JsonObject
        {
            ["ruleId"] = finding.Code,
            ["level"] = SeverityOf(finding),
            ["message"] = SarifMessage(MessageOf(shared, result)),
            ["locations"] = new JsonArray(new JsonObject { ["physicalLocation"] = place }),
        };
    }

    // In SARIF, [text](target) is a link and {0} a placeholder.
    private static JsonObject SarifMessage(string text)
    {
        if (text.Contains("](", StringComparison.Ordinal)) text = text.Replace(@"\", @"\\").Replace("[", @"\[").Replace("]", @"\]");
        return new JsonObject { ["text"] = Placeholder().Replace(text, "{$0}") };
    }

    [GeneratedRegex(@"\{[0-9]+\}")]
    private static partial Regex Placeholder();
}
