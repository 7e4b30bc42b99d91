using System.Collections.Concurrent;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Reloading;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hosting;

/// <summary>The bound options of one container: its last good snapshot, and the pipelines that make them.</summary>
internal sealed class ContainerOptions : IDisposable, IAsyncDisposable
{
    // Options are made in a scope that lasts as long as the container, so that a callback may use scoped services.
    private readonly AsyncServiceScope _scope;
    private readonly ConcurrentDictionary<Type, OptionsPipeline> _pipelines = new();
    private readonly Ambient<OptionsCall> _call = new();

    public ContainerOptions(RootState root, IServiceCollection descriptors, IServiceProvider services)
    {
        _scope = services.CreateAsyncScope();
        (Loader, Descriptors) = (root.Loader, descriptors);
        var app = new AppCheck(Services, descriptors, root.Reads, isBound: (type, name) => Find(type, name) is not null);
        Coordinator = root.NewCoordinator(new OptionsCallbacks(Make, HasCallbacks, IsRunning: () => Call is not null, (merged, occasion) => app.Run(merged, occasion)));
        Coordinator.Plan.Schema.Secrets.LearnOf(() => OtherOptions.TypesIn(descriptors).Except(Coordinator.Plan.Bindings.Select(binding => binding.Model.Type)));
    }

    public BuilderLoader Loader { get; }

    public IServiceCollection Descriptors { get; }

    public ReloadCoordinator Coordinator { get; }

    public IServiceProvider Services => _scope.ServiceProvider;

    /// <summary>The innermost call that the calling code is part of.</summary>
    public OptionsCall? Call => _call.Value;

    public bool HasCallbacks(NamedOptions options) => PipelineOf(options).HasCallbacks;

    /// <summary>
    /// The options that a name means; null if nothing is bound to it. A section's name means the options bound to it,
    /// unless the app configures that name apart.
    /// </summary>
    public NamedOptions? Find(Type type, string name)
    {
        var plan = Coordinator.Plan;
        if (plan.Find(type, name) is { } named) return named;
        if (plan.HasFamilyOf(type) && Coordinator.Current.Merged.FindChild(type, name) is { } child) return child;
        if (plan.FindBySection(type, name) is not { } bound) return null;
        return PipelineOf(bound).MayHaveCallbackFor(name) ? null : bound;
    }

    /// <summary>A new object from the last good tree.</summary>
    /// <param name="options">What to make.</param>
    /// <param name="scope">Has the callbacks and validators; null for the container's own.</param>
    /// <exception cref="ConfigException">The configuration has never been valid, or a callback has made this object invalid.</exception>
    public object MakeNew(NamedOptions options, IServiceProvider? scope)
    {
        Coordinator.LookForSilentChanges();
        var shared = Coordinator.Get(options);

        // A callback's own report lists the problems of the options that it reads.
        if (Coordinator.Candidate is not null || Coordinator.Current.HasErrors) return shared;
        var pipeline = PipelineOf(options);
        if (scope is not null && !pipeline.IsPlain) pipeline = ((OptionsBinding)options.Binding).PipelineIn(scope);
        var evaluation = new Evaluation(Coordinator.Current.Merged, (_, tree, report) => Run(options, tree, report, () => pipeline));
        var instance = evaluation.Make(options);
        if (evaluation.HasErrors) evaluation.Conclude();
        return instance!;
    }

    public ValueTask DisposeAsync()
    {
        Coordinator.Dispose();
        return _scope.DisposeAsync();
    }

    // The scope's own Dispose throws for a service that can be disposed only asynchronously.
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    private object? Make(NamedOptions options, ConfigTree tree, Report report) => Run(options, tree, report, () => PipelineOf(options));

    // The pipeline is resolved inside the call, since a callback's dependencies are the app's code too.
    private object? Run(NamedOptions options, ConfigTree tree, Report report, Func<OptionsPipeline> pipeline)
    {
        // A task that a callback started may ask for the same options once. Only a cycle asks again from inside that.
        var depth = 0;
        for (var outer = Call; outer is not null; outer = outer.Outer) depth += outer.Options == options ? 1 : 0;
        if (depth > 1) throw new InvalidOperationException($"A callback that configures {options.Type} depends on those same options.");
        var call = new OptionsCall(options, tree, report, Loader, Call);
        using var scope = _call.Enter(call);
        var outerListener = MergedProvider.OnListing;
        try
        {
            return pipeline().Run(call);
        }
        finally
        {
            MergedProvider.OnListing = outerListener;
        }
    }

    private OptionsPipeline PipelineOf(NamedOptions options) =>
        _pipelines.TryGetValue(options.Type, out var known) ? known : _pipelines.GetOrAdd(options.Type, ((OptionsBinding)options.Binding).PipelineIn(Services));
}
