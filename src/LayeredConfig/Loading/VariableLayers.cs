using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Reads the variables of one load, from the process and from <c>.env</c> files, by the rules that the plan and the host set.</summary>
internal sealed class VariableLayers(LoadPlan plan, LoadInputs inputs, FileStore files, Report report)
{
    private readonly List<Variable> _fromFiles = [];
    private List<Layer>? _ofProcess;

    /// <summary>What <c>${env:…}</c> reads. The process's variables come last, and so win.</summary>
    public List<Variable> All => ThatAreSet([.. _fromFiles, .. Process]);

    private List<Variable> Process => plan.Variables ?? inputs.Cache.ProcessVariables();

    /// <summary>The host's prefixes, then the program's.</summary>
    public static List<string> PrefixesOf(LoadPlan plan, HostLayout host)
    {
        var prefixes = new List<string>();
        foreach (var prefix in (string[])[.. host.Variables.ConvertAll(source => source.Prefix), .. plan.Prefixes])
        {
            if (prefix.Length > 0 && !prefixes.Contains(prefix)) prefixes.Add(prefix);
        }

        return prefixes;
    }

    /// <summary>The environment's name, for a program with no host.</summary>
    public string? EnvironmentName() => ValueOf("DOTNET_ENVIRONMENT") ?? ValueOf("ASPNETCORE_ENVIRONMENT");

    public List<Layer> Read(VariablesSource source)
    {
        _ofProcess ??= ReadProcess();
        return _ofProcess.FindAll(layer => layer.VariablePrefix == source.Prefix);
    }

    public List<Layer> Read(EnvFileSource source)
    {
        if (files.Read(source.Request, report) is not { } text) return [];
        var variables = EnvFileReader.Read(text, report).ConvertAll(line => new Variable(line.Key.ToString(), line.Text.ToString(), line));
        _fromFiles.AddRange(variables);
        return ToLayers(variables, readsNested: true, keepsPlain: false);
    }

    private string? ValueOf(string name) => Variable.Find(Process, name)?.Value is { Length: > 0 } value ? value : null;

    private List<Layer> ReadProcess()
    {
        if (Process.Count == 0) return [];
        var host = inputs.Host;
        var keepsPlain = plan.ReadsUnprefixed || host.Variables.Exists(source => source.Prefix.Length == 0);
        var isDefaultLayer = host.GetsDefaultLayers && !plan.IsLiteral && PrefixesOf(plan, host).Count == 0;
        return ToLayers(Process, readsNested: keepsPlain || isDefaultLayer, keepsPlain);
    }

    private List<Variable> ThatAreSet(List<Variable> variables) =>
        plan.IgnoresEmptyVariables ? variables.FindAll(variable => variable.Value.Length > 0) : variables;

    private List<Layer> ToLayers(List<Variable> variables, bool readsNested, bool keepsPlain)
    {
        var reader = new EnvironmentReader(plan.Schema, ThatAreSet(variables), files, report)
        {
            Prefixes = PrefixesOf(plan, inputs.Host),
            ReadsNested = readsNested,
            KeepsPlain = keepsPlain,
            WatchesFiles = plan.Reloads,
        };
        return reader.Read();
    }
}
