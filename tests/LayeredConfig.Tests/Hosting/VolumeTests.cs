using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Files that are swapped, emptied or deleted under a running app.</summary>
public sealed class VolumeTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [UnixFact]
    public void Threads_watchers_and_handles_are_flat_after_300_swaps_of_a_volume()
    {
        var outcome = _box.Run(Processes.Probe, [_box.Root], "PROBE_MODE=swaps");
        var figures = Given.Variables(Given.Words(outcome.Output.Trim())).ToDictionary(pair => pair.Key, pair => int.Parse(pair.Value, null));
        Assert.Equal((300, 0), (figures["seen"], figures["watches"]));
        Assert.InRange(figures["threads"], -10, 10);
        Assert.InRange(figures["handles"], -10, 10);
    }

    // Wine gives a file's last write as its creation time, so there every write looks like another file.
    [UnixTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_empty_secret_is_accepted_only_if_it_was_put_in_place_whole(bool isSwapped)
    {
        _box.Write("secrets/name", "first");
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddSecretsDirectory("secrets").Bind<App>()).Start();
        if (isSwapped) _box.Replace("secrets/name", "");
        else _box.Write("secrets/name", "");
        app.Root.Reload();
        Assert.Equal(isSwapped ? "" : "first", app.Get<IOptionsMonitor<App>>().CurrentValue.Name);
    }

    [UnixFact]
    public async Task A_secret_that_was_blanked_can_be_cleared_by_putting_an_empty_file_in_its_place()
    {
        _box.Write("secrets/name", "first");
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddSecretsDirectory("secrets").Bind<App>().ReloadOnChange()).Start();
        var names = new Signals<string>();
        app.Get<IOptionsMonitor<App>>().OnChange(options => names.Add(options.Name));
        _box.Write("secrets/name", "");
        Assert.Contains("LC1009", await app.Log.Next());
        _box.Replace("secrets/name", "");
        Assert.Equal("", await names.Next());
    }

    [UnixFact]
    public async Task A_folder_that_is_swapped_by_rename_is_seen_though_sizes_and_times_are_equal()
    {
        foreach (var (folder, offset) in new[] { ("live", 1), ("next", 2) }) File.SetLastWriteTimeUtc(_box.Write($"{folder}/app.ini", $"offset = {offset}"), DateTime.UnixEpoch);
        using var app = new Startup(BuilderKind.Application, _box).Line(config => config.AddIniFile("live/app.ini").Bind<App>().ReloadOnChange()).Start();
        var offsets = new Signals<int>();
        app.Get<IOptionsMonitor<App>>().OnChange(options => offsets.Add(options.Offset));
        await Task.Delay(700);
        Directory.Move(_box["live"], _box["old"]);
        Directory.Move(_box["next"], _box["live"]);
        Assert.Equal(2, await offsets.Next());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_stock_file_that_is_deleted_after_its_provider_has_read_it_does_not_stop_the_start(bool isBeforeLine)
    {
        var path = _box.Write("once.json", """{"offset": 7}""");
        using var app = new Startup(BuilderKind.Application, _box).Sources(builder => builder.AddJsonFile("once.json"));
        if (isBeforeLine) File.Delete(path);
        app.Line(config => config.Bind<App>());
        File.Delete(path);
        Assert.Equal(7, app.Start().Get<IOptions<App>>().Value.Offset);
    }

    [Fact]
    public void Threads_that_find_one_change_share_one_load()
    {
        _box.Write("appsettings.json", """{"offset": 1}""");
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig(config => config.Bind<App>());
        var loads = 0;
        builder.Services.PostConfigure<App>(options => Thread.Sleep(options.Offset == 2 && Interlocked.Increment(ref loads) > 0 ? 50 : 0));
        using var host = builder.Build();
        host.Start();
        var monitor = host.Services.GetRequiredService<IOptionsMonitor<App>>();
        Assert.Equal(1, monitor.CurrentValue.Offset);
        var seen = new int[8];
        var readers = Enumerable.Range(0, seen.Length).Select(reader => new Thread(() => seen[reader] = monitor.CurrentValue.Offset)).ToList();

        // The last listener is the first to be called, so the readers come before the library has heard.
        var root = (IConfigurationRoot)builder.Configuration;
        using var listener = root.GetReloadToken().RegisterChangeCallback(_ =>
        {
            readers.ForEach(reader => reader.Start());
            readers.ForEach(reader => reader.Join());
        }, null);
        _box.Write("appsettings.json", """{"offset": 2}""");
        root.Providers.OfType<FileConfigurationProvider>().First().Load();

        Assert.All(seen, offset => Assert.Equal(2, offset));
        Assert.Equal(1, loads);
    }

    [Fact]
    public void A_program_that_loads_once_is_told_that_it_will_not_reload() =>
        Assert.Equal("LC1021", Assert.Single(_box.Load(config => config.ReloadOnChange()).Warnings).Code);
}
