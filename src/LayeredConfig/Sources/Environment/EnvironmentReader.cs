using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Turns a set of variables into layers: those with no prefix, those named by an attribute, then each prefix.</summary>
internal sealed class EnvironmentReader(ConfigSchema schema, List<Variable> variables, FileStore files, Report report)
{
    private readonly Dictionary<SourceRole, SourceText> _sources = [];

    public required List<string> Prefixes;

    /// <summary>Names with no prefix are read if they nest.</summary>
    public bool ReadsNested;

    /// <summary>Other names are kept for <c>IConfiguration</c>, as the stock provider keeps them.</summary>
    public bool KeepsPlain;

    public bool WatchesFiles;

    /// <summary>A plain name such as <c>PATH</c> or <c>DOTNET_VERSION</c> would fill a bound member by accident.</summary>
    public static bool Collides(string key, ConfigSchema schema) =>
        !key.Contains(':') && !ConfigSchema.IsHostName(key) && schema.Root is { } root
            && (root.Kind != ShapeKind.Object || root.Find(key) is not null);

    public List<Layer> Read()
    {
        var groups = new List<Entry>[Prefixes.Count + 2];
        for (var i = 0; i < groups.Length; i++) groups[i] = [];
        foreach (var variable in variables)
        {
            var claimed = false;
            for (var i = 0; i < Prefixes.Count; i++)
            {
                if (Strip(variable.Name, Prefixes[i]) is not { } rest) continue;
                claimed = true;
                AddPrefixed(variable, ToKey(rest), Prefixes[i], groups[i + 2]);
            }

            if (claimed ? KeepsPlain : ReadsNested) AddUnprefixed(variable, claimed, groups[0]);
        }

        foreach (var flag in schema.Flags)
        {
            if (flag.Member.Variable is { } name) AddNamed(flag, name, groups[1]);
        }

        var layers = new List<Layer>();
        for (var i = 0; i < groups.Length; i++) layers.Add(new Layer(LayerRules.Flat, groups[i]) { VariablePrefix = i < 2 ? "" : Prefixes[i - 2] });
        return layers;
    }

    private static string ToKey(string name) => name.Replace("__", ":", StringComparison.Ordinal);

    // The prefix APP takes APP_PORT and APP__PORT, but not APPDATA.
    private static string? Strip(string name, string prefix) =>
        name.Length > prefix.Length && name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
            && (!char.IsLetterOrDigit(prefix[^1]) || name[prefix.Length] is '_' or ':')
        && name[prefix.Length..].TrimStart('_', ':') is { Length: > 0 } rest ? rest : null;

    private void AddUnprefixed(Variable variable, bool claimed, List<Entry> entries)
    {
        var key = PlatformVariables.ConnectionStringKey(variable.Name, out var provider) ?? ToKey(variable.Name);
        if (provider is not null)
            entries.Add((variable with { Value = provider, Line = null }).ToEntry(key + "_ProviderName", SourceRole.AmbientVariable, _sources));
        var nests = key.Contains(':');
        if (nests && !claimed)
        {
            if (TryReadFile(variable, key, SourceRole.AmbientVariable, entries)) return;
            var isBound = schema.Root is null || KeySyntax.Below(schema.Root, key.Split(':')[0], out _) is not null;
            if (key.AsSpan().Count(':') < Limits.Depth)
                entries.Add(variable.ToEntry(key, SourceRole.AmbientVariable, _sources, isBound && variable.Line is not null ? 0 : Meaning.Literal));
        }
        else if (Collides(key.Split(':')[0], schema))
        {
            if (variable.Line is not null && !claimed && !IsNamed(variable.Name))
                report.Add(Problem.VariableNotRead(variable.Name, schema.Root!.Find(key)?.Name ?? key, schema.VariableFor(key)),
                    variable.PlaceOfName(), variable.Name);
        }
        else if ((KeepsPlain || variable.Line is not null) && !(IsNamed(variable.Name) && schema.Root?.Find(key) is not null))
        {
            // It is some other program's, so even !null is only text.
            var entry = variable.ToEntry(key, SourceRole.AmbientVariable, _sources, Meaning.Literal);
            entries.Add(entry.IsNull ? entry.WithText(variable.Value, Meaning.Literal) : entry);
        }
    }

