using LayeredConfig.Checking;
using LayeredConfig.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hook;

/// <summary>As much of the app as its start has made so far. Each part is null until it has.</summary>
internal sealed record RunningApp
{
    /// <summary>Null too for an app whose configuration the library merges.</summary>
    public Observer? Observer { get; init; }

    public IConfigurationRoot? Root { get; init; }

    public IServiceCollection? Descriptors { get; init; }

    public IServiceProvider? Services { get; init; }

    /// <summary>Null unless the program has ended by itself.</summary>
    public EarlyEnd? End { get; init; }

    public bool HasNoHost { get; init; }

    public KeyReads? Reads => Observer?.Reads
        ?? Descriptors?.Where(service => !service.IsKeyedService).Select(service => service.ImplementationInstance).OfType<StartWatch>().FirstOrDefault()?.Reads;
}
