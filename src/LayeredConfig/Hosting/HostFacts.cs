using LayeredConfig.Sources;

namespace LayeredConfig.Hosting;

/// <summary>A source that was there before the call: a stock file to read by our rules, or any other provider.</summary>
internal sealed class EarlierSource
{
    public FileRequest? File;

    /// <summary>Gives the provider's keys as they are now.</summary>
    public Func<Layer>? Read;
}

/// <summary>What a host or a configuration builder had, in terms that need none of its assemblies.</summary>
internal sealed class HostFacts
{
    public bool IsHost;

    public string? ContentRoot;

    /// <summary>Null with no host.</summary>
    public string? EnvironmentName;

    public string? ApplicationName;

    public string[]? Args;

    public IDictionary<string, string>? Mappings;

    /// <summary>The stock provider of every variable was there, so <c>IConfiguration</c> must go on showing them.</summary>
    public bool ShowsAllVariables;

    /// <summary>The host's default files are watched.</summary>
    public bool Reloads;

    /// <summary>The stock sources for default files, which may be required or in a folder of their own.</summary>
    public readonly List<FileRequest> DefaultFiles = [];

    /// <summary>The host's own settings, beneath every file.</summary>
    public readonly List<EarlierSource> Lowest = [];

    /// <summary>Stock INI sources, which count as the program's first files.</summary>
    public readonly List<FileRequest> Files = [];

    /// <summary>User secrets and the app's other providers, between files and variables.</summary>
    public readonly List<EarlierSource> Middle = [];
}
