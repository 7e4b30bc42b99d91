using LayeredConfig.Diagnostics;

namespace LayeredConfig.Schema;

/// <summary>One <c>Bind</c> call: a type, and the path of the section it is bound to.</summary>
internal sealed record BoundSection(Shape Shape, string Section, string[] Path)
{
    /// <summary>The section of one of its members.</summary>
    public BoundSection Below(Member member) => new(member.Shape, $"{Section}:{member.Key}".TrimStart(':'), [.. Path, member.Key]);

    /// <summary>Its key as messages and dumps spell it; empty for the root.</summary>
    public string DottedKey(ConfigSchema schema) =>
        string.Join('.', schema.RootPath.Child(Path).Upwards.Reverse().Select(step => step.Member?.Name ?? KeySyntax.Quote(step.Name)));
}

/// <summary>A file that the program reads, for help.</summary>
internal sealed record ListedFile(string Path, string About);

/// <summary>Everything that the program says about its keys.</summary>
internal sealed class ConfigSchema
{
    private static readonly string[] HostSections = ["Logging", "Kestrel", "ConnectionStrings", "Metrics", "Authentication", "$schema"];

    // What the generic and web hosts read from the root, by any source.
    private static readonly string[] HostSwitches =
    [
        "environment", "urls", "contentRoot", "applicationName", "AllowedHosts", "http_ports", "https_ports", "https_port", "webroot",
        "hostBuilder", "shutdownTimeoutSeconds", "startupTimeoutSeconds", "servicesStartConcurrently", "servicesStopConcurrently",
        "detailedErrors", "captureStartupErrors", "preferHostingUrls", "preventHostingStartup", "suppressStatusMessages", "staticWebAssets",
        "startupAssembly", "hostingStartupAssemblies", "hostingStartupExcludeAssemblies", "ForwardedHeaders_Enabled",
    ];

    public ConfigSchema(List<BoundSection> sections, string[][] allowed, string[][] lists, bool hasConfigCommand = false)
    {
        BoundSections = sections;
        Allowed = allowed;
        Lists = lists;
        foreach (var section in sections)
        {
            var placed = KeyShapes.Under(section.Path, section.Shape).KeyShape;
            Root = Root is null ? placed : KeyShapes.Union(Root, placed);
        }

        if (hasConfigCommand || Array.Exists(MemberPaths, flag => flag.IsCommand)) Commands = new CommandSet(MemberPaths, hasConfigCommand);
    }

    public List<BoundSection> BoundSections { get; }

    /// <summary>All bound types, each at its section; null when nothing is bound.</summary>
    public Shape? Root { get; private init; }

    public KeyPath RootPath => field ??= KeyPath.Root(Root);

    public SecretPolicy Secrets => field ?? Interlocked.CompareExchange(ref field, new SecretPolicy(Root, SecretKeys), null) ?? field;

    /// <summary>The patterns given to <c>MarkSecret</c>.</summary>
    public KeyPattern[] SecretKeys { get; init; } = [];

    public MemberPath[] MemberPaths => Root?.MemberPaths ?? [];

    /// <summary>Null for a program that has none.</summary>
    public CommandSet? Commands { get; private init; }

    /// <summary>It describes every setting of an app, and not only the bound types.</summary>
    public bool IsOfApp { get; private init; }

    /// <summary>What a description calls a member.</summary>
    public Func<Member, string> NameOf { get; private init; } = member => member.Name;

    /// <summary>The paths given to <c>AllowSection</c>.</summary>
    public string[][] Allowed { get; }

    /// <summary>The paths given to <c>ListSection</c>.</summary>
    public string[][] Lists { get; }

    public KeyRename[] Renames { get; init; } = [];

    /// <summary>Null until the program chooses, because the default depends on the source.</summary>
    public UnknownKeyPolicy? UnknownKeys { get; init; }

    /// <summary>Keys with no bound type also match by relaxed names, as the tool wants and <c>IConfiguration</c> does not.</summary>
    public bool RelaxesUnboundNames { get; init; }

    /// <summary>The prefix to name when telling someone which variable to set.</summary>
    public string VariablePrefix { get; init; } = "";

    /// <summary>The files that help lists, lowest first.</summary>
    public Func<List<ListedFile>> ListFiles { get; init; } = () => [];

    /// <summary>The program has a writable file.</summary>
    public bool CanSave { get; init; }

    /// <summary>What <c>AddDefaultFile</c> named last.</summary>
    public string? DefaultFile { get; init; }

