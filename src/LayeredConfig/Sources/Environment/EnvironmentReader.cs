using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Turns a set of variables into layers: those with no prefix, those named by an attribute, then each prefix.</summary>
internal sealed class EnvironmentReader(ConfigSchema schema, List<Variable> variables, FileStore files, KeyResolver keys, Report report)
{
    private const string FileSuffix = SecretFileVariables.Suffix;

    private readonly VariableEntries _prefixedOrNamed = new(SourceKind.Variable);
    private readonly VariableEntries _ambient = new(SourceKind.AmbientVariable);

    public required List<string> Prefixes { get; init; }

    public bool WatchesFiles { get; init; }

    private SecretFileVariables SecretFiles => field ??= new(schema, variables, files, WatchesFiles, report);

    /// <summary>A plain name such as <c>PATH</c> or <c>DOTNET_VERSION</c> would fill a bound member by accident.</summary>
    public static bool Collides(string key, ConfigSchema schema)
    {
        if (key.Contains(':') || ConfigSchema.IsHostName(key)) return false;
        if (schema.Root is not { } root) return false;
        return root.Kind != ShapeKind.Object || root.Find(key) is not null;
    }

    /// <summary>The variable that names profiles.</summary>
    public static string ProfileVariable(string prefix) => prefix + (char.IsLetterOrDigit(prefix[^1]) ? "_PROFILE" : "PROFILE");

    /// <param name="keepsPlain">Names that do not nest are kept for <c>IConfiguration</c>, as the stock provider keeps them.</param>
    public Layer ReadUnprefixed(bool keepsPlain)
    {
        var layer = EmptyLayer("");
        foreach (var variable in variables)
        {
            var hasPrefix = Prefixes.Exists(prefix => WithoutPrefix(variable.Name, prefix) is not null);
            if (keepsPlain || !hasPrefix) AddByWholeName(variable, hasPrefix, keepsPlain, layer.Entries);
        }

        return layer;
    }

    public Layer ReadNamedByAttribute()
    {
        var layer = EmptyLayer("");
        foreach (var flag in schema.MemberPaths)
        {
            if (flag.Member.Variable is { } name) AddNamedByAttribute(flag, name, layer.Entries);
        }

        return layer;
    }

    public Layer ReadPrefixed(string prefix)
    {
        var layer = EmptyLayer(prefix);
        foreach (var variable in variables)
        {
            if (WithoutPrefix(variable.Name, prefix) is { } rest) AddPrefixed(variable, keys.KeyOf(rest), layer);
        }

        if (schema.Root is null) return layer;
        for (var position = 0; position < layer.Entries.Count; position++)
        {
            var (entry, key) = (layer.Entries[position], layer.Entries[position].Key.ToString());
            if (schema.ShapeAt(key) is null && keys.IsKnown(key)) layer.Entries[position] = entry.As(entry.Kind, EntryFlags.KnownBelow);
        }

        return layer;
    }

    private static Layer EmptyLayer(string prefix) => new(LayerRules.Flat, []) { VariablePrefix = prefix };

    private static EntryFlags ForOthers(Variable variable) => variable.IsFromFile ? EntryFlags.MayBeOthers : EntryFlags.Literal;

    private static string FirstPart(string key) => key.Split(':')[0];

    private static string KeyOf(MemberPath flag) => flag.Parent is null ? flag.Member.Key : $"{KeyOf(flag.Parent)}:{flag.Member.Key}";

    // The prefix APP takes APP_PORT and APP__PORT, but not APPDATA.
    private static string? WithoutPrefix(string name, string prefix)
    {
        if (name.Length <= prefix.Length) return null;
        if (!name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)) return null;

        var isSeparated = name[prefix.Length] is '_' or ':';
        if (char.IsLetterOrDigit(prefix[^1]) && !isSeparated) return null;

