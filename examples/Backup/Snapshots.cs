using System.IO.Compression;

namespace Backup;

/// <summary>The repository: 1.zip, 2.zip and so on.</summary>
internal sealed class Snapshots(BackupOptions options)
{
    private readonly DirectoryInfo _folder = options.Repository ?? throw new IOException("Say where the snapshots go: backup config set repository FOLDER");

    public void Take(RunOptions run)
    {
        var files = run.Paths.SelectMany(FilesIn).ToList();
        if (options.Verbose || run.DryRun) files.ForEach(file => Console.WriteLine(file.Entry));
        if (run.DryRun) return;

        _folder.Create();
        var id = Enumerable.Range(1, int.MaxValue).First(number => !File.Exists(PathOf(number)));
        var partial = PathOf(id) + ".partial";
        using (var archive = new ZipArchive(File.Create(partial), ZipArchiveMode.Create))
        {
            foreach (var (path, entry) in files) archive.CreateEntryFromFile(path, entry, run.Compression);
        }

        File.Move(partial, PathOf(id));
        foreach (var remotes in options.Remotes.Values.Chunk(run.Jobs))
            Task.WhenAll(remotes.Select(remote => Task.Run(() => CopyTo(remote, id)))).GetAwaiter().GetResult();
        Console.WriteLine($"Snapshot {id} has {files.Count} {(files.Count == 1 ? "file" : "files")}.");
    }

    public void Restore(RestoreOptions restore)
    {
        if (!File.Exists(PathOf(restore.Id))) throw new IOException($"There is no snapshot {restore.Id} in {_folder}.");
        ZipFile.ExtractToDirectory(PathOf(restore.Id), restore.Target.FullName, restore.Force);
        Console.WriteLine($"Restored snapshot {restore.Id}.");
    }

    private IEnumerable<(string Path, string Entry)> FilesIn(DirectoryInfo folder) => folder.EnumerateFiles("*", SearchOption.AllDirectories)
        .Where(file => file.DirectoryName != _folder.FullName)
        .Select(file => (file.FullName, Path.GetRelativePath((folder.Parent ?? folder).FullName, file.FullName).Replace('\\', '/')));

    private void CopyTo(DirectoryInfo remote, int id)
    {
        remote.Create();
        File.Copy(PathOf(id), Path.Combine(remote.FullName, $"{id}.zip"));
    }

    private string PathOf(int id) => Path.Combine(_folder.FullName, $"{id}.zip");
}
