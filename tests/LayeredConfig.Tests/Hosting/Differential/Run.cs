using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting.Differential;

public sealed record Settings
{
    public int A { get; set; }

    public int B { get; set; }

    public InnerSettings Inner { get; set; } = new();

    public NumberList List { get; set; } = [];

    /// <summary>What the callbacks saw, in the order that they ran.</summary>
    public string Notes { get; set; } = "";
}

/// <summary>Equal by its elements, as a member of a record must be.</summary>
public sealed class NumberList : List<int>
{
    public override bool Equals(object? obj) => obj is NumberList other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;

    public override string ToString() => string.Join(',', this);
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
    private readonly List<string> _traced = TracedLines.Collect();
    private readonly List<IConfigurationSource> _addedByLine = [];
    private readonly bool _bindsByLine;
    private readonly bool _binds;
    private string[] _args = [];
    private int _outsideState;
    private bool _hasPassedLine;

    public Run(Sequence sequence, bool hasLine, Action<LayeredConfigBuilder>? unbound = null)
    {
        _bindsByLine = hasLine && sequence.Binds;
        _binds = sequence.Binds;
        var args = string.Join(' ', AsArguments(sequence.Arguments));
        if (sequence.Builder != BuilderKind.Plain) WriteFile("appsettings.json", sequence.Defaults);
        App = new Startup(sequence.Builder, _box, args);
        App.Sources(builder => _args = [.. builder.Sources.OfType<CommandLineConfigurationSource>().Last().Args]);
        foreach (var step in sequence.Building[..sequence.LineAt]) Build(step);
        var countBeforeLine = 0;
        App.Sources(builder => countBeforeLine = builder.Sources.Count);
        if (hasLine) App.Line(sequence.Binds ? config => config.Bind<Settings>("s").AllowSection("u") : unbound);
        if (!_bindsByLine) App.Services((services, configuration) => services.AddOptions<Settings>().Configure(settings => settings.List.Clear())
            .Bind(configuration.GetSection("s")).ValidateOnStart());
        App.Sources(builder =>
        {
            _addedByLine.AddRange(builder.Sources.Skip(countBeforeLine));
            _hasPassedLine = true;
        });
        foreach (var step in sequence.Building[sequence.LineAt..]) Build(step);

        // The stock indexer throws when no provider is left.
        App.Sources(builder => _ = !HasSourceOfApp(builder) ? builder.AddInMemoryCollection() : builder);
        App.Services((services, _) => services.AddSingleton<IOptionsChangeTokenSource<Settings>>(_token));
    }

    public Startup App { get; }

    /// <summary>The warnings that the app has been told so far, in its log or by a trace.</summary>
    public IEnumerable<string> Warnings => _traced.Concat(App.Log.All).Where(line => line.Contains("warning LC", StringComparison.Ordinal));

    /// <summary>The unbound keys of the providers that list none and were added before the line.</summary>
    public List<string> UnlistedBeforeLine { get; } = [];

    /// <summary>The options that early containers gave.</summary>
    public List<Settings?> Early { get; } = [];

    /// <summary>The values that copies of the sources gave.</summary>
    public List<string?> Copied { get; } = [];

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

    /// <summary>A provider has been changed with no token since the library last looked.</summary>
    public bool HasChangedSilently { get; private set; }

    public static bool IsLibrarys(IConfigurationProvider provider) => provider.GetType().Assembly == typeof(EffectiveConfig).Assembly;

