using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>
/// Sorts the sources that a builder already has: stock files, variables and arguments become ours, and the rest stay and are read as
/// layers.
/// </summary>
/// <remarks>
/// Removing a source from a <see cref="ConfigurationManager"/> builds and loads every other again, which reads a vault twice and breaks
/// a stream. So there a source that is taken over stays in the list, emptied and no longer watching.
/// </remarks>
internal sealed class Takeover(IConfigurationBuilder builder, LoadPlan plan, ProviderLayers layers)
{
    private readonly IConfigurationRoot? _manager = builder as IConfigurationRoot;
    private readonly Dictionary<IConfigurationSource, IConfigurationProvider?> _kept = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<IConfigurationSource> _taken = new(ReferenceEqualityComparer.Instance);
    private string? _environmentArgument;

    /// <summary>The providers that stay, as far as they have been built.</summary>
    public IEnumerable<IConfigurationProvider> Kept => _kept.Values.OfType<IConfigurationProvider>();

    public HostFacts Run(IHostEnvironment? environment)
    {
        var sources = builder.Sources.ToList();
        var facts = new HostFacts
        {
            IsHost = environment is not null,
            ContentRoot = environment?.ContentRootPath
                ?? (builder.Properties.ContainsKey("FileProvider") ? (builder.GetFileProvider() as PhysicalFileProvider)?.Root : null),
            EnvironmentName = environment?.EnvironmentName,
            ApplicationName = environment?.ApplicationName,
        };
        KeepEarlierWrites();
        _manager?.Providers.OfType<CommandLineConfigurationProvider>()
            .FirstOrDefault()?.TryGet(HostDefaults.EnvironmentKey, out _environmentArgument);
        var firstDefault = sources.FindIndex(source => FileOf(source) is { } file && IsDefault(file, facts));
        var hasOwnProvider = false;
        for (var i = 0; i < sources.Count; i++)
        {
            if (TryTake(sources[i], facts, ref hasOwnProvider))
            {
                _taken.Add(sources[i]);
                continue;
            }

            var isHosts = i < firstDefault || sources[i] is EnvironmentVariablesConfigurationSource or CommandLineConfigurationSource
                || (i == 0 && facts.IsHost);
            hasOwnProvider |= !isHosts && sources[i] is not ChainedConfigurationSource;
            Keep(sources[i], isHosts ? facts.Lowest : facts.Middle);
        }

        if (_manager is null) Replace(sources);
        Refresh();
        return facts;
    }

    /// <summary>The host read this <c>--environment</c> itself, so if it has another, the program chose that.</summary>
    public bool HostSaw(string environmentName) => _environmentArgument == environmentName;

    /// <summary>Catches up with a manager, which builds all its providers anew whenever its list of sources is edited.</summary>
    public void Refresh()
    {
        if (_manager?.Providers.ToList() is not { } providers || providers.Count != builder.Sources.Count) return;
        for (var i = 0; i < providers.Count && builder.Sources[i] is var source and not LayeredSource; i++)
        {
            if (_taken.Contains(source))
            {
                Retire(source, providers[i]);
                continue;
            }

            if (!_kept.ContainsKey(source)) Keep(source, builder.Sources.Take(i).Any(_taken.Contains) ? plan.Host!.Middle : plan.Host!.Lowest);
            _kept[source] = providers[i];
        }
    }

    private static bool IsDefault(FileRequest file, HostFacts facts)
    {
        var stem = file.Name.StartsWith("appsettings.", StringComparison.Ordinal) ? "appsettings" : $"{facts.ApplicationName}.settings";
        return file.Name == $"{stem}.json" || file.Name == $"{stem}.{facts.EnvironmentName}.json" || file.Name == "appsettings.ini"
            || file.Name == $"appsettings.{facts.EnvironmentName}.ini";
    }

    private static void Retire(IConfigurationSource source, IConfigurationProvider provider)
    {
        if (source is FileConfigurationSource file) (file.ReloadOnChange, file.Optional, file.FileProvider) = (false, true, new NullFileProvider());
        (provider as FileConfigurationProvider)?.Dispose();
        ProviderLayers.DataOf((ConfigurationProvider)provider).Clear();
    }

