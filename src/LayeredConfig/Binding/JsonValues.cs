using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Binding;

/// <summary>Fills members of System.Text.Json's own types, from a layer of any format.</summary>
internal static class JsonValues
{
    public static object? Of(Type type, Node node)
    {
        var json = ToJson(node);
        if (type == typeof(JsonElement)) return JsonElement.Parse(json?.ToJsonString() ?? "null");
        if (json is null || type.IsInstanceOfType(json)) return json;
        throw new InvalidOperationException(type == typeof(JsonArray) ? "it takes a list" : "it takes a section");
    }

    /// <summary>The same as dictionaries, lists and plain values, for the writers. Any other value is given back as it is.</summary>
    public static object? Unwrap(object value) => value switch
    {
        JsonElement element => Unwrap(element),
        JsonNode node => Unwrap(JsonElement.Parse(node.ToJsonString())),
        _ => value,
    };

    private static object? Unwrap(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().DistinctBy(pair => pair.Name).ToDictionary(pair => pair.Name, pair => Unwrap(pair.Value)),
        JsonValueKind.Array => element.EnumerateArray().Select(Unwrap).ToList(),
        JsonValueKind.String => element.GetString(),
        JsonValueKind.Number => ToNumber(element),
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => null,
    };

    // A decimal keeps more digits than a double, where it can hold the number at all.
    private static object ToNumber(JsonElement element)
    {
        if (element.TryGetInt64(out var whole)) return whole;
        var isExact = element.TryGetDecimal(out var exact) && exact.ToString(CultureInfo.InvariantCulture) == element.GetRawText();
        return isExact ? exact : element.GetDouble();
    }

    private static JsonNode? ToJson(Node? node)
    {
        if (node is not Branch branch) return node is Entry { IsNull: false } entry ? ToJson(entry) : null;
        var positions = Enumerable.Range(0, branch.Count);
        if (branch.IsList) return new JsonArray([.. positions.Select(index => ToJson(branch[index]))]);
        return new JsonObject(branch.Members().Select(member => KeyValuePair.Create(member.Key, ToJson(member.Value))));
    }

    private static JsonNode? ToJson(Entry entry) => entry.AsJsonWord() is { } word ? JsonNode.Parse(word) : JsonValue.Create(entry.Text.ToString());
}
