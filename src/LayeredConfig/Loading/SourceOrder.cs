using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Lists the sources of one load, the library's and the app's, in order of precedence.</summary>
internal sealed class SourceOrder(LoadPlan plan, HostLayout host, FileStore files, Report report)
{
    /// <summary>The name of an environment that has no files of its own.</summary>
    public const string NoEnvironment = "(none)";

    private string BasePath => field ??= ChosenBasePath() ?? Environment.CurrentDirectory;

    /// <summary>The file that is saved to, which is read above the program's other files, and only there.</summary>
    public FileRequest? Writable => field ??= plan.Writable is { } planned ? RequestForWritable(planned) : null;

    /// <summary>The file that a save changes.</summary>
    public FileRequest? SavedTo => plan.SavesTo is { } project ? Request(project.Value, SourceKind.NamedFile) with { IsOptional = true, Format = project.Format } : Writable;

    /// <summary>Lowest first. A folder is listed only when its turn comes, so that its problems keep their place in the report.</summary>
    /// <param name="commandLines">The arguments, which may name files.</param>
    /// <param name="overlays">Says which files follow each one.</param>
    public IEnumerable<LayerSource> List(List<CommandLine> commandLines, OverlayFiles overlays)
    {
        var all = ListAll(commandLines, overlays);
        if (Writable is not null) all = WithWritableOnce(all);
        return host.RemovedLayers.Count == 0 ? all : WithoutRemoved(all);
    }

    // A file that the host reads keeps its place, so that appsettings.Development.json still wins over appsettings.json.
    private IEnumerable<LayerSource> WithWritableOnce(IEnumerable<LayerSource> all)
    {
        var isListed = false;
        foreach (var source in all)
        {
            if (!IsWritable(source)) yield return source;
            else if (!isListed) yield return new FileSource(Writable!) { Position = source.Position, Level = source.Level };
            isListed |= IsWritable(source);
        }
    }

    private IEnumerable<LayerSource> ListAll(List<CommandLine> commandLines, OverlayFiles overlays)
    {
        var sources = new List<LayerSource>();
        AddOfApp(Precedence.Lowest, sources);
        if (overlays.Environment is not null && DefaultFiles.MayExist(plan, host)) AddDefaultFiles(overlays, sources);
        AddOfApp(Precedence.ProgramFiles, sources);
        foreach (var source in sources) yield return source;

        sources.Clear();
        var hasConfigFile = commandLines.Exists(line => line.Given.ConfigFiles.Count > 0);
        foreach (var planned in plan.Sources)
        {
            if (planned.Kind == PlannedKind.DefaultFile && hasConfigFile) continue;

            // A file that is also the writable one goes above the others, and its overlay for the environment stays above it.
            var isWritable = planned.Kind == PlannedKind.File && Writable is not null && IsWritable(new FileSource(Request(planned.Value, SourceKind.NamedFile)));
            foreach (var source in ProgramFiles(planned, overlays))
            {
                if (isWritable) sources.Add(source);
                else if (!IsWritable(source)) yield return source;
            }
        }

        if (Writable is not null) sources.Insert(0, new FileSource(Writable));
        foreach (var planned in Planned(PlannedKind.ProjectFile)) sources.AddRange(ProjectFiles(planned, overlays));
        foreach (var line in commandLines)
        {
            foreach (var request in line.Given.ConfigFiles) sources.AddRange(ConfigFiles(request, overlays));
        }

        AddOfApp(Precedence.EarlierProviders, sources);
        foreach (var planned in Planned(PlannedKind.Secrets))
            sources.Add(new SecretsSource(Request(planned.Value, SourceKind.SecretFile) with { IsOptional = planned.IsOptional }));
        AddVariables(sources);
        AddOfApp(Precedence.AboveVariables, sources);
        AddOfApp(Precedence.Arguments, sources);
        if (commandLines.Find(line => line.Source.IsOwn) is { } own) sources.Add(own.Source);
        AddOfApp(Precedence.LaterProviders, sources);
        foreach (var source in sources) yield return source;
    }

