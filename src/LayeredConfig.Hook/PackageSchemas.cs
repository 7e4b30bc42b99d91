using System.Text.Json;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Hook;

/// <summary>Turns the JSON Schema that a package offers to editors into keys of the catalog. A choice between forms says nothing sure, and takes anything.</summary>
internal sealed class PackageSchemas(JsonElement document)
{
    /// <summary>Null for a file that is not such a schema.</summary>
    public static CatalogKey? Read(string path)
    {
        try
        {
            using var schema = JsonDocument.Parse(File.ReadAllText(path), new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
            var root = new PackageSchemas(schema.RootElement).KeyOf("", schema.RootElement, depth: 0);

            // What it says of the host's sections is meant to be laid over the host's own schema.
            foreach (var name in root.Names.Keys.Where(name => ConfigSchema.IsHostName(name)).ToList()) root.Names.Remove(name);
            (root.IsClosed, root.AnyName) = (false, null);
            return root.Shape is null ? root : null;
        }
        catch (Exception e) when (e is JsonException or IOException or InvalidOperationException)
        {
            return null;
        }
    }

    private static JsonElement? Get(JsonElement? form, string keyword) => form?.ValueKind == JsonValueKind.Object && form.Value.TryGetProperty(keyword, out var value) ? value : null;

    private static IEnumerable<string> Texts(JsonElement? one) => one?.ValueKind switch
    {
        JsonValueKind.String => [one.Value.GetString()!],
        JsonValueKind.Array => one.Value.EnumerateArray().SelectMany(each => Texts(each)),
        _ => [],
    };

    // Null for an object.
    private static Shape? ValueShapeOf(JsonElement form)
    {
        var types = Texts(Get(form, "type")).Except(["null"]).ToList();
        if (Get(form, "properties") is not null || types is ["object"] or ["array"]) return null;
        if (Texts(Get(form, "enum")).ToArray() is { Length: > 0 } choices) return FrameworkKeys.Choice(choices);
        var isDuration = Texts(Get(form, "pattern")).Any(pattern => pattern.Contains(@":\d\d:", StringComparison.Ordinal) || pattern.Contains(":[0-5]", StringComparison.Ordinal));
        return ShapeBuilder.BuildForStock(types switch
        {
            ["boolean"] => typeof(bool),
            ["integer"] => typeof(long),
            ["number"] => typeof(double),
            ["string"] => isDuration ? typeof(TimeSpan) : typeof(string),
            _ => typeof(object),
        });
    }

    private CatalogKey KeyOf(string name, JsonElement written, int depth)
    {
        const int DeepestKey = 10;
        var form = Texts(Get(written, "$ref")).Select(Follow).FirstOrDefault() ?? written;
        var key = new CatalogKey(name)
        {
            IsDeclared = true,
            Shape = depth > DeepestKey ? ShapeBuilder.BuildForStock(typeof(object)) : ValueShapeOf(form),
            Description = Texts(Get(written, "description") ?? Get(form, "description")).Select(Display.Escape).FirstOrDefault(),
        };
        if (key.Shape is not null) return key;

        foreach (var property in Get(form, "properties")?.EnumerateObject() ?? []) key.Names[property.Name] = KeyOf(property.Name, property.Value, depth + 1);
        var others = Get(form, "items") ?? Get(form, "patternProperties")?.EnumerateObject().Select(pattern => (JsonElement?)pattern.Value).FirstOrDefault() ?? Get(form, "additionalProperties");
        key.IsClosed = others?.ValueKind == JsonValueKind.False;
        if (others?.ValueKind == JsonValueKind.Object) key.AnyName = KeyOf("*", others.Value, depth + 1);
        return key;
    }

    private JsonElement? Follow(string reference) => reference.Split('/') is ["#", .. var names] ? names.Aggregate((JsonElement?)document, Get) : null;
}
