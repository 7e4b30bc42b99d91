using LayeredConfig.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>The keys and values of another provider at one moment, asked for through its public interface.</summary>
internal sealed class ProviderCapture
{
    private readonly IChangeToken _token;

    public ProviderCapture(IConfigurationProvider provider)
    {
        Provider = provider;
        _token = provider.GetReloadToken();
        Add(provider);
    }

    public IConfigurationProvider Provider { get; }

    public OrderedDictionary<string, CapturedValue> Values { get; } = new(StringComparer.OrdinalIgnoreCase);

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

    public bool Gave(string key, string? value) => Values.TryGetValue(key, out var captured) && captured.Text == value;

    private static List<string> KeysOf(IConfigurationProvider provider)
    {
        var listing = new Func<IEnumerable<string>, string?, IEnumerable<string>>(provider.GetChildKeys);
        var listsEveryKey = listing.Method.DeclaringType == typeof(ConfigurationProvider);
        if (listsEveryKey && provider is MemoryConfigurationProvider memory) return memory.Select(pair => pair.Key).ToList();
        var keys = new List<string>();
        Walk(null, depth: 0);
        return keys;

        // The base class scans all its keys to list one section, and names a child once for each key at or below it.
        // So a child that is named once and has a value has nothing below it, which spares a scan for each value.
        void Walk(string? parent, int depth)
        {
            foreach (var child in provider.GetChildKeys([], parent).ToLookup(name => name, StringComparer.OrdinalIgnoreCase))
            {
                var key = parent is null ? child.Key : $"{parent}:{child.Key}";
                keys.Add(key);
                var isLeaf = listsEveryKey && child.Count() == 1 && provider.TryGet(key, out _);
                if (!isLeaf && depth <= Limits.Depth) Walk(key, depth + 1);
            }
        }
    }

    private bool IsWithin(ProviderCapture other, HashSet<string> written) =>
        Values.All(pair => written.Contains(pair.Key) || other.Gave(pair.Key, pair.Value.Text));

    // A chained configuration is opened, so that each value is known by the provider that it really comes from.
    private void Add(IConfigurationProvider part)
    {
        if (part is ChainedConfigurationProvider { Configuration: IConfigurationRoot inner })
        {
            foreach (var provider in inner.Providers) Add(provider);
            return;
        }

        foreach (var key in KeysOf(part))
        {
            var isParts = part == Provider || part.TryGet(key, out _);
            if (isParts && Provider.TryGet(key, out var value)) Values[key] = new CapturedValue(value, part);
        }
    }

    private HashSet<string> FindPaths()
    {
        var paths = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var key in Values.Keys)
        {
            var path = key;
            while (path is not null && paths.Add(path)) path = ConfigurationPath.GetParentPath(path);
        }

        return paths;
    }
}

internal sealed record CapturedValue(string? Text, IConfigurationProvider From);
