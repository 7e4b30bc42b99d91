using LayeredConfig.Diagnostics;
using LayeredConfig.Hosting;
using LayeredConfig.Merging;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Providers, and the index among the layers that they go before.</summary>
internal sealed record ProviderPlace(int Index, IEnumerable<EarlierSource> Sources);

/// <summary>Reads every source of a plan, once, into layers in order of precedence.</summary>
internal sealed class SourceLoader(LoadPlan plan, FileStore files)
{
    private readonly Report _report = new();
    private readonly HostFacts? _host = plan.Host;
    private ArgumentReader? _arguments;
    private string? _basePath;

    public readonly FileStore Files = files;

    /// <summary>Lowest first.</summary>
    public readonly List<Layer> Layers = [];

    /// <summary>Where other providers go among <see cref="Layers"/>. They are read afresh for each merge.</summary>
    public readonly List<ProviderPlace> Providers = [];

    public BuiltInCommand? Command => _arguments?.Command;

    /// <summary>What <c>--environment</c> said.</summary>
    public string? EnvironmentArgument => _arguments?.EnvironmentName;

    /// <summary>The process's variables, which a reload takes from the load before.</summary>
    public List<Variable>? Variables;

    private List<Variable>? Expansions { get; set; }

    private string BasePath =>
        _basePath ??= plan.BasePath is null
            ? _host?.ContentRoot ?? Environment.CurrentDirectory
            : TextFile.FullPath(plan.BasePath, _host?.ContentRoot);

    /// <summary>First, because arguments name files and the environment, and may ask only for help.</summary>
    public void ReadArguments()
    {
        if ((plan.Args ?? _host?.Args) is not { Length: > 0 } args) return;
        var tokens = new List<Token>();
        foreach (var text in args) tokens.Add(new Token(text ?? ""));
        _arguments = new ArgumentReader(plan.Schema.Root, plan.Schema, new ArgumentStream(tokens, Files, _report), _report)
        {
            UsesConsole = plan.UsesConsole,
            Mappings = _host?.Mappings,
            IsGenerated = _host?.IsHost == true && Has(tokens, "--applicationName=") && Has(tokens, "--environment="),
        };
        _arguments.Read();
    }

    public void ReadRest()
    {
        Variables ??= plan.Variables ?? Variable.OfProcess();
        var environment = plan.IsLiteral ? null : _host?.EnvironmentName ?? EnvironmentArgument
            ?? NotEmpty(Variable.Find(Variables, "DOTNET_ENVIRONMENT"))
                ?? NotEmpty(Variable.Find(Variables, "ASPNETCORE_ENVIRONMENT")) ?? "Production";
        if (_host is not null) AddEarlier(_host.Lowest);
        if (!plan.IsLiteral && (_host is { IsHost: true } or { DefaultFiles.Count: > 0 } || !NamesFiles())) AddDefaultFiles(environment!);
        if (_host is not null) _host.Files.ForEach(AddUnlessNamed);
        foreach (var source in plan.Sources) AddPlanned(source, environment);
        if (_arguments is { ConfigFiles.Count: > 0 }) AddConfigFiles(_arguments.ConfigFiles);
        if (_host is not null) AddEarlier(_host.Middle);
        AddVariables();
        if (_arguments is not null) Layers.Add(new Layer(LayerKind.Arguments, _arguments.Entries));
        Files.Complete();
    }

    /// <summary>Merges, and continues the report of reading.</summary>
    public TreeView Merge(List<Layer> layers, out Report report)
    {
        report = _report.Fork();
        return new TreeView(Merger.Merge(layers, plan.Schema, report, plan.Expands ? Expansions : null));
    }

    // WebApplicationFactory always passes these two, and a person next to never does.
    private static bool Has(List<Token> tokens, string start) =>
        tokens.Exists(token => token.Text.StartsWith(start, StringComparison.OrdinalIgnoreCase));

    private static string? NotEmpty(Variable? variable) => variable?.Value is { Length: > 0 } value ? value : null;

    private bool NamesFiles() => _host?.Files.Count > 0 || plan.Sources.Exists(source => source.Kind != PlannedKind.EnvFile);

    private FileRequest Request(string path, SourceRole role) => new(path, TextFile.FullPath(path, BasePath), role) { IsWatched = plan.Reloads };

    private void AddDefaultFiles(string environment)
    {
        string[] names = ["appsettings.ini", "appsettings.json", $"appsettings.{environment}.ini", $"appsettings.{environment}.json"];
        if (_host?.ApplicationName is { Length: > 0 } application
            && _host.DefaultFiles.Exists(file => file.Name.Contains(".settings.", StringComparison.Ordinal)))
            names = [.. names, $"{application}.settings.json", $"{application}.settings.{environment}.json"];
        foreach (var name in names)
        {
            var request = Request(name, SourceRole.SharedFile) with { IsOptional = true, IsWatched = plan.Reloads || _host?.Reloads == true };

            // Where the base path is not the content root, the host's own file is still read, and first.
            if (_host is not null && AddStockDefaults(request, environment)) continue;
            AddUnlessNamed(request);
        }
    }

