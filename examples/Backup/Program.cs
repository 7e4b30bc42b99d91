using Backup;
using LayeredConfig;

var config = EffectiveConfig.Load(args, BackupConfig.Describe);

var options = config.Get<BackupOptions>();
try
{
    switch (options)
    {
        case { Run: { } run }:
            new Snapshots(options).Take(run);
            break;
        case { Restore: { } restore }:
            new Snapshots(options).Restore(restore);
            break;
        case { Remote.Add: { } add }:
            config.Update<BackupOptions>(saved => saved.Remotes[add.Name] = add.Folder);
            break;
        case { Remote.Remove: { } remove } when options.Remotes.ContainsKey(remove.Name):
            config.Update<BackupOptions>(saved => saved.Remotes.Remove(remove.Name));
            break;
        case { Remote.Remove: { } remove }:
            throw new IOException($"There is no remote '{remove.Name}'.");
        default:
            foreach (var (name, folder) in options.Remotes) Console.WriteLine($"{name}  {folder}");
            break;
    }

    return 0;
}
catch (Exception e) when (e is ConfigException or IOException or InvalidDataException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(e.Message);
    return 1;
}
