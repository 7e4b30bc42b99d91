using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Hook;

/// <summary>The variables of one run: those that the app is given, and those that the check is to see.</summary>
internal sealed class Surroundings(Request request)
{
    private const string HostingStartups = "ASPNETCORE_HOSTINGSTARTUPASSEMBLIES";

    private IEnumerable<string> UnknownVariables => request.Variables.Where(variable => variable.Value is null).Select(variable => variable.Key);

    /// <summary>The keys that the deployment gives, with values that are not known here.</summary>
    public List<string> GivenElsewhere => [.. request.Assumed.Concat(request.Placeholders.Keys).Concat(UnknownVariables.Select(KeyOf))];

    /// <summary>For an app that has no set-up of its own.</summary>
    public LoadPlan Plan => new() { Observes = true, ChecksAllOptions = true, HasHost = true, AllowedSections = [.. request.Allowed.Select(key => key.Split(':'))] };

    public static string KeyOf(string variable) => variable.Replace("__", ":", StringComparison.Ordinal);

    /// <summary>A value that most code takes for a key of this name, and that leads to no host.</summary>
    public static string PlaceholderFor(string key)
    {
        bool Has(params string[] words) => Spelling.Kebab(key.Split(':')[^1]).Split('-').Intersect(words).Any();
        if (key.Contains("ConnectionString", StringComparison.OrdinalIgnoreCase)) return "Server=placeholder.invalid";
        if (Has("url", "uri", "endpoint", "authority", "address")) return "https://placeholder.invalid/";
        if (Has("port", "count", "size", "limit", "max", "min", "seconds", "minutes", "days", "pin")) return "1";
        return Has("enabled", "enable", "use", "is") ? "true" : string.Concat(Enumerable.Repeat("Placeholder0", 8));
    }

    /// <summary>They are set here and not for the process, so that none of them can change how the runtime itself starts.</summary>
    public void SetVariables()
    {
        foreach (var own in new[] { Request.Variable, "DOTNET_STARTUP_HOOKS" }) Environment.SetEnvironmentVariable(own, null);
        foreach (var (name, value) in request.Variables.Where(variable => !IsOfDeploymentsMachine(variable.Key)))
            Environment.SetEnvironmentVariable(name, value ?? (request.UsesLibrary ? PlaceholderFor(KeyOf(name)) : null));
        foreach (var (key, value) in request.Placeholders) Environment.SetEnvironmentVariable(key.Replace(":", "__", StringComparison.Ordinal), value);

        Environment.SetEnvironmentVariable("ASPNETCORE_ENVIRONMENT", request.Environment);
        Environment.SetEnvironmentVariable("DOTNET_ENVIRONMENT", request.Environment);
        Environment.SetEnvironmentVariable(HostingStartups, typeof(Surroundings).Assembly.GetName().Name);

        // Watching a project's folder takes long, and nothing changes during a check.
        Environment.SetEnvironmentVariable("DOTNET_hostBuilder__reloadConfigOnChange", "false");
    }

    /// <summary>The same load with only the deployment's variables. One whose value is not known is blank.</summary>
    public MergedConfig AsDeployed(MergedConfig observed)
    {
        var deployed = request.Variables.Where(variable => variable.Value is not null).Select(variable => KeyOf(variable.Key)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool IsDeployed(Entry entry) => !entry.Source.Kind.IsVariable || deployed.Contains(KeyOf(entry.Source.Name)) || IsConnectionString(entry);
        bool IsConnectionString(Entry entry) => request.Variables.GetValueOrDefault(entry.Source.Name) is not null;

        // The keys that the code names are read again through the highest listener, so no layer goes unheard.
        var layers = observed.Layers.Select(loaded => new LoadedLayer(
            loaded.Source with { Level = Precedence.EarlierProviders }, new Layer(loaded.Layer.Rules, loaded.Layer.Entries.FindAll(IsDeployed)))).ToList();
        var blanks = UnknownVariables.Select(name => Entry.Whole(new SourceText(name, "", SourceKind.AmbientVariable) { Order = SourceText.VariableOrder, IsSecret = true }, KeyOf(name)));
        layers.Add(new LoadedLayer(new VariablesSource(""), new Layer(LayerRules.Flat with { OnlyAddsKeys = true }, [.. blanks])));

        var report = new Report();
        var tree = Merger.Merge(layers.ConvertAll(loaded => loaded.Layer), new MergeContext(observed.Plan.Schema, report, new InlineValues()), outside: null);
        return new MergedConfig(observed.Plan, observed.Inputs, tree, layers, observed.Files, report, command: null);
    }

    private static bool IsOfDeploymentsMachine(string name) =>
        LooseNames.Skeleton(name).ToUpperInvariant() is "HOME" or "PATH" or "TMPDIR" or "ASPNETCORECONTENTROOT" or "DOTNETCONTENTROOT" or "ASPNETCOREPREVENTHOSTINGSTARTUP";
}
