using LayeredConfig.Formats;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.CommandLine;
using Microsoft.Extensions.Configuration.EnvironmentVariables;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.Configuration.Memory;

namespace LayeredConfig.Hosting;

/// <summary>A source that stands in a plain builder's list for one of the app's, and remembers the provider that it built.</summary>
internal interface ISourceDecorator : IConfigurationSource
{
    IConfigurationSource Original { get; }

    IConfigurationProvider? Built { get; }
}

/// <summary>
/// Puts decorators on a plain builder's sources. The app can still edit the list as if they were not there: a decorator keeps its source's place and
/// equals it, and a stock source's decorator is of the same type.
/// </summary>
internal static class SourceDecorators
{
    public static void Install(IList<IConfigurationSource> sources)
    {
        for (var i = 0; i < sources.Count; i++) sources[i] = Decorate(sources[i]);
    }

    public static IConfigurationSource? OriginalOf(IConfigurationSource? source) => (source as ISourceDecorator)?.Original ?? source;

    private static IConfigurationSource Decorate(IConfigurationSource source)
    {
        if (source is OwnSource or ISourceDecorator) return source;
        if (source is EnvironmentVariablesConfigurationSource variables) return new VariablesDecorator(variables);
        if (source is CommandLineConfigurationSource arguments) return new ArgumentsDecorator(arguments);
        if (source.GetType() == typeof(MemoryConfigurationSource)) return new MemoryDecorator((MemoryConfigurationSource)source);
        return StockFiles.FormatOf(source) switch
        {
            JsonFormat => CopySettings(source, new JsonDecorator(source)),
            IniFormat => CopySettings(source, new IniDecorator(source)),
            _ => new AnyDecorator(source),
        };
    }

    private static FileConfigurationSource CopySettings(IConfigurationSource original, FileConfigurationSource decorator)
    {
        var file = (FileConfigurationSource)original;
        decorator.FileProvider = file.FileProvider;
        decorator.Path = file.Path ?? "";
        decorator.Optional = file.Optional;
        decorator.ReloadOnChange = file.ReloadOnChange;
        decorator.ReloadDelay = file.ReloadDelay;
        decorator.OnLoadException = file.OnLoadException;
        return decorator;
    }

    private static bool Matches(ISourceDecorator decorator, object? other) => ReferenceEquals(decorator, other) || decorator.Original.Equals(other);

    private sealed class AnyDecorator(IConfigurationSource original) : ISourceDecorator
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public IConfigurationProvider Build(IConfigurationBuilder builder) => Built = original.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class JsonDecorator(IConfigurationSource original) : JsonConfigurationSource, ISourceDecorator
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public override IConfigurationProvider Build(IConfigurationBuilder builder) => Built = base.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class IniDecorator(IConfigurationSource original) : IniConfigurationSource, ISourceDecorator
    {
        public IConfigurationSource Original => original;

        public IConfigurationProvider? Built { get; private set; }

        public override IConfigurationProvider Build(IConfigurationBuilder builder) => Built = base.Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => original.GetHashCode();
    }

    private sealed class MemoryDecorator : MemoryConfigurationSource, ISourceDecorator
    {
        public MemoryDecorator(MemoryConfigurationSource original)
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

    private sealed class VariablesDecorator : EnvironmentVariablesConfigurationSource, ISourceDecorator
    {
        private readonly EnvironmentVariablesConfigurationSource _original;

        public VariablesDecorator(EnvironmentVariablesConfigurationSource original) => (_original, Prefix) = (original, original.Prefix);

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

    private sealed class ArgumentsDecorator : CommandLineConfigurationSource, ISourceDecorator
    {
        public ArgumentsDecorator(CommandLineConfigurationSource original) => (Original, Args, SwitchMappings) = (original, original.Args, original.SwitchMappings);

        public IConfigurationSource Original { get; }

        public IConfigurationProvider? Built { get; private set; }

        IConfigurationProvider IConfigurationSource.Build(IConfigurationBuilder builder) => Built = Build(builder);

        public override bool Equals(object? obj) => Matches(this, obj);

        public override int GetHashCode() => Original.GetHashCode();
    }
}
