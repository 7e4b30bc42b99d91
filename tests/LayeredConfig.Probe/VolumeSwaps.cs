using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Probe;

/// <summary>Updates a volume 300 times as Kubernetes does, in a process whose threads and handles are its own.</summary>
internal static class VolumeSwaps
{
    // A swap is read after a quiet moment, so several volumes are swapped at a time.
    private const int Volumes = 20;
    private const int Rounds = 15;

    public static int Run(string folder)
    {
        var volumes = Enumerable.Range(0, Volumes).Select(number => Path.Combine(folder, $"volume{number}")).ToList();
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder });
        builder.AddLayeredConfig([], config =>
        {
            foreach (var volume in volumes)
            {
                Swap(volume, round: 0);
                config.AddIniFile(File.CreateSymbolicLink(Path.Combine(volume, "app.ini"), "..data/app.ini").FullName);
            }

            config.AddParsable<Owner>().BindGenerated<ProbeOptions>().ReloadOnChange();
        });
        using var host = builder.Build();
        host.Start();
        var monitor = host.Services.GetRequiredService<IOptionsMonitor<ProbeOptions>>();

        var seen = -Volumes;
        (int Threads, int Watches, int Handles) warm = default;
        for (var round = 1; round <= Rounds + 1; round++)
        {
            volumes.ForEach(volume => Swap(volume, round));
            if (SpinWait.SpinUntil(() => monitor.CurrentValue.Labels.Values.All(label => label == $"{round}"), TimeSpan.FromSeconds(20))) seen += monitor.CurrentValue.Labels.Count;
            if (round == 1) warm = Measure();
        }

        var end = Measure();
        Console.WriteLine($"seen={seen} threads={end.Threads - warm.Threads} watches={end.Watches - warm.Watches} handles={end.Handles - warm.Handles}");
        return 0;
    }

    private static (int Threads, int Watches, int Handles) Measure()
    {
        using var process = Process.GetCurrentProcess();
        return (process.Threads.Count, Reloads.Watches(), process.HandleCount);
    }

    private static void Swap(string volume, int round)
    {
        var version = Directory.CreateDirectory(Path.Combine(volume, $"..{round}"));
        File.WriteAllText(Path.Combine(version.FullName, "app.ini"), $"[labels]\n{Path.GetFileName(volume)} = {round}\n");
        var link = Directory.CreateSymbolicLink(Path.Combine(volume, "..data_tmp"), version.Name);
        if (Rename([.. Encoding.UTF8.GetBytes(link.FullName), 0], [.. Encoding.UTF8.GetBytes(Path.Combine(volume, "..data")), 0]) != 0) throw new IOException("rename failed");
        if (round > 0) Directory.Delete(Path.Combine(volume, $"..{round - 1}"), recursive: true);
    }

    // .NET cannot put one link to a folder in the place of another.
    [DllImport("libc", EntryPoint = "rename")]
    private static extern int Rename(byte[] from, byte[] to);
}
