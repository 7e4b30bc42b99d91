using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Reads the variables of one load, from the process and from <c>.env</c> files, by the rules that the plan and the host set.</summary>
internal sealed class VariableLayers(LoadPlan plan, LoadInputs inputs, FileStore files, Report report)
{
    private readonly List<Variable> _fromFiles = [];

    /// <summary>What <c>${env:…}</c> reads. The process's variables come last, and so win.</summary>
    public List<Variable> All => ThatAreSet([.. _fromFiles, .. Process]);

    private List<Variable> Process => plan.Variables ?? inputs.Cache.ProcessVariables();

    /// <summary>The host's prefixes, then the program's.</summary>
    public static List<string> PrefixesOf(LoadPlan plan, HostLayout host)
    {
        HashSet<string> seen = [""];
        List<string> all = [.. host.Variables.ConvertAll(source => source.Prefix), .. plan.Prefixes];
        return all.FindAll(seen.Add);
    }

    /// <summary>The environment's name, for a program with no host.</summary>
    public string? EnvironmentName() => ValueOf("DOTNET_ENVIRONMENT") ?? ValueOf("ASPNETCORE_ENVIRONMENT");

    public List<Layer> Read(VariablesSource source, KeyResolver keys)
    {
        var host = inputs.Host;
        if (source.Prefix.Length > 0) return [ReaderOf(VariablesWith(source.Prefix), keys).ReadPrefixed(source.Prefix)];

        var layers = new List<Layer>();
        var keepsPlain = plan.ReadsUnprefixed || host.Variables.Exists(other => other.Prefix.Length == 0);
        var isDefaultLayer = host.GetsDefaultLayers && !plan.IsLiteral && PrefixesOf(plan, host).Count == 0;
        if (keepsPlain || isDefaultLayer) layers.Add(ReaderOf(VariablesWith(""), keys).ReadUnprefixed(keepsPlain));
        if (plan.NamesVariables) layers.Add(ReaderOf(Process, keys).ReadNamedByAttribute());
        return layers;
    }

    public List<Layer> Read(EnvFileSource source, KeyResolver keys)
    {
        if (files.Read(source.Request, report) is not { } text) return [];
        var lines = EnvFileReader.Read(text, report, plan.Expands);
        if (!plan.Expands && !plan.IsLiteral) WarnOfReferences(lines);

        var variables = lines.ConvertAll(line => new Variable(line.Key.ToString(), line.Text.ToString(), line));
        _fromFiles.AddRange(variables);
        var reader = ReaderOf(variables, keys);
        return [reader.ReadUnprefixed(keepsPlain: false), reader.ReadNamedByAttribute(), .. reader.Prefixes.ConvertAll(reader.ReadPrefixed)];
    }

    /// <summary>What the last prefix's <c>PROFILE</c> variable says; null if there is none.</summary>
    public Variable? Profiles() => PrefixesOf(plan, inputs.Host)
        .Select(prefix => Variable.Find(VariablesWith(prefix), EnvironmentReader.ProfileVariable(prefix)))
        .LastOrDefault(variable => variable is not null);

    // Shells and Compose would replace them, so nobody expects them to stay.
    private void WarnOfReferences(List<Entry> lines)
    {
        foreach (var line in lines.Where(line => !line.IsLiteral && line.Text.Contains("${", StringComparison.Ordinal)))
            report.Add(Problem.ReferenceKeptAsText(line.Key.ToString()), line.KeySpan, line.Key.ToString());
    }

    private string? ValueOf(string name) => Variable.Find(Process, name)?.Value is { Length: > 0 } value ? value : null;

    // The app's providers give the variables that they captured. The process gives those that the program asked the library for.
    private List<Variable> VariablesWith(string prefix)
    {
        var providers = inputs.Host.Variables.FindAll(source => source.Prefix == prefix && source.Captured is not null);
        if (providers.Count == 0 || plan.Variables is not null) return Process;

        var sets = providers.ConvertAll(source => source.Captured!);
        var isAskedFor = prefix.Length == 0 ? plan.ReadsUnprefixed : plan.Prefixes.Contains(prefix);
        if (isAskedFor) sets.Add(Process);
        if (sets.Count == 1) return sets[0];

        var latest = new Dictionary<string, Variable>(StringComparer.OrdinalIgnoreCase);
        foreach (var variable in sets.SelectMany(set => set))
        {
            // Version 11 of the stock provider has made a dot of each three underscores.
            var dotted = variable.Name.Replace("___", ".", StringComparison.Ordinal);
            var name = latest.ContainsKey(dotted) ? dotted : variable.Name;
            latest[name] = variable with { Name = name };
        }

        return [.. latest.Values];
    }

    private List<Variable> ThatAreSet(List<Variable> variables) =>
        plan.IgnoresEmptyVariables ? variables.FindAll(variable => variable.Value.Length > 0) : variables;

    private EnvironmentReader ReaderOf(List<Variable> variables, KeyResolver keys) =>
        new(plan.Schema, ThatAreSet(variables), files, keys, report) { Prefixes = PrefixesOf(plan, inputs.Host), WatchesFiles = plan.Reloads };
}
