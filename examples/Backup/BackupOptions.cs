using System.ComponentModel.DataAnnotations;
using System.IO.Compression;
using LayeredConfig;
using PolyType;

namespace Backup;

/// <summary>Keeps snapshots of folders as ZIP files.</summary>
[GenerateShape]
public sealed partial class BackupOptions
{
    /// <summary>Name each file</summary>
    [Option("-v")]
    public bool Verbose { get; set; }

    /// <summary>The folder that holds the snapshots</summary>
    [Option("-r")]
    public DirectoryInfo? Repository { get; set; }

    /// <summary>Further folders that get a copy of each snapshot</summary>
    public Dictionary<string, DirectoryInfo> Remotes { get; set; } = [];

    /// <summary>Take a snapshot of some folders</summary>
    [Command]
    public RunOptions? Run { get; set; }

    /// <summary>Unpack a snapshot</summary>
    [Command]
    public RestoreOptions? Restore { get; set; }

    /// <summary>List or change the remotes</summary>
    [Command]
    public RemoteOptions? Remote { get; set; }
}

public sealed class RunOptions
{
    /// <summary>The folders to keep</summary>
    [Positional]
    public required List<DirectoryInfo> Paths { get; set; }

    /// <summary>How hard to compress</summary>
    [Option("-c")]
    public CompressionLevel Compression { get; set; } = CompressionLevel.Optimal;

    /// <summary>How many remotes to copy to at once</summary>
    [Option("-j"), Range(1, 64)]
    public int Jobs { get; set; } = 1;

    /// <summary>Only say what would be kept</summary>
    [Option("-n")]
    public bool DryRun { get; set; }
}

public sealed class RestoreOptions
{
    /// <summary>The snapshot's number</summary>
    [Positional]
    public required int Id { get; set; }

    /// <summary>Where to unpack it</summary>
    [Option("-t")]
    public DirectoryInfo Target { get; set; } = new("restored");

    /// <summary>Replace files that are there</summary>
    [Option("-f", CommandLineOnly = true)]
    public bool Force { get; set; }
}

public sealed class RemoteOptions
{
    /// <summary>Show each remote</summary>
    [Command(IsDefault = true)]
    public ListOptions? List { get; set; }

    /// <summary>Save a new remote</summary>
    [Command]
    public AddOptions? Add { get; set; }

    /// <summary>Forget a remote</summary>
    [Command, Option("rm")]
    public RemoveOptions? Remove { get; set; }
}

public sealed class ListOptions;

/// <param name="Name">What to call it</param>
/// <param name="Folder">Where it is</param>
public sealed record AddOptions([Positional] string Name, [Positional] DirectoryInfo Folder);

/// <param name="Name">What it is called</param>
public sealed record RemoveOptions([Positional, Option(CommandLineOnly = true)] string Name);
