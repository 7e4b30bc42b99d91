using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Hosting;

/// <summary>A value of another provider. Inside a chained configuration, <paramref name="From"/> is the provider that really has it.</summary>
internal sealed record CapturedValue(string Key, string? Text, IConfigurationProvider From);

/// <summary>The keys and values of one of the app's providers at one moment.</summary>
internal sealed class ProviderCapture
{
    private readonly Dictionary<string, CapturedValue> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<DictionaryCopy> _copies = [];
    private readonly IChangeToken _token;
    private readonly List<string> _names;

    /// <param name="provider">The provider.</param>
    /// <param name="names">Keys to ask for by name, since a provider need not list its keys.</param>
    public ProviderCapture(IConfigurationProvider provider, List<string> names)
    {
        Provider = provider;
        _names = names;
        _token = provider.GetReloadToken();
        Add(provider, names);
    }

    public IConfigurationProvider Provider { get; }

    public Dictionary<string, CapturedValue>.ValueCollection Values => _values.Values;

    /// <summary>The provider has code of its own to answer with, so it may have keys that it does not list.</summary>
    public bool IsOpaque { get; private set; }

    /// <summary>A quick test for a <c>Set</c> or a <c>Load</c> that fired no token. An opaque provider is asked only for the named keys.</summary>
    public bool HasChangedSilently() => _copies.Exists(copy => !copy.IsCurrent()) || (IsOpaque && _names.Exists(GivesOtherText));

    /// <summary>The provider has not reloaded in between, and gives the same values.</summary>
    /// <param name="earlier">The earlier capture.</param>
    /// <param name="written">Keys that are passed over, since a write reaches the providers one after another.</param>
    public bool SameAs(ProviderCapture earlier, HashSet<string> written)
    {
        if (Provider != earlier.Provider || earlier._token.HasChanged) return false;
        return IsWithin(earlier, written) && earlier.IsWithin(this, written);
    }

    public bool Has(string key) => _values.ContainsKey(key);

    public bool Gave(string key, string? value) => _values.TryGetValue(key, out var captured) && captured.Text == value;

    private bool GivesOtherText(string key) => (Provider.TryGet(key, out var now) ? now : null) != _values.GetValueOrDefault(key)?.Text;

    private bool IsWithin(ProviderCapture other, HashSet<string> written) =>
        Values.All(value => other.Gave(value.Key, value.Text) || written.Contains(value.Key));

    private void Add(IConfigurationProvider part, List<string> names)
    {
        if (part is ChainedConfigurationProvider { Configuration: IConfigurationRoot inner })
        {
            foreach (var provider in inner.Providers) Add(provider, names);
            return;
        }

        if (Assumptions.DictionaryOf(part) is { } data)
        {
            _copies.Add(new DictionaryCopy((ConfigurationProvider)part, data));
            foreach (var key in _copies[^1].Keys) AddValue(key, part);
            return;
        }

        IsOpaque = true;
        AddListed(part, parent: null, depth: 0);
        foreach (var name in names)
        {
            if (!Has(name) && part.TryGet(name, out var value) && value is not null) AddValue(name, part);
        }
    }

    private void AddListed(IConfigurationProvider part, string? parent, int depth)
    {
        foreach (var name in part.GetChildKeys([], parent).Distinct(StringComparer.OrdinalIgnoreCase).ToList())
        {
            var key = parent is null ? name : $"{parent}:{name}";
            if (part == Provider || part.TryGet(key, out _)) AddValue(key, part);
            if (depth <= Limits.Depth) AddListed(part, key, depth + 1);
        }
    }

    private void AddValue(string key, IConfigurationProvider part)
    {
        if (Provider.TryGet(key, out var value)) _values[key] = new CapturedValue(key, value, part);
    }

    /// <summary>The texts in a provider's dictionary, to compare by reference.</summary>
    private sealed class DictionaryCopy(ConfigurationProvider provider, IDictionary<string, string?> data)
    {
        private readonly string?[] _texts = CopyOf(data.Values);

        public string[] Keys { get; } = CopyOf(data.Keys);

        public bool IsCurrent()
        {
            if (Assumptions.DataOf(provider) != data || data.Count != _texts.Length) return false;
            if (data is not Dictionary<string, string?> plain) return CopyOf(data.Values).SequenceEqual(_texts);
            try
            {
                var position = 0;
                foreach (var text in plain.Values)
                {
                    if (!ReferenceEquals(text, _texts[position++])) return false;
                }

                return true;
            }
            catch (Exception e) when (e is InvalidOperationException or IndexOutOfRangeException)
            {
                // Another thread is adding a key.
                return false;
            }
        }

        // Another thread may add a key meanwhile. Unlike an enumerator, CopyTo then fails only for want of room.
        private static T[] CopyOf<T>(ICollection<T> items)
        {
            while (true)
            {
                var copy = new T[items.Count];
                try
                {
                    items.CopyTo(copy, 0);
                    return copy;
                }
                catch (Exception e) when (e is ArgumentException or IndexOutOfRangeException && items.Count != copy.Length)
                {
                    // Try again with the new count.
                }
            }
        }
    }
}
