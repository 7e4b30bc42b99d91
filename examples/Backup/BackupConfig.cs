using LayeredConfig;

namespace Backup;

/// <summary>Where the settings come from. It stands apart so that a test can load them with a console of its own.</summary>
public static class BackupConfig
{
    public static void Describe(LayeredConfigBuilder builder) => builder
        .AddStandardFiles("backup")
        .AddProjectFile("backup.ini")
        .AddEnvironment("BACKUP_")
#if NATIVE
        .BindGenerated<BackupOptions>()
#else
        .Bind<BackupOptions>()   // starts sooner where generated code would first have to be compiled
#endif
        .AddConfigCommand();
}
