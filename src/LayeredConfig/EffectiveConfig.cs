using System.Runtime.CompilerServices;
using System.Text;
using LayeredConfig.Cataloging;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Output;
using LayeredConfig.Saving;
using LayeredConfig.Settings;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig;

/// <summary>One validated configuration, which never changes. In a host, injecting it gives the one that is current then.</summary>
public sealed class EffectiveConfig
{
    private readonly LoadPlan _plan;
    private IConfiguration? _configuration;

    internal EffectiveConfig(Snapshot snapshot)
    {
        Snapshot = snapshot;
        _plan = snapshot.Merged.Plan;
    }

    /// <summary>
    /// The merged layers, read-only, with values spelt so that the stock binder reads them as they were meant. Defaults are not in it.
    /// </summary>
    public IConfiguration Configuration => _configuration ??= new ConfigurationRoot([new SnapshotProvider(Snapshot.Merged.View)]);

    /// <summary>What was accepted but may not be what its author meant. A host also logs these.</summary>
    public IReadOnlyList<ConfigDiagnostic> Warnings => Snapshot.Warnings;

    /// <summary>Twelve hex digits that are the same wherever the bound options and the files' other keys are. Secrets do not count.</summary>
    public string Fingerprint => field ??= SettingsHash.Of(SettingsInEffect);

    /// <summary>The full path of the file that saves go to, which need not exist yet; null if there is none.</summary>
    public string? WritablePath => Snapshot.Merged.WritableFile?.FullPath;

    internal Snapshot Snapshot { get; }

    internal ConfigTree Tree => Snapshot.Merged.Tree;

    /// <summary>One for each of the load's options.</summary>
    internal object[] Instances => Snapshot.Instances;

    /// <summary>Those of a dump with no secrets, and the sections of files that other code reads.</summary>
    internal Setting SettingsInEffect => field ??= new SettingReader(Tree, includeSecrets: false).ReadAll(Snapshot.BySection(), IsOfOtherCode);

    /// <summary>In a host, saving also runs its callbacks and tells its monitors.</summary>
    internal Func<Saver>? HostsSaver { get; init; }

    /// <summary>Those in effect, and what the catalog adds.</summary>
    internal Setting SettingsOfApp => field ??= OfCatalog is { } app
        ? new SettingReader(Tree, includeSecrets: false).ReadAll(Snapshot.BySection(), node => IsOfOtherCode(node) || app.Has(node), app.AddDefaults)
        : SettingsInEffect;

    private CatalogSettings? OfCatalog => Snapshot.Catalog is { IsOfWholeApp: true } catalog ? field ??= new CatalogSettings(catalog, Tree) : null;

    private Saver Saver => HostsSaver?.Invoke() ?? new Saver(() => Snapshot.Merged, Evaluation.BindAndValidate) { LastGood = () => Snapshot.Merged };

    // Read once, since a program may explain every key.
    private SettingIndex Explained => field ??= new SettingIndex(Settings(includeSecrets: false));

    private SettingIndex ExplainedWithSecrets => field ??= new SettingIndex(Settings(includeSecrets: true));

    /// <summary>Reads, binds and validates, for a program with no host.</summary>
    /// <param name="args">The command line; null for none.</param>
    /// <param name="configure">
    /// Names the sources and the types. If it names no file, <c>appsettings.ini</c> and <c>appsettings.json</c> are read.
    /// </param>
    /// <exception cref="ConfigException">The configuration was refused, and <see cref="LayeredConfigBuilder.UseConsole()"/> was not called.</exception>
    /// <example>
    /// <code>
    /// var config = EffectiveConfig.Load(args, builder => builder.AddIniFile("app.ini").Bind&lt;AppOptions&gt;().UseConsole());
    /// var options = config.Get&lt;AppOptions&gt;();
    /// </code>
    /// </example>
    public static EffectiveConfig Load(string[]? args = null, Action<LayeredConfigBuilder>? configure = null)
    {
        var asked = LayeredConfigBuilder.Extend(new LoadPlan(), args, configure);
        if (asked.Observes) throw LayeredConfigBuilder.CannotObserve("EffectiveConfig.Load, which has no providers to observe");
        var plan = (asked with { Reloads = false }).Complete();
        var invocation = new Invocation(plan, new LoadInputs(HostLayout.None, new SourceCache()));
        invocation.AnswerEarly();
        if (plan.Recovers) invocation = new Invocation(invocation.Recover(), new LoadInputs(HostLayout.None, new SourceCache()));
        if (asked.Reloads) invocation.Report.Add(Problem.NeverReloads());
        var evaluation = new Evaluation(Loader.Load(invocation), Evaluation.BindAndValidate);
        return new EffectiveConfig(plan.Terminal?.Finish(evaluation, evaluation.Merged.Command, true) ?? evaluation.Finish());
    }