    // True if the very file requested is among them.
    private bool AddStockDefaults(FileRequest request, string environment)
    {
        var stock = _host!.DefaultFiles.FindAll(file => file.Name == request.Name);

        // The host has no source for an environment that it missed on the command line.
        if (stock.Count == 0 && _host is { IsHost: true, DefaultFiles.Count: > 0 }
            && request.Name.EndsWith($".{environment}.json", StringComparison.Ordinal))
            stock.Add(request with { FullPath = TextFile.FullPath(request.Name, _host.ContentRoot) });
        foreach (var file in stock) AddUnlessNamed(file with { IsWatched = file.IsWatched || plan.Reloads });
        return stock.Exists(file => file.FullPath == request.FullPath);
    }

    // A file that the program also names is read there, and only there.
    private void AddUnlessNamed(FileRequest request)
    {
        foreach (var source in plan.Sources)
        {
            if (source.Kind == PlannedKind.File && TextFile.FullPath(source.Value, BasePath) == request.FullPath) return;
        }

        AddFile(request);
    }

    private void AddEarlier(List<EarlierSource> sources)
    {
        foreach (var source in sources)
        {
            if (source.File is { } file) AddUnlessNamed(file);
            else Providers.Add(new ProviderPlace(Layers.Count, new[] { source }));
        }

        // Sources that the app slips in beneath ours afterwards.
        Providers.Add(new ProviderPlace(Layers.Count, sources.Skip(sources.Count)));
    }

    private void AddPlanned(PlannedSource source, string? environment)
    {
        if (source.Kind == PlannedKind.Text)
        {
            AddText(source);
        }
        else if (source.Kind == PlannedKind.Folder)
        {
            foreach (var file in Files.List(Request(source.Value, SourceRole.NamedFile) with { IsOptional = source.IsOptional, Dialect = source.Dialect }, [".ini", ".conf", ".json"], _report))
                AddFile(file);
        }
        else if (source.Kind == PlannedKind.File)
        {
            var request = Request(source.Value, SourceRole.NamedFile) with { IsOptional = source.IsOptional, Format = source.Format, Dialect = source.Dialect };
            AddFile(request);
            if (environment is null) return;
            var sibling = Path.ChangeExtension(source.Value, environment + Path.GetExtension(source.Value));
            AddUnlessNamed(request with { Name = sibling, FullPath = TextFile.FullPath(sibling, BasePath), IsOptional = true });
        }
    }

    private void AddText(PlannedSource planned)
    {
        var name = planned.Format == LayerKind.Json ? "<json text>" : "<ini text>";
        var source = new SourceText(name, planned.Value.TrimEnd('\x1A'), SourceRole.NamedFile) { HasLines = true, Directory = BasePath, Order = Files.NextOrder() };
        if (source.Text.Length > Limits.FileBytes) _report.Add(Problem.FileTooLarge(name));
        else Parse(source, new FileRequest(name, "", SourceRole.NamedFile) { Format = planned.Format, Dialect = planned.Dialect, IsWatched = plan.Reloads });
    }

    // A path typed in a shell starts at the working folder. The base path is tried when nothing is there.
    private void AddConfigFiles(List<FileRequest> requests)
    {
        var dialect = plan.Sources.Find(source => source.Format == LayerKind.Ini)?.Dialect;
        foreach (var request in requests)
        {
            var beside = TextFile.FullPath(request.Name, BasePath);
            var path = !Path.Exists(request.FullPath) && Path.Exists(beside) ? beside : request.FullPath;
            AddFile(request with { FullPath = path, IsWatched = plan.Reloads, Dialect = dialect });
        }
    }

    private void AddFile(FileRequest request)
    {
        if (Files.Read(request, _report) is { } source) Parse(source, request);
    }

    private void Parse(SourceText source, FileRequest request)
    {
        var isJson = request.Format is { } format ? format == LayerKind.Json
            : request.Name.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
                || (!Path.HasExtension(request.Name) && source.Text.AsSpan().TrimStart() is ['{', ..]);
        Layers.Add(isJson
            ? JsonReader.Read(source, _report)
            : new IniReader(Files, _report, request.Dialect?.For(source.Text) ?? IniDialect.Default).Read(source, request));
    }

    private void AddVariables()
    {
        Expansions = Variables;
        foreach (var source in plan.Sources)
        {
            if (source.Kind == PlannedKind.EnvFile) AddEnvFile(source);
        }

        var keepsPlain = plan.ReadsUnprefixed || _host?.ShowsAllVariables == true;
        var readsNested = keepsPlain || (plan.Prefixes.Count == 0 && !plan.IsLiteral);
        if (Variables!.Count > 0) ReadVariables(Variables, readsNested, keepsPlain);
    }

    private void AddEnvFile(PlannedSource planned)
    {
        if (Files.Read(Request(planned.Value, SourceRole.Variable) with { IsOptional = planned.IsOptional }, _report) is not { } source) return;
        var variables = EnvFileReader.Read(source, _report).ConvertAll(line => new Variable(line.Key.ToString(), line.Text.ToString(), line));
        Expansions = [.. Expansions!.Except(Variables!), .. variables, .. Variables!];
        ReadVariables(variables, readsNested: true, keepsPlain: false);
    }

    private void ReadVariables(List<Variable> variables, bool readsNested, bool keepsPlain) =>
        new EnvironmentReader(plan.Schema, variables, Files, _report) { Prefixes = plan.Prefixes, ReadsNested = readsNested, KeepsPlain = keepsPlain, WatchesFiles = plan.Reloads }.Read(Layers);
}
