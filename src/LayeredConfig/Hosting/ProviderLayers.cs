using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;

namespace LayeredConfig.Hosting;

/// <summary>Reads other configuration providers into layers.</summary>
internal sealed class ProviderLayers(LoadPlan plan)
{
    /// <summary>Every key seen since the last <see cref="Begin"/>, whether or not it made it into a layer.</summary>
    public List<string> Seen { get; private set; } = [];

    /// <summary>Indexer writes. A write goes to every provider, so those copies are passed over.</summary>
    public readonly OrderedDictionary<string, string?> Writes = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The protected dictionary of a provider. Listing it through <c>GetChildKeys</c> would take quadratic time.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Data")]
    public static extern IDictionary<string, string?> DataOf(ConfigurationProvider provider);

    public void Begin() => Seen = [];

    public Layer Read(IConfigurationProvider? provider, bool isLater)
    {
        var entries = new List<Entry>();
        if (provider is not null) Add(provider, isLater, entries);
        return new Layer(LayerKind.Flat, entries);
    }

    public Layer ReadWrites() =>
        new(LayerKind.Flat, Writes.Count == 0
            ? []
            : [.. Writes.Select(write => ToEntry("IConfiguration indexer", write.Key, write.Value, SourceRole.Write))]);

    private static Entry ToEntry(string source, string key, string? value, SourceRole role, bool isSecret = false) =>
        Entry.Whole(new SourceText(source, value ?? "", role) { IsSecret = isSecret, Order = SourceText.VariableOrder - 1 },
            key, Traits.Literal | (value is null ? Traits.Null : 0));

    // A provider that decrypts or renames in TryGet or GetChildKeys is asked through those.
    private static List<string> KeysOf(IConfigurationProvider provider)
    {
        var keys = new List<string>();
        if (provider is ConfigurationProvider plain
            && new Func<IEnumerable<string>, string?, IEnumerable<string>>(plain.GetChildKeys).Method.DeclaringType == typeof(ConfigurationProvider))
            keys.AddRange(DataOf(plain).Keys);
        else Walk(null, 0);
        return keys;

        void Walk(string? parent, int depth)
        {
            foreach (var child in provider.GetChildKeys([], parent).Distinct(StringComparer.OrdinalIgnoreCase).ToList())
            {
                keys.Add(parent is null ? child : $"{parent}:{child}");
                if (depth <= Limits.Depth) Walk(keys[^1], depth + 1);
            }
        }
    }

    private void Add(IConfigurationProvider provider, bool isLater, List<Entry> entries)
    {
        if (provider is ChainedConfigurationProvider { Configuration: IConfigurationRoot inner })
        {
            foreach (var part in inner.Providers) Add(part, isLater, entries);
            return;
        }

        var name = provider.ToString() ?? provider.GetType().Name;
        var prefix = provider is EnvironmentVariablesConfigurationProvider ? name.Split('\'') is [_, var given, _] ? given : "" : null;
        var isAmbient = prefix is "" or "DOTNET_" or "ASPNETCORE_";

        // The stock reading of a command line is debris, but for the host's own switches.
        var isDebris = provider is CommandLineConfigurationProvider && (!isLater || (plan.Args ?? plan.Host?.Args) is { Length: > 0 });
        var isSecret = provider is FileConfigurationProvider { Source.Path: "secrets.json" };
        foreach (var key in KeysOf(provider))
        {
            if (!provider.TryGet(key, out var value)) continue;
            Seen.Add(key);
            if (Writes.ContainsKey(key)) continue;
            if (isDebris && (isLater || !ConfigSchema.IsHostName(key.Split(':')[0]))) continue;
            if (isAmbient && EnvironmentReader.Collides(key, plan.Schema)) continue;
            if (prefix is "" && plan.Variables is not null) continue;
            var role = prefix is null ? SourceRole.Provider : isAmbient ? SourceRole.AmbientVariable : SourceRole.Variable;
            entries.Add(ToEntry(prefix is null ? name : prefix + key.Replace(":", "__", StringComparison.Ordinal), key, value, role, isSecret));
        }
    }
}
