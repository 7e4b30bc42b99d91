using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;

namespace LayeredConfig.Hosting;

/// <summary>Binds, configures and validates every options object of one merged tree.</summary>
/// <param name="plan">What is bound.</param>
/// <param name="view">The tree.</param>
/// <param name="report">The problems so far.</param>
/// <param name="services">Where the app's callbacks and validators are; null with no host.</param>
internal sealed class Evaluation(LoadPlan plan, TreeView view, Report report, IServiceProvider? services)
{
    private readonly object?[] _instances = new object?[plan.Slots.Count];
    private readonly byte[] _states = new byte[plan.Slots.Count];

    public TreeView View { get; } = view;

    public Report Report { get; } = report;

    public TreeBinder Binder { get; } = new(view.Tree, report);

    /// <summary>The thread that is evaluating, to which the app's callbacks show this tree rather than the last.</summary>
    public int Thread { get; } = Environment.CurrentManagedThreadId;

    /// <summary>Made on first use, since one type's callback may ask for another's options.</summary>
    public object? Instance(int index)
    {
        var slot = plan.Slots[index];
        if (_states[index] == 1) throw new InvalidOperationException($"A callback that configures {slot.Binding.Model.Type} depends on those same options.");
        if (_states[index] == 2) return _instances[index];
        _states[index] = 1;
        var instance = _instances[index] = services is null ? Binder.Bind(slot.Target) : slot.Binding.Configure(services, slot, this);
        _states[index] = 2;
        if (instance is null) return null;
        if (slot.Target.Shape.HasRules) new TreeValidator(View.Tree, Binder, Report) { Services = services }.Validate(slot.Target, instance);
        if (services is not null) slot.Binding.Validate(services, slot, instance, this);
        return instance;
    }

    /// <exception cref="ConfigException">There was an error, here or earlier.</exception>
    public EffectiveConfig Finish()
    {
        for (var i = 0; i < _instances.Length; i++) Instance(i);
        Doubts.WarnUnbound(View.Tree.Root, new Trail(), Report);
        return new EffectiveConfig(plan, View, _instances!, Conclude());
    }

    /// <summary>The warnings, if there was no error.</summary>
    public IReadOnlyList<ConfigDiagnostic> Conclude()
    {
        if (Report.IsEmpty) return Array.Empty<ConfigDiagnostic>();
        Report.ExpectsSecrets = plan.Schema.Root?.HasSecrets() == true;
        Report.ThrowIfFailed();
        return Report.ToDiagnostics();
    }
}
