using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The levels of precedence, lowest first, as docs/layers.md lists them.</summary>
internal enum Precedence
{
    /// <summary>The host's own settings, and whatever the app inserted before them.</summary>
    Lowest,
    DefaultFiles,

    /// <summary>What the app inserted between two of the host's files.</summary>
    AmongDefaultFiles,
    ProgramFiles,
    EarlierProviders,
    Variables,

    /// <summary>What the app inserted just above the variables, after the call.</summary>
    AboveVariables,
    Arguments,
    LaterProviders,
}

/// <summary>Where one layer comes from.</summary>
/// <param name="Id">Tells it from the others, and stays the same from one load to the next.</param>
/// <param name="Name">What its configuration provider is called.</param>
internal abstract record LayerSource(object Id, string Name)
{
    /// <summary>Its index among the builder's sources; -1 for one of the library's own.</summary>
    public int Position { get; init; } = -1;

    public bool IsOwn => Position < 0;

    /// <summary>Null unless it is a file.</summary>
    public virtual FileRequest? File => null;

    /// <summary>The level of a source that is the app's.</summary>
    public Precedence Level { get; init; }

    /// <summary>The app put it beneath the library's sources, after the call.</summary>
    public bool IsInserted { get; init; }

    /// <summary>For a stock source whose text the library reads again: where the provider holds other values than that text gives.</summary>
    public Layer? Changes { get; init; }
}

internal sealed record FileSource(FileRequest Request) : LayerSource(Request.FullPath, $"File '{Request.Name}'")
{
    /// <summary>What the stock provider made of the file, for when the app's handler has let an error in it pass.</summary>
    public Layer? AfterHandledError { get; init; }

    public override FileRequest File => Request;

    public bool IsAt(string fullPath) => FilePaths.AreSame(Request.FullPath, fullPath);
}

internal sealed record TextSource(PlannedSource Planned, string? Folder) : LayerSource(Planned, $"<{Planned.Format!.Name} text>");

internal sealed record EnvFileSource(FileRequest Request) : LayerSource(Request.FullPath, $"File '{Request.Name}'")
{
    public override FileRequest File => Request;
}

internal sealed record SecretsSource(FileRequest Folder) : LayerSource($"secrets {Folder.FullPath}", $"Secrets in '{Folder.Name}'");

/// <summary>The variables with one prefix, or with none.</summary>
internal sealed record VariablesSource(string Prefix) : LayerSource($"variables {Prefix}", $"Environment variables {Prefix}".TrimEnd())
{
    /// <summary>Those that the app's provider holds; null if there is no provider.</summary>
    public List<Variable>? Captured { get; init; }
}

internal sealed record ArgumentsSource(string[] Args) : LayerSource($"arguments {string.Join('\0', Args)}", "Command line")
{
    /// <summary>The stock provider's switch mappings, from a flag to a key.</summary>
    public IDictionary<string, string>? Mappings { get; init; }

    /// <summary>What the stock provider makes of the same arguments.</summary>
    public Lazy<Dictionary<string, string?>>? StockReading { get; init; }

    public bool StockGives(string key, string? value)
    {
        if (StockReading is null) return false;
        return StockReading.Value.TryGetValue(key, out var given) && given == value;
    }
}

/// <summary>Another configuration provider, or the writes through the indexer, already read.</summary>
internal sealed record ProviderSource(object Id, string Name, Layer Layer) : LayerSource(Id, Name)
{
    /// <summary>The file of a stock provider that was added after the call. It is watched and judged as any other, but the provider gives its values.</summary>
    public FileRequest? StockFile { get; init; }
}

/// <summary>A layer, with where it came from.</summary>
internal sealed record LoadedLayer(LayerSource Source, Layer Layer);