    // Null for the working folder, which takes a system call to learn.
    private string? ChosenBasePath() => plan.BasePath is null ? host.ContentRoot : TextFile.FullPath(plan.BasePath, host.ContentRoot);

    private IEnumerable<LayerSource> WithoutRemoved(IEnumerable<LayerSource> all) =>
        all.Where(source => !source.IsOwn || !host.RemovedLayers.Contains(source.Id));

    // The app's variables are listed by prefix, among the library's own.
    private void AddOfApp(Precedence level, List<LayerSource> sources)
    {
        foreach (var source in host.Sources)
        {
            if (source.Level != level || IsAlsoNamed(source)) continue;
            if (level != Precedence.Variables || source is not VariablesSource) sources.Add(source);
        }
    }

    // A file that the program also names is read there, and only there.
    private bool IsAlsoNamed(LayerSource source) => source is FileSource file && NamedFiles.Contains(file.Request.FullPath);

    private HashSet<string> NamedFiles => field ??= FindNamedFiles();

    private HashSet<string> FindNamedFiles()
    {
        bool IsReadAsNamed(PlannedSource planned) => planned.Kind == PlannedKind.File || (planned.Kind == PlannedKind.WritableFile && planned != plan.Writable);
        return new(Array.ConvertAll(Array.FindAll(plan.Sources, IsReadAsNamed), planned => TextFile.FullPath(planned.Value, BasePath)), FilePaths.Comparer);
    }

    private FileRequest Request(string path, SourceKind kind) => new(path, TextFile.FullPath(path, BasePath), kind) { IsWatched = plan.Reloads };

    private void AddDefaultFiles(OverlayFiles overlays, List<LayerSource> sources)
    {
        var inserted = new List<LayerSource>();
        AddOfApp(Precedence.AmongDefaultFiles, inserted);
        var defaults = new DefaultFiles(plan, host, BasePath);
        foreach (var file in defaults.For(overlays.Environment!))
        {
            sources.AddRange(inserted.FindAll(source => source.Position < file.Position));
            inserted.RemoveAll(source => source.Position < file.Position);
            if (!IsAlsoNamed(file)) sources.Add(file);
        }

        sources.AddRange(inserted);
        if (plan.UsesProfiles) sources.AddRange(SourcesOf(overlays.OfProfiles(defaults.Common())));
    }

    private PlannedSource[] Planned(PlannedKind kind) => Array.FindAll(plan.Sources, planned => planned.Kind == kind);

    private List<LayerSource> ProgramFiles(PlannedSource planned, OverlayFiles overlays)
    {
        if (planned.Kind is PlannedKind.EnvFile or PlannedKind.Secrets or PlannedKind.ProjectFile) return [];
        if (planned.Kind == PlannedKind.Text) return [new TextSource(planned, ChosenBasePath())];

        // Other code has its sections in appsettings.yaml, as it has in appsettings.json.
        var isShared = planned.Format is DocumentFormat && DefaultFiles.HasCommonStem(planned.Value);
        var request = Request(planned.Value, isShared ? SourceKind.SharedFile : SourceKind.NamedFile) with { IsOptional = planned.IsOptional, Format = planned.Format };
        if (planned.Kind == PlannedKind.Folder) return SourcesOf(overlays.Arrange(FilesIn(request)));
        if (FileListing.IsPattern(request)) return SourcesOf(overlays.Arrange(FilesMatching(request)));
        if (planned.Kind is PlannedKind.WritableFile or PlannedKind.DefaultFile) return [new FileSource(request)];
        return [new FileSource(request), .. SourcesOf(overlays.Of(request)).FindAll(overlay => !IsAlsoNamed(overlay) && !IsWritable(overlay))];
    }

    private List<LayerSource> ProjectFiles(PlannedSource planned, OverlayFiles overlays)
    {
        var request = Request(planned.Value, SourceKind.NamedFile) with { IsOptional = true };
        List<FileRequest> all = IsAnothers(request) ? [request] : [request, .. overlays.Of(request)];
        foreach (var file in all.FindAll(IsAnothers)) report.Add(Problem.OwnedByAnother(file.FullPath));
        return SourcesOf(all.FindAll(file => !IsAnothers(file)));

        bool IsAnothers(FileRequest file) => !ProjectFile.IsTrusted(file.FullPath, plan.Variables);
    }

