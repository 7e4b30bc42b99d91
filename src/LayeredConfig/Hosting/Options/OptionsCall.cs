using LayeredConfig.Binding;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Merging;

namespace LayeredConfig.Hosting;

/// <summary>One call of the options factory by the library. It tells the binding step which tree to read and where to report.</summary>
/// <param name="options">What is being made.</param>
/// <param name="tree">What to make it from.</param>
/// <param name="report">Where problems go.</param>
/// <param name="outer">The call whose callback asked for these options, if any.</param>
internal sealed class OptionsCall(NamedOptions options, ConfigTree tree, Report report, OptionsCall? outer)
{
    private int _listingsAtBinding;

    public NamedOptions Options => options;

    public Report Report => report;

    public OptionsCall? Outer => outer;

    public TreeBinder Binder { get; } = new(tree, report);

    /// <summary>False until the binding step has run, and for good if the app has removed it.</summary>
    public bool HasBound { get; private set; }

    /// <summary>The object that was bound, which is still known if a later step throws.</summary>
    public object? Instance { get; private set; }

    /// <summary>A callback has listed a section of the configuration since the object was bound, as the stock binder does.</summary>
    public bool HasListedSince => MergedProvider.Listings != _listingsAtBinding;

    /// <summary>Null, with the reason in the report, if the object cannot be made.</summary>
    public object? Bind(object? start)
    {
        HasBound = true;
        _listingsAtBinding = MergedProvider.Listings;
        return Instance = Binder.Bind(options.BoundSection, start);
    }
}
