using LayeredConfig.Formats;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;

namespace LayeredConfig.Hosting;

/// <summary>A source that stands in a plain builder's list for one of the app's, and remembers the provider that it built.</summary>
internal interface ISourceTap : IConfigurationSource
{
    IConfigurationSource Original { get; }

    IConfigurationProvider? Built { get; }
}

/// <summary>
/// Puts taps on a plain builder's sources. The app can still edit the list as if they were not there: a tap keeps its source's place and
/// equals it, and a stock source's tap is of the same type.
/// </summary>
internal static class SourceTaps
{
    public static void Install(IList<IConfigurationSource> sources)
    {
        for (var i = 0; i < sources.Count; i++) sources[i] = Tap(sources[i]);
    }

    public static IConfigurationSource? OriginalOf(IConfigurationSource? source) => (source as ISourceTap)?.Original ?? source;

    private static IConfigurationSource Tap(IConfigurationSource source)
    {
        if (source is OwnSource or ISourceTap) return source;
        if (source is EnvironmentVariablesConfigurationSource variables) return new VariablesTap(variables);
        if (source is CommandLineConfigurationSource arguments) return new ArgumentsTap(arguments);
        if (source.GetType() == typeof(MemoryConfigurationSource)) return new MemoryTap((MemoryConfigurationSource)source);
        return StockFiles.FormatOf(source) switch
        {
            JsonFormat => CopySettings(source, new JsonTap(source)),
            IniFormat => CopySettings(source, new IniTap(source)),
            _ => new AnyTap(source),
        };
    }

    private static FileConfigurationSource CopySettings(IConfigurationSource original, FileConfigurationSource tap)
    {
        var file = (FileConfigurationSource)original;
        tap.FileProvider = file.FileProvider;
        tap.Path = file.Path ?? "";
        tap.Optional = file.Optional;
        tap.ReloadOnChange = file.ReloadOnChange;
        tap.ReloadDelay = file.ReloadDelay;
        tap.OnLoadException = file.OnLoadException;
        return tap;
    }

    private static bool Matches(ISourceTap tap, object? other) => ReferenceEquals(tap, other) || tap.Original.Equals(other);

    private sealed class AnyTap(IConfigurationSource original) : ISourceTap
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public IConfigurationProvider Build(IConfigurationBuilder builder) => Built = original.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class JsonTap(IConfigurationSource original) : JsonConfigurationSource, ISourceTap
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public override IConfigurationProvider Build(IConfigurationBuilder builder) => Built = base.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class IniTap(IConfigurationSource original) : IniConfigurationSource, ISourceTap
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public override IConfigurationProvider Build(IConfigurationBuilder builder) => Built = base.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class MemoryTap : MemoryConfigurationSource, ISourceTap
    {
        public MemoryTap(MemoryConfigurationSource original)
        {
            Original = original;
            InitialData = original.InitialData;
        }

        public IConfigurationSource Original { get; }

        public IConfigurationProvider? Built { get; private set; }

        IConfigurationProvider IConfigurationSource.Build(IConfigurationBuilder builder) => Built = Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => Original.GetHashCode();
    }

    private sealed class VariablesTap : EnvironmentVariablesConfigurationSource, ISourceTap
    {
        private readonly EnvironmentVariablesConfigurationSource _original;

        public VariablesTap(EnvironmentVariablesConfigurationSource original) => (_original, Prefix) = (original, original.Prefix);

        public IConfigurationSource Original => _original;

        public IConfigurationProvider? Built { get; private set; }

        // The original builds, since a later framework gives it more settings.
        IConfigurationProvider IConfigurationSource.Build(IConfigurationBuilder builder)
        {
            _original.Prefix = Prefix;
            return Built = Original.Build(builder);
        }

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => Original.GetHashCode();
    }

    private sealed class ArgumentsTap : CommandLineConfigurationSource, ISourceTap
    {
        public ArgumentsTap(CommandLineConfigurationSource original) => (Original, Args, SwitchMappings) = (original, original.Args, original.SwitchMappings);

        public IConfigurationSource Original { get; }

        public IConfigurationProvider? Built { get; private set; }

        IConfigurationProvider IConfigurationSource.Build(IConfigurationBuilder builder) => Built = Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => Original.GetHashCode();
    }
}
