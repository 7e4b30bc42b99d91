using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Support;

public enum BuilderKind
{
    Application,
    Web,
    Classic,
    Plain,
}

/// <summary>Start-up code that can be written once and run on each kind of builder. The hosts have their default sources.</summary>
public sealed class Startup : IDisposable
{
    private readonly IHostApplicationBuilder? _application;
    private readonly IHostBuilder? _classic;
    private readonly IConfigurationBuilder? _plain;
    private IHost? _host;

    public Startup(BuilderKind kind, Sandbox box, string args = "")
    {
        string[] all = ["--hostBuilder:reloadConfigOnChange=false", $"--contentRoot={box.Root}", .. Words(args)];
        switch (kind)
        {
            case BuilderKind.Application: _application = Host.CreateApplicationBuilder(all); break;
            case BuilderKind.Web: _application = WebApplication.CreateBuilder(all); break;
            case BuilderKind.Classic: _classic = Host.CreateDefaultBuilder(all); break;
            default: _plain = new ConfigurationBuilder().SetBasePath(box.Root); break;
        }

        (_application as WebApplicationBuilder)?.WebHost.UseTestServer();
        if (args.Length > 0) _plain?.AddCommandLine(Words(args));
        Services((services, _) => services.AddLogging(logging => logging.ClearProviders().AddProvider(Log)));
    }

    public static TheoryData<BuilderKind> Hosts => [BuilderKind.Application, BuilderKind.Web, BuilderKind.Classic];

    public static TheoryData<BuilderKind> All => [.. Enum.GetValues<BuilderKind>()];

    public LibraryLog Log { get; } = new();

    public IConfigurationRoot Root { get; private set; } = null!;

    public bool IsHost => _plain is null;

    public Startup Sources(Action<IConfigurationBuilder> change)
    {
        if (_classic is not null) _classic.ConfigureAppConfiguration(change);
        else change(_application?.Configuration ?? _plain!);
        return this;
    }

    public Startup Memory(params string[] pairs) => Sources(builder => builder.AddInMemoryCollection(Variables(pairs)!));

    /// <summary>A plain builder has no services, and passes over this.</summary>
    public Startup Services(Action<IServiceCollection, IConfiguration> change)
    {
        _classic?.ConfigureServices((context, services) => change(services, context.Configuration));
        if (_application is not null) change(_application.Services, _application.Configuration);
        return this;
    }

    public Startup Line(Action<LayeredConfigBuilder>? configure = null)
    {
        _application?.AddLayeredConfig(null, configure);
        _classic?.AddLayeredConfig(null, configure);
        _plain?.AddLayeredConfig(null, configure);
        return this;
    }

    public Startup Build()
    {
        _host = _classic?.Build() ?? (_application as WebApplicationBuilder)?.Build() ?? (_application as HostApplicationBuilder)?.Build();
        Root = _plain?.Build() ?? (IConfigurationRoot)Get<IConfiguration>();
        return this;
    }

    public Startup Start()
    {
        if (Root is null) Build();
        _host?.Start();
        return this;
    }

    public T Get<T>()
        where T : notnull => _host!.Services.GetRequiredService<T>();

    public void Dispose()
    {
        _host?.Dispose();
        (Root as IDisposable)?.Dispose();
        Log.Dispose();
    }
}
