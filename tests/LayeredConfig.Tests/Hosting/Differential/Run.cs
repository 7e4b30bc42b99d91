using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting.Differential;

public sealed record Settings
{
    public int A { get; set; }

    public int B { get; set; }

    public InnerSettings Inner { get; set; } = new();

    /// <summary>What the callbacks saw, in the order that they ran.</summary>
    public string Notes { get; set; } = "";
}

public sealed record InnerSettings
{
    public int C { get; set; }
}

/// <summary>One sequence, run on the stock stack or with the line.</summary>
internal sealed class Run : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly List<IConfigurationSource> _added = [];
    private readonly List<Store> _vaults = [];
    private readonly List<string> _files = [];
    private readonly List<IDisposable> _owned = [];
    private readonly ManualToken<Settings> _token = new();
    private string[] _args = [];
    private int _outsideState;

    public Run(Sequence sequence, bool hasLine)
    {
        var args = string.Join(' ', AsArguments(sequence.Arguments));
        if (sequence.Builder != BuilderKind.Plain) WriteFile("appsettings.json", sequence.Defaults);
        App = new Startup(sequence.Builder, _box, args);
        App.Sources(builder => _args = [.. builder.Sources.OfType<CommandLineConfigurationSource>().Last().Args]);
        foreach (var step in sequence.Building[..sequence.LineAt]) Build(step);
        if (hasLine) App.Line(sequence.Binds ? config => config.Bind<Settings>("s").AllowSection("u") : null);
        if (!hasLine || !sequence.Binds) App.Services((services, configuration) => services.AddOptions<Settings>().Bind(configuration.GetSection("s")).ValidateOnStart());
        foreach (var step in sequence.Building[sequence.LineAt..]) Build(step);

        // The stock indexer throws when no provider is left.
        App.Sources(builder => _ = builder.Sources.All(source => source is LayeredConfig.Hosting.OwnSource) ? builder.AddInMemoryCollection() : builder);
        App.Services((services, _) => services.AddSingleton<IOptionsChangeTokenSource<Settings>>(_token));
    }

    public Startup App { get; }

    /// <summary>The options that early containers gave.</summary>
    public List<Settings?> Early { get; } = [];

    /// <summary>How often <c>OnChange</c> has fired.</summary>
    public int Notices { get; set; }

    public Settings Monitored => App.Get<IOptionsMonitor<Settings>>().CurrentValue;

    public Settings Scoped
    {
        get
        {
            using var scope = App.Get<IServiceScopeFactory>().CreateScope();
            return scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<Settings>>().Value;
        }
    }

    public void Start()
    {
        App.Start();
        if (App.IsHost) _owned.Add(App.Get<IOptionsMonitor<Settings>>().OnChange(_ => Notices++)!);
    }

    public void Do(AppStep step)
    {
        var (key, value) = step.Settings[0];
        var vault = _vaults.ElementAtOrDefault(step.Pick % Math.Max(1, _vaults.Count));
        var isWholeRebuild = step.Kind is StepKind.Reload or StepKind.FireToken or StepKind.ClearCache;
        if (isWholeRebuild) _outsideState++;
        if (step.Kind == StepKind.Write) App.Root[key] = $"{value}";
        if (step.Kind == StepKind.Publish) vault?.Publish(key, $"{value}");
        if (step.Kind == StepKind.EditAndReload && vault is not null) vault.Values[key] = $"{value}";
        if (step.Kind == StepKind.EditAndReload && _files.Count > 0) WriteFile(_files[step.Pick % _files.Count], step);
        if (step.Kind is StepKind.Reload or StepKind.EditAndReload) App.Root.Reload();
        if (step.Kind == StepKind.FireToken) _token.Fire();
        if (step.Kind == StepKind.ClearCache && App.IsHost) App.Get<IOptionsMonitorCache<Settings>>().Clear();
    }

    public void Dispose()
    {
        _owned.ForEach(item => item.Dispose());
        App.Dispose();
        _box.Dispose();
    }

    private static string[] AsArguments(AppStep step) => [.. step.Settings.Select(setting => $"--{setting.Key}={setting.Value}")];

    private static Dictionary<string, string?> AsPairs(AppStep step) => step.Settings.ToDictionary(setting => setting.Key, string? (setting) => $"{setting.Value}");

    // Indexes from zero become an array.
    private static object Nest(IEnumerable<(string Key, int Value)> settings)
    {
        var children = settings.GroupBy(setting => setting.Key.Split(':')[0]).OrderBy(group => group.Key, StringComparer.Ordinal).ToDictionary(
            group => group.Key,
            group => group.First().Key.Contains(':') ? Nest(group.Select(setting => (setting.Key.Split(':', 2)[1], setting.Value))) : group.First().Value);
        return children.ContainsKey("0") ? children.Values : children;
    }

    private string WriteFile(string name, AppStep step)
    {
        if (!_files.Contains(name)) _files.Add(name);
        var isIni = name.EndsWith(".ini", StringComparison.Ordinal);
        return _box.Write(name, isIni ? string.Join('\n', step.Settings.Select(setting => $"{setting.Key}={setting.Value}")) : JsonSerializer.Serialize(Nest(step.Settings)));
    }

    private void Build(AppStep step)
    {
        var (key, value) = step.Settings[0];
        switch (step.Kind)
        {
            case StepKind.Add: App.Sources(builder => builder.Add(NewSource(step))); break;
            case StepKind.Insert: App.Sources(builder => builder.Sources.Insert(0, NewSource(step))); break;
            case StepKind.Remove: App.Sources(builder => _ = _added.Count > 0 && builder.Sources.Remove(_added[step.Pick % _added.Count])); break;
            case StepKind.RemoveJsonFiles:
                App.Sources(builder => builder.Sources.OfType<JsonConfigurationSource>().ToList().ForEach(source => builder.Sources.Remove(source)));
                break;
            case StepKind.Clear: App.Sources(builder => builder.Sources.Clear()).Memory("cleared=yes"); break;
            case StepKind.SetBasePath: App.Sources(builder => builder.SetBasePath(_box.Root)); break;
            case StepKind.Write: OnManager(manager => manager[key] = $"{value}"); break;
            case StepKind.Reload: OnManager(manager => manager.Reload()); break;
            case StepKind.Configure:
                App.Services((services, configuration) => services.Configure<Settings>(settings => settings.Notes += $"({settings.A} {configuration["u:x"]} {_outsideState})"));
                break;
            case StepKind.PostConfigure: App.Services((services, _) => services.PostConfigure<Settings>(settings => settings.Notes += $"[{settings.B}]")); break;
            case StepKind.Validate: App.Services((services, _) => services.AddOptions<Settings>().Validate(settings => settings.A % 7 != 6)); break;
            default: App.Services((services, _) => ReadFromEarlyContainer(services)); break;
        }
    }

    private void OnManager(Action<IConfigurationRoot> action) => App.Sources(builder =>
    {
        if (builder is IConfigurationRoot manager && builder.Sources.Any(source => source is not LayeredConfig.Hosting.OwnSource)) action(manager);
    });

    private void ReadFromEarlyContainer(IServiceCollection services)
    {
        var container = services.BuildServiceProvider();
        _owned.Add(container);
        try
        {
            Early.Add(container.GetRequiredService<IOptions<Settings>>().Value);
        }
        catch (Exception e) when (e is OptionsValidationException or ConfigException)
        {
            Early.Add(null);
        }
    }

    private IConfigurationSource NewSource(AppStep step)
    {
        var name = $"{_added.Count}";
        if (step.Source == SourceKind.Vault) _vaults.Add(new Store(AsPairs(step)));
        _added.Add(step.Source switch
        {
            SourceKind.Memory => new MemoryConfigurationSource { InitialData = AsPairs(step) },
            SourceKind.Json => new JsonConfigurationSource { Path = Path.GetFileName(WriteFile(name + ".json", step)) },
            SourceKind.DefaultJson => new JsonConfigurationSource
            {
                Path = "appsettings.json",
                FileProvider = new PhysicalFileProvider(Path.GetDirectoryName(WriteFile(name + "/appsettings.json", step))!),
            },
            SourceKind.Ini => new IniConfigurationSource { Path = Path.GetFileName(WriteFile(name + ".ini", step)) },
            SourceKind.Arguments => new CommandLineConfigurationSource { Args = AsArguments(step) },
            SourceKind.SameArguments => new CommandLineConfigurationSource { Args = _args },
            SourceKind.Variables => new EnvironmentVariablesConfigurationSource { Prefix = step.Pick % 2 == 0 ? null : "DOTNET_" },
            SourceKind.Chained => new ChainedConfigurationSource { Configuration = new ConfigurationBuilder().AddInMemoryCollection(AsPairs(step)).Build() },
            _ => _vaults[^1],
        });
        return _added[^1];
    }

    /// <summary>A remote store. Its provider loads in silence, and fires its token only when a value is published.</summary>
    private sealed class Store(Dictionary<string, string?> values) : IConfigurationSource
    {
        private readonly List<Provider> _providers = [];

        public Dictionary<string, string?> Values => values;

        public IConfigurationProvider Build(IConfigurationBuilder builder)
        {
            _providers.Add(new Provider(values));
            return _providers[^1];
        }

        public void Publish(string key, string value)
        {
            values[key] = value;
            _providers.ForEach(provider => provider.Refresh());
        }

        private sealed class Provider(Dictionary<string, string?> values) : ConfigurationProvider
        {
            public override void Load() => Data = new Dictionary<string, string?>(values, StringComparer.OrdinalIgnoreCase);

            public void Refresh()
            {
                Load();
                OnReload();
            }
        }
    }
}