    public void AskInScope()
    {
        _ = Scoped;
        HasChangedSilently = false;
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
        if (step.Kind is StepKind.SetOnProvider or StepKind.LoadProvider)
        {
            ChangeProvider(App.Root, step);
            HasChangedSilently = true;
        }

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
            case StepKind.SetOnProvider or StepKind.LoadProvider: OnManager(manager => ChangeProvider(manager, step)); break;
            case StepKind.Wrap: App.Sources(builder => Wrap(builder, step)); break;
            case StepKind.Copy: App.Sources(builder => ReadFromCopy(builder, step)); break;
            case StepKind.Reorder: App.Sources(builder => MoveToEnd(builder, step)); break;
            case StepKind.BindAgain: App.Services(BindAgain); break;
            case StepKind.RemoveServices: App.Services((services, _) => RemoveServices(services, step)); break;
            case StepKind.Reload: OnManager(manager => manager.Reload()); break;
            case StepKind.Configure:
                App.Services((services, configuration) => services.Configure<Settings>(settings => settings.Notes += $"({settings.A} {configuration["u:x"]} {_outsideState})"));
                break;
            case StepKind.PostConfigure: App.Services((services, _) => services.PostConfigure<Settings>(settings => settings.Notes += $"[{settings.B}]")); break;
            case StepKind.Validate: App.Services((services, _) => services.AddOptions<Settings>().Validate(settings => settings.A % 7 != 6)); break;
            default: App.Services((services, _) => ReadFromEarlyContainer(services)); break;
        }
    }

    private bool HasSourceOfApp(IConfigurationBuilder builder) => builder.Sources.Except(_addedByLine).Any();

    // A plain builder's list may hold a stand-in that equals the source.
    private bool IsChained(IConfigurationSource source) => source is ChainedConfigurationSource || _added.OfType<ChainedConfigurationSource>().Any(source.Equals);

    private static void ChangeProvider(IConfigurationRoot root, AppStep step)
    {
        var providers = root.Providers.Where(provider => !IsLibrarys(provider) && provider is not (ChainedConfigurationProvider or Resolver)).ToList();
        if (providers.Count == 0) return;
        var provider = providers[step.Pick % providers.Count];
        if (step.Kind == StepKind.LoadProvider) provider.Load();
        else provider.Set(step.Settings[0].Key, $"{step.Settings[0].Value}");
    }

    // The stock binder enters only a section that has a listed child, and finds only the elements that are listed.
    private Unlisted NewUnlisted(AppStep step)
    {
        var values = AsPairs(step).Where(pair => !pair.Key.Contains("list", StringComparison.Ordinal)).ToDictionary();
        values.TryAdd("s:inner:c", "1");
        if (!_hasPassedLine) UnlistedBeforeLine.AddRange(values.Keys.Where(key => !_binds || key.StartsWith('u')));
        return new Unlisted(values, listed: "s:inner:c");
    }

    private void Wrap(IConfigurationBuilder builder, AppStep step)
    {
        if (HasSourceOfApp(builder)) Wrapper.Wrap(builder, hasOwnBuilder: step.Pick % 2 == 0);
    }

    private static void RemoveServices(IServiceCollection services, AppStep step)
    {
        if (step.Pick % 2 == 0) services.RemoveAll<IHostedService>();
        else services.RemoveAll<IValidateOptions<Settings>>().RemoveAll<IPostConfigureOptions<Settings>>();
    }

    // The stock binder would add the list's elements again, which is the one thing that must differ.
    private void BindAgain(IServiceCollection services, IConfiguration configuration) => services.Configure<Settings>(settings =>
    {
        if (!_bindsByLine) settings.List.Clear();
        configuration.Bind("s", settings);
    });

    private void MoveToEnd(IConfigurationBuilder builder, AppStep step)
    {
        if (_added.Count > 0 && builder.Sources.Remove(_added[step.Pick % _added.Count])) builder.Add(_added[step.Pick % _added.Count]);
    }

    // What is done to a copy must not show in the app's own configuration.
    private void ReadFromCopy(IConfigurationBuilder builder, AppStep step)
    {
        var copy = new ConfigurationBuilder().SetBasePath(_box.Root).AddInMemoryCollection();
        foreach (var source in builder.Sources.Where(source => !IsChained(source))) copy.Add(source);
        var root = (ConfigurationRoot)copy.Build();
        _owned.Add(root);
        Copied.Add(root[step.Settings[0].Key]);
        root["u:x"] = "0";
    }

    private void OnManager(Action<IConfigurationRoot> action) => App.Sources(builder =>
    {
        if (builder is IConfigurationRoot manager && HasSourceOfApp(builder)) action(manager);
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
            SourceKind.Unlisted => NewUnlisted(step),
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
