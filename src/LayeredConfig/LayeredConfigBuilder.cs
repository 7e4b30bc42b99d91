using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Hosting;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig;

/// <summary>Says which sources to read and which types to bind. The order of calls matters only among files, where the later wins.</summary>
public sealed class LayeredConfigBuilder
{
    internal LayeredConfigBuilder()
    {
    }

    internal LoadPlan Plan { get; } = new();

    /// <summary>Reads an INI file, then its sibling for the environment (<c>cluster.Staging.ini</c>) if there is one.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    /// <param name="dialect">Null for <see cref="IniDialect.Default"/>.</param>
    public LayeredConfigBuilder AddIniFile(string path, bool optional = false, IniDialect? dialect = null) =>
        AddPath(path, PlannedKind.File, LayerKind.Ini, optional, dialect);

    /// <summary>Reads a JSON file, then its sibling for the environment if there is one. Comments and trailing commas are allowed.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public LayeredConfigBuilder AddJsonFile(string path, bool optional = false) => AddPath(path, PlannedKind.File, LayerKind.Json, optional, null);

    /// <summary>Reads INI text as if it were a file in the base path.</summary>
    /// <param name="text">The text.</param>
    /// <param name="dialect">Null for <see cref="IniDialect.Default"/>.</param>
    public LayeredConfigBuilder AddIniText(string text, IniDialect? dialect = null) => AddText(text, LayerKind.Ini, dialect);

    /// <summary>Reads JSON text as if it were a file in the base path.</summary>
    public LayeredConfigBuilder AddJsonText(string text) => AddText(text, LayerKind.Json, null);

    /// <summary>Reads the <c>.ini</c>, <c>.conf</c> and <c>.json</c> files of a folder in ordinal order, each as a layer.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing folder is no error.</param>
    public LayeredConfigBuilder AddDirectory(string path, bool optional = false) => AddPath(path, PlannedKind.Folder, null, optional, null);

    /// <summary>Reads a <c>.env</c> file by the rules for variables. Real variables win over it.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public LayeredConfigBuilder AddEnvFile(string path, bool optional = false) => AddPath(path, PlannedKind.EnvFile, null, optional, null);

    /// <summary>
    /// Reads variables. After a prefix, <c>__</c> nests, and so does <c>_</c> where that has one reading. With none, only names holding
    /// <c>__</c> reach options.
    /// </summary>
    /// <param name="prefix">Such as <c>CLUSTER_</c>.</param>
    /// <param name="variables">Stands in for the whole process environment, as in a test.</param>
    public LayeredConfigBuilder AddEnvironment(string? prefix = null, IEnumerable<KeyValuePair<string, string>>? variables = null)
    {
        if (string.IsNullOrEmpty(prefix)) Plan.ReadsUnprefixed = true;
        else if (!Plan.Prefixes.Contains(prefix)) Plan.Prefixes.Add(prefix);
        if (variables is null) return this;
        Plan.Variables ??= [];
        foreach (var (name, value) in variables)
        {
            if (value is not null) Plan.Variables.Add(new Variable(name, value));
        }

        return this;
    }

    /// <summary>
    /// Sets the folder that relative paths start from, for every call before or after. The default is the host's content root, or else the
    /// working folder.
    /// </summary>
    public LayeredConfigBuilder SetBasePath(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Plan.BasePath = path;
        return this;
    }

    /// <summary>
    /// Binds and validates <typeparamref name="T"/>, and makes its members flags. A type bound to several sections gives named options, one
    /// for each section.
    /// </summary>
    /// <param name="section">Such as <c>db</c> or <c>app:db</c>; null for the root.</param>
    /// <exception cref="NotSupportedException">
    /// A member of <typeparamref name="T"/> cannot be bound. Thrown as soon as the callback has returned, since a later
    /// <see cref="AddConverter{T}"/> may help.
    /// </exception>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public LayeredConfigBuilder Bind<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(string? section = null)
        where T : class => Bind<T>(new ReflectedType(typeof(T)), section);

    /// <summary>Lets the keys of a section pass that no bound type has, because something else reads them.</summary>
    public LayeredConfigBuilder AllowSection(string name) => AddSection(Plan.Allowed, name);

    /// <summary>Makes a section with no bound type a list even when its header appears once, or its keys do not collide.</summary>
    public LayeredConfigBuilder ListSection(string name) => AddSection(Plan.Lists, name);

    /// <summary>Chooses what an unknown key, flag or variable is. By default it is an error, but a warning for a variable.</summary>
    public LayeredConfigBuilder OnUnknownKey(UnknownKeyPolicy policy)
    {
        Plan.UnknownKeys = Enum.IsDefined(policy) ? policy : throw new ArgumentOutOfRangeException(nameof(policy));
        return this;
    }

    /// <summary>Reads and writes every <typeparamref name="T"/> with this converter, in place of any built-in one.</summary>
    public LayeredConfigBuilder AddConverter<T>(IValueConverter<T> converter)
    {
        ArgumentNullException.ThrowIfNull(converter);
        return AddConverter(typeof(T), CustomConverters.From(converter));
    }

    /// <summary>Replaces <c>${server.port}</c>, <c>${env:HOME}</c> and <c>${env:X:-fallback}</c> after merging. <c>$${</c> is a literal.</summary>
    public LayeredConfigBuilder ExpandVariables()
    {
        Plan.Expands = true;
        return this;
    }

    /// <summary>
    /// Loads again when a file changes, and keeps the last good configuration if the new one is refused. An <see cref="EffectiveConfig"/>
    /// itself never changes.
    /// </summary>
    public LayeredConfigBuilder ReloadOnChange()
    {
        Plan.Reloads = true;
        return this;
    }

    /// <summary>
    /// Lets the library print and end the process: adds <c>--help</c>, <c>--dump-config</c> and the other built-in flags,
    /// and turns a refused configuration into a report on standard error and exit code 2.
    /// </summary>
    public LayeredConfigBuilder UseConsole()
    {
        Plan.UsesConsole = true;
        return this;
    }

    internal LayeredConfigBuilder Bind<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>(TypeModel model,
        string? section)
        where T : class
    {
        section ??= "";
        foreach (var binding in Plan.Bindings)
        {
            if (binding.Model.Type == typeof(T) && binding.Section.Equals(section, StringComparison.OrdinalIgnoreCase)) return this;
        }

        Plan.Bindings.Add(new OptionsBinding<T>(model, section));
        return this;
    }

    internal LayeredConfigBuilder AddConverter(Type type, Converter converter)
    {
        (Plan.Converters ??= [])[type] = converter;
        return this;
    }

    private LayeredConfigBuilder AddPath(string path, PlannedKind kind, LayerKind? format, bool optional, IniDialect? dialect)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Plan.Sources.Add(new PlannedSource(kind, path, format, optional, dialect));
        return this;
    }

    private LayeredConfigBuilder AddText(string text, LayerKind format, IniDialect? dialect)
    {
        ArgumentNullException.ThrowIfNull(text);
        Plan.Sources.Add(new PlannedSource(PlannedKind.Text, text, format, false, dialect));
        return this;
    }

    private LayeredConfigBuilder AddSection(List<string[]> sections, string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        sections.Add(ConfigSchema.SplitSection(name));
        return this;
    }
}
