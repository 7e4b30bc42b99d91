using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>The <c>appsettings</c> files: those that the host reads, with the library's own among them.</summary>
internal sealed class DefaultFiles(LoadPlan plan, HostLayout host, string basePath)
{
    private const string CommonStem = "appsettings";

    private readonly List<FileSource> _stock = host.SourcesOfKind<FileSource>().FindAll(file => file.Level == Precedence.DefaultFiles);

    public static bool MayExist(LoadPlan plan, HostLayout host) => AreSupplied(plan, host) || host.Sources.Count > 0;

    public static bool HasCommonStem(string path) => FilePaths.AreSame(Path.GetFileName(path).Split('.')[0], CommonStem);

    /// <summary>Those that every environment has, as files that only the library reads.</summary>
    public List<FileRequest> Common() =>
        [.. IniThenJson(CommonStem).Select(file => file.Request with { HasErrorHandler = false }).DistinctBy(request => request.FullPath)];

    /// <summary>Lowest first, and each file once.</summary>
    public List<FileSource> For(string environment)
    {
        var seen = new HashSet<string>(FilePaths.Comparer);
        List<FileSource> all = [.. IniThenJson(CommonStem), .. IniThenJson($"{CommonStem}.{environment}"), .. _stock];
        return all.FindAll(file => seen.Add(file.Request.FullPath));
    }

    // With no host, a program that names a file gets only the files that it names.
    private static bool AreSupplied(LoadPlan plan, HostLayout host)
    {
        if (!host.GetsDefaultLayers) return false;
        return host.IsHost || !plan.NamesFiles;
    }

    // Where the base path is not the content root, the host's own file is read first.
    private List<FileSource> IniThenJson(string stem)
    {
        var iniFiles = StockFilesNamed(stem + ".ini");
        var jsonFiles = StockFilesNamed(stem + ".json");
        var hostsJson = OptionalFile(stem + ".json", host.ContentRoot);
        if (host.LacksEnvironmentFile && stem != CommonStem) jsonFiles.Add(hostsJson);

        // A host that no longer has its own file does not get ours.
        var hostHasJson = host.IsHost && jsonFiles.Exists(file => file.IsAt(hostsJson.Request.FullPath));
        if (hostHasJson || AreSupplied(plan, host))
        {
            iniFiles.Add(OptionalFile(stem + ".ini", basePath));
            jsonFiles.Add(OptionalFile(stem + ".json", basePath));
        }

        return [.. iniFiles, .. jsonFiles];
    }

    private List<FileSource> StockFilesNamed(string name) => _stock.FindAll(file => FilePaths.AreSame(file.Request.Name, name));

    private FileSource OptionalFile(string name, string? folder)
    {
        var isWatched = plan.Reloads || _stock.Exists(file => file.Request.IsWatched);
        var request = new FileRequest(name, TextFile.FullPath(name, folder), SourceKind.SharedFile) { IsOptional = true, IsWatched = isWatched };
        return new FileSource(request);
    }
}
