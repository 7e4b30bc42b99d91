using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.Memory;

namespace LayeredConfig.Hosting;

/// <summary>Turns what the app's providers hold, and the writes through the indexer, into layers.</summary>
internal sealed class ProviderLayers(LoadPlan plan, ProviderValues providers, SourceCache cache)
{
    private const string Indexer = "IConfiguration indexer";
    private const char Undecodable = '\uFFFD';

    private readonly Dictionary<IConfigurationProvider, Predicate<string>> _secretKeys = [];

    public bool IsMarkedSecret(IConfigurationProvider? provider) => provider is not null && Array.Exists(plan.SecretSources, isSecret => isSecret(provider));

    /// <summary>Null if there are none.</summary>
    public ProviderSource? OfWrites()
    {
        if (providers.Writes.Count == 0) return null;
        var entries = providers.Writes.ConvertAll(write => ToEntry(Indexer, write.Key, write.Value, SourceKind.Write, isSecret: false));
        return new ProviderSource(Indexer, Indexer, new Layer(LayerRules.Flat, entries)) { Level = Precedence.LaterProviders };
    }

    /// <param name="capture">The provider's values; null before it is built.</param>
    /// <param name="isReadElsewhere">Picks out the values that another layer has.</param>
    public Layer Of(ProviderCapture? capture, Predicate<CapturedValue> isReadElsewhere)
    {
        var values = OwnValues(capture).FindAll(value => !isReadElsewhere(value));

        // A dictionary gets its entries in the order in which the stock binder would list them, unless code gave them in memory.
        if (capture?.Provider is not MemoryConfigurationProvider) values.Sort((a, b) => ConfigurationKeyComparer.Instance.Compare(a.Key, b.Key));
        var entries = values.ConvertAll(value => Assumptions.PrefixOf(value.From) is { } prefix
            ? OfVariable(prefix, value.Key, value.Text, IsMarkedSecret(value.From))
            : OfProvider(value.From, value.Key, value.Text));
        return new Layer(LayerRules.Flat, entries.FindAll(entry => entry is not null)!);
    }

    /// <summary>The variables that a stock provider holds, under the names that they had; null before it is built.</summary>
    public List<Variable>? VariablesIn(ProviderCapture? capture, string prefix)
    {
        if (capture is null) return null;
        var variables = OwnValues(capture).ConvertAll(value => new Variable(NameOf(prefix, value.Key), value.Text ?? ""));
        variables.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        return variables;
    }

    /// <summary>The arguments, with what code has set on their provider.</summary>
    public ArgumentsSource WithChanges(ArgumentsSource arguments, ProviderCapture? capture) =>
        arguments with { Changes = Of(capture, value => arguments.StockGives(value.Key, value.Text)) };

    /// <summary>A stock file is read again only for its lines and the ends of its lists. Where the provider differs, it wins.</summary>
    public FileSource WithChanges(FileSource file, BuiltSource built)
    {
        if (built.Capture is not { } capture) return file;
        if (file.Request.HasErrorHandler) file = file with { AfterHandledError = Of(capture, _ => false) };

        if (capture.Values.Count == 0 && cache.File(file.Request.FullPath).IsMissing) return file;

        // What the stock reader refuses or garbles is the library's to read.
        if (StockFiles.ReadAsStock(file.Request, cache) is not { } inText || IsGarbled(capture)) return file;
        var isGoneSinceRead = !built.HasReloaded && cache.File(file.Request.FullPath).IsMissing;
        if (isGoneSinceRead || !inText.Keys.All(capture.Has)) return file with { Changes = Of(capture, _ => false), Request = file.Request with { IsAlreadyRead = true } };
        return file with { Changes = Of(capture, value => inText.TryGetValue(value.Key, out var text) && text == value.Text) };
    }

    private static bool IsGarbled(ProviderCapture capture) =>
        capture.Values.Any(value => value.Key.Contains(Undecodable) || value.Text?.Contains(Undecodable) == true);

    private Entry OfProvider(IConfigurationProvider provider, string key, string? value)
    {
        if (!_secretKeys.TryGetValue(provider, out var isSecret)) _secretKeys[provider] = isSecret = IsMarkedSecret(provider) ? _ => true : SecretStores.SecretKeysOf(provider, plan.NonSecretSources);
        if (plan.Observes && provider is CommandLineConfigurationProvider) return ToEntry($"--{key}", key, value, SourceKind.Argument, isSecret(key));
        return ToEntry(provider.ToString() ?? provider.GetType().Name, key, value, SourceKind.Provider, isSecret(key));
    }

    private static Entry ToEntry(string name, string key, string? value, SourceKind kind, bool isSecret)
    {
        var source = new SourceText(name, value ?? "", kind) { IsSecret = isSecret, Order = SourceText.VariableOrder - 1 };
        return Entry.Whole(source, key, value is null ? EntryFlags.Literal | EntryFlags.Null : EntryFlags.Literal);
    }

    // A write goes to every provider, so each holds a copy.
    private List<CapturedValue> OwnValues(ProviderCapture? capture) =>
        capture is null ? [] : new List<CapturedValue>(capture.Values).FindAll(value => !providers.WrittenKeys.Contains(value.Key));

    // Only the process knows that ConnectionStrings:Main was called SQLCONNSTR_Main.
    private string NameOf(string prefix, string key)
    {
        var name = prefix + key.Replace(":", "__", StringComparison.Ordinal);
        if (prefix.Length > 0 || !key.StartsWith("ConnectionStrings:", StringComparison.Ordinal)) return name;
        return cache.ProcessVariables().Find(variable => PlatformVariables.ConnectionStringKey(variable.Name, out _) == key)?.Name ?? name;
    }

    private Entry? OfVariable(string prefix, string key, string? value, bool isSecret)
    {
        var isAmbient = prefix.Length == 0 || Assumptions.IsHostPrefix(prefix);
        if (isAmbient && EnvironmentReader.Collides(key, plan.Schema)) return null;
        var hasStandIn = prefix.Length == 0 && plan.Variables is not null;
        if (hasStandIn) return null;
        return ToEntry(NameOf(prefix, key), key, value, isAmbient ? SourceKind.AmbientVariable : SourceKind.Variable, isSecret);
    }
}
