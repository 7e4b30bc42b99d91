using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace LayeredConfig.Tests.Checking;

/// <summary>One mistake that people make, planted in a service's settings.</summary>
/// <param name="Kind">What sort of mistake it is.</param>
/// <param name="Settings">The file with it.</param>
/// <param name="Place">How a message at the right place starts.</param>
/// <param name="Advice">What a message has if it says what to write.</param>
internal sealed record Mistake(string Kind, string Settings, string Place, string Advice)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    // Any name may stand in the place of these.
    private static readonly string[] FreeKeys =
        ["Microsoft.AspNetCore", "Public", "System", "Application", "images", "store", "first", "Search", "Checkout", "PathRemovePrefix"];

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["Host"] = "Server",
        ["UseTls"] = "EnableSsl",
        ["Timeout"] = "Deadline",
        ["Priority"] = "Importance",
        ["Copies"] = "Recipients",
        ["Address"] = "Target",
        ["IsBlind"] = "Hidden",
        ["Mail"] = "Smtp",
        ["Url"] = "Address",
        ["Protocols"] = "Versions",
        ["MaxRequestBodySize"] = "MaxUploadSize",
        ["KeepAliveTimeout"] = "IdleTimeout",
        ["ValidIssuer"] = "Issuer",
        ["ValidAudiences"] = "Audiences",
        ["RequireHttpsMetadata"] = "RequireHttps",
        ["RequiredLength"] = "MinLength",
        ["RequireDigit"] = "RequireNumber",
        ["Lockout"] = "Blocking",
        ["MaxFailedAccessAttempts"] = "MaxAttempts",
        ["DefaultLockoutTimeSpan"] = "LockoutDuration",
        ["SignIn"] = "Login",
        ["Identity"] = "Accounts",
        ["MaxRetryAttempts"] = "Count",
        ["Delay"] = "Interval",
        ["BreakDuration"] = "OpenFor",
        ["Resilience"] = "Polly",
        ["MinimumLevel"] = "Level",
        ["WriteTo"] = "Sinks",
        ["ClusterId"] = "Cluster",
        ["Order"] = "Rank",
        ["Methods"] = "Verbs",
        ["LoadBalancingPolicy"] = "Balancing",
        ["ActivityTimeout"] = "IdleTime",
        ["Destinations"] = "Servers",
        ["ReverseProxy"] = "Yarp",
        ["Orders"] = "Database",
        ["Banner"] = "Greeting",
    };

    private static readonly string[] Choices = ["Warning", "Http1", "Bulk", "RoundRobin", "All", "Error"];

    /// <summary>The variable that is the mistake; null if it is in the file.</summary>
    public string? Variable { get; init; }

    public string Label { get; init; } = "";

    /// <summary>Each kind of mistake, at each place where it fits.</summary>
    public static List<Mistake> AllIn(string settings)
    {
        var root = JsonNode.Parse(settings, documentOptions: new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip })!;
        return [.. KeysIn(root, []).SelectMany((path, turn) => At(root, path, turn))];
    }

    // In turn: two letters swapped, one left out, one doubled, and one wrong.
    public static string Mistype(string name, int turn)
    {
        var at = name.Length / 2;
        return (turn % 4) switch
        {
            0 when name[at] != name[at - 1] => $"{name[..(at - 1)]}{name[at]}{name[at - 1]}{name[(at + 1)..]}",
            1 => name.Remove(at, 1),
            2 => name.Insert(at, name[at..(at + 1)]),
            _ => name.Remove(at, 1).Insert(at, "z"),
        };
    }

    public bool IsNamedIn(string report) => report.Split('\n').Any(line => line.Contains(Place, StringComparison.Ordinal) && Regex.IsMatch(line, Advice));

    private static IEnumerable<string[]> KeysIn(JsonNode? node, string[] path) => node switch
    {
        JsonObject keys => keys.SelectMany(key => KeysIn(key.Value, [.. path, key.Key]).Prepend([.. path, key.Key])),
        JsonArray elements => elements.SelectMany((element, index) => KeysIn(element, [.. path, $"{index}"])),
        _ => [],
    };

    private static JsonNode NodeAt(JsonNode root, string[] path) => path.Aggregate(root, (node, name) => (node is JsonArray ? node[int.Parse(name, null)] : node[name])!);

    private static IEnumerable<Mistake> At(JsonNode root, string[] path, int turn)
    {
        var (name, value) = (path[^1], NodeAt(root, path));
        if (!FreeKeys.Contains(name))
        {
            yield return Moved("mistyped", root, path, [.. path[..^1], Mistype(name, turn)]);
            yield return Moved("plural", root, path, [.. path[..^1], name.EndsWith('s') ? name[..^1] : name + "s"]);
            if (Synonyms.TryGetValue(name, out var synonym)) yield return Moved("synonym", root, path, [.. path[..^1], synonym]);
            var hasRoomAbove = path.Length > 1 && NodeAt(root, path[..^2]) is JsonObject above && !above.ContainsKey(name) && !FreeKeys.Contains(path[^2]);
            if (hasRoomAbove) yield return Moved("level", root, path, [.. path[..^2], name]);
        }

        var text = value is JsonValue ? value.ToString() : null;
        if (value.GetValueKind() is JsonValueKind.Number) yield return Changed("type", root, path, "many", "number");
        if (value.GetValueKind() is JsonValueKind.True or JsonValueKind.False && !FreeKeys.Contains(name)) yield return Changed("type", root, path, "yes", "true or false");
        if (Choices.Contains(text)) yield return Changed("choice", root, path, text![..^1] + "x", text);
        if (text is [_, _, ':', _, _, ':', _, _]) yield return Changed("unit", root, path, "30s", "00:00:30");
        if (text is [_, _, ':', _, _, ':', _, _]) yield return Changed("no unit", root, path, "30", "00:00:30");
        if (text is null) yield return Changed("text for keys", root, path, "text", "write ");
        if (text is not null && path.Length > 1 && !name.Contains('.'))
            yield return new Mistake("underscore", root.ToJsonString(Indented), string.Join('_', path), string.Join("__", path)) { Variable = $"{string.Join('_', path)}={text}" };
    }

    private static Mistake Moved(string kind, JsonNode clean, string[] from, string[] to)
    {
        var root = clean.DeepClone();
        var value = NodeAt(root, from).DeepClone();
        NodeAt(root, from[..^1]).AsObject().Remove(from[^1]);
        NodeAt(root, to[..^1])[to[^1]] = value;
        return InFile(kind, root, to, $@"(mean '|has )\S*(.*[ .])?{from[^1]}\b");
    }

    private static Mistake Changed(string kind, JsonNode clean, string[] path, string text, string advice)
    {
        var root = clean.DeepClone();
        NodeAt(root, path[..^1])[path[^1]] = text;
        return InFile(kind, root, path, advice);
    }

    // Indented, each key has a line of its own, in the order in which they are listed.
    private static Mistake InFile(string kind, JsonNode root, string[] path, string advice)
    {
        var settings = root.ToJsonString(Indented);
        var key = Regex.Matches(settings, "^ *\"[^\"]*\":", RegexOptions.Multiline)[KeysIn(root, []).TakeWhile(other => !other.SequenceEqual(path)).Count()];
        return new Mistake(kind, settings, $"appsettings.json({settings.AsSpan(0, key.Index).Count('\n') + 1},", advice) { Label = string.Join(':', path) };
    }
}
