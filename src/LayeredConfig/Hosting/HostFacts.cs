using LayeredConfig.Sources;

namespace LayeredConfig.Hosting;

/// <summary>A source that was there before the call: a stock file to read by our rules, or any other provider.</summary>
internal sealed class EarlierSource
{
    public FileRequest? File { get; init; }

    /// <summary>Gives the provider's keys as they are now.</summary>
    public Func<Layer>? Read { get; init; }
}

/// <summary>What a host or a configuration builder had, in terms that need none of its assemblies.</summary>
internal sealed class HostFacts
{
    public bool IsHost { get; set; }

    public string? ContentRoot { get; init; }

    /// <summary>Null with no host.</summary>
    public string? EnvironmentName { get; set; }

    public string? ApplicationName { get; init; }

    public string[]? Args { get; set; }

    public IDictionary<string, string>? Mappings { get; set; }

    /// <summary>The stock provider of every variable was there, so <c>IConfiguration</c> must go on showing them.</summary>
    public bool ShowsAllVariables { get; set; }

    /// <summary>The host's default files are watched.</summary>
    public bool Reloads { get; set; }

    /// <summary>The stock sources for default files, which may be required or in a folder of their own.</summary>
    public List<FileRequest> DefaultFiles { get; } = [];

    /// <summary>The host's own settings, beneath every file.</summary>
    public List<EarlierSource> Lowest { get; } = [];

    /// <summary>Stock INI sources, which count as the program's first files.</summary>
    public List<FileRequest> Files { get; } = [];

    /// <summary>User secrets and the app's other providers, between files and variables.</summary>
    public List<EarlierSource> Middle { get; } = [];
}
