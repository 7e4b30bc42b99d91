using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Loading;

internal enum PlannedKind
{
    File,
    Text,
    Folder,
    EnvFile,
}

/// <summary>One builder call that names a source. <paramref name="Value"/> is its path, or its text.</summary>
internal sealed record PlannedSource(PlannedKind Kind, string Value, FileFormat? Format, bool IsOptional);

/// <summary>One <c>Bind</c> call.</summary>
internal abstract record TypeBinding(TypeModel Model, string Section);

/// <summary>One options object: a bound section under an options name. <paramref name="Index"/> is its place in the plan.</summary>
internal sealed record NamedOptions(int Index, TypeBinding Binding, BoundSection BoundSection, string Name)
{
    public Type Type => Binding.Model.Type;
}

/// <summary>How <c>UseConsole()</c> takes part in a load. Either step may end the process.</summary>
/// <param name="AnswerEarly">Answers the flags that need only the schema.</param>
/// <param name="Finish">Validates, reports, and answers the flags that need the result.</param>
internal sealed record TerminalSteps(Action<LoadPlan, BuiltInCommand> AnswerEarly, Func<Evaluation, BuiltInCommand?, bool, Snapshot> Finish);

/// <summary>All that the program said to the builder. <see cref="Complete"/> adds what follows from it.</summary>
internal sealed record LoadPlan
{
    public PlannedSource[] Sources { get; init; } = [];

    public TypeBinding[] Bindings { get; init; } = [];

    public string[] Prefixes { get; init; } = [];

    public string[][] AllowedSections { get; init; } = [];

    public string[][] ListSections { get; init; } = [];

    public Dictionary<Type, Converter>? Converters { get; init; }

    /// <summary>Stands in for the process's environment.</summary>
    public List<Variable>? Variables { get; init; }

    public string[]? Args { get; init; }

    public string? BasePath { get; init; }

    public UnknownKeyPolicy? UnknownKeys { get; init; }

    public bool ReadsUnprefixed { get; init; }

    public bool Expands { get; init; }

    public bool Reloads { get; init; }

    /// <summary>Null unless the library may print and end the process.</summary>
    public TerminalSteps? Terminal { get; init; }

    /// <summary>For the tool: only the files and the prefix that were named, with relaxed names.</summary>
    public bool IsLiteral { get; init; }

    public ConfigSchema Schema { get; private init; } = null!;

    public NamedOptions[] Options { get; private init; } = [];

    public bool NamesFiles => Array.Exists(Sources, source => source.Kind != PlannedKind.EnvFile);

    public bool ReadsAnotherDialect => Array.Exists(Sources, source => source.Format switch
    {
        IniFormat ini => ini.Dialect != IniDialect.Default,
        DetectedFormat detected => detected.Fallback.Dialect != IniDialect.Default,
        _ => false,
    });

    /// <summary>Builds the schema, once the builder has been told everything.</summary>
    /// <param name="hostPrefix">The prefix of the host's variables, which messages name if the program gave none.</param>
    public LoadPlan Complete(string hostPrefix = "")
    {
        var sections = Array.ConvertAll(Bindings, SectionOf);
        var schema = new ConfigSchema([.. sections], [.. AllowedSections], [.. ListSections])
        {
            UnknownKeys = UnknownKeys,
            RelaxesUnboundNames = IsLiteral,
            VariablePrefix = AsWrittenBeforeName(Prefixes.Length > 0 ? Prefixes[^1] : hostPrefix),
        };
        return this with { Schema = schema, Options = NameOptions(sections) };
    }

    /// <summary>The same bindings, with nothing to read but what the host has.</summary>
    public LoadPlan WithoutSources() => this with { Sources = [], Prefixes = [], Variables = null, ReadsUnprefixed = false, Args = null };

    public NamedOptions? Find(Type type, string? name)
    {
        name ??= "";
        foreach (var options in Options)
        {
            if (options.Type == type && options.Name == name) return options;
        }

        return null;
    }

    private static string AsWrittenBeforeName(string prefix)
    {
        var needsSeparator = prefix.Length > 0 && char.IsLetterOrDigit(prefix[^1]);
        return needsSeparator ? prefix + "_" : prefix.Replace(":", "__", StringComparison.Ordinal);
    }

    private BoundSection SectionOf(TypeBinding binding)
    {
        var shape = ShapeBuilder.Build(binding.Model, Converters);
        if (shape.Kind is ShapeKind.Scalar or ShapeKind.Any)
            throw ShapeBuilder.Refuse(binding.Model.Type.Name, "it is a single value; make it a property of an options class");
        return new BoundSection(shape, binding.Section, ConfigSchema.SplitSection(binding.Section));
    }

    // A type's first section gives its unnamed options. A type with several also has options named for each.
    private NamedOptions[] NameOptions(BoundSection[] sections)
    {
        var all = new List<NamedOptions>();
        for (var i = 0; i < Bindings.Length; i++)
        {
            var binding = Bindings[i];
            var ofType = Array.FindAll(Bindings, other => other.Model.Type == binding.Model.Type);
            var isFirst = ReferenceEquals(ofType[0], binding);
            if (isFirst) all.Add(new NamedOptions(all.Count, binding, sections[i], ""));
            var isNamedAlready = isFirst && binding.Section.Length == 0;
            if (ofType.Length > 1 && !isNamedAlready) all.Add(new NamedOptions(all.Count, binding, sections[i], binding.Section));
        }

        return [.. all];
    }
}
