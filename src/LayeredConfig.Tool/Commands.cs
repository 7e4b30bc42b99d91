using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Output;
using LayeredConfig.Settings;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool;

/// <summary>What each command does. Each returns its exit code.</summary>
internal sealed class Commands(IniDialect dialect, string? prefix, string[] overrides, bool includeSecrets)
{
    public const int Done = 0;
    public const int NotFoundOrDifferent = 1;
    public const int Failed = 2;

    public static readonly Dictionary<string, IniDialect> Dialects = new(StringComparer.OrdinalIgnoreCase)
    {
        ["default"] = IniDialect.Default,
        ["microsoft"] = IniDialect.Microsoft,
        ["boost"] = IniDialect.Boost,
        ["python"] = IniDialect.Python,
        ["git"] = IniDialect.Git,
        ["systemd"] = IniDialect.Systemd,
    };

    public int Dump(string[] files, bool asJson, bool origins)
    {
        var config = Load(files);
        return Print(asJson ? config.ToJson(includeSecrets) : config.ToIni(includeSecrets, origins));
    }

    public int Get(string key, string[] files)
    {
        var config = Load(files);
        var root = config.Settings(includeSecrets);
        if (new Explanation(config.Tree, includeSecrets).Find(root, key) is not (_, var setting))
            return NotFound(Explanation.NoSuchKey(root, key));

        // A script must not take a placeholder for the password.
        if (JsonWriter.IsOmitted(setting)) throw Report.Failure(Problem.SecretWithheld(Display.Shorten(key)), key: key);
        if (setting.Node is Merging.Branch { IsList: true, Value: not null }) setting = setting.Children[^1];
        return Print(setting.IsLeaf || setting.IsFlatList
            ? string.Concat((setting.IsLeaf ? [setting] : setting.Children)
                .Select(item => (item.Kind == SettingKind.Null ? "!null" : item.Text) + "\n"))
            : new IniWriter(origins: false, descriptions: false).Write(setting));
    }

    public int Explain(string key, string[] files)
    {
        var config = Load(files);
        try
        {
            return Print(config.Explain(key, includeSecrets));
        }
        catch (ConfigException noSuchKey)
        {
            return NotFound(noSuchKey);
        }
    }

    public int Diff(string first, string second)
    {
        var differences = Differences.Between(Load([first]).Settings(includeSecrets), Load([second]).Settings(includeSecrets));
        Print(differences);
        return differences.Length == 0 ? Done : NotFoundOrDifferent;
    }

    public int Set(string file, string key, string value)
    {
        var document = Open(file);
        var before = document.ToString();
        document.Set(key, value);
        if (document.ToString() != before) document.Save(file);
        return Done;
    }

    public int Unset(string file, string key)
    {
        var document = Open(file);
        if (!document.Remove(key))
            return NotFound(Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key), null), key: key));
        document.Save(file);
        return Done;
    }

    public int Parse(string file)
    {
        var outline = Open(file).Outline;
        var source = outline.Source;
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer,
            new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartArray();
            foreach (var block in outline.Blocks.Where(block => block.Header is not null || block.Items.Count > 0))
            {
                json.WriteStartObject();
                json.WriteString("name", block.Header is { } header ? header.ToEntry(source).Key : "");
                json.WriteNumber("line", source.OriginAt((block.Header ?? block.Items[0].Line).KeyStart).Line);
                json.WriteStartArray("entries");
                foreach (var entry in block.Items.Select(item => item.Line.ToEntry(source)))
                {
                    json.WriteStartObject();
                    json.WriteString("key", entry.Key);
                    json.WriteString("value", entry.IsBare ? null : entry.Text.ToString());
                    json.WriteNumber("line", source.OriginAt(entry.KeyStart).Line);
                    json.WriteEndObject();
                }

                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        return Print(Encoding.UTF8.GetString(buffer.ToArray()) + "\n");
    }

    private static int Print(string text)
    {
        ConsoleCommands.Print(text);
        return Done;
    }

    private static int NotFound(ConfigException problem)
    {
        ConsoleCommands.PrintProblems(problem.Message);
        return NotFoundOrDifferent;
    }

    private static bool IsJson(string file) => file.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    private static bool IsEnv(string file) =>
        file.EndsWith(".env", StringComparison.OrdinalIgnoreCase) || Path.GetFileName(file).StartsWith(".env.", StringComparison.Ordinal);

    private IniDocument Open(string file)
    {
        if (IsJson(file)) throw Report.Failure(Problem.NotIni(file));
        var document = IniDocument.Load(file, dialect);
        if (document.LegacyWarning is { } warning) ConsoleCommands.PrintProblems(warning.ToString());
        return document;
    }

    private EffectiveConfig Load(string[] files)
    {
        var config = EffectiveConfig.Load(overrides, builder =>
        {
            builder.Plan = builder.Plan with { IsLiteral = true };
            builder.OnUnknownKey(UnknownKeyPolicy.Error);
            if (!string.IsNullOrEmpty(prefix)) builder.AddEnvironment(prefix);
            foreach (var file in files)
            {
                if (Directory.Exists(file)) builder.AddPath(file, PlannedKind.Folder, new DetectedFormat(IniFormat.Of(dialect)), optional: false);
                else if (IsEnv(file)) builder.AddEnvFile(file);
                else builder.AddPath(file, PlannedKind.File, new DetectedFormat(IniFormat.Of(dialect)), optional: false);
            }
        });
        if (config.Warnings.Count > 0) ConsoleCommands.PrintProblems(string.Join('\n', config.Warnings.Take(Limits.ProblemsShown)));
        return config;
    }
}
