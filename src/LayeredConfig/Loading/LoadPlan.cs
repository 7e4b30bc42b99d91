using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Loading;

internal enum PlannedKind
{
    File,
    Text,
    Folder,
    EnvFile,
    WritableFile,
    Secrets,
    ProjectFile,

    /// <summary>Read only if the arguments name no file.</summary>
    DefaultFile,

    /// <summary>Stands for several, until the builder has been told everything.</summary>
    StandardFiles,
}

/// <summary>One builder call that names a source. It is no record: it serves as a layer's id, and a record would hash its whole text.</summary>
internal sealed class PlannedSource(PlannedKind kind, string value, FileFormat? format, bool isOptional)
{
    public PlannedKind Kind { get; } = kind;

    /// <summary>Its path, or its text.</summary>
    public string Value { get; } = value;

    public FileFormat? Format { get; } = format;

    public bool IsOptional { get; } = isOptional;

    /// <summary>It is one of those that <c>AddStandardFiles</c> adds.</summary>
    public bool IsStandard { get; init; }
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

    public KeyRename[] Renames { get; init; } = [];

    public KeyPattern[] SecretKeys { get; init; } = [];

    public Func<IConfigurationProvider, bool>[] SecretSources { get; init; } = [];

    public Func<IConfigurationProvider, bool>[] NonSecretSources { get; init; } = [];

    public ConfigFormat[] Formats { get; init; } = [];

    public Dictionary<Type, Converter>? Converters { get; init; }

    public Dictionary<string, Func<string, string?>> Resolvers { get; init; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The names given to <c>AddProjectFile</c>, found or not.</summary>
    public string[] ProjectFileNames { get; init; } = [];

    public bool UsesProfiles { get; init; }

    public bool HasConfigCommand { get; init; }

    /// <summary>Stands in for the process's environment.</summary>
    public List<Variable>? Variables { get; init; }

    public string[]? Args { get; init; }

    public string? BasePath { get; init; }

    public UnknownKeyPolicy? UnknownKeys { get; init; }

    public bool ReadsUnprefixed { get; init; }

    public bool IgnoresEmptyVariables { get; init; }

    public bool Expands { get; init; }

    public bool Reloads { get; init; }

    public WatchSettings Watching { get; init; } = new();

    public bool ChecksAllOptions { get; init; }

    /// <summary>The tree is what the app's providers hold, and the library changes nothing.</summary>
    public bool Observes { get; init; }

    /// <summary>The call was made on a host's builder, so there are services to make other options with.</summary>
    public bool HasHost { get; init; }

    /// <summary>What is wrong in the writable file is passed over.</summary>
    public bool Recovers { get; init; }

    /// <summary>The warning that the writable file could not be read at the start.</summary>
    public Problem? Recovery { get; init; }

    /// <summary>That file could not be moved, so each load passes over it for as long as it cannot be read.</summary>
    public bool SkipsUnreadableFile { get; init; }

    /// <summary>Null unless the library may print and end the process.</summary>
    public TerminalSteps? Terminal { get; init; }

    /// <summary>Null unless the program has shaped the console.</summary>
    public ConfigConsoleOptions? Console { get; init; }

    /// <summary>Checks the program's files, prints the result and ends the process.</summary>
    public Action<LoadPlan, HostLayout>? CheckFiles { get; init; }

    /// <summary>For the tool: only the files and the prefix that were named, with relaxed names.</summary>
    public bool IsLiteral { get; init; }

    public ConfigSchema Schema { get; private init; } = null!;

    /// <summary>The options that every load has.</summary>
    public NamedOptions[] Options { get; private init; } = [];

    public List<OptionsFamily> Families { get; private init; } = [];

    /// <summary>Of several, the last is written, and the others are only read.</summary>
    public PlannedSource? Writable { get; init; }

    /// <summary>The project file that is written in its place, for <c>config set --project</c>.</summary>
    public PlannedSource? SavesTo { get; init; }

    public bool NamesFiles => ProjectFileNames.Length > 0 || Array.Exists(Sources, source => source.Kind is not (PlannedKind.EnvFile or PlannedKind.Secrets));

    /// <summary>It has a source, a bound type or a rule of merging of the library's own.</summary>
    public bool ChangesConfiguration
    {
        get
        {
            var hasSources = Sources.Length + Prefixes.Length + ProjectFileNames.Length > 0 || ReadsUnprefixed || UsesProfiles;
            var hasMergeRules = ListSections.Length + Renames.Length > 0 || Expands || IgnoresEmptyVariables;
            return hasSources || hasMergeRules || Bindings.Length > 0 || Reloads || HasConfigCommand;
        }
    }

    /// <summary>Some member has an <see cref="EnvironmentVariableAttribute"/>.</summary>
    public bool NamesVariables => Array.Exists(Schema.MemberPaths, flag => flag.Member.Variable is not null);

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
        var sections = new List<BoundSection>();
        var options = new List<NamedOptions>();
        var families = new List<OptionsFamily>();
        foreach (var binding in Bindings)
        {
            var section = SectionOf(binding);
            if (binding.Children is null) options.AddRange(NamesOf(binding).ConvertAll(name => new NamedOptions(binding, section, name)));
            else families.Add(new OptionsFamily(binding, section.Shape));
            sections.Add(binding.Children is null ? section : families[^1].Parent);
        }

        RequireDistinctNames(options);
        var writable = Array.FindLast(Sources, source => source.Kind == PlannedKind.WritableFile);
        if (HasConfigCommand && writable is null)
            throw new InvalidOperationException("AddConfigCommand needs a file to save to. Call AddWritableFile or AddStandardFiles.");
        var defaults = Array.FindAll(Sources, source => source.Kind == PlannedKind.DefaultFile);
        var schema = new ConfigSchema(sections, AllowedSections, ListSections, HasConfigCommand)
        {
            UnknownKeys = UnknownKeys,
            HasHost = HasHost,
            LeavesUnknownKeysToApp = HasHost && ChecksAllOptions,
            SecretKeys = SecretKeys,
            Renames = Renames,
            CanSave = writable is not null,
            ListFiles = () => [.. defaults.Select(file => new ListedFile(file.Value, "(unless --config is given)")), .. ListedFiles(writable), .. ListedProjectFiles()],
            HasProfiles = UsesProfiles,
            HasProjectFile = ProjectFileNames.Length > 0,
            DefaultFile = defaults.Length == 0 ? null : defaults[^1].Value,
            BuiltInAliases = Console?.Aliases ?? [],
            RemovedFlags = Console?.Removed ?? [],
            AddedFormats = Array.ConvertAll(Formats, format => format.Name),
            RelaxesUnboundNames = IsLiteral,
            VariablePrefix = AsWrittenBeforeName(Prefixes.Length > 0 ? Prefixes[^1] : hostPrefix),
        };
        if (Renames.Length > 0) KeyRename.Check(Renames, schema);
        return this with { Schema = schema, Options = options.ToArray(), Families = families, Writable = writable };
    }

