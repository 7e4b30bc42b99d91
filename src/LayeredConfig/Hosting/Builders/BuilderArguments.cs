using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration.CommandLine;

namespace LayeredConfig.Hosting;

/// <summary>
/// The lists of arguments in a builder that the library reads by its own rules: the one that the program gave it or, if it gave none,
/// those that the builder had before the call. A list that is in the builder twice is read once, at its last place.
/// </summary>
internal sealed class BuilderArguments
{
    private readonly List<CommandLineConfigurationSource?> _sources;
    private readonly List<ArgumentsSource> _read = [];

    public BuilderArguments(List<BuiltSource> built, int call, string[]? programsArgs)
    {
        _sources = built.ConvertAll(each => each.Source as CommandLineConfigurationSource);
        if (call > 0 && programsArgs is not null) Add(programsArgs);
        for (var position = 0; position < call && programsArgs is null; position++)
        {
            if (_sources[position] is { } source && At(position) is null) Add([.. source.Args]);
        }
    }

    /// <summary>The arguments that the source at this position holds, if the library reads them.</summary>
    public ArgumentsSource? At(int position) => _read.Find(arguments => Holds(_sources[position], arguments.Args));

    /// <summary>Whether a value is only what a stock provider made of arguments that the library reads itself.</summary>
    public bool IsStockReading(CapturedValue value) =>
        value.From is CommandLineConfigurationProvider && _read.Exists(arguments => arguments.StockGives(value.Key, value.Text));

    private static bool Holds(CommandLineConfigurationSource? source, string[] args) => source is not null && source.Args.SequenceEqual(args);

    private static Dictionary<string, string?> ReadAsStock(string[] args, IDictionary<string, string>? mappings)
    {
        var reading = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase);
        var provider = new CommandLineConfigurationProvider(args, mappings);
        try
        {
            provider.Load();
        }
        catch (FormatException)
        {
            // The stock provider cannot read -p=80, so no stock source holds these arguments.
            return reading;
        }

        foreach (var value in new ProviderCapture(provider, []).Values) reading[value.Key] = value.Text;
        return reading;
    }

    private void Add(string[] args)
    {
        var mappings = _sources.FindLast(source => Holds(source, args) && source!.SwitchMappings is not null)?.SwitchMappings;
        _read.Add(new ArgumentsSource(args)
        {
            Position = _sources.FindLastIndex(source => Holds(source, args)),
            Mappings = mappings,
            StockReading = new Lazy<Dictionary<string, string?>>(() => ReadAsStock(args, mappings)),
        });
    }
}