    private void AddPrefixed(Variable variable, string key, string prefix, List<Entry> entries)
    {
        var read = Resolve(variable, key, prefix, mayReport: false);
        var setting = VariableNames.ShapeAt(read ?? key, schema.Root, out _);
        if (PlatformVariables.IsKubernetes(variable, variables, setting) || (setting is null && IsNamed(variable.Name))) return;
        if (setting is null && key.EndsWith("_FILE", StringComparison.OrdinalIgnoreCase)
            && TryReadFile(variable, (Resolve(variable, key[..^5], prefix, mayReport: false) ?? key[..^5]) + "_FILE",
                SourceRole.Variable, entries)) return;
        if (Resolve(variable, key, prefix, mayReport: true) is { } resolved) entries.Add(variable.ToEntry(resolved, SourceRole.Variable, _sources));
    }

    // A single underscore nests where that leaves one reading. Null when it leaves several and the name is none of them.
    private string? Resolve(Variable variable, string key, string prefix, bool mayReport)
    {
        if (schema.Root is null || !key.Contains('_')) return key;
        var readings = VariableNames.Readings(key, schema.Root);
        if (readings.Count < 2) return readings.Count == 0 ? key : readings[0];
        if (mayReport) ReportAmbiguous(variable, readings, prefix, readings.Contains(key));
        return readings.Contains(key) ? key : null;
    }

    private void ReportAmbiguous(Variable variable, List<string> readings, string prefix, bool isUsed)
    {
        var spellings = readings.ConvertAll(reading => prefix + reading.Replace("_", "", StringComparison.Ordinal)
            .Replace(":", "__", StringComparison.Ordinal));
        report.Add(Problem.Ambiguous(isUsed ? ConfigSeverity.Warning : ConfigSeverity.Error, variable.Name, spellings),
            variable.PlaceOfName(), variable.Name);
    }

    private bool IsNamed(string name) => Array.Exists(schema.Flags, flag => flag.Member.Variable is { } own
        && (name.Equals(own, StringComparison.OrdinalIgnoreCase) || name.Equals(own + "_FILE", StringComparison.OrdinalIgnoreCase)));

    private void AddNamed(Flag flag, string name, List<Entry> entries)
    {
        var key = flag.Member.Key;
        for (var parent = flag.Parent; parent is not null; parent = parent.Parent) key = $"{parent.Member.Key}:{key}";
        if (Variable.Find(variables, name + "_FILE") is { } file && TryReadFile(file, key + "_FILE", SourceRole.Variable, entries)) return;
        if (Variable.Find(variables, name) is { } variable && !PlatformVariables.IsKubernetes(variable, variables, flag.Member.Shape))
            entries.Add(variable.ToEntry(key, SourceRole.Variable, _sources));
    }

    private bool TryReadFile(Variable variable, string key, SourceRole role, List<Entry> entries)
    {
        if (!key.EndsWith("_FILE", StringComparison.OrdinalIgnoreCase)
            || VariableNames.ShapeAt(key, schema.Root, out _) is not null && !IsDictionaryKey(key))
            return false;
        key = key[..^5];
        var isBound = VariableNames.ShapeAt(key, schema.Root, out var isSecret) is not null;
        if (!isSecret || !(isBound || key.StartsWith("ConnectionStrings:", StringComparison.OrdinalIgnoreCase))) return false;
        if (variable.Value.Length == 0) return true;
        if (Variable.Find(variables, variable.Name[..^5]) is { Value.Length: > 0 } plain)
            report.Add(Problem.VariableAndFile(plain.Name, variable.Name), variable.PlaceOfName(), variable.Name);
        var path = TextFile.FullPath(variable.Value, variable.Line?.Source.Directory);
        var request = new FileRequest(variable.Value, path, role) { IsSecret = true, IsWatched = WatchesFiles, NamedAt = variable.PlaceOfName() };
        var text = files.Read(request, report)?.Text;
        var secret = text is [.., '\r', '\n'] ? text[..^2] : text is [.., '\n'] ? text[..^1] : text;
        var entry = Entry.Whole(new SourceText(variable.Name, secret ?? "", role) { IsSecret = true, Order = SourceText.VariableOrder + 1 },
            key, Meaning.Literal);
        entries.Add(secret is null ? entry.As(EntryKind.FailedValue) : entry);
        return true;
    }

    // Any name fits a dictionary, so there X_FILE cannot be a member of its own.
    private bool IsDictionaryKey(string key) =>
        key.LastIndexOf(':') is var colon and > 0 && VariableNames.ShapeAt(key[..colon], schema.Root, out _) is { Kind: ShapeKind.Dictionary };
}
