using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;

namespace LayeredConfig.Hosting;

/// <summary>One call of the options factory by the library. It tells the binding step which tree to read and where to report.</summary>
/// <param name="options">What is being made.</param>
/// <param name="tree">What to make it from.</param>
/// <param name="report">Where problems go.</param>
/// <param name="loader">Knows the root's providers.</param>
/// <param name="outer">The call whose callback asked for these options, if any.</param>
internal sealed class OptionsCall(NamedOptions options, ConfigTree tree, Report report, BuilderLoader loader, OptionsCall? outer)
{
    private HashSet<string>? _listed;

    public NamedOptions Options => options;

    public Report Report => report;

    public OptionsCall? Outer => outer;

    public TreeBinder Binder { get; } = new(tree, report);

    /// <summary>False until the binding step has run, and for good if the app has removed it.</summary>
    public bool HasBound { get; private set; }

    /// <summary>The object that was bound, which is still known if a later step throws.</summary>
    public object? Instance { get; private set; }

    /// <summary>Every callback has run, and only validation is left.</summary>
    public bool IsConfigured { get; set; }

    /// <summary>Null, with the reason in the report, if the object cannot be made.</summary>
    public object? Bind(object? start)
    {
        HasBound = true;
        MergedProvider.OnListing = path => (_listed ??= new(StringComparer.OrdinalIgnoreCase)).Add(path);
        return Instance = Binder.Bind(options.BoundSection, start);
    }

    /// <summary>Checks the bound object against its type's own rules.</summary>
    public void Validate(Report into, IServiceProvider services)
    {
        if (options.BoundSection.Shape.HasRules) new TreeValidator(Binder, into) { Services = services }.Validate(options.BoundSection, Instance!);
    }

    /// <summary>Takes out the elements that a second binding has added. To add any, the stock binder must have listed that list.</summary>
    public void RemoveRepeatedElements()
    {
        var hearsListings = loader.Last?.Providers.HasOwnProvider != false;
        var listed = _listed;
        _listed = null;
        if (Instance is null || (hearsListings && listed is null)) return;
        new RepeatedElements(path => !hearsListings || listed!.Contains(path)).Remove(options.BoundSection, Instance, Binder.Tree);
    }
}
