using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PolyType;

namespace LayeredConfig.Probe;

/// <summary>Saves from several threads at once, with reload on, beside another process that does the same.</summary>
public static class Counts
{
    public static void Run(string path, string name)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.AddLayeredConfig([], config => config.AddWritableFile(path).ReloadOnChange().BindGenerated<Counters>());
        using var host = builder.Build();
        var writable = host.Services.GetRequiredService<IWritableOptions<Counters>>();
        var threads = Enumerable.Range(0, 4).Select(number => new Thread(() => Count(writable, $"{name}{number}"))).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
    }

    private static void Count(IWritableOptions<Counters> writable, string key)
    {
        for (var i = 0; i < 10; i++)
        {
            writable.Update(counters =>
            {
                counters.Total++;
                counters.Each[key] = counters.Each.GetValueOrDefault(key) + 1;
            });
        }
    }
}

[GenerateShape]
public sealed partial class Counters
{
    public int Total { get; set; }

    public Dictionary<string, int> Each { get; set; } = [];
}
