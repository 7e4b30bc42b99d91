using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Hosting;

/// <summary>Turns what other providers hold, and the writes through the indexer, into layers.</summary>
internal sealed class ProviderLayers(LoadPlan plan, List<IndexerWrite> writes)
{
    private const string Indexer = "IConfiguration indexer";

    public HashSet<string> WrittenKeys { get; } = new(writes.ConvertAll(write => write.Key), StringComparer.OrdinalIgnoreCase);

    public ProviderSource OfWrites()
    {
        var entries = writes.ConvertAll(write => ToEntry(Indexer, write.Key, write.Value, SourceRole.Write, isSecret: false));
        return new ProviderSource(Indexer, Indexer, new Layer(LayerRules.Flat, entries)) { Level = Precedence.LaterProviders };
    }

    /// <param name="capture">The provider's values.</param>
    /// <param name="isReadElsewhere">Picks out the values that the library reads by its own rules.</param>
    public Layer Of(ProviderCapture capture, Predicate<CapturedValue> isReadElsewhere)
    {
        var entries = new List<Entry>();
        foreach (var captured in capture.Values)
        {
            // A write goes to every provider, so each holds a copy.
            var (key, value, provider) = captured;
            if (WrittenKeys.Contains(key) || isReadElsewhere(captured)) continue;
            var entry = ProviderCapture.PrefixOf(provider) is { } prefix ? OfVariable(prefix, key, value) : OfProvider(provider, key, value);
            if (entry is not null) entries.Add(entry);
        }

        return new Layer(LayerRules.Flat, entries);
    }

    private static Entry OfProvider(IConfigurationProvider provider, string key, string? value)
    {
        var isUserSecret = provider is FileConfigurationProvider file && StockFiles.IsUserSecrets(file.Source);
        var isSecret = isUserSecret || provider.GetType().Name == "KeyPerFileConfigurationProvider";
        return ToEntry(provider.ToString() ?? provider.GetType().Name, key, value, SourceRole.Provider, isSecret);
    }

    private static Entry ToEntry(string name, string key, string? value, SourceRole role, bool isSecret)
    {
        var source = new SourceText(name, value ?? "", role) { IsSecret = isSecret, Order = SourceText.VariableOrder - 1 };
        return Entry.Whole(source, key, value is null ? Meaning.Literal | Meaning.Null : Meaning.Literal);
    }

    private Entry? OfVariable(string prefix, string key, string? value)
    {
        var isAmbient = prefix is "" or "DOTNET_" or "ASPNETCORE_";
        if (isAmbient && EnvironmentReader.Collides(key, plan.Schema)) return null;
        var hasStandIn = prefix.Length == 0 && plan.Variables is not null;
        if (hasStandIn) return null;
        var name = prefix + key.Replace(":", "__", StringComparison.Ordinal);
        return ToEntry(name, key, value, isAmbient ? SourceRole.AmbientVariable : SourceRole.Variable, isSecret: false);
    }
}
