using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;

namespace LayeredConfig.Hosting;

/// <summary>All that the calls of <c>AddLayeredConfig</c> on one builder have said so far.</summary>
/// <param name="Builder">The builder.</param>
/// <param name="Owner">The <see cref="OwnSource.Owner"/> of the sources that those calls added.</param>
internal sealed record BuilderSetup(IConfigurationBuilder Builder, object Owner)
{
    public LoadPlan Plan { get; init; } = new();

    public BuilderFacts Facts { get; init; } = new();

    /// <summary>A host's services validate the configuration. Without them, building it does.</summary>
    public bool HasServices { get; init; }

    /// <summary>Only with an <see cref="IHostBuilder"/>.</summary>
    public HostBuilderContext? Context { get; init; }

    /// <summary>The ids of the library's own layers that were given a source.</summary>
    public object[] OwnLayers { get; init; } = [];

    /// <summary>Every cache for this builder stems from this one, so that all share the texts of pipes.</summary>
    public SourceCache FirstCache { get; init; } = new();

    /// <summary>The built-in flag that the last call found, which stands even if the app moves the arguments inside a source of its own.</summary>
    public BuiltInCommand? WrappedCommand { get; init; }

    /// <summary>The program's own command that such arguments name.</summary>
    public MemberPath? WrappedNamedCommand { get; init; }

    /// <summary>The builder still lists a source that a call added.</summary>
    public bool IsPresent => Builder.Sources.Any(source => Own(source) is { IsFromCall: true });

    /// <summary>Null for the app's sources, and for those of the library's that were copied from another builder.</summary>
    public OwnSource? Own(IConfigurationSource? source) => source is OwnSource own && own.Owner == Owner ? own : null;
}
