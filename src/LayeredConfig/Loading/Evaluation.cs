using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Hosting;
using LayeredConfig.Merging;

namespace LayeredConfig.Loading;

/// <summary>Binds, configures and validates every options object of one merged tree.</summary>
/// <param name="plan">What is bound.</param>
/// <param name="view">The tree.</param>
/// <param name="report">The problems so far.</param>
/// <param name="app">The app's callbacks and validators; null with no host.</param>
internal sealed class Evaluation(LoadPlan plan, TreeView view, Report report, AppCallbacks? app)
{
    private readonly object?[] _instances = new object?[plan.Slots.Count];
    private readonly Stage[] _stages = new Stage[plan.Slots.Count];

    public readonly TreeView View = view;

    public readonly Report Report = report;

    public readonly TreeBinder Binder = new(view.Tree, report);

    /// <summary>The thread that is evaluating, to which the app's callbacks show this tree rather than the last.</summary>
    public readonly int Thread = Environment.CurrentManagedThreadId;

    /// <summary>Made on first use, since one type's callback may ask for another's options.</summary>
    public object? Instance(int index)
    {
        var slot = plan.Slots[index];
        if (_stages[index] == Stage.Configuring)
            throw new InvalidOperationException($"A callback that configures {slot.Binding.Model.Type} depends on those same options.");
        if (_stages[index] == Stage.Made) return _instances[index];
        _stages[index] = Stage.Configuring;
        var instance = _instances[index] = app is null ? Binder.Bind(slot.Target) : app.For(slot.Binding).Configure(slot, this);
        _stages[index] = Stage.Made;
        if (instance is null) return null;
        if (slot.Target.Shape.HasRules) new TreeValidator(View.Tree, Binder, Report) { Services = app?.Services }.Validate(slot.Target, instance);
        app?.For(slot.Binding).Validate(slot, instance, this);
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
        Report.ExpectsSecrets = plan.Schema.HasSecrets;
        Report.ThrowIfFailed();
        return Report.ToDiagnostics();
    }

    private enum Stage : byte
    {
        NotAsked,
        Configuring,
        Made,
    }
}
