using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using LayeredConfig.Terminal;
using LayeredConfig.Tool.Editing;

namespace LayeredConfig.Tool;

/// <summary>What each command does. Each returns its exit code.</summary>
internal sealed class Commands(IniDialect dialect, string? prefix, string[] overrides, bool includeSecrets)
{
    public const int Done = 0;
    public const int NotFoundOrDifferent = 1;
    public const int Failed = 2;

    public static readonly Dictionary<string, IniDialect> Dialects =
        IniDialect.Presets.ToDictionary(preset => preset.Name.ToLowerInvariant(), preset => preset.Dialect, StringComparer.OrdinalIgnoreCase);

    public int Dump(string[] files, string format, bool origins)
    {
        var config = Load(files);
        return Print(config.Dump(format, includeSecrets, origins));
    }

    public int Get(string key, string[] files)
    {
        var config = Load(files);
        var root = config.Settings(includeSecrets);
        if (new Explanation(config.Tree, includeSecrets).Find(root, key)?.Setting is not { } setting)
            return NotFound(Explanation.NoSuchKey(root, key));

        // A script must not take a placeholder for the password.
        if (setting.IsOmitted) throw Report.Failure(Problem.SecretWithheld(Display.Shorten(key), "add --include-secrets to print it"), key: key);

        // A repeated key with no bound type is a list that also has a value of its own: the last, which wins.
        if (setting.Node is Branch { IsList: true, Value: not null }) setting = setting.Children[^1];
        if (setting.IsLeaf) return Print(LineOf(setting));
        if (setting.IsFlatList) return Print(string.Concat(setting.Children.Select(LineOf)));
        return Print(new IniWriter(origins: false, descriptions: false).Write(setting));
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
        new FileEditor(file, dialect).Set(key, value);
        WarnIfOverridden(file, key);
        return Done;
    }

    public int Unset(string file, string key)
    {
        if (new FileEditor(file, dialect).Remove(key)) return Done;
        var tree = Load([file]).Tree;
        if (TreeSearch.FindLeniently(tree.Root, key, tree.Schema)?.LastNode is Branch)
            throw EditRefusal.Of(key, "it is a section; unset each of its keys, or delete its lines in an editor");
        return NotFound(Report.Failure(Problem.UnknownKey(ConfigSeverity.Error, "key", Display.Shorten(key), null), key: key));
    }

    public int Parse(string file)
    {
        if (FileEditor.IsJson(file)) throw Report.Failure(Problem.NotIni(file, "JSON"));
        if (KnownFormat.OfFile(file) is { } format) throw Report.Failure(Problem.NotIni(file, format.Name));
        var report = new Report();
        var request = new FileRequest(file, TextFile.FullPath(file, null), SourceKind.NamedFile);
        var source = new FileStore(new SourceCache()).Read(request, report) ?? throw report.ToException();

        var json = new IniAsJson(source, dialect);
        json.Check(report);
        report.ThrowIfFailed();
        Screen.Standard.PrintWarnings(report.ToDiagnostics());
        json.Print();
        return Done;
    }

    private static string LineOf(Setting value) => (value.Kind == SettingKind.Null ? IniText.Null : value.Text) + "\n";

    private static int Print(string text)
    {
        Screen.Standard.Print(text);
        return Done;
    }

    private static int NotFound(ConfigException problem)
    {
        Screen.Standard.PrintProblems(problem.Message);
        return NotFoundOrDifferent;
    }

    private void WarnIfOverridden(string file, string key)
    {
        try
        {
            var tree = LoadQuietly([file]).Tree;
            var winner = TreeSearch.Find(tree.Root, key, tree.Schema)?.LastNode?.OwnValue;
            if (winner is null || winner.Source.Name == file || EnvFileReader.IsEnvFile(file)) return;
            Screen.Standard.PrintProblems(Report.Failure(Problem.EditOverridden(Display.Shorten(key)), winner.ValueSpan, key).Message.Split('\n')[0]);
        }
        catch (ConfigException)
        {
            // A file can be edited though it does not load, as when an include is missing here.
        }
    }

    private EffectiveConfig Load(string[] files)
    {
        var config = LoadQuietly(files);
        Screen.Standard.PrintWarnings(config.Warnings);
        return config;
    }

    private EffectiveConfig LoadQuietly(string[] files) => EffectiveConfig.Load(overrides, builder =>
    {
        builder.Plan = builder.Plan with { IsLiteral = true };
        builder.OnUnknownKey(UnknownKeyPolicy.Error).AddYamlFormat().AddTomlFormat();
        if (!string.IsNullOrEmpty(prefix)) builder.AddEnvironment(prefix);
        foreach (var file in files) AddFile(builder, file);
    });

    private void AddFile(LayeredConfigBuilder builder, string path)
    {
        var format = new DetectedFormat(IniFormat.Of(dialect));
        if (Directory.Exists(path)) builder.AddPath(path, PlannedKind.Folder, format, optional: false);
        else if (EnvFileReader.IsEnvFile(path)) builder.AddEnvFile(path);
        else builder.AddPath(path, PlannedKind.File, format, optional: false);
    }
}
