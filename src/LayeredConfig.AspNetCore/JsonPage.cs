using System.Text.Json;
using System.Text.Json.Nodes;

namespace LayeredConfig.AspNetCore;

/// <summary>The page as JSON. Values are text, as the page shows them.</summary>
internal static class JsonPage
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static string Write(Overview overview, IReadOnlyList<ConfigDiagnostic> refusal) => new JsonObject
    {
        ["application"] = overview.Application,
        ["environment"] = overview.Environment,
        ["fingerprint"] = overview.Config.Fingerprint,
        ["refusal"] = ArrayOf(refusal, Of),
        ["warnings"] = ArrayOf(overview.Config.Warnings, Of),
        ["pendingRestart"] = ArrayOf(overview.PendingRestart, next => new JsonObject { ["key"] = next.Key, ["value"] = next.Value.Text, ["origin"] = next.Value.Origin is [_, ..] origin ? origin : "default" }),
        ["layers"] = ArrayOf(overview.Layers, name => name),
        ["settings"] = ArrayOf(overview.Rows, Of),
    }.ToJsonString(Indented);

    private static JsonArray ArrayOf<T>(IEnumerable<T> items, Func<T, JsonNode> describe) => new([.. items.Select(describe)]);

    private static JsonNode Of(ConfigDiagnostic problem) => new JsonObject
    {
        ["code"] = problem.Code,
        ["severity"] = problem.Severity == ConfigSeverity.Error ? "error" : "warning",
        ["origin"] = problem.Origin.ToString(),
        ["message"] = problem.Message,
    };

    private static JsonNode Of(KeyRow row) => new JsonObject
    {
        ["key"] = row.Key,
        ["value"] = row.Text,
        ["isSecret"] = row.IsSecret,
        ["isDefault"] = row.IsDefault,
        ["isPending"] = row.Waiting is not null,
        ["sources"] = ArrayOf(row.Values, value => new JsonObject { ["layer"] = value.Layer, ["value"] = value.Text, ["origin"] = value.Origin }),
    };
}