    private bool IsWritable(LayerSource source) => Writable is not null && source is FileSource file && file.IsAt(Writable.FullPath);

    // A file that the host reads too keeps the leniency of the host's files, and one that the program names too keeps its dialect.
    private FileRequest RequestForWritable(PlannedSource planned)
    {
        var request = Request(planned.Value, SourceKind.NamedFile) with { IsOptional = true, Format = planned.Format };
        if (host.SourcesOfKind<FileSource>().Find(file => file.IsAt(request.FullPath)) is { } hosts)
            return request with { Kind = SourceKind.SharedFile, IsWatched = request.IsWatched || hosts.Request.IsWatched };

        var named = Array.FindAll(plan.Sources, source => source is { Kind: PlannedKind.File, Format: IniFormat });
        var same = Array.Find(named, source => FilePaths.AreSame(TextFile.FullPath(source.Value, BasePath), request.FullPath));
        return request with { Format = same?.Format ?? planned.Format };
    }

    private static List<LayerSource> SourcesOf(List<FileRequest> requests) => requests.ConvertAll<LayerSource>(request => new FileSource(request));

    private List<FileRequest> FilesIn(FileRequest folder)
    {
        // An optional folder is mostly absent, and is then only watched.
        if (folder.IsOptional && files.Listing(folder, new Report()).IsMissing) return [];

        var found = FileListing.InFolder(folder, DetectedFormat.ExtensionsWith(plan.Formats), files, report);
        if (found.Count == 0 && FileListing.HoldsOneFileAKey(folder, files, plan.Schema)) report.Add(Problem.FolderOfSecrets(), files.SpanOf(folder));
        return found;
    }

    private List<FileRequest> FilesMatching(FileRequest pattern) => FileListing.Matching(pattern, files, report);

    private List<FileRequest> Expand(FileRequest request) => FileListing.IsPattern(request) ? FilesMatching(request) : [request];

    // If it is INI, it is in the dialect of the program's first INI file.
    private List<LayerSource> ConfigFiles(FileRequest request, OverlayFiles overlays)
    {
        var ini = Array.Find(plan.Sources, source => source.Format is IniFormat)?.Format as IniFormat;
        request = request with { IsWatched = plan.Reloads, Format = ini is null ? null : new DetectedFormat(ini) };
        return (FileListing.IsPattern(request) ? overlays.Arrange(FilesMatching(request)) : [request]).ConvertAll(SourceByName);
    }

    private static LayerSource SourceByName(FileRequest request)
    {
        if (EnvFileReader.IsEnvFile(request.Name)) return new EnvFileSource(request with { Kind = SourceKind.Variable });
        return new FileSource(request);
    }

    /// <summary>A path typed in a shell starts at the working folder. The base path is tried when nothing is there.</summary>
    public FileRequest Locate(FileRequest request)
    {
        if (Exists(request)) return request;
        var inBasePath = request with { FullPath = TextFile.FullPath(request.Name, BasePath) };
        return Exists(inBasePath) ? inBasePath : request;
    }

    private bool Exists(FileRequest request)
    {
        if (!FileListing.IsPattern(request)) return Path.Exists(request.FullPath);
        return FileListing.Matching(request with { IsOptional = true }, files, new Report()).Count > 0;
    }

    private void AddVariables(List<LayerSource> sources)
    {
        foreach (var planned in Planned(PlannedKind.EnvFile))
        {
            var request = Request(planned.Value, SourceKind.Variable) with { IsOptional = planned.IsOptional };
            foreach (var file in Expand(request)) sources.Add(new EnvFileSource(file));
        }

        if (host.KeepsOwnLayers) sources.Add(VariablesWith(""));
        AddOfApp(Precedence.Variables, sources);
        foreach (var prefix in VariableLayers.PrefixesOf(plan, host)) sources.Add(VariablesWith(prefix));
    }

    private VariablesSource VariablesWith(string prefix) => host.Variables.FindLast(source => source.Prefix == prefix) ?? new VariablesSource(prefix);
}
