using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using LayeredConfig.Cataloging;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Terminal;

namespace LayeredConfig.Hook;

/// <summary>Answers the questions other than the check, from the catalog that the check has made.</summary>
internal static class Descriptions
{
    public static Answer Add(Request request, Evaluation evaluation, Answer answer)
    {
        var catalog = evaluation.App!.Catalog;
        if (request.Question == Question.Describe)
            return answer with { Text = Describe(new CatalogShapes(catalog, evaluation.Merged.Tree, isForEditor: request.Argument == "schema").ToSchema(), request.Argument) };

        var config = new EffectiveConfig(evaluation.FinishDespiteMistakes() with { Catalog = catalog });
        return request.Question switch
        {
            Question.Explain => answer with { Text = config.Explain(request.Argument, request.IncludesSecrets) },
            Question.Dump => answer with { Text = config.Dump(request.Argument, request.IncludesSecrets, request.IncludesOrigins) },
            _ => answer with { Values = [.. ValuesIn(config.Settings(request.IncludesSecrets), "", catalog.Root)] },
        };
    }

    private static string Describe(ConfigSchema schema, string format) => format switch
    {
        "schema" => new JsonSchemaWriter(schema, expands: false).Write(ProgramInfo.Name),
        "env" => new EnvTemplate(schema).Write(),
        "json" => AsJson(schema),
        _ => new ReferenceWriter(schema, ProgramInfo.Name).Write(ProgramInfo.Description),
    };

    private static string AsJson(ConfigSchema schema)
    {
        var settings = HelpOption.ListFor(schema).Select(option => new JsonObject
        {
            ["key"] = string.Join(':', option.Path),
            ["type"] = option.IsList ? $"list of {option.ValueName}" : option.ValueName,
            ["choices"] = new JsonArray([.. option.Choices.Select(choice => (JsonNode)choice)]),
            ["default"] = option.Default,
            ["required"] = option.IsRequired,
            ["secret"] = option.IsSecret,
            ["variable"] = HelpRow.Variables(option, schema).LastOrDefault(),
            ["description"] = option.Member?.Description,
        });
        var readable = new JsonSerializerOptions { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        return new JsonObject { ["settings"] = new JsonArray([.. settings]) }.ToJsonString(readable) + "\n";
    }

    private static IEnumerable<EffectiveValue> ValuesIn(Setting section, string above, KnownKey? known) => section.Children.SelectMany(setting =>
    {
        var name = setting.Member?.Key ?? setting.Name;
        var (key, below) = ($"{above}:{name}".TrimStart(':'), known?.Child(name));
        if (!setting.IsLeaf) return ValuesIn(setting, key, below);
        if (setting.Kind == SettingKind.Null) return [];

        var converter = setting.Shape?.Converter ?? below?.Shape?.Converter;
        var text = converter?.TryParseObject(setting.Text, out var value) == true && value is not null ? converter.FormatObject(value) : setting.Text;
        if (bool.TryParse(text, out _) || converter?.Choices.Count > 0) text = text.ToUpperInvariant();
        return [new EffectiveValue(key, SettingText.Show(setting), Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text))))];
    });
}
