using System.IO.Compression;
using Microsoft.Extensions.Configuration;
using Spectre.Console.Cli;

namespace LayeredConfig.ColdStart;

/// <summary>The commands of examples/Backup on Spectre.Console.Cli.</summary>
public static class SpectreCommands
{
    public static bool Run(string[] args)
    {
        var app = new CommandApp();
        app.Configure(config =>
        {
            config.AddCommand<RunCommand>("run");
            config.AddCommand<Idle<RestoreSettings>>("restore");
            config.AddBranch("remote", remote =>
            {
                remote.AddCommand<Idle<Shared>>("list");
                remote.AddCommand<Idle<TwoWords>>("add");
                remote.AddCommand<Idle<OneWord>>("remove");
            });
            config.AddBranch("config", settings =>
            {
                settings.AddCommand<Idle<OneWord>>("get");
                settings.AddCommand<Idle<TwoWords>>("set");
                settings.AddCommand<Idle<OneWord>>("unset");
                settings.AddCommand<Idle<Shared>>("list");
                settings.AddCommand<Idle<Shared>>("path");
            });
        });
        return app.Run(args) == 0;
    }

    private class Shared : CommandSettings
    {
        [CommandOption("-v|--verbose")]
        public bool? Verbose { get; set; }

        [CommandOption("-r|--repository")]
        public string? Repository { get; set; }
    }

    private sealed class RunSettings : Shared
    {
        [CommandArgument(0, "<paths>")]
        public string[] Paths { get; set; } = [];

        [CommandOption("-c|--compression")]
        public CompressionLevel? Compression { get; set; }

        [CommandOption("-j|--jobs")]
        public int? Jobs { get; set; }

        [CommandOption("-n|--dry-run")]
        public bool DryRun { get; set; }
    }

    private sealed class RestoreSettings : Shared
    {
        [CommandArgument(0, "<id>")]
        public int Id { get; set; }

        [CommandOption("-t|--target")]
        public string? Target { get; set; }

        [CommandOption("-f|--force")]
        public bool Force { get; set; }
    }

    private class OneWord : Shared
    {
        [CommandArgument(0, "<first>")]
        public string? First { get; set; }
    }

    private sealed class TwoWords : OneWord
    {
        [CommandArgument(1, "<second>")]
        public string? Second { get; set; }
    }

    private sealed class RunCommand : Command<RunSettings>
    {
        public override int Execute(CommandContext context, RunSettings settings, CancellationToken cancellationToken)
        {
            var stored = CommandWays.StockConfiguration().Get<StoredBackup>()!;
            var hasEachLayer = CommandWays.HasEachLayer(
                settings.Verbose ?? stored.Verbose, settings.Jobs ?? stored.Run.Jobs, settings.Compression ?? stored.Run.Compression, settings.Paths.Length);
            return hasEachLayer ? 0 : 1;
        }
    }

    private sealed class Idle<T> : Command<T>
        where T : CommandSettings
    {
        public override int Execute(CommandContext context, T settings, CancellationToken cancellationToken) => 1;
    }
}
