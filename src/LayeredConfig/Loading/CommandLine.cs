using LayeredConfig.Diagnostics;
using LayeredConfig.Framework;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>One list of arguments, read.</summary>
/// <param name="Given">What they say.</param>
/// <param name="Source">The arguments.</param>
/// <param name="Report">What is wrong with them.</param>
/// <param name="DependsOnLowerLayers">Some flag may mean a key that only a lower layer has, so the arguments must be read again once those are known.</param>
internal sealed record CommandLine(GivenArguments Given, ArgumentsSource Source, Report Report, bool DependsOnLowerLayers)
{
    public Layer Layer { get; } = new(LayerRules.Arguments, Given.Entries);

    /// <summary>The builder's lists of arguments, and the program's own unless it is one of those.</summary>
    public static List<ArgumentsSource> SourcesOf(LoadPlan plan, HostLayout host)
    {
        var sources = host.Arguments;
        if (plan.Args is not { Length: > 0 }) return sources;
        var own = new ArgumentsSource(plan.Args);
        var isListed = sources.Exists(source => source.Id.Equals(own.Id));
        return isListed || host.RemovedLayers.Contains(own.Id) ? sources : [.. sources, own];
    }

    /// <param name="source">The arguments.</param>
    /// <param name="plan">What is bound.</param>
    /// <param name="isHost">They may have been made by a test host.</param>
    /// <param name="files">Reads response files.</param>
    /// <param name="locate">Finds the file that <c>--config</c> names.</param>
    /// <param name="lower">The layers beneath the arguments, merged; null until they are known.</param>
    public static CommandLine Read(
        ArgumentsSource source, LoadPlan plan, bool isHost, FileStore files, Func<FileRequest, FileRequest> locate, ConfigTree? lower)
    {
        var report = new Report();
        var tokens = new List<string>(source.Args).ConvertAll(text => new Token(text ?? ""));
        var wasAsked = false;
        var rules = new ArgumentRules(plan.Schema.Root, plan.Schema)
        {
            UsesConsole = plan.Terminal is not null,
            Mappings = source.Mappings,
            IsGenerated = isHost && Assumptions.AreFromTestHost(source.Args),
            LocateConfigFile = locate,
            IsKeyOfLowerLayer = key =>
            {
                wasAsked = true;
                return lower is not null && HasKey(lower, key);
            },
        };
        var given = new ArgumentReader(rules, new ArgumentStream(tokens, files, report), report).Read();
        return new CommandLine(given, source, report, wasAsked);
    }

    // A variable such as USER or PORT is some other program's, and makes no key.
    private static bool HasKey(ConfigTree tree, string key)
    {
        if (TreeSearch.Find(tree.Root, key, tree.Schema) is not { } keyPath) return false;
        var node = keyPath.LastNode;
        if (node is null) return keyPath.LastShape is { IsFlat: true } && keyPath.Names().Exists(name => name.Contains('.'));
        if (node is Branch { IsList: false, Value: null }) return false;
        return tree.Beneath(node).Prepend(node).Any(version => !version.Start.Source.Kind.IsAmbient);
    }
}
