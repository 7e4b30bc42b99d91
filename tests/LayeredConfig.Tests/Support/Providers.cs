using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Tests.Support;

/// <summary>Moves all of a builder's sources inside itself and replaces <c>%key%</c> in their values, as placeholder resolvers do.</summary>
public sealed class Wrapper : IConfigurationSource
{
    private readonly List<IConfigurationSource> _sources;
    private readonly bool _hasOwnBuilder;

    private Wrapper(List<IConfigurationSource> sources, bool hasOwnBuilder) => (_sources, _hasOwnBuilder) = (sources, hasOwnBuilder);

    /// <param name="builder">Whose sources to move.</param>
    /// <param name="hasOwnBuilder">Builds them through a builder of its own, and not by passing the app's to each.</param>
    public static void Wrap(IConfigurationBuilder builder, bool hasOwnBuilder)
    {
        var wrapper = new Wrapper([.. builder.Sources], hasOwnBuilder);
        builder.Sources.Clear();
        builder.Add(wrapper);
    }

    public IConfigurationProvider Build(IConfigurationBuilder builder)
    {
        if (!_hasOwnBuilder) return new Resolver(new ConfigurationRoot([.. _sources.Select(source => source.Build(builder))]));
        var own = new ConfigurationBuilder();
        foreach (var (key, value) in builder.Properties) own.Properties[key] = value;
        _sources.ForEach(source => own.Add(source));
        return new Resolver(own.Build());
    }
}

/// <summary>Answers from another configuration, with <c>%key%</c> replaced.</summary>
public sealed class Resolver(IConfigurationRoot inner, bool ownsInner = true) : IConfigurationProvider, IConfigurationSource, IDisposable
{
    private bool _isLoaded;

    public IConfigurationProvider Build(IConfigurationBuilder builder) => this;

    public bool TryGet(string key, out string? value)
    {
        value = inner[key];
        if (value is ['%', .. var name, '%']) value = inner[name];
        return value is not null;
    }

    public void Set(string key, string? value)
    {
        if (ownsInner) inner[key] = value;
    }

    public IChangeToken GetReloadToken() => ownsInner ? inner.GetReloadToken() : new ConfigurationReloadToken();

    public void Load()
    {
        if (_isLoaded && ownsInner) inner.Reload();
        _isLoaded = true;
    }

    public IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath)
    {
        var section = parentPath is null ? inner : (IConfiguration)inner.GetSection(parentPath);
        return section.GetChildren().Select(child => child.Key).Concat(earlierKeys).Order(ConfigurationKeyComparer.Instance);
    }

    public void Dispose()
    {
        if (ownsInner) (inner as IDisposable)?.Dispose();
    }
}

/// <summary>Answers for keys that it does not list, as a provider that fetches on demand does.</summary>
/// <param name="values">Its keys.</param>
/// <param name="listed">The one key that it lists, if any.</param>
public sealed class Unlisted(Dictionary<string, string?> values, string? listed = null) : IConfigurationSource
{
    public IConfigurationProvider Build(IConfigurationBuilder builder) => new Provider(values, listed);

    private sealed class Provider : ConfigurationProvider
    {
        private readonly MemoryConfigurationProvider _listing = new(new MemoryConfigurationSource());

        public Provider(Dictionary<string, string?> values, string? listed)
        {
            Data = new Dictionary<string, string?>(values, StringComparer.OrdinalIgnoreCase);
            if (listed is not null) _listing.Set(listed, null);
        }

        public override IEnumerable<string> GetChildKeys(IEnumerable<string> earlierKeys, string? parentPath) => _listing.GetChildKeys(earlierKeys, parentPath);
    }
}
