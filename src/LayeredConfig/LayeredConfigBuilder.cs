using System.Diagnostics.CodeAnalysis;
using LayeredConfig.Formats;
using LayeredConfig.Framework;
using LayeredConfig.Hosting;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Terminal;
using LayeredConfig.Values;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig;

/// <summary>Says which sources to read and which types to bind. The order of calls matters only among files, where the later wins.</summary>
public sealed class LayeredConfigBuilder
{
    // Gathered here, since copying the plan's array for each of many sources would take quadratic time.
    private readonly List<PlannedSource> _sources = [];

    private LayeredConfigBuilder(LoadPlan plan) => Plan = plan;

    internal LoadPlan Plan { get; set; }

    /// <summary>Reads an INI file, then its sibling for the environment (<c>cluster.Staging.ini</c>) if there is one.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    /// <param name="dialect">Null for <see cref="IniDialect.Default"/>.</param>
    public LayeredConfigBuilder AddIniFile(string path, bool optional = false, IniDialect? dialect = null) =>
        AddPath(path, PlannedKind.File, IniFormat.Of(dialect), optional);

    /// <summary>Reads a JSON file, then its sibling for the environment if there is one. Comments and trailing commas are allowed.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public LayeredConfigBuilder AddJsonFile(string path, bool optional = false) => AddPath(path, PlannedKind.File, JsonFormat.Instance, optional);

    /// <summary>Reads a file in another format, then its sibling for the environment. It also does what <see cref="AddFormat"/> does.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="format">How to read it, whatever its extension.</param>
    /// <param name="optional">A missing file is no error.</param>
    public LayeredConfigBuilder AddFile(string path, ConfigFormat format, bool optional = false) =>
        AddFormat(format).AddPath(path, PlannedKind.File, new DocumentFormat(format), optional);

    /// <summary>Lets <c>--config</c> and <see cref="AddDirectory"/> read the files that have one of this format's extensions.</summary>
    public LayeredConfigBuilder AddFormat(ConfigFormat format)
    {
        ArgumentNullException.ThrowIfNull(format);
        var others = Array.FindAll(Plan.Formats, other => other.Name != format.Name);
        return With(Plan with { Formats = [.. others, format] });
    }

    /// <summary>Reads a file only if the command line has no <c>--config</c>, as a daemon does. It need not exist, and help names it.</summary>
    /// <param name="path">Relative to the base path. Its extension decides the format.</param>
    public LayeredConfigBuilder AddDefaultFile(string path) => AddPath(path, PlannedKind.DefaultFile, format: null, optional: true);

    /// <summary>The same, for an INI file in another dialect.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="dialect">That of this file, and of one that <c>--config</c> names in its place.</param>
    public LayeredConfigBuilder AddDefaultFile(string path, IniDialect dialect) => AddPath(path, PlannedKind.DefaultFile, IniFormat.Of(dialect), optional: true);

    /// <summary>Reads INI text as if it were a file in the base path.</summary>
    /// <param name="text">The text.</param>
    /// <param name="dialect">Null for <see cref="IniDialect.Default"/>.</param>
    public LayeredConfigBuilder AddIniText(string text, IniDialect? dialect = null) => AddText(text, IniFormat.Of(dialect));

    /// <summary>Reads JSON text as if it were a file in the base path.</summary>
    public LayeredConfigBuilder AddJsonText(string text) => AddText(text, JsonFormat.Instance);

    /// <summary>Reads the <c>.ini</c>, <c>.conf</c> and <c>.json</c> files of a folder, and those of added formats, in ordinal order.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing folder is no error.</param>
    public LayeredConfigBuilder AddDirectory(string path, bool optional = false) => AddPath(path, PlannedKind.Folder, null, optional);

