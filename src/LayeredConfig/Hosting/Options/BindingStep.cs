using System.Runtime.CompilerServices;
using LayeredConfig.Loading;
using LayeredConfig.Settings;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Hosting;

/// <summary>
/// The library's part in the stock options pipeline. It binds where <c>AddLayeredConfig</c> stands among the <c>Configure</c> callbacks,
/// takes out what a second binding has repeated, and validates for a caller other than the library.
/// </summary>
internal sealed class BindingStep<T>(ContainerOptions container) : IConfigureNamedOptions<T>, IPostConfigureOptions<T>, IValidateOptions<T>, IOwnStep
    where T : class
{
    // The objects that other code is having the factory make.
    private readonly ConditionalWeakTable<T, OptionsCall> _callsOfApp = [];

    /// <summary>Null if nothing is bound to the name.</summary>
    public NamedOptions? Find(string name) =>
        CallFor(name)?.Options ?? container.Find(typeof(T), name) ?? container.Coordinator.Plan.FindBySection(typeof(T), name);

    public void Configure(T options) => Configure(Options.DefaultName, options);

    public void Configure(string? name, T options)
    {
        if (Find(name ?? Options.DefaultName) is { } named) Bind(named, options);
    }

    /// <param name="options">What to bind.</param>
    /// <param name="start">The object to fill; null to make one.</param>
    public T Bind(NamedOptions options, T? start)
    {
        var librarysCall = CallFor(options.Name);
        var call = librarysCall ?? NewCall(options);
        var instance = (T?)call.Bind(start) ?? throw call.Report.ToException();
        if (librarysCall is not null) return instance;
        call.Report.ThrowIfFailed();
        _callsOfApp.AddOrUpdate(instance, call);
        return instance;
    }

    public void PostConfigure(string? name, T options)
    {
        var call = container.Call;
        if (call?.Instance == options || _callsOfApp.TryGetValue(options, out call)) call.RemoveRepeatedElements();
    }

    // The last good tree has been validated, so only a callback can have made this object invalid.
    public ValidateOptionsResult Validate(string? name, T options)
    {
        if (container.Call is { } librarys && librarys.Instance == options) librarys.IsConfigured = true;
        if (!_callsOfApp.Remove(options, out var call)) return ValidateOptionsResult.Skip;
        MergedProvider.OnListing = null;
        if (!container.HasCallbacks(call.Options)) return ValidateOptionsResult.Skip;
        call.Validate(call.Report, container.Services);
        if (call.Report.HasErrors) call.Report.Redaction = new ObjectRedaction(call.Binder.Tree, [(call.Options.BoundSection, options)]);
        call.Report.ThrowIfFailed();
        return ValidateOptionsResult.Success;
    }

    private OptionsCall? CallFor(string name) => container.Call is { HasBound: false } call && call.Options.Type == typeof(T) && call.Options.Name == name ? call : null;

    private OptionsCall NewCall(NamedOptions options)
    {
        container.Coordinator.LookForSilentChanges();
        container.Coordinator.Get(options);
        var merged = container.Coordinator.Current.Merged;
        return new OptionsCall(options, merged.Tree, merged.NewReport(), container.Loader, outer: null);
    }
}
