using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Lists the sources of one load, the library's and the app's, in order of precedence.</summary>
internal sealed class SourceOrder(LoadPlan plan, HostLayout host, FileStore files, Report report)
{
    private static readonly string[] FolderExtensions = [".ini", ".conf", ".json"];

    private string BasePath => field ??= FindBasePath();

    /// <summary>Lowest first. A folder is listed only when its turn comes, so that its problems keep their place in the report.</summary>
    /// <param name="commandLines">The arguments, which may name files.</param>
    /// <param name="environment">The environment's name; null to read no file for it.</param>
    public IEnumerable<LayerSource> List(List<CommandLine> commandLines, string? environment) =>
        ListAll(commandLines, environment).Where(source => !IsRemoved(source));

    private IEnumerable<LayerSource> ListAll(List<CommandLine> commandLines, string? environment)
    {
        foreach (var source in OfApp(Precedence.Lowest)) yield return source;
        foreach (var source in DefaultFiles(environment)) yield return source;
        foreach (var source in OfApp(Precedence.ProgramFiles)) yield return source;
        foreach (var planned in plan.Sources)
        {
            foreach (var source in ProgramFiles(planned, environment)) yield return source;
        }

        foreach (var request in commandLines.SelectMany(line => line.ConfigFiles)) yield return ConfigFile(request);
        foreach (var source in OfApp(Precedence.EarlierProviders)) yield return source;
        foreach (var source in Variables()) yield return source;
        foreach (var source in OfApp(Precedence.Arguments)) yield return source;
        foreach (var own in commandLines.Where(line => line.Source.Position is null)) yield return own.Source;
        foreach (var source in OfApp(Precedence.LaterProviders)) yield return source;
    }

    private string FindBasePath()
    {
        if (plan.BasePath is not null) return TextFile.FullPath(plan.BasePath, host.ContentRoot);
        return host.ContentRoot ?? Environment.CurrentDirectory;
    }

    private bool IsRemoved(LayerSource source) => source.Position is null && host.RemovedLayers.Contains(source.Id);

    private IEnumerable<LayerSource> OfApp(Precedence level) => host.Sources.Where(source => source.Level == level && !IsAlsoNamed(source));

    // A file that the program also names is read there, and only there.
    private bool IsAlsoNamed(LayerSource source) => source is FileSource file && plan.Sources
        .Where(planned => planned.Kind == PlannedKind.File)
        .Any(planned => TextFile.FullPath(planned.Value, BasePath) == file.Request.FullPath);

    private FileRequest Request(string path, SourceRole role) => new(path, TextFile.FullPath(path, BasePath), role) { IsWatched = plan.Reloads };

    private IEnumerable<LayerSource> DefaultFiles(string? environment)
    {
        if (environment is null) return [];
        var stock = host.Sources.Where(source => source.Level == Precedence.DefaultFiles).Cast<FileSource>().ToList();
        List<FileSource> found = [.. DefaultPair("appsettings", stock), .. DefaultPair($"appsettings.{environment}", stock)];
        return found.Concat(stock.Except(found)).Where(file => !IsAlsoNamed(file));
    }

    // An INI file, then the JSON file of the same name. Where the base path is not the content root, the host's own file is read first.
    private IEnumerable<FileSource> DefaultPair(string stem, List<FileSource> stock)
    {
        var isWatched = plan.Reloads || stock.Exists(file => file.Request.IsWatched);
        FileSource Own(string name, string? folder) =>
            new(new FileRequest(name, TextFile.FullPath(name, folder), SourceRole.SharedFile) { IsOptional = true, IsWatched = isWatched });

        var (ini, json) = (stem + ".ini", stem + ".json");
        var hostsJson = Own(json, host.ContentRoot);
        var jsonFiles = stock.FindAll(file => file.Request.Name == json);
        if (host.LacksEnvironmentFile && stem != "appsettings") jsonFiles.Add(hostsJson);
        var iniFiles = stock.FindAll(file => file.Request.Name == ini);

        // A host that no longer has its own file does not get ours.
        var hostHasJson = host.IsHost && jsonFiles.Exists(file => file.Id.Equals(hostsJson.Id));
        if (!SuppliesDefaultFiles && !hostHasJson) return [.. iniFiles, .. jsonFiles];
        return iniFiles.Append(Own(ini, BasePath)).Concat(jsonFiles).Append(Own(json, BasePath)).DistinctBy(file => file.Id);
    }

    private bool SuppliesDefaultFiles => host.GetsDefaultLayers && (host.IsHost || !plan.NamesFiles);

    private IEnumerable<LayerSource> ProgramFiles(PlannedSource planned, string? environment)
    {
        if (planned.Kind == PlannedKind.EnvFile) return [];
        if (planned.Kind == PlannedKind.Text) return [new TextSource(planned, BasePath)];
        var request = Request(planned.Value, SourceRole.NamedFile) with
        {
            IsOptional = planned.IsOptional,
            Format = planned.Format,
            Dialect = planned.Dialect,
        };
        if (planned.Kind == PlannedKind.Folder) return files.List(request, FolderExtensions, report).Select(file => new FileSource(file));
        if (environment is null) return [new FileSource(request)];

        var name = Path.ChangeExtension(planned.Value, environment + Path.GetExtension(planned.Value));
        var sibling = new FileSource(request with { Name = name, FullPath = TextFile.FullPath(name, BasePath), IsOptional = true });
        return IsAlsoNamed(sibling) ? [new FileSource(request)] : [new FileSource(request), sibling];
    }

    private FileSource ConfigFile(FileRequest request)
    {
        var dialect = Array.Find(plan.Sources, source => source.Format == LayerKind.Ini)?.Dialect;
        return new FileSource(request with { IsWatched = plan.Reloads, Dialect = dialect });
    }

    /// <summary>A path typed in a shell starts at the working folder. The base path is tried when nothing is there.</summary>
    public FileRequest Locate(FileRequest request)
    {
        if (Path.Exists(request.FullPath)) return request;
        var inBasePath = TextFile.FullPath(request.Name, BasePath);
        return Path.Exists(inBasePath) ? request with { FullPath = inBasePath } : request;
    }

    private IEnumerable<LayerSource> Variables()
    {
        foreach (var planned in plan.Sources.Where(source => source.Kind == PlannedKind.EnvFile))
            yield return new EnvFileSource(Request(planned.Value, SourceRole.Variable) with { IsOptional = planned.IsOptional });

        var stock = host.Variables.ToList();
        var others = OfApp(Precedence.Variables).Where(source => source is not VariablesSource);
        var unprefixed = stock.FindLast(source => source.Prefix.Length == 0);
        if (unprefixed is not null || host.KeepsOwnLayers) yield return unprefixed ?? new VariablesSource("");
        foreach (var source in others) yield return source;
        foreach (var prefix in VariableLayers.PrefixesOf(plan, host))
            yield return stock.FindLast(source => source.Prefix == prefix) ?? new VariablesSource(prefix);
    }
}
