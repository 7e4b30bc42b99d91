using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Values;

namespace LayeredConfig.Output;

/// <summary>Describes one JSON layer in JSON Schema 2020-12. Nothing is required, because any layer may give any part.</summary>
internal sealed class JsonSchemaWriter(ConfigSchema schema, bool expands)
{
    private readonly SettingReader _defaults = new(ConfigTree.Empty(schema), includeSecrets: false);
    private readonly KeyPathStack _keyPath = new();
    private readonly Dictionary<Shape, string> _above = [];

    public string Write(string title)
    {
        var root = schema.Root is null ? new JsonObject { ["type"] = "object" } : Describe(schema.Root, null, "#", 0);
        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", title);
        return root.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n", MaxDepth = 1000, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n";
    }

    // JSON Schema's patterns have no flag for ignoring case.
    private static string Relaxed(string name) => string.Join("[-_ ]*", Spelling.Relax(name).Select(c =>
        char.IsLetter(c) ? $"[{c}{char.ToUpperInvariant(c)}]" : "^$\\.*+?()[]{}|/".Contains(c) ? $"\\{c}" : $"{c}"));

    private static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    private static JsonObject Text(string pattern) => new() { ["type"] = "string", ["pattern"] = pattern };

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static string Pointer(string name) =>
        Uri.EscapeDataString(name.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal));

    private static JsonObject Number(Shape shape, Member? member)
    {
        var number = Typed(shape.Converter!.Kind == ValueKind.Integer ? "integer" : "number");
        if (member?.Rules.OfType<RangeAttribute>().FirstOrDefault() is { } range)
        {
            AddBound(range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum", range.Minimum);
            AddBound(range.MaximumIsExclusive ? "exclusiveMaximum" : "maximum", range.Maximum);
        }
        else if (shape.Converter.Bounds is var (min, max))
        {
            AddBound("minimum", min);
            AddBound("maximum", max);
        }

        return number;

        void AddBound(string name, object bound)
        {
            if (Convert.ToString(bound, CultureInfo.InvariantCulture) is { } text && PlainNumber.Is(text)) number[name] = JsonNode.Parse(text);
        }
    }

    private static List<JsonObject> ValueForms(Shape shape, Member? member)
    {
        var converter = shape.Converter!;
        if (converter is ChoiceConverter choices)
        {
            var one = $"({string.Join('|', choices.Choices.Select(Relaxed))}|-?[0-9]+)";
            var numbers = choices.IsFlags
                ? Typed("integer")
                : new JsonObject { ["enum"] = Array(choices.Numbers.Select(number => JsonNode.Parse(number))) };
            return [new JsonObject { ["enum"] = Array(choices.Choices.Select(choice => (JsonNode)choice)) },
                Text(choices.IsFlags ? $"^{one}( *[,|+] *{one})*$" : $"^{one}$"), numbers];
        }

        if (member?.Rules.OfType<AllowedValuesAttribute>().FirstOrDefault() is { } allowed)
        {
            var texts = allowed.Values.Where(shape.Type.IsInstanceOfType).Select(value => converter.FormatObject(value!)).ToList();
            return [new JsonObject { ["enum"] = Array([.. texts.Select(text => (JsonNode)text), .. texts.Where(PlainNumber.Is).Select(text => JsonNode.Parse(text))]) }];
        }

        return converter.Kind switch
        {
            ValueKind.Boolean => [Typed("boolean"), Text($"^({string.Join('|', "true false yes no on off 1 0".Split(' ').Select(Relaxed))})$"),
                new JsonObject { ["enum"] = Array([0, 1]) }],
            ValueKind.Integer => [Number(shape, member), Text("^[-+]?(0[xXoObB][0-9a-fA-F_]+|[0-9][0-9_]*)$")],
            ValueKind.Number => [Number(shape, member),
                Text($"^[-+]?([0-9.][-+0-9a-fA-FxXpP.]*|{Relaxed("inf")}({Relaxed("inity")})?|{Relaxed("nan")})$")],
            _ when converter.TryParseObject("5", out _) && !converter.IsText => [Typed("string"), Typed("number")],
            _ when converter is DurationConverter => [Typed("string"), new JsonObject { ["const"] = 0 }],
            _ => [Typed("string")],
        };
    }

    // "pointer" is where the result will stand, and "depth" how many collections lie between it and its member.
    private JsonObject Describe(Shape shape, Member? member, string pointer, int depth)
    {
        if (shape.Kind == ShapeKind.Any) return [];
        var others = shape.Converter is null ? [] : ValueForms(shape, depth == 0 ? member : null);
        if (shape is { Kind: ShapeKind.List, Converter: null, Element.Converter: not null }) others.Add(Typed("string"));
        if (shape.IsNullableValue) others.Add(new JsonObject { ["const"] = "" });
        if (member?.Property is not null && (shape.Type.IsValueType ? shape.IsNullableValue : member.AllowsNull(depth))) others.Add(Typed("null"));
        if (expands && shape.Converter is not null) others.Add(Text("\\$\\{"));
        if (shape.Kind == ShapeKind.Scalar) return Combine(others);

        // A list may also be an object of indexes.
        var isAlone = others.Count == 0 && shape.Kind != ShapeKind.List;
        var own = isAlone ? pointer : pointer + "/anyOf/0";
        if (_above.TryGetValue(shape, out var ancestor)) return Combine([new JsonObject { ["$ref"] = ancestor }, .. others]);
        _above[shape] = own;
        var forms = shape.Kind == ShapeKind.Object ? [Members(shape.KeyShape, own)] : Collection(shape, member, own, depth);
        _above.Remove(shape);
        return Combine([.. forms, .. others]);
    }

    // The usual form comes first, because editors offer that one.
    private static JsonObject Combine(List<JsonObject> forms) => forms.Count == 1 ? forms[0] : new JsonObject { ["anyOf"] = Array(forms) };

    private List<JsonObject> Collection(Shape shape, Member? member, string pointer, int depth)
    {
        var slot = shape.Kind == ShapeKind.List ? "items" : "additionalProperties";
        if (shape.Kind == ShapeKind.List) _keyPath.PushIndex(-1);
        else _keyPath.PushName("");
        var element = Describe(shape.Element, member, $"{pointer}/{slot}", depth + 1);
        _keyPath.Pop();
        var form = Typed(shape.Kind == ShapeKind.List ? "array" : "object");
        form[slot] = element;
        if (shape.Kind != ShapeKind.List) return [form];
        var byIndex = Typed("object");
        byIndex["patternProperties"] = new JsonObject { ["^[0-9]+$"] = new JsonObject { ["$ref"] = $"{pointer}/{slot}" } };
        byIndex["additionalProperties"] = false;
        return [form, byIndex];
    }

    private JsonObject Members(Shape shape, string pointer)
    {
        JsonObject properties = [], patterns = [];
        foreach (var member in shape.Members)
        {
            var at = $"{pointer}/properties/{Pointer(member.Name)}";
            _keyPath.PushMember(member);
            var property = Describe(member.Shape, member, at, 0);
            if ((member.Description ?? member.Shape.Description) is { } description) property["description"] = description;
            if (member.Obsolete is not null) property["deprecated"] = true;
            if (member.Shape is { IsFlat: true } or { Converter: not null } && !member.IsRequired && _keyPath.DefaultValue() is { } value
                && _defaults.ReadAlone(member.Shape, value, _keyPath) is { HidesSomething: false } setting)
            {
                property["default"] = member.Shape.Converter?.IsPath == true ? value.ToString() : JsonNode.Parse(JsonWriter.Inline(setting));
            }

            _keyPath.Pop();
            properties[member.Name] = property;
            var names = $"({string.Join('|', member.OldNames.Prepend(member.Relaxed).Select(Relaxed))})";
            patterns[$"^{names}$"] = new JsonObject { ["$ref"] = at };
            if (member.Shape.Kind != ShapeKind.Scalar)
                patterns[$"^{names}({(member.Shape.Kind == ShapeKind.List ? "[0-9]+$|\\[\\]$|" : "")}[.:])"] = true;
        }

        var path = _keyPath.Names();
        var open = schema.Allowed.Where(allowed => allowed.Length > path.Count && (path.Count == 0 || schema.IsAllowed(path)))
            .Select(allowed => allowed[path.Count]).Concat(path.Count == 0 ? ConfigSchema.HostNames : []).ToList();
        if (open.Count > 0) patterns[$"^({string.Join('|', open.Select(Relaxed))})([.:]|$)"] = true;
        var isOpen = schema.UnknownKeys is UnknownKeyPolicy.Warn or UnknownKeyPolicy.Ignore
            || (path.Count > 0 && schema.IsAllowed(path) && !shape.IsPrefixOnly);
        return new JsonObject { ["type"] = "object", ["properties"] = properties, ["patternProperties"] = patterns, ["additionalProperties"] = isOpen };
    }
}
