using System.CommandLine;
using System.IO.Compression;
using Backup;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.ColdStart;

/// <summary>The commands of examples/Backup, written several ways. Each reads the user's file, the project's and the variables.</summary>
internal static class CommandWays
{
    /// <summary>True if each layer arrived.</summary>
    public static bool Run(string way, string[] args) => way switch
    {
        "generated" => Generated(args),
        "reflected" => Reflected(args),
        "system-command-line" => OnSystemCommandLine(args),
        _ => SpectreCommands.Run(args),
    };

    public static IConfigurationRoot StockConfiguration() => new ConfigurationBuilder()
        .AddIniFile(Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "backup", "backup.ini"), optional: true)
        .AddIniFile(Path.GetFullPath("backup.ini"), optional: true)
        .AddEnvironmentVariables("BACKUP_")
        .Build();

    public static bool HasEachLayer(bool verbose, int jobs, CompressionLevel compression, int paths) =>
        (verbose, jobs, compression, paths) is (true, 4, CompressionLevel.Fastest, 1);

    private static bool Generated(string[] args) => Check(EffectiveConfig.Load(args, config => Sources(config).BindGenerated<BackupOptions>()));

    private static bool Reflected(string[] args) => Check(EffectiveConfig.Load(args, config => Sources(config).Bind<BackupOptions>()));

    private static LayeredConfigBuilder Sources(LayeredConfigBuilder config) =>
        config.AddStandardFiles("backup").AddProjectFile("backup.ini").AddEnvironment("BACKUP_").AddConfigCommand();

    private static bool Check(EffectiveConfig config) =>
        config.Get<BackupOptions>() is { Run: { } run } options && HasEachLayer(options.Verbose, run.Jobs, run.Compression, run.Paths.Count);

    private static bool OnSystemCommandLine(string[] args)
    {
        var verbose = new Option<bool?>("--verbose", "-v") { Recursive = true };
        var paths = new Argument<DirectoryInfo[]>("paths");
        var compression = new Option<CompressionLevel?>("--compression", "-c");
        var jobs = new Option<int?>("--jobs", "-j");
        var run = new Command("run") { paths, compression, jobs, new Option<bool>("--dry-run", "-n") };
        run.SetAction(parsed =>
        {
            var stored = StockConfiguration().Get<StoredBackup>()!;
            var hasEachLayer = HasEachLayer(
                parsed.GetValue(verbose) ?? stored.Verbose, parsed.GetValue(jobs) ?? stored.Run.Jobs,
                parsed.GetValue(compression) ?? stored.Run.Compression, parsed.GetRequiredValue(paths).Length);
            return hasEachLayer ? 0 : 1;
        });

        var root = new RootCommand
        {
            verbose,
            new Option<DirectoryInfo>("--repository", "-r") { Recursive = true },
            run,
            new Command("restore") { new Argument<int>("id"), new Option<DirectoryInfo>("--target", "-t"), new Option<bool>("--force", "-f") },
            new Command("remote") { Taking("list"), Taking("add", "name", "folder"), Taking("remove", "name") },
            new Command("config") { Taking("get", "key"), Taking("set", "key", "value"), Taking("unset", "key"), Taking("list"), Taking("path") },
        };
        return root.Parse(args).Invoke() == 0;
    }

    private static Command Taking(string name, params string[] arguments)
    {
        var command = new Command(name);
        foreach (var argument in arguments) command.Add(new Argument<string>(argument));
        return command;
    }
}

/// <summary>What the stock binder fills.</summary>
public sealed class StoredBackup
{
    public bool Verbose { get; set; }

    public string? Repository { get; set; }

    public Dictionary<string, string> Remotes { get; set; } = [];

    public StoredRun Run { get; set; } = new();
}

public sealed class StoredRun
{
    public CompressionLevel Compression { get; set; }

    public int Jobs { get; set; } = 1;

    public bool DryRun { get; set; }
}