    /// <summary>
    /// Reads a file above the program's other files, and saves options to it. It and its folder need not exist.
    /// A host then has <see cref="IWritableOptions{T}"/> for each bound type.
    /// </summary>
    /// <param name="path">Relative to the base path. It is JSON if it ends in <c>.json</c>, and otherwise INI.</param>
    public LayeredConfigBuilder AddWritableFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (KnownFormat.OfFile(path) is not null || EnvFileReader.IsEnvFile(path))
            throw new ArgumentException("A writable file is INI or JSON.", nameof(path));
        FileFormat format = KnownFormat.HasExtension(path, [".json"]) ? JsonFormat.Instance : IniFormat.Of(null);
        return AddPath(path, PlannedKind.WritableFile, format, optional: true);
    }

    /// <summary>
    /// Lets the program start whatever has happened to its writable file. One that cannot be read is set aside under another name. A key or
    /// a value that the options types do not know is passed over, and stays in the file. Each is a warning.
    /// </summary>
    public LayeredConfigBuilder RecoverWritableFile() => With(Plan with { Recovers = true });

    /// <summary>
    /// Reads the machine's file, its drop-in folder and the user's file, which is the writable one. On Linux those are
    /// <c>/etc/NAME/NAME.ini</c>, <c>/etc/NAME/conf.d</c> and <c>$XDG_CONFIG_HOME/NAME/NAME.ini</c>. None need exist.
    /// </summary>
    /// <param name="name">The program's name, as a folder is called.</param>
    public LayeredConfigBuilder AddStandardFiles(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (name.AsSpan().ContainsAny("/\\:*?") || name.Trim('.').Length == 0) throw new ArgumentException("This is no name for a folder.", nameof(name));
        return AddPath(name, PlannedKind.StandardFiles, format: null, optional: true);
    }

    /// <summary>
    /// Reads the nearest file of this name, from the working folder upwards, above the user's file. None need exist. On Linux, one that another
    /// user owns is passed over with a warning.
    /// </summary>
    /// <param name="name">Such as <c>backup.ini</c>. Its extension decides the format.</param>
    public LayeredConfigBuilder AddProjectFile(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (Path.IsPathRooted(name)) throw new ArgumentException("A project file is looked for by a relative path.", nameof(name));
        _sources.AddRange(ProjectFile.Find(name, Plan.Variables));
        return With(Plan with { ProjectFileNames = [.. Plan.ProjectFileNames, name] });
    }

    /// <summary>Reads a folder of one file a key, such as <c>db__password</c> or <c>db/password</c>. Its values are secret, and win over files.</summary>
    /// <param name="path">Such as <c>/run/secrets</c>; relative to the base path.</param>
    /// <param name="optional">A missing folder is no error.</param>
    public LayeredConfigBuilder AddSecretsDirectory(string path, bool optional = false) => AddPath(path, PlannedKind.Secrets, null, optional);

    /// <summary>
    /// Adds the flag <c>--profile eu,canary</c> and the prefixed variable <c>PROFILE</c>. After <c>app.ini</c> and its sibling for the
    /// environment, those read <c>app.eu.ini</c> and <c>app.canary.ini</c>. Then <c>app.local.ini</c> is read, if there is one.
    /// </summary>
    public LayeredConfigBuilder UseProfiles() => With(Plan with { UsesProfiles = true });

    /// <summary>Reads a <c>.env</c> file by the rules for variables. Real variables win over it.</summary>
    /// <param name="path">Relative to the base path.</param>
    /// <param name="optional">A missing file is no error.</param>
    public LayeredConfigBuilder AddEnvFile(string path, bool optional = false) => AddPath(path, PlannedKind.EnvFile, null, optional);

    /// <summary>
    /// Reads variables. After a prefix, <c>__</c> nests, and so does <c>_</c> where that has one reading. With none, only names holding
    /// <c>__</c> reach options.
    /// </summary>
    /// <param name="prefix">Such as <c>CLUSTER_</c>.</param>
    /// <param name="variables">Stands in for the whole process environment, as in a test.</param>
    /// <example>
    /// <code>
    /// config.AddEnvironment("APP_");   // APP_SERVER__PORT=80 sets server.port
    /// </code>
    /// </example>
    public LayeredConfigBuilder AddEnvironment(string? prefix = null, IEnumerable<KeyValuePair<string, string>>? variables = null)
    {
        if (variables is not null) AddVariables(variables);
        if (string.IsNullOrEmpty(prefix)) return With(Plan with { ReadsUnprefixed = true });
        return Plan.Prefixes.Contains(prefix) ? this : With(Plan with { Prefixes = [.. Plan.Prefixes, prefix] });
    }

    /// <summary>Takes a variable whose value is empty as unset. Compose sets one so when it passes on a variable that it was not given.</summary>
    public LayeredConfigBuilder IgnoreEmptyVariables() => With(Plan with { IgnoresEmptyVariables = true });

    /// <summary>
    /// Sets the folder that relative paths start from, for every call before or after. The default is the host's content root, or else the
    /// working folder.
    /// </summary>
    public LayeredConfigBuilder SetBasePath(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return With(Plan with { BasePath = path });
    }

    /// <summary>
    /// Binds and validates <typeparamref name="T"/>, and makes its members flags. A type bound to several sections gives named options, one
    /// for each section.
    /// </summary>
    /// <param name="section">Such as <c>db</c> or <c>app:db</c>; null for the root.</param>
    /// <exception cref="NotSupportedException">
    /// <typeparamref name="T"/> cannot be made, or one of its attributes does not fit. Thrown as soon as the callback has returned,
    /// since a later <see cref="AddConverter{T}"/> may help.
    /// </exception>
    /// <example>
    /// <code>
    /// config.Bind&lt;AppOptions&gt;().Bind&lt;MailOptions&gt;("mail");
    /// </code>
    /// </example>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public LayeredConfigBuilder Bind<[DynamicallyAccessedMembers(OptionsType.Members)] T>(string? section = null)
        where T : class => Bind<T>(new ReflectedType(typeof(T)), section, name: null);

    /// <summary>Binds a section to named options, for <c>IOptionsMonitor&lt;T&gt;.Get(name)</c>.</summary>
    /// <param name="section">Such as <c>db</c> or <c>app:db</c>; null for the root.</param>
    /// <param name="name">The options' name, such as that of an authentication scheme.</param>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public LayeredConfigBuilder Bind<[DynamicallyAccessedMembers(OptionsType.Members)] T>(string? section, string name)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(name);
        return Bind<T>(new ReflectedType(typeof(T)), section, name);
    }

    /// <summary>Binds each child of a section to options that have the child's name. A reload may add and remove children.</summary>
    /// <param name="section">Such as <c>db</c>, for <c>[db.orders]</c> and <c>[db.users]</c>.</param>
    [RequiresUnreferencedCode(ReflectedType.Warning)]
    [RequiresDynamicCode(ReflectedType.Warning)]
    public LayeredConfigBuilder BindEach<[DynamicallyAccessedMembers(OptionsType.Members)] T>(string section)
        where T : class => BindEach<T>(new ReflectedType(typeof(T)), section);

    /// <summary>Lets the keys of a section pass that no bound type has, because something else reads them.</summary>
    public LayeredConfigBuilder AllowSection(string name) => With(Plan with { AllowedSections = [.. Plan.AllowedSections, PathOf(name)] });

    /// <summary>Makes a section with no bound type a list even when its header appears once, or its keys do not collide.</summary>
    public LayeredConfigBuilder ListSection(string name) => With(Plan with { ListSections = [.. Plan.ListSections, PathOf(name)] });

    /// <summary>Keeps an earlier key working in every layer, with a warning. A save moves it in the writable file.</summary>
    /// <param name="oldKey">The whole key of a value, a list or a section, such as <c>win.width</c>.</param>
    /// <param name="newKey">The whole key that it has now. Where one layer has both, this one wins.</param>
    /// <exception cref="InvalidOperationException">The old key is still a setting, or the new one is none. Thrown as soon as the callback has returned.</exception>
    public LayeredConfigBuilder RenameKey(string oldKey, string newKey) => With(Plan with { Renames = [.. Plan.Renames, new(PathOf(oldKey), PathOf(newKey), Convert: null)] });

    /// <summary>The same, for a key whose values have changed too.</summary>
    /// <param name="oldKey">The whole key that it had.</param>
    /// <param name="newKey">The whole key that it has now, which may be the same.</param>
    /// <param name="convert">Gives the new text for each value at or below the old key. If the keys are the same, it must return a new value unchanged.</param>
    /// <example><code>config.RenameKey("timeout-ms", "timeout", text => text + "ms").RenameKey("theme", "theme", text => text == "night" ? "dark" : text);</code></example>
    public LayeredConfigBuilder RenameKey(string oldKey, string newKey, Func<string, string> convert)
    {
        ArgumentNullException.ThrowIfNull(convert);
        return With(Plan with { Renames = [.. Plan.Renames, new(PathOf(oldKey), PathOf(newKey), convert)] });
    }

    /// <summary>Withholds keys that no <see cref="SecretAttribute"/> can reach, and all that is below them.</summary>
    /// <param name="pattern">A key such as <c>Stripe:*</c> or <c>*.pin</c>. A <c>*</c> stands for any text within one part.</param>
    public LayeredConfigBuilder MarkSecret(string pattern)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        return With(Plan with { SecretKeys = [.. Plan.SecretKeys, new KeyPattern(pattern)] });
    }

    /// <summary>Withholds all that some of the host's providers give, as for a secret store that the library does not know.</summary>
    /// <param name="isSecret">Picks them out, as in <c>provider => provider is MyStoreProvider</c>.</param>
    public LayeredConfigBuilder MarkSecretSource(Func<IConfigurationProvider, bool> isSecret)
    {
        ArgumentNullException.ThrowIfNull(isSecret);
        return With(Plan with { SecretSources = [.. Plan.SecretSources, isSecret] });
    }

    /// <summary>
    /// Stops a provider from being taken for a secret store because of its name, as that of AWS AppConfig is. Its keys are then judged one
    /// by one, as a file's are.
    /// </summary>
    /// <param name="isNotSecret">Picks out the providers.</param>
    public LayeredConfigBuilder MarkNonSecretSource(Func<IConfigurationProvider, bool> isNotSecret)
    {
        ArgumentNullException.ThrowIfNull(isNotSecret);
        return With(Plan with { NonSecretSources = [.. Plan.NonSecretSources, isNotSecret] });
    }

    /// <summary>Chooses what an unknown key, flag or variable is. By default it is an error, but a warning for a variable.</summary>
    public LayeredConfigBuilder OnUnknownKey(UnknownKeyPolicy policy)
    {
        if (!Enum.IsDefined(policy)) throw new ArgumentOutOfRangeException(nameof(policy));
        return With(Plan with { UnknownKeys = policy });
    }

    /// <summary>
    /// In a host, also makes the options that other code binds, such as with <c>services.Configure&lt;T&gt;(section)</c>, at the start and at
    /// each reload. Their mistyped keys and bad values join the report.
    /// </summary>
    /// <example><code>builder.AddLayeredConfig(config => config.CheckAllOptions());</code></example>
    public LayeredConfigBuilder CheckAllOptions() => With(Plan with { ChecksAllOptions = true });

    /// <summary>
    /// Makes the library only watch. Every value, its precedence and each reload stay as in the stock stack, and what the library finds
    /// is logged and never stops the host. It cannot be combined with a source or a bound type of the library's.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is so combined. Thrown as soon as the callback has returned.</exception>
    /// <example><code>builder.AddLayeredConfig(config => config.ObserveOnly().CheckAllOptions().UseConsole());</code></example>
    public LayeredConfigBuilder ObserveOnly() => With(Plan with { Observes = true });

    /// <summary>Reads and writes every <typeparamref name="T"/> with this converter, in place of any built-in one.</summary>
    public LayeredConfigBuilder AddConverter<T>(IValueConverter<T> converter)
    {
        ArgumentNullException.ThrowIfNull(converter);
        return AddConverter(typeof(T), CustomConverters.From(converter));
    }

    /// <summary>
    /// Replaces <c>${server.port}</c>, <c>${HOME}</c>, <c>${PORT:-80}</c> and <c>${file:PATH}</c> after merging. <c>$${</c> is a literal.
    /// </summary>
    public LayeredConfigBuilder ExpandVariables() => With(Plan with { Expands = true });

    /// <summary>Has a function answer references such as <c>${vault:db/password}</c>. It also does what <see cref="ExpandVariables"/> does.</summary>
    /// <param name="scheme">The word before the colon.</param>
    /// <param name="resolve">Gives the secret for what follows the colon, or null if there is none. It is asked once for a name in a load.</param>
    public LayeredConfigBuilder AddResolver(string scheme, Func<string, string?> resolve)
    {
        ArgumentException.ThrowIfNullOrEmpty(scheme);
        ArgumentNullException.ThrowIfNull(resolve);
        var isTaken = scheme.ToLowerInvariant() is OutsideValues.VariableScheme or OutsideValues.FileScheme;
        if (isTaken || !scheme.All(c => char.IsLetterOrDigit(c) || c is '-' or '_'))
            throw new ArgumentException("A scheme is one word, other than 'env' and 'file'.", nameof(scheme));
        return With(Plan with { Expands = true, Resolvers = new(Plan.Resolvers, StringComparer.OrdinalIgnoreCase) { [scheme] = resolve } });
    }

    /// <summary>
    /// Loads again when a file changes, and keeps the last good configuration if the new one is refused. An <see cref="EffectiveConfig"/>
    /// itself never changes.
    /// </summary>
    /// <exception cref="PlatformNotSupportedException">The program runs in WebAssembly.</exception>
    public LayeredConfigBuilder ReloadOnChange() =>
        FileErrors.IsWebAssembly ? throw new PlatformNotSupportedException("Files cannot be watched in WebAssembly.") : With(Plan with { Reloads = true });

    /// <summary>
    /// Lets the library print and end the process: adds <c>--help</c>, <c>--dump-config</c> and the other built-in flags,
    /// and turns a refused configuration into a report on standard error and exit code 2.
    /// </summary>
    public LayeredConfigBuilder UseConsole() => With(Plan with { Terminal = ConsoleCommands.Steps });

    /// <summary>The same, with other names for built-in flags, or with the console of a test. Several calls add up.</summary>
    /// <example><code>config.UseConsole(console => console.Alias("--config", "-c").Remove("--completion"));</code></example>
    public LayeredConfigBuilder UseConsole(Action<ConfigConsoleOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        var console = Plan.Console ?? new ConfigConsoleOptions();
        configure(console);
        return With(Plan with { Console = console }).UseConsole();
    }

    /// <summary>
    /// Adds the commands <c>config get</c>, <c>set</c>, <c>unset</c>, <c>list</c> and <c>path</c>, which use the writable file.
    /// It also does what <see cref="UseConsole()"/> does.
    /// </summary>
    /// <example><code>config.AddStandardFiles("backup").Bind&lt;Backup&gt;().AddConfigCommand();   // backup config set run.jobs 4</code></example>
    public LayeredConfigBuilder AddConfigCommand() => With(Plan with { HasConfigCommand = true }).UseConsole();

    /// <summary>A plan with all that one call adds to it.</summary>
    internal static LoadPlan Extend(LoadPlan plan, string[]? args, Action<LayeredConfigBuilder>? configure)
    {
        var builder = new LayeredConfigBuilder(plan with { Args = args ?? plan.Args, CheckFiles = FileCheckCommand.Run });
        configure?.Invoke(builder);
        var sources = new List<PlannedSource>(builder.Plan.Sources);
        foreach (var source in builder._sources)
        {
            if (source.Kind == PlannedKind.StandardFiles) sources.AddRange(StandardFiles.Of(source.Value, builder.Plan.Variables));
            else sources.Add(source);
        }

        var extended = builder.Plan with { Sources = sources.ToArray() };
        if (extended.Observes && extended.ChangesConfiguration) throw CannotObserve("a source, a bound type or a rule of the library's own, which would change the configuration");
        return extended;
    }

    internal static InvalidOperationException CannotObserve(string what) => new($"ObserveOnly() cannot be combined with {what}. Take one of the two out.");

    internal LayeredConfigBuilder Bind<[DynamicallyAccessedMembers(OptionsType.Members)] T>(TypeModel model, string? section, string? name)
        where T : class => Add(new OptionsBinding<T>(model, section ?? "") { Name = name });

    internal LayeredConfigBuilder BindEach<[DynamicallyAccessedMembers(OptionsType.Members)] T>(TypeModel model, string section)
        where T : class
    {
        ArgumentException.ThrowIfNullOrEmpty(section);
        return Add(new OptionsBinding<T>(model, section) { Children = new DictionaryAccess<string, T>(typeof(Dictionary<string, T>), null) });
    }

    internal LayeredConfigBuilder AddConverter(Type type, Converter converter) =>
        With(Plan with { Converters = new Dictionary<Type, Converter>(Plan.Converters ?? []) { [type] = converter } });

    internal LayeredConfigBuilder AddPath(string path, PlannedKind kind, FileFormat? format, bool optional)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        _sources.Add(new PlannedSource(kind, path, format, optional));
        return this;
    }

    private static string[] PathOf(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return ConfigSchema.SplitSection(name);
    }

    private void AddVariables(IEnumerable<KeyValuePair<string, string>> variables) =>
        Plan = Plan with { Variables = [.. Plan.Variables ?? [], .. variables.Where(pair => pair.Value is not null).Select(pair => new Variable(pair.Key, pair.Value))] };

    private LayeredConfigBuilder Add(TypeBinding binding) =>
        Array.Exists(Plan.Bindings, binding.IsSameCall) ? this : With(Plan with { Bindings = [.. Plan.Bindings, binding] });

    private LayeredConfigBuilder AddText(string text, FileFormat format)
    {
        ArgumentNullException.ThrowIfNull(text);
        _sources.Add(new PlannedSource(PlannedKind.Text, text, format, isOptional: false));
        return this;
    }

    private LayeredConfigBuilder With(LoadPlan plan)
    {
        Plan = plan;
        return this;
    }
}