    /// <summary>The same, with no command line.</summary>
    /// <param name="configure">Names the sources and the types.</param>
    [OverloadResolutionPriority(-1)]
    public static EffectiveConfig Load(Action<LayeredConfigBuilder>? configure) => Load(null, configure);

    /// <summary>The bound object: in a host, the same one that <c>IOptionsMonitor&lt;T&gt;</c> gave at the time.</summary>
    /// <param name="section">Which one, by its section or else by its options' name; null for the first.</param>
    /// <exception cref="InvalidOperationException"><typeparamref name="T"/> was not bound.</exception>
    public T Get<T>(string? section = null)
        where T : class => (T)Snapshot.InstanceOf(Snapshot.Merged.Require(typeof(T), section, mayBeNew: false))!;

    /// <summary>
    /// Reads the writable file again, and gives a new copy of the options for a dialog to show. Unlike <see cref="Get"/>, it has what was saved
    /// since this configuration was loaded, and the values that wait for a restart.
    /// </summary>
    /// <inheritdoc cref="Get" path="/param|/exception"/>
    /// <exception cref="ConfigException">The file has been broken since.</exception>
    public T GetSaved<T>(string? section = null)
        where T : class => (T)Saver.Read(Snapshot.Merged.Require(typeof(T), section, mayBeNew: true));

    /// <summary>
    /// Changes a copy of the options, validates the whole configuration as it would be, and writes the keys that changed to the
    /// writable file. This object stays as it is.
    /// </summary>
    /// <param name="update">Changes the copy. It runs again if another writer saves first.</param>
    /// <returns>The configuration with the change.</returns>
    /// <exception cref="ConfigException">The change was refused, or the file cannot be written. The file is then as it was.</exception>
    /// <exception cref="InvalidOperationException">There is no writable file, or <typeparamref name="T"/> was not bound.</exception>
    /// <example>
    /// <code>
    /// config = config.Update&lt;Notes&gt;(notes => notes.Theme = "dark");
    /// </code>
    /// </example>
    public EffectiveConfig Update<T>(Action<T> update)
        where T : class => Update(section: null, update);

    /// <summary>The same, for a type that never changes, such as a record.</summary>
    /// <param name="update">Gives the new options. It runs again if another writer saves first.</param>
    public EffectiveConfig Update<T>(Func<T, T> update)
        where T : class => Update(section: null, update);

    /// <summary>The same, for one of several options of a type.</summary>
    /// <param name="section">Which one, as for <see cref="Get"/>. For <c>BindEach</c>, a name that has no section yet makes one.</param>
    /// <param name="update">Changes the copy.</param>
    public EffectiveConfig Update<T>(string? section, Action<T> update)
        where T : class => Update(section, Saver.AsFunction(update));

