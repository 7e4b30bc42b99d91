using System.Collections.Concurrent;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hosting;

/// <summary>Makes options with the callbacks and validators of one scope. Those are resolved once, however often the configuration reloads.</summary>
internal sealed class ContainerOptions(IServiceProvider services)
{
    private readonly ConcurrentDictionary<Type, OptionsCallbacks> _byType = new();
    private readonly AsyncLocal<Call?> _innermost = new();

    /// <summary>The calling code is a callback or a validator that is still running, or a task that one started.</summary>
    public bool IsRunning => RunningCalls().Any();

    public bool HasAny(NamedOptions options) => For(options).Configures;

    public bool MayHaveOwnFor(NamedOptions options, string name) => For(options).MayHaveOwnFor(name);

    /// <summary>An <see cref="OptionsMaker"/>.</summary>
    public object? Make(NamedOptions options, ConfigTree tree, Report report)
    {
        // A task that a callback started may ask for the same options once. Only a cycle asks again from inside that.
        if (RunningCalls().Count(call => call.Options == options) > 1)
            throw new InvalidOperationException($"A callback that configures {options.Type} depends on those same options.");
        var call = _innermost.Value = new Call(options, _innermost.Value);
        try
        {
            return For(options).Make(options, tree, report);
        }
        finally
        {
            call.HasEnded = true;
            _innermost.Value = call.Outer;
        }
    }

    private IEnumerable<Call> RunningCalls()
    {
        for (var call = _innermost.Value; call is { HasEnded: false }; call = call.Outer) yield return call;
    }

    private OptionsCallbacks For(NamedOptions options) =>
        _byType.GetOrAdd(options.Type, _ => ((OptionsBinding)options.Binding).ResolveCallbacks(services));

    private sealed class Call(NamedOptions options, Call? outer)
    {
        public NamedOptions Options => options;

        public Call? Outer => outer;

        public bool HasEnded { get; set; }
    }
}

/// <summary>The scope that a container's options are made in, so that a callback may use scoped services. It lasts as long as the container.</summary>
internal sealed class CallbackScope(IServiceProvider root) : IDisposable, IAsyncDisposable
{
    private readonly AsyncServiceScope _scope = root.CreateAsyncScope();

    public IServiceProvider Services => _scope.ServiceProvider;

    public ValueTask DisposeAsync() => _scope.DisposeAsync();

    // The scope's own Dispose throws for a service that can be disposed only asynchronously.
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();
}
