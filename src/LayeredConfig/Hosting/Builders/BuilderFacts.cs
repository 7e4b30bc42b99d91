using LayeredConfig.Framework;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>What a host lends to a call of <c>AddLayeredConfig</c>.</summary>
/// <param name="Environment">Its environment.</param>
/// <param name="Properties">Its builder's properties, which outlast a cleared list of sources.</param>
internal sealed record HostParts(IHostEnvironment Environment, IDictionary<object, object> Properties)
{
    /// <summary>Null with an <see cref="IHostBuilder"/>, whose services come later.</summary>
    public IServiceCollection? Services { get; init; }

    /// <summary>Only with an <see cref="IHostBuilder"/>.</summary>
    public HostBuilderContext? Context { get; init; }
}

/// <summary>What was true of a builder when <c>AddLayeredConfig</c> was called.</summary>
internal sealed record BuilderFacts
{
    public bool IsHost { get; private init; }

    public string? ContentRoot { get; private init; }

    /// <summary>The environment that the host chose its files for.</summary>
    public string? EnvironmentName { get; private init; }

    /// <summary>What <c>--environment</c> said, if the host had missed it.</summary>
    public string? CorrectedEnvironment { get; init; }

    public string? ApplicationName { get; private init; }

    /// <summary>The builder came with no default sources, and the app did not clear it.</summary>
    public bool StartedEmpty { get; init; }

    /// <summary>The source that the builder made for itself, before any other.</summary>
    public IConfigurationSource? FirstSource { get; private init; }

    public static BuilderFacts Of(IConfigurationBuilder builder, HostParts? host)
    {
        var first = builder.Sources.FirstOrDefault(source => IsBuildersOwn(source, builder, host));
        if (host is null) return OfConfiguration(builder, first);
        return new BuilderFacts
        {
            IsHost = true,
            ContentRoot = host.Environment.ContentRootPath,
            EnvironmentName = host.Environment.EnvironmentName,
            ApplicationName = host.Environment.ApplicationName,
            StartedEmpty = first is not null && !HadDefaults(builder, host),
            FirstSource = first,
        };
    }

    /// <summary>A source of the variables that a host takes its own settings from.</summary>
    public static bool IsHostVariables(IConfigurationSource? source) =>
        source is EnvironmentVariablesConfigurationSource variables && Assumptions.IsHostPrefix(variables.Prefix);

    /// <summary>Whether this is one of the files that a host reads by default.</summary>
    public bool IsDefaultFile(string name)
    {
        var stem = Path.ChangeExtension(name, null);
        var extension = Path.GetExtension(name);
        var isJson = FilePaths.AreSame(extension, ".json");
        if (IsNamedFor("appsettings", stem)) return isJson || FilePaths.AreSame(extension, ".ini");
        return isJson && IsNamedFor($"{ApplicationName}.settings", stem);
    }

    /// <summary>Whether the host chose this file for an environment that the arguments overrule.</summary>
    public bool IsForWrongEnvironment(string name) =>
        CorrectedEnvironment is not null && IsDefaultFile(name) && name.EndsWith($".{EnvironmentName}.json", FilePaths.Comparison);

    private bool IsNamedFor(string basis, string stem) => FilePaths.AreSame(stem, basis) || FilePaths.AreSame(stem, $"{basis}.{EnvironmentName}");

    private static BuilderFacts OfConfiguration(IConfigurationBuilder builder, IConfigurationSource? first)
    {
        var facts = new BuilderFacts
        {
            ContentRoot = Assumptions.HasBasePath(builder) ? (builder.GetFileProvider() as PhysicalFileProvider)?.Root : null,
            StartedEmpty = builder.Sources.All(source => source == first || source is CommandLineConfigurationSource),
            FirstSource = first,
        };
        if (builder is not IConfiguration manager) return facts;

        // A manager that lacks its own first source has been cleared.
        if (first is null) facts = facts with { StartedEmpty = false };
        if (!builder.Sources.Any(IsHostVariables)) return facts;
        return facts with { IsHost = true, EnvironmentName = manager[HostDefaults.EnvironmentKey] ?? Environments.Production };
    }

    // A manager starts with an empty memory source, and an IHostBuilder's configuration with the host's own.
    private static bool IsBuildersOwn(IConfigurationSource source, IConfigurationBuilder builder, HostParts? host)
    {
        if (builder is IConfigurationRoot) return Assumptions.IsManagersFirstSource(source);
        return SourceDecorators.OriginalOf(source) is ChainedConfigurationSource chained && chained.Configuration == host?.Context?.Configuration;
    }

    // An app may remove every default source, so the default logging is also taken as a sign that there were some.
    private static bool HadDefaults(IConfigurationBuilder builder, HostParts host)
    {
        if (builder.Sources.Any(IsHostVariables)) return true;
        if (host.Services is { } services) return Assumptions.HasDefaultLogging(services);
        var hostProviders = (host.Context!.Configuration as IConfigurationRoot)?.Providers ?? [];
        return hostProviders.Any(provider => Assumptions.PrefixOf(provider) == Assumptions.HostPrefix);
    }
}