    /// <inheritdoc cref="Update{T}(string, Action{T})"/>
    public EffectiveConfig Update<T>(string? section, Func<T, T> update)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(update);
        var options = Snapshot.Merged.Require(typeof(T), section, mayBeNew: true);
        return new EffectiveConfig(Saver.Update(options, copy => update((T)copy))) { HostsSaver = HostsSaver };
    }

    /// <summary>One setting as text that <see cref="SetText"/> takes, as <c>config get</c> prints it; null if it has no value.</summary>
    /// <param name="key">The whole key, such as <c>server.port</c>.</param>
    /// <param name="includeSecrets">Gives a secret instead of refusing it.</param>
    /// <exception cref="ConfigException">There is no such key, it is a section, or it is secret.</exception>
    public string? GetText(string key, bool includeSecrets = false)
    {
        var (fullKey, setting) = Find(key, includeSecrets);
        return SettingText.Of(fullKey, setting, adviceForSecret: "pass includeSecrets to get it");
    }

    /// <summary>Saves one setting as <see cref="Update{T}(Action{T})"/> does, from text such as a flag would take.</summary>
    /// <param name="key">The whole key, such as <c>server.port</c>.</param>
    /// <param name="text">Such as <c>8080</c>, <c>1m30s</c> or <c>a,b</c>.</param>
    /// <returns>The configuration with the change.</returns>
    /// <exception cref="ConfigException">There is no such key, the change was refused, or the file cannot be written.</exception>
    public EffectiveConfig SetText(string key, string text)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        ArgumentNullException.ThrowIfNull(text);
        return new EffectiveConfig(Saver.Set(key, text)) { HostsSaver = HostsSaver };
    }

    /// <summary>Takes a key, or a whole section, out of the writable file, so that the layers beneath decide it again.</summary>
    /// <param name="key">The whole key, such as <c>server.port</c>.</param>
    /// <returns>The configuration with the change.</returns>
    /// <exception cref="ConfigException">There is no such key, the result is not valid, or the file cannot be written.</exception>
    public EffectiveConfig Reset(string key) => new(Saver.Reset(options: null, key)) { HostsSaver = HostsSaver };

    /// <summary>Takes every key out of the writable file, and leaves its comments.</summary>
    /// <returns>The configuration with the change.</returns>
    /// <exception cref="ConfigException">The result is not valid, or the file cannot be written.</exception>
    public EffectiveConfig ResetAll() => new(Saver.ResetAll()) { HostsSaver = HostsSaver };

    /// <summary>
    /// Why a key has its value: the winner, then each value that it overrode down to the default, with origins. A section gives that for
    /// each key in it.
    /// </summary>
    /// <param name="key">Such as <c>slave.1.port</c> or <c>Slave:1:Port</c>.</param>
    /// <param name="includeSecrets">Shows secrets instead of withholding them.</param>
    /// <exception cref="ConfigException">There is no such key.</exception>
    public string Explain(string key, bool includeSecrets = false)
    {
        var (fullKey, setting) = Find(key, includeSecrets);
        return new Explanation(Tree, includeSecrets).Write(fullKey, setting) + NoteOn(setting);
    }

    /// <summary>The bound options with their defaults, and the unbound keys of files, as INI that loads back to equal options.</summary>
    /// <param name="includeSecrets">Writes secrets. Otherwise each is a comment.</param>
    /// <param name="includeOrigins">Adds a comment that says where each value came from.</param>
    /// <param name="includeDescriptions">Adds each member's description as a comment.</param>
    /// <param name="onlyChanged">Keeps only what differs from the defaults.</param>
    public string ToIni(bool includeSecrets = false, bool includeOrigins = false, bool includeDescriptions = false, bool onlyChanged = false)
    {
        var root = ForFile(Settings(includeSecrets, onlyChanged));
        return _plan.WithDialectMark(new IniWriter(includeOrigins, includeDescriptions).Write(root)) + NoteOn(root);
    }

    /// <summary>
    /// Writes <see cref="ToIni"/> to a file, atomically. A link is followed, an existing file keeps its mode, and a new one with secrets is
    /// for its owner only.
    /// </summary>
    /// <param name="path">Relative to the working folder.</param>
    /// <param name="includeSecrets">Writes secrets. Otherwise each is a comment.</param>
    /// <param name="includeOrigins">Adds a comment that says where each value came from.</param>
    /// <param name="includeDescriptions">Adds each member's description as a comment.</param>
    /// <param name="onlyChanged">Keeps only what differs from the defaults.</param>
    /// <exception cref="ConfigException">The file cannot be written. An existing one is then unchanged.</exception>
    public void WriteIni(string path, bool includeSecrets = false, bool includeOrigins = false,
        bool includeDescriptions = false, bool onlyChanged = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var ini = ToIni(includeSecrets, includeOrigins, includeDescriptions, onlyChanged);
        FileChange.Write(path, Encoding.UTF8.GetBytes(ini), isPrivate: includeSecrets);
    }

    /// <summary>The same settings as <see cref="ToIni"/>, as JSON with real numbers, booleans, null and arrays.</summary>
    /// <param name="includeSecrets">Writes secrets. Otherwise they are left out.</param>
    /// <param name="onlyChanged">Keeps only what differs from the defaults.</param>
    public string ToJson(bool includeSecrets = false, bool onlyChanged = false) =>
        JsonWriter.Write(ForFile(Settings(includeSecrets, onlyChanged)));

    /// <summary>
    /// Arguments that give a child process the same settings. Pass them as a list, such as <c>ProcessStartInfo.ArgumentList</c>: they are
    /// not quoted for a shell.
    /// </summary>
    /// <param name="section">
    /// Only this section's settings, with keys that start inside it, for a child that binds the section's type at its root.
    /// </param>
    /// <param name="includeSecrets">
    /// Passes secrets, which other users of the machine can then see in the process list. Otherwise they are left out.
    /// </param>
    /// <param name="onlyChanged">Keeps only what differs from the defaults.</param>
    /// <exception cref="ConfigException">There is no such section, or a positional is withheld or null where another would take its place.</exception>
    public string[] ToArguments(string? section = null, bool includeSecrets = false, bool onlyChanged = false)
    {
        var root = Settings(includeSecrets);
        if (!string.IsNullOrEmpty(section))
        {
            var found = new Explanation(Tree, includeSecrets).Find(root, section)?.Setting;
            if (found is null || found.IsLeaf) throw Explanation.NoSuchKey(root, section);
            root = found;
        }

        return new ArgumentWriter(_plan.Expands).Write(Writable(root), onlyChanged);
    }

    /// <summary>As <c>json</c>, as <c>env</c>, or else as INI.</summary>
    internal string Dump(string? format, bool includeSecrets = false, bool includeOrigins = false) => format switch
    {
        "json" => ToJson(includeSecrets),
        "env" => new EnvWriter(_plan.Schema).Write(ForFile(Settings(includeSecrets))),
        _ => ToIni(includeSecrets, includeOrigins),
    };

    internal Setting Settings(bool includeSecrets, bool onlyChanged = false)
    {
        var reader = new SettingReader(Tree, includeSecrets);
        var root = OfCatalog is { } app ? reader.ReadAll(Snapshot.BySection(), app.Has, app.AddDefaults) : reader.ReadAll(Snapshot.BySection());
        if (onlyChanged) root.RemoveDefaults();
        return root;
    }

    /// <exception cref="ConfigException">There is no such key.</exception>
    internal (string Key, Setting Setting) Find(string key, bool includeSecrets)
    {
        ArgumentNullException.ThrowIfNull(key);
        var settings = includeSecrets ? ExplainedWithSecrets : Explained;
        return new Explanation(Tree, includeSecrets).Find(settings, key) ?? throw Explanation.NoSuchKey(settings.Root, key);
    }

    // A key that was reported as unknown is most likely mistyped, and is nobody's.
    private bool IsOfOtherCode(Node node)
    {
        var isFromFile = Tree.Beneath(node).Prepend(node).Any(version => IsFile(version.Start.Source));
        return isFromFile && !Snapshot.Merged.Report.At(node.Start.Source, node.Start.KeyStart).Any();
    }

    private bool IsFile(SourceText source) => source.Kind.IsFile || Snapshot.Merged.SourceOf(source) is ProviderSource { StockFile.IsSecret: false };

    private string NoteOn(Setting shown) =>
        _plan.Schema.Secrets.Others.AreUnknown && shown.Descendants().Any(part => part is { IsWithheld: true, Shape: null })
            ? "; Keys that other code binds are withheld, because a native program cannot see which of them are marked as secret.\n"
            : "";

    private Setting ForFile(Setting root)
    {
        root.RemoveCommandLineOnly();
        return Writable(root);
    }

    private Setting Writable(Setting root)
    {
        if (_plan.Schema.Commands is not null) root.RemoveUnsetPartsOfOtherCommands();
        UnwritableDefaults.Refuse(root);
        return root;
    }
}
