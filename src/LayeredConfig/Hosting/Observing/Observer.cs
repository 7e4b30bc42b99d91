using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hosting;

/// <summary>The library's presence on a builder after <c>ObserveOnly()</c>. All that it adds to the builder is a <see cref="ListeningProvider"/>.</summary>
internal sealed class Observer
{
    private readonly IndexerWrites _writes = new();
    private BuilderSetup _setup;
    private HostLayout _layout = HostLayout.None;

    public Observer(IConfigurationBuilder builder) => _setup = new BuilderSetup(builder, Owner: this);

    public LoadPlan Plan => _setup.Plan;

    public KeyReads Reads { get; } = new();

    public BuiltInCommand? Command => _setup.WrappedCommand;

    /// <summary>One call of <c>AddLayeredConfig</c>. The result registers the services of a host.</summary>
    public Action<IServiceCollection, IConfiguration> Add(HostParts? host, LoadPlan plan)
    {
        host?.Properties[typeof(OwnSource)] = this;
        var listener = NewListener(isFromCall: true);
        _setup = _setup with { Plan = plan.Complete(), Facts = BuilderFacts.Of(_setup.Builder, host) };
        _layout = BuilderReading.BeforeBuild(_setup, listener);
        ReadBuiltInFlag();
        if (host is null && Command is not null) AnswerWithoutHost();
        if (host is not null) Reads.BeginStart();
        if (!_setup.IsPresent) _setup.Builder.Add(listener);
        return Register;
    }

    /// <summary>What a root's providers hold now, merged.</summary>
    public BuilderLoad Load(IConfigurationRoot root)
    {
        using var scope = Reads.Follow(new ReadTrace { IsLibrarys = true });
        var token = root.GetReloadToken();
        var invocation = NewInvocation(Plan);
        var observed = new ObservedLayers(root, _writes, invocation);
        return new BuilderLoad(observed.Values, Loader.Merge(invocation, observed.Layers, new Report(), outside: null)) { Token = token };
    }

    /// <summary>Nothing has changed since that load.</summary>
    public bool IsCurrent([NotNullWhen(true)] BuilderLoad? load) =>
        load is { Token.HasChanged: false } && load.Merged.Inputs.Writes == _writes.Count && !load.Providers.HaveChangedSilently();

    private OwnSource NewListener(bool isFromCall) =>
        new(_setup, (source, _) => new ListeningProvider(source, Reads, _writes)) { IsFromCall = isFromCall, AddedAfter = [.. _setup.Builder.Sources] };

    private Invocation NewInvocation(LoadPlan plan) => new(plan, new LoadInputs(_layout, new SourceCache()) { Writes = _writes.Count });

    // The arguments are the host's. The library's reader looks only for a flag of its own among them.
    private void ReadBuiltInFlag()
    {
        var invocation = NewInvocation((Plan with { UnknownKeys = UnknownKeyPolicy.Ignore }).Complete());
        invocation.AnswerEarly();
        _setup = _setup with { WrappedCommand = invocation.Command };
        if (Plan.Terminal is null) return;

        var mistakes = new Report();
        foreach (var arguments in _layout.Arguments)
        {
            var read = invocation.CommandLineOf(arguments, () => ConfigTree.Empty(Plan.Schema)).Report;
            mistakes.Absorb(Report.Of(read.Items.Where(item => Array.Exists(BuiltInFlag.Of(Plan.Schema), flag => item.Key == $"--{flag.Name}" && flag != BuiltInFlag.Config)), read.Redaction));
            var swallowed = Command is null ? null : arguments.StockReading!.Value.GetValueOrDefault(Command.Flag.Name);
            if (swallowed is not null && swallowed.AsSpan().ContainsAny('=', '-', '/') && !swallowed.Equals(Command!.Value, StringComparison.OrdinalIgnoreCase))
                mistakes.Add(Problem.TakesNextArgument($"--{Command.Flag.Name}"));
        }

        if (mistakes.HasErrors) Plan.Terminal.Finish(new Evaluation(Loader.Merge(invocation, [], mistakes, outside: null), Evaluation.BindAndValidate), null, false);
    }

    private void AnswerWithoutHost()
    {
        var merged = _setup.Builder is IConfigurationRoot manager ? Load(manager).Merged : Loader.Merge(NewInvocation(Plan), [], new Report(), outside: null);
        Plan.Terminal!.Finish(new Evaluation(merged, Evaluation.BindAndValidate), Command, true);
    }

    private void Register(IServiceCollection services, IConfiguration configuration)
    {
        if (!services.Any(service => service.ServiceType == typeof(ObservedConfig))) AddServices(services, (IConfigurationRoot)configuration);
        StartWatch.ArmIfWanted(services);
    }

    private void AddServices(IServiceCollection services, IConfigurationRoot root)
    {
        var watch = new StartWatch(Reads, () => _setup, () => Load(root).Merged);
        services.AddSingleton(watch);
        services.AddSingleton(provider => new ObservedConfig(this, root, services, provider));
        services.AddSingleton(provider => new ConfigMonitor(provider.GetRequiredService<ObservedConfig>()));
        services.AddTransient(provider => provider.GetRequiredService<ConfigMonitor>().Current);
        CheckedHost.TryHook(services, watch, provider =>
        {
            if (Plan.ChecksAllOptions) ListenAboveLaterProviders(root);
            return provider.GetRequiredService<ObservedConfig>();
        });
    }

    /// <summary>A provider that was added after the call answers before the listener beneath it hears.</summary>
    public void ListenAboveLaterProviders(IConfigurationRoot root)
    {
        if (root.Providers.LastOrDefault() is ListeningProvider) return;

        // Adding a source would tell the app that its configuration has changed.
        Assumptions.ProviderListOf(root)?.Add(NewListener(isFromCall: false).Build(_setup.Builder));
    }
}