    // A subclass may decrypt or fetch, and a handler for load errors would be lost, so only the plain stock sources are taken.
    private FileRequest? FileOf(IConfigurationSource source)
    {
        var isIni = source.GetType() == typeof(IniConfigurationSource);
        if (!(isIni || source.GetType() == typeof(JsonConfigurationSource))
            || source is not FileConfigurationSource { Path: { } path, OnLoadException: null } file
            || (file.FileProvider ?? builder.GetFileProvider()) is not PhysicalFileProvider { Root: var root }) return null;
        return new FileRequest(path, Path.GetFullPath(Path.Join(root, path)), SourceRole.SharedFile)
        {
            IsOptional = file.Optional,
            IsWatched = file.ReloadOnChange,
            IsSecret = path == "secrets.json",
            Format = isIni ? LayerKind.Ini : LayerKind.Json,
            Dialect = isIni ? IniDialect.TakenOver : null,
        };
    }

    private bool TryTake(IConfigurationSource source, HostFacts facts, ref bool hasOwnProvider)
    {
        if (FileOf(source) is { } file)
        {
            // Apps often add appsettings.json a second time.
            facts.DefaultFiles.RemoveAll(earlier => earlier.FullPath == file.FullPath);

            // Stock INI sources are the program's first files, unless that would move one beneath a provider it was added after.
            if (IsDefault(file, facts)) facts.DefaultFiles.Add(file);
            else if (file.Format == LayerKind.Ini && !hasOwnProvider) facts.Files.Add(file);
            else facts.Middle.Add(new EarlierSource { File = file });
            facts.Reloads |= file.IsWatched && IsDefault(file, facts);
            hasOwnProvider |= file is { Format: LayerKind.Json, IsSecret: false } && !IsDefault(file, facts);
            return true;
        }

        if (source is EnvironmentVariablesConfigurationSource { Prefix: var prefix and not ("DOTNET_" or "ASPNETCORE_") })
        {
            if (string.IsNullOrEmpty(prefix)) facts.ShowsAllVariables = true;
            else if (!char.IsLetterOrDigit(prefix[^1]) && !prefix.Contains(':')) plan.Prefixes.Add(prefix);
            else return false;
            return true;
        }

        // Arguments other than ours stay, for the host's switches among them.
        if (source is not CommandLineConfigurationSource commandLine || (plan.Args is not null && !plan.Args.SequenceEqual(commandLine.Args)))
            return false;
        facts.Args = facts.Args is null || facts.Args.SequenceEqual(commandLine.Args) ? [.. commandLine.Args] : [.. facts.Args, .. commandLine.Args];
        facts.Mappings = commandLine.SwitchMappings ?? facts.Mappings;
        return true;
    }

    private void Keep(IConfigurationSource source, List<EarlierSource> rank)
    {
        _kept[source] = null;
        rank.Add(new EarlierSource { Read = () => layers.Read(_kept[source], isLater: false) });
    }

    // A plain builder has built nothing yet, so its list can be edited freely.
    private void Replace(List<IConfigurationSource> sources)
    {
        builder.Sources.Clear();
        foreach (var source in sources.Where(source => !_taken.Contains(source))) builder.Sources.Add(new Capture(source, _kept));
    }

    // A write through the indexer, as UseUrls makes, went to every provider and so beat them all. A manager's first provider holds nothing else.
    private void KeepEarlierWrites()
    {
        if (builder.Sources is not [MemoryConfigurationSource { InitialData: null }, _, ..]
            || _manager?.Providers.ToList() is not [ConfigurationProvider first, ..] providers)
            return;
        foreach (var (key, value) in ProviderLayers.DataOf(first))
        {
            if (providers.TrueForAll(provider => provider.TryGet(key, out var copy) && copy == value)) layers.Writes[key] = value;
        }
    }

    private sealed class Capture(IConfigurationSource inner, Dictionary<IConfigurationSource, IConfigurationProvider?> built) : IConfigurationSource
    {
        public IConfigurationProvider Build(IConfigurationBuilder builder) => built[inner] = inner.Build(builder);
    }
}
