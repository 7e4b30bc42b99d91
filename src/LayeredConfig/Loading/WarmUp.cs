using System.Runtime.CompilerServices;
using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>
/// A first load is mostly the JIT compiling it. While the caller's thread builds the schema, another core reads and merges
/// a few fixed lines and throws the result away, so that the readers are compiled by the time they are needed.
/// </summary>
internal static class WarmUp
{
    private static int _hasStarted;

    public static void StartOnce(LoadPlan plan)
    {
        if (_hasStarted != 0 || Interlocked.Exchange(ref _hasStarted, 1) != 0) return;
        if (!RuntimeFeature.IsDynamicCodeCompiled || Environment.ProcessorCount < 2 || OperatingSystem.IsBrowser() || OperatingSystem.IsWasi())
            return;
        var readsJson = false;
        foreach (var source in plan.Sources) readsJson |= source.Format == LayerKind.Json;
        new Thread(Run) { IsBackground = true, Name = "LayeredConfig warm-up" }.UnsafeStart(readsJson);
    }

    // JSON comes first because it takes longest, and merging last because it is needed last.
    private static void Run(object? readsJson)
    {
        var report = new Report();
        var layers = new List<Layer>();
        if (readsJson is true)
            layers.Add(JsonReader.Read(Source("{\"section\": {\"list\": [\"long enough to be searched as real text is\"]}}"), report));
        FileEncoding.Decode("a"u8, "", out _, out _);
        layers.Add(new IniReader(new FileStore(new SourceCache()), report, IniDialect.Default)
            .Read(Source("[section]\nkey = 1\n"), new FileRequest("", "", SourceRole.NamedFile)));
        layers.Add(new Layer(LayerKind.Flat, [Entry.Whole(Source("2"), "section:key")]));
        Merger.Merge(layers, new ConfigSchema([], [], []), report, null);
    }

    private static SourceText Source(string text) => new("", text, SourceRole.NamedFile);
}