    public bool HasProjectFile { get; init; }

    /// <summary>From each alias that the program gave a built-in flag, to that flag's name.</summary>
    public Dictionary<string, string> BuiltInAliases { get; init; } = [];

    /// <summary>The names of the built-in flags that the program has taken away.</summary>
    public HashSet<string> RemovedFlags { get; init; } = [];

    public bool HasProfiles { get; init; }

    /// <summary>The names of the formats that <c>--config</c> reads besides INI and JSON.</summary>
    public string[] AddedFormats { get; init; } = [];

    /// <summary>The program has a host, whose other code may read keys that no bound type has.</summary>
    public bool HasHost { get; init; }

    /// <summary>Such keys are judged as the host starts, when it is known which of them have been read.</summary>
    public bool LeavesUnknownKeysToApp { get; init; }

    public static IEnumerable<string> HostNames => HostSections.Concat(HostSwitches);

    public static bool IsHostSection(ReadOnlySpan<char> name) => Contains(HostSections, name);

    /// <summary>Where and as what the host runs, which is not a setting to carry elsewhere.</summary>
    public static bool IsHostIdentity(ReadOnlySpan<char> name) => Contains(["environment", "contentRoot", "applicationName"], name);

    public static bool IsHostName(ReadOnlySpan<char> name) => IsHostSection(name) || Contains(HostSwitches, name);

    /// <summary>A section as code names it: <c>a:b</c> or <c>a.b</c>.</summary>
    public static string[] SplitSection(string section)
    {
        if (section.Length == 0) return [];
        return section.Split(section.Contains(':') ? ':' : '.');
    }

    /// <summary>The schema for describing a whole app, which has these keys and spells them so.</summary>
    public ConfigSchema OfApp(Shape root, Func<Member, string> nameOf) => new(BoundSections, Allowed, Lists)
    {
        Root = root,
        Commands = Commands,
        IsOfApp = true,
        NameOf = nameOf,
        SecretKeys = SecretKeys,
        UnknownKeys = UnknownKeys,
        VariablePrefix = VariablePrefix,
    };

    /// <summary>The key is the host's, or is in or on the way to an allowed section.</summary>
    public bool IsAllowed(IReadOnlyList<string> path) => IsHostName(path[0]) || IsInAllowedSection(path);

    /// <summary>The key is in, or on the way to, a section given to <c>AllowSection</c>.</summary>
    public bool IsInAllowedSection(IReadOnlyList<string> path)
    {
        // In a file, an unknown key with dots in it stays one name.
        var dotted = path.Count == 1 ? path[0].Split('.') : path;
        return Array.Exists(Allowed, allowed => Overlaps(allowed, path) || Overlaps(allowed, dotted));
    }

    /// <summary>The shape at a key with colons; null if the bound types have no such key.</summary>
    public Shape? ShapeAt(string key) => RootPath.Follow(key, KeyStyle.ColonsOnly).Shape;

    /// <summary>Whether a key with colons is a bound setting, or is inside one.</summary>
    public bool Binds(string key)
    {
        var shape = Root;
        foreach (var name in key.Split(':'))
        {
            if (shape is null) return false;
            if (shape.Kind != ShapeKind.Object) return true;
            shape = shape.Find(name)?.Shape.KeyShape;
            if (shape is { IsPrefixOnly: false }) return true;
        }

        return false;
    }

    public bool IsList(IReadOnlyList<string> path) => Array.Exists(Lists, list => list.Length == path.Count && Overlaps(list, path));

    /// <summary>The variable that sets a key, or null if none can: with no prefix, a name needs a <c>__</c>.</summary>
    public string? VariableFor(string dottedKey)
    {
        if (VariablePrefix.Length == 0 && !dottedKey.Contains('.')) return null;
        return VariablePrefix + string.Join("__", dottedKey.Split('.', ':')).Replace('-', '_').Replace("$", "").ToUpperInvariant();
    }

    // One path starts with the other.
    private static bool Overlaps(string[] a, IReadOnlyList<string> b)
    {
        for (var i = 0; i < Math.Min(a.Length, b.Count); i++)
        {
            if (!Spelling.Matches(b[i], Spelling.Relax(a[i]))) return false;
        }

        return true;
    }

    private static bool Contains(string[] names, ReadOnlySpan<char> name)
    {
        foreach (var known in names)
        {
            if (name.Equals(known, StringComparison.OrdinalIgnoreCase)) return true;
        }

        return false;
    }
}