        var rest = name[prefix.Length..].TrimStart('_', ':');
        return rest.Length > 0 ? rest : null;
    }

    private void AddPrefixed(Variable variable, string key, Layer layer)
    {
        var prefix = layer.VariablePrefix!;
        var readings = keys.Read(key, KeyResolver.VariableSeparators);
        var setting = schema.ShapeAt(readings.Chosen ?? key);
        if (PlatformVariables.IsKubernetes(variable, variables, setting)) return;
        if (setting is null)
        {
            if (IsNamedByAttribute(variable) || (schema.HasProfiles && !variable.IsFromFile && variable.HasName(ProfileVariable(prefix)))) return;
            if (TryAddPrefixedSecretFile(variable, key, layer.Entries)) return;
        }

        if (readings.IsAmbiguous) report.Add(keys.Ambiguity(readings, variable.Name, prefix), variable.NameSpan(), variable.Name);
        if (readings.Chosen is not { } chosen) return;
        layer.Entries.Add(_prefixedOrNamed.Create(variable, chosen, readings.Flags));
        if (setting is null && chosen != key) layer.Aliases.Add(new KeyAlias(key, chosen, layer.Entries[^1]));
    }

    private bool TryAddPrefixedSecretFile(Variable variable, string key, List<Entry> entries)
    {
        if (!SecretFileVariables.HasSuffix(key)) return false;
        var written = key[..^FileSuffix.Length];
        var secretKey = keys.Read(written, KeyResolver.VariableSeparators).Chosen ?? written;
        return SecretFiles.TryAdd(variable, secretKey + FileSuffix, SourceKind.Variable, entries);
    }

    private void AddByWholeName(Variable variable, bool hasPrefix, bool keepsPlain, List<Entry> entries)
    {
        var key = PlatformVariables.ConnectionStringKey(variable.Name, out var provider) ?? keys.KeyOf(variable.Name);
        if (provider is not null) entries.Add(_ambient.Create(new Variable(variable.Name, provider), key + "_ProviderName"));

        if (key.Contains(':') && !hasPrefix) AddNested(variable, key, entries);
        else if (!Collides(FirstPart(key), schema)) AddPlain(variable, key, keepsPlain, entries);
        else if (!hasPrefix) ReportNotRead(variable, key);
    }

    private void AddNested(Variable variable, string key, List<Entry> entries)
    {
        if (SecretFiles.TryAdd(variable, key, SourceKind.AmbientVariable, entries)) return;
        if (key.AsSpan().Count(':') >= Limits.Depth) return;

        // A bad reference is an error only in what was surely written for this program.
        var isBound = schema.Root is null || KeySyntax.Below(schema.Root, FirstPart(key), out _) is not null;
        var expands = isBound && variable.IsFromFile;
        entries.Add(_ambient.Create(variable, key, expands ? EntryFlags.None : ForOthers(variable)));
    }

    private void AddPlain(Variable variable, string key, bool keepsPlain, List<Entry> entries)
    {
        if (!keepsPlain && !variable.IsFromFile) return;
        if (IsNamedByAttribute(variable) && schema.Root?.Find(key) is not null) return;

        // It is some other program's, so even !null is only text.
        var entry = _ambient.Create(variable, key, ForOthers(variable));
        entries.Add(entry.IsNull ? entry.WithText(variable.Value, EntryFlags.Literal) : entry);
    }

    // The process has variables of every name, but a line in a .env file was probably meant to set the member.
    private void ReportNotRead(Variable variable, string key)
    {
        if (!variable.IsFromFile || IsNamedByAttribute(variable)) return;
        var memberName = schema.Root!.Find(key)?.Name ?? key;
        report.Add(Problem.VariableNotRead(variable.Name, memberName, schema.VariableFor(key)), variable.NameSpan(), variable.Name);
    }

    private bool IsNamedByAttribute(Variable variable) =>
        Array.Exists(schema.MemberPaths, flag => flag.Member.Variable is { } name && (variable.HasName(name) || variable.HasName(name + FileSuffix)));

    private void AddNamedByAttribute(MemberPath flag, string name, List<Entry> entries)
    {
        var key = KeyOf(flag);
        var fileVariable = Variable.Find(variables, name + FileSuffix);
        if (fileVariable is not null && SecretFiles.TryAdd(fileVariable, key + FileSuffix, SourceKind.Variable, entries)) return;

        if (Variable.Find(variables, name) is not { } variable) return;
        if (PlatformVariables.IsKubernetes(variable, variables, flag.Member.Shape)) return;
        entries.Add(_prefixedOrNamed.Create(variable, key));
    }
}