    /// <summary>Text in the default dialect, marked as such if the program would otherwise read it in another.</summary>
    public string WithDialectMark(string ini) => ReadsAnotherDialect ? $"{IniDialect.DefaultMark}\n{ini}" : ini;

    /// <summary>The same bindings, with nothing to read but what the host has.</summary>
    public LoadPlan WithoutSources() =>
        this with { Sources = [], Writable = null, HasConfigCommand = false, Prefixes = [], Variables = null, ReadsUnprefixed = false, Args = null };

    /// <summary>The same keys, read by the same rules, with no object to make and so no built-in flag to answer.</summary>
    public LoadPlan WithoutOptions()
    {
        var terminal = Terminal is null ? null : Terminal with { Finish = (evaluation, _, warns) => Terminal.Finish(evaluation, null, warns) };
        return this with { Options = [], Families = [], Terminal = terminal };
    }

    /// <summary>A new value for this key, which has colons, may be refused.</summary>
    public bool Validates(string key) => ChecksAllOptions || Schema.Binds(key);

    /// <summary>The options of this very name.</summary>
    public NamedOptions? Find(Type type, string name)
    {
        foreach (var options in Options)
        {
            if (options.Type == type && options.Name == name) return options;
        }

        return null;
    }

    /// <summary>The options that are bound to a section of this name.</summary>
    public NamedOptions? FindBySection(Type type, string section) =>
        section.Length == 0 ? null : Array.Find(Options, options => options.Type == type && options.IsAt(section));

    public bool HasFamilyOf(Type type) => Families.Count > 0 && Families.Exists(family => family.Binding.Model.Type == type);

    private static void RequireDistinctNames(List<NamedOptions> all)
    {
        foreach (var options in all)
        {
            var first = all.Find(other => other.Type == options.Type && other.Name == options.Name)!;
            var isNamedByCall = first.Binding.Name is not null || options.Binding.Name is not null;
            if (!isNamedByCall || first.IsAt(options.BoundSection.Section)) continue;
            var why = $"the sections '{first.BoundSection.Section}' and '{options.BoundSection.Section}' both have the name '{options.Name}'";
            throw ShapeBuilder.Refuse(options.Type.Name, why);
        }
    }

    private static string AsWrittenBeforeName(string prefix)
    {
        var needsSeparator = prefix.Length > 0 && char.IsLetterOrDigit(prefix[^1]);
        return needsSeparator ? prefix + "_" : prefix.Replace(":", "__", StringComparison.Ordinal);
    }

    // Those that a user could not guess: the standard ones, and the one that is written.
    private List<ListedFile> ListedFiles(PlannedSource? writable)
    {
        if (writable is null) return [];
        var standard = Array.FindAll(Sources, source => source.IsStandard && source != writable);
        var folder = BasePath is null ? null : Path.GetFullPath(BasePath);
        return
        [
            .. standard.Select(source => new ListedFile(source.Value, source.Kind == PlannedKind.Folder ? "(a folder)" : "")),
            new ListedFile(UserPaths.Resolve(writable.Value, folder), "(saved to)"),
        ];
    }

    private IEnumerable<ListedFile> ListedProjectFiles() => ProjectFileNames.Select(name =>
        Array.FindLast(Sources, source => source.Kind == PlannedKind.ProjectFile && source.Value.EndsWith(name, StringComparison.Ordinal)) is { } found
        && ProjectFile.IsTrusted(found.Value, Variables)
            ? new ListedFile(found.Value, "(the project's)")
            : new ListedFile(name, "(not found in this folder or above)"));

    private BoundSection SectionOf(TypeBinding binding)
    {
        var shape = ShapeBuilder.Build(binding.Model, Converters);
        if (shape.Kind is ShapeKind.Scalar or ShapeKind.Any)
            throw ShapeBuilder.Refuse(binding.Model.Type.Name, "it is a single value; make it a property of an options class");
        return new BoundSection(shape, binding.Section, ConfigSchema.SplitSection(binding.Section));
    }

    // Of the sections that a type is bound to with no name, the first gives its unnamed options. If there are several, each also gives named ones.
    private List<string> NamesOf(TypeBinding binding)
    {
        if (binding.Name is not null) return [binding.Name];
        var unnamed = Array.FindAll(Bindings, other => other.Model.Type == binding.Model.Type && other is { Name: null, Children: null });
        if (!ReferenceEquals(unnamed[0], binding)) return [binding.Section];
        return unnamed.Length > 1 && binding.Section.Length > 0 ? ["", binding.Section] : [""];
    }
}
