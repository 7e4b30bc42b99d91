using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>A value of another provider. Inside a chained configuration, <paramref name="From"/> is the provider that really has it.</summary>
internal sealed record CapturedValue(string Key, string? Text, IConfigurationProvider From);

/// <summary>The keys and values of another provider at one moment, asked for through its public interface.</summary>
internal sealed class ProviderCapture
{
    private readonly Dictionary<string, CapturedValue> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly IChangeToken _token;

    public ProviderCapture(IConfigurationProvider provider)
    {
        Provider = provider;
        _token = provider.GetReloadToken();
        Add(provider);
    }

    public IConfigurationProvider Provider { get; }

    public IReadOnlyCollection<CapturedValue> Values => _values.Values;

    /// <summary>Every key, and every section on the way to one.</summary>
    public HashSet<string> Paths => field ??= FindPaths();

    /// <summary>The prefix of a stock provider of variables, which only its name tells; null for any other provider.</summary>
    public static string? PrefixOf(IConfigurationProvider provider)
    {
        if (provider is not EnvironmentVariablesConfigurationProvider) return null;
        return provider.ToString()!.Split('\'') is [_, var prefix, _] ? prefix : "";
    }

    /// <summary>The provider has not reloaded in between, and gives the same values.</summary>
    /// <param name="earlier">The earlier capture.</param>
    /// <param name="written">Keys that are passed over, since a write reaches the providers one after another.</param>
    public bool SameAs(ProviderCapture earlier, HashSet<string> written)
    {
        if (Provider != earlier.Provider || earlier._token.HasChanged) return false;
        return IsWithin(earlier, written) && earlier.IsWithin(this, written);
    }

    public bool Gave(string key, string? value) => _values.TryGetValue(key, out var captured) && captured.Text == value;

    private bool IsWithin(ProviderCapture other, HashSet<string> written) =>
        Values.All(value => written.Contains(value.Key) || other.Gave(value.Key, value.Text));

    private void Add(IConfigurationProvider part)
    {
        if (part is ChainedConfigurationProvider { Configuration: IConfigurationRoot inner })
        {
            foreach (var provider in inner.Providers) Add(provider);
            return;
        }

        foreach (var key in ProviderKeys.Of(part))
        {
            var isParts = part == Provider || part.TryGet(key, out _);
            if (isParts && Provider.TryGet(key, out var value)) _values[key] = new CapturedValue(key, value, part);
        }
    }

    private HashSet<string> FindPaths()
    {
        var paths = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var key in _values.Keys)
        {
            var path = key;
            while (path is not null && paths.Add(path)) path = ConfigurationPath.GetParentPath(path);
        }

        return paths;
    }
}
