using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using static LayeredConfig.Output.JsonSchemaForms;

namespace LayeredConfig.Output;

/// <summary>Describes one JSON layer in JSON Schema 2020-12. Nothing is required, because any layer may give any part.</summary>
internal sealed class JsonSchemaWriter(ConfigSchema schema, bool expands)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        MaxDepth = 1000,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly SettingReader _defaults = SettingReader.OfDefaults(schema, includeSecrets: false);
    private readonly KeyPathStack _keyPath = new(schema);

    // A type that holds itself refers back to where it is already being described.
    private readonly Dictionary<Shape, string> _ancestorPointers = [];

    public string Write(string title)
    {
        var root = schema.Root is null ? OfType("object") : Describe(schema.Root, member: null, pointer: "#", depth: 0);
        KeepPatternsOffProperties(root);
        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", title);
        return root.ToJsonString(Readable) + "\n";
    }

    // In its strict mode, ajv refuses a schema in which a pattern also matches a property's own name.
    private static void KeepPatternsOffProperties(JsonNode? node)
    {
        foreach (var child in node is JsonObject members ? members.Select(member => member.Value) : node as JsonArray ?? []) KeepPatternsOffProperties(child);
        if (node is not JsonObject form || form["type"]?.ToString() != "object" || form["properties"] is not JsonObject properties) return;

        var patterns = form["patternProperties"]!.AsObject();
        for (var index = 0; index < patterns.Count; index++)
        {
            var (pattern, value) = patterns.GetAt(index);
            var names = properties.Select(property => property.Key).Where(name => Regex.IsMatch(name, pattern)).ToList();
            if (names.Count == 0) continue;
            patterns.RemoveAt(index);
            patterns.Insert(index, $"^(?!({string.Join('|', names.Select(ExactPattern))})$){pattern[1..]}", value);
        }
    }

    // "pointer" is where the result will stand, and "depth" how many collections lie between it and its member.
    private JsonObject Describe(Shape shape, Member? member, string pointer, int depth)
    {
        if (shape.Kind == ShapeKind.Any) return [];
        var scalarForms = ScalarForms(shape, member, depth);
        if (shape.Kind == ShapeKind.Scalar) return AnyOf(scalarForms);
        if (_ancestorPointers.TryGetValue(shape, out var ancestor)) return AnyOf([ReferenceTo(ancestor), .. scalarForms]);

        // A list always has a second form, an object of indexes.
        var hasOneForm = scalarForms.Count == 0 && shape.Kind != ShapeKind.List;
        var formPointer = hasOneForm ? pointer : pointer + "/anyOf/0";
        _ancestorPointers[shape] = formPointer;
        var forms = shape.Kind switch
        {
            ShapeKind.Object when shape.Subtypes is { } subtypes => [SubtypesForm(shape, subtypes, formPointer)],
            ShapeKind.Object => [ObjectForm(shape.KeyShape, formPointer)],
            ShapeKind.List => ListForms(shape, member, formPointer, depth),
            _ => [DictionaryForm(shape, member, formPointer, depth)],
        };
        _ancestorPointers.Remove(shape);
        return AnyOf([.. forms, .. scalarForms]);
    }

    // The forms that are neither an object nor an array.
    private List<JsonObject> ScalarForms(Shape shape, Member? member, int depth)
    {
        // A member's rules are about its own value, not about its elements.
        var forms = OfValue(shape, depth == 0 ? member : null);
        if (shape.IsOpen && !_keyPath.IsAtRoot) forms.Add(new JsonObject { ["not"] = OfType("object") });
        if (shape is { Kind: ShapeKind.List, Converter: null, Element.Converter: not null, FollowsStock: false }) forms.AddRange(ListInOneValue(shape));
        if (shape.IsNullableValue && AcceptsNull(shape, member, depth)) forms.Add(new JsonObject { ["const"] = "" });
        if (AcceptsNull(shape, member, depth)) forms.Add(OfType("null"));

        var acceptsReference = expands && shape.Converter is not null;
        if (acceptsReference) forms.Add(TextMatching("\\$\\{"));
        return forms;
    }

    // A text may hold several elements. Any other value is the only one.
    private static IEnumerable<JsonObject> ListInOneValue(Shape list) =>
        OfValue(list.Element, member: null).Where(form => (string?)form["type"] != "string").Prepend(OfType("string"));

    private static bool AcceptsNull(Shape shape, Member? member, int depth)
    {
        // In the stock stack, null is how a file leaves a value for another layer to give.
        if (shape.FollowsStock) return !shape.IsOpen;
        if (member?.Property is null || (depth == 0 && JsonSchemaRules.RefusesNull(member))) return false;
        return shape.Type.IsValueType ? shape.IsNullableValue : member.AllowsNull(depth);
    }

    private List<JsonObject> ListForms(Shape list, Member? member, string pointer, int depth)
    {
        var elementPointer = $"{pointer}/items";

        // A list that is added to the one beneath it is only part of what the rules measure.
        var isWhole = depth == 0 && !list.FollowsStock && member?.ListMerge is null or { Mode: ListMergeMode.Replace };
        var array = OfType("array").WithLength(isWhole ? member : null, "Items");
        _keyPath.PushIndex(-1);
        array["items"] = Describe(list.Element, member, elementPointer, depth + 1);
        _keyPath.Pop();

        var byIndex = OfType("object");
        byIndex["patternProperties"] = new JsonObject { ["^[0-9]+$"] = ReferenceTo(elementPointer) };
        byIndex["additionalProperties"] = list.FollowsStock ? ReferenceTo(elementPointer) : false;
        return [array, byIndex];
    }

    private JsonObject DictionaryForm(Shape dictionary, Member? member, string pointer, int depth)
    {
        var form = OfType("object");
        _keyPath.PushName("");
        form["additionalProperties"] = Describe(dictionary.Element, member, $"{pointer}/additionalProperties", depth + 1);
        _keyPath.Pop();
        return form;
    }

    // A layer need not repeat the tag, so each subtype's form allows it to be left out.
    private JsonObject SubtypesForm(Shape shape, Subtypes subtypes, string pointer)
    {
        var forms = new JsonArray();
        foreach (var subtype in subtypes.All)
        {
            var formPointer = $"{pointer}/anyOf/{forms.Count}";
            var form = ObjectForm(WithOtherTypesKeys(subtype.Shape.KeyShape, shape), formPointer);
            if (subtype.Tag is not null) AddTag(form, subtypes.TagMember, subtype.Tag, formPointer);
            forms.Add((JsonNode)form);
        }

        return new JsonObject { ["anyOf"] = forms };
    }

    // Another bound type may share the section.
    private static Shape WithOtherTypesKeys(Shape subtype, Shape section)
    {
        var ofSubtypes = section.Subtypes!.TagMember.Owner;
        var others = Array.FindAll(section.Members, member => ofSubtypes.Find(member.Key) is null);
        return others.Length == 0 ? subtype : new Shape(subtype.Type, ShapeKind.Object) { Members = [.. subtype.Members, .. others] };
    }

    private static void AddTag(JsonObject form, Member tagMember, string tag, string pointer)
    {
        var properties = form["properties"]!.AsObject();
        properties.Remove(tagMember.Name);
        properties.Insert(0, tagMember.Name, OfTag(tag));
        AddOtherSpellings(form["patternProperties"]!.AsObject(), tagMember, $"{pointer}/properties/{PointerSegment(tagMember.Name)}");
    }

    private JsonObject ObjectForm(Shape shape, string pointer)
    {
        var properties = new JsonObject();
        var patterns = new JsonObject { [CommentKeys.Pattern] = true };
        foreach (var member in shape.Members.Where(member => member.IsCommandLineOnly)) patterns[$"^({AnyNamePattern([member.Relaxed, .. member.OtherNames])})$"] = false;
        foreach (var member in shape.Members.Where(member => !member.IsCommandLineOnly))
        {
            var memberPointer = $"{pointer}/properties/{PointerSegment(schema.NameOf(member))}";
            properties[schema.NameOf(member)] = DescribeMember(member, memberPointer);
            AddOtherSpellings(patterns, member, memberPointer);
        }

        var path = _keyPath.Names();
        foreach (var old in schema.Renames.Where(rename => rename.IsMove && KeyRename.StartsWith(rename.From[..^1], path)).Select(rename => rename.From[path.Count]))
        {
            if (shape.Find(old) is null) patterns[$"^({AnyNamePattern([old])})([.:]|$)"] = new JsonObject { ["deprecated"] = true };
        }

        var unboundNames = AllowedUnboundNames(path);
        if (unboundNames.Count > 0) patterns[$"^({AnyNamePattern(unboundNames)})([.:]|$)"] = true;
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["patternProperties"] = patterns,
            ["additionalProperties"] = shape.Element is null ? AcceptsUnknownKeys(shape, path) : DictionaryForm(shape, member: null, pointer, depth: 0)["additionalProperties"]!.DeepClone(),
        };
    }

    private JsonObject DescribeMember(Member member, string pointer)
    {
        _keyPath.PushMember(member);
        var property = Describe(member.Shape, member, pointer, depth: 0);
        var description = member.Description ?? member.Shape.Description;
        if (description is not null) property["description"] = description;
        if (member.Obsolete is not null) property["deprecated"] = true;
        AddDefault(property, member);
        _keyPath.Pop();
        return property;
    }

    private void AddDefault(JsonObject property, Member member)
    {
        var shape = member.Shape;
        var isValueOrListOfValues = shape.IsFlat || shape.Converter is not null;
        if (!isValueOrListOfValues || member.IsRequired) return;
        if (_keyPath.DefaultValue() is not { } value) return;
        if (_defaults.ReadAlone(shape, value, _keyPath) is not { HidesSomething: false } setting) return;

        // A path is shown as the program wrote it, not as it resolves in this folder.
        if (shape.Converter is { IsPath: true }) property["default"] = value.ToString();
        else property["default"] = JsonNode.Parse(JsonWriter.Inline(setting));
    }

    // Relaxed and old names are checked as the member is. What is under "server.port", "slave1" or "paths[]" is not checked.
    private static void AddOtherSpellings(JsonObject patterns, Member member, string memberPointer)
    {
        var names = $"({(member.Owner.FollowsStock ? AnyCasePattern(member.Key) : AnyNamePattern([member.Relaxed, .. member.OtherNames]))})";
        patterns[$"^{names}$"] = ReferenceTo(memberPointer);
        if (member.Shape.Kind == ShapeKind.List) patterns[$"^{names}([0-9]+$|\\[\\]$|[.:])"] = true;
        else if (member.Shape.Kind != ShapeKind.Scalar) patterns[$"^{names}([.:])"] = true;
    }

    // The names under this path that pass with no bound type: those that the program allows and, at the root, the host's.
    private List<string> AllowedUnboundNames(List<string> path)
    {
        var nextNames = schema.Allowed.Where(allowed => allowed.Length > path.Count).Select(allowed => allowed[path.Count]);
        if (path.Count == 0) return schema.IsOfApp ? [] : [.. nextNames, .. ConfigSchema.HostNames];
        return schema.IsAllowed(path) ? [.. nextNames] : [];
    }

    private bool AcceptsUnknownKeys(Shape shape, List<string> path)
    {
        if (shape.IsOpen || schema.UnknownKeys is UnknownKeyPolicy.Warn or UnknownKeyPolicy.Ignore) return true;
        if (path.Count == 0 || shape.IsPrefixOnly) return false;
        return schema.IsAllowed(path);
    }

    // RFC 6901, in the fragment of a URI.
    private static string PointerSegment(string name) =>
        Uri.EscapeDataString(name.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal));
}
