using System.Diagnostics;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Probe;

/// <summary>Reloads 1,000 times under readers, in a process whose memory and handles are its own.</summary>
internal static class Reloads
{
    public static int Run(string folder)
    {
        var path = Path.Combine(folder, "app.ini");
        Write(path, 1, isValid: true);
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = folder });
        builder.AddLayeredConfig([], config => config.AddIniFile("app.ini").AddParsable<Owner>().BindGenerated<ProbeOptions>().ReloadOnChange());
        var host = builder.Build();
        var root = (IConfigurationRoot)host.Services.GetRequiredService<IConfiguration>();
        var monitor = host.Services.GetRequiredService<IOptionsMonitor<ProbeOptions>>();
        var watchesBefore = Watches();
        host.Start();

        long torn = 0, reads = 0, changes = 0;
        monitor.OnChange(_ => Interlocked.Increment(ref changes));
        using var stop = new CancellationTokenSource();
        var readers = Enumerable.Range(0, 3).Select(_ => new Thread(() =>
        {
            while (!stop.IsCancellationRequested)
            {
                using var scope = host.Services.CreateScope();
                var isWhole = IsWhole(monitor.CurrentValue)
                    && IsWhole(scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<ProbeOptions>>().Value)
                    && root["machine:19:port"] is not (null or "0");
                Interlocked.Increment(ref isWhole ? ref reads : ref torn);
                Thread.Yield();
            }
        })).ToList();
        readers.ForEach(reader => reader.Start());

        // Snapshots that are replaced must be free to go.
        var snapshots = new List<WeakReference>();
        (long Bytes, int Handles) warm = default;
        for (var round = 2; round <= 1001; round++)
        {
            Write(path, round, isValid: round % 3 != 0);
            root.Reload();
            snapshots.Add(Weak(host));
            if (round == 200) warm = Measure();
        }

        stop.Cancel();
        readers.ForEach(reader => reader.Join());
        var end = Measure();
        var watches = Watches();
        host.Dispose();
        SpinWait.SpinUntil(() => Watches() == watchesBefore, TimeSpan.FromSeconds(10));
        Console.WriteLine($"torn={torn} reads={reads} changes={changes} last={monitor.CurrentValue.Text} alive={snapshots.Count(snapshot => snapshot.IsAlive)} bytes={end.Bytes - warm.Bytes} handles={end.Handles - warm.Handles} watches={watches - watchesBefore} left={Watches() - watchesBefore}");
        return 0;
    }

    private static WeakReference Weak(IHost host) => new(host.Services.GetRequiredService<EffectiveConfig>());

    public static int Watches() =>
        OperatingSystem.IsLinux() ? new DirectoryInfo("/proc/self/fd").GetFiles().Count(file => file.LinkTarget == "anon_inode:inotify") : 0;

    private static (long Bytes, int Handles) Measure()
    {
        using var process = Process.GetCurrentProcess();
        var handles = process.HandleCount;

        // A load that another thread has in hand is alive too, but not in every one of several collections.
        return (Enumerable.Range(0, 5).Min(_ => LiveBytes()), handles);
    }

    // Not GC.GetTotalMemory, which adds what other threads have allocated since the collection.
    private static long LiveBytes()
    {
        Thread.Sleep(50);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect();
        return GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
    }

    private static bool IsWhole(ProbeOptions options) =>
        options.Machine.Count == 20 && options.Machine.TrueForAll(machine => $"{machine.Port}" == options.Text);

    private static void Write(string path, int round, bool isValid)
    {
        File.WriteAllText(path + ".new", $"text = {round}\n"
            + string.Concat(Enumerable.Range(0, 20).Select(i => $"[machine]\nhost = m{i}\nport = {(isValid || i < 19 ? round : 0)}\n")));
        File.Move(path + ".new", path, overwrite: true);
    }
}
