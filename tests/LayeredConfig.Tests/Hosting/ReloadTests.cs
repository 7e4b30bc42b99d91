using System.Globalization;
using LayeredConfig.Diagnostics;
using LayeredConfig.Loading;
using LayeredConfig.Reloading;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;

namespace LayeredConfig.Tests.Hosting;

public sealed class ReloadTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly LibraryLog _log = new();
    private readonly Signals<int> _offsets = new();
    private IHost? _host;

    private IOptionsMonitor<App> Monitor => _host!.Services.GetRequiredService<IOptionsMonitor<App>>();

    private IConfigurationRoot Root => (IConfigurationRoot)_host!.Services.GetRequiredService<IConfiguration>();

    private ConfigException? LastRejection => _host!.Services.GetRequiredService<ConfigMonitor>().LastRejection;

    public void Dispose()
    {
        _host?.Dispose();
        _log.Dispose();
        _box.Dispose();
    }

    [Fact]
    public async Task Each_way_of_saving_fires_once_and_a_save_that_changes_nothing_does_not()
    {
        _box.Write("a.ini", "offset = 1");
        Start(c => c.AddIniFile("a.ini"));
        _box.Write("a.ini", "offset = 2\nserver.password = hunter2");
        Assert.Equal((2, "Information: The configuration was reloaded. Changed: Offset, Server:Password"),
            (await _offsets.Next(), await _log.Next()));
        _box.Replace("a.ini", "offset = 3");
        Assert.Equal(3, await _offsets.Next());
        _box.Write("a.ini", "; the same\noffset = 0x3");
        var monitor = _host!.Services.GetRequiredService<ConfigMonitor>();
        Assert.True(SpinWait.SpinUntil(() => monitor.Current.Explain("offset").Contains("a.ini(2,10)"), TimeSpan.FromSeconds(30)));
        _box.Write("a.ini", "offset = 4");
        Assert.Equal((4, 0), (await _offsets.Next(), _offsets.Waiting));
        Assert.Equal((1, "4"), (_host.Services.GetRequiredService<IOptions<App>>().Value.Offset, Root["offset"]));
    }

    [Theory]
    [InlineData("a.ini", "offset = x", "LC2001")]
    [InlineData("a.ini", "", "LC1009")]
    [InlineData("a.ini", null, "LC1001")]
    [InlineData("b.json", "{\"name\": \"n", "LC1004")]
    public async Task A_bad_emptied_vanished_or_half_written_file_leaves_the_last_good_and_is_logged_once(string file, string? text, string code)
    {
        _box.Write("a.ini", "offset = 1");
        _box.Write("b.json", """{"name": "n"}""");
        Start(c => c.AddIniFile("a.ini").AddJsonFile("b.json"));
        if (text is null) File.Delete(_box[file]);
        else _box.Write(file, text);
        Assert.Matches($"(?s)^Error: .*{code}", await _log.Next());
        Root.Reload();
        using var scope = _host!.Services.CreateScope();
        Assert.Equal((1, 1, "1", "n"), (Monitor.CurrentValue.Offset, scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<App>>().Value.Offset,
            Root["offset"], Root["name"]));
        Assert.Equal((code, 0), (LastRejection!.Diagnostics.Single().Code, _log.Waiting));
        _box.Replace("b.json", """{"name": "n"}""");
        _box.Replace("a.ini", "offset = 2");
        Assert.Equal((2, null), (await _offsets.Next(), LastRejection));
    }

    [UnixFact]
    public async Task Kubernetes_link_swap_is_seen_each_time()
    {
        _box.Write("..1/a.ini", "offset = 1");
        Directory.CreateSymbolicLink(_box["..data"], "..1");
        File.CreateSymbolicLink(_box["a.ini"], "..data/a.ini");
        Start(c => c.AddIniFile("a.ini"));
        for (var version = 2; version <= 3; version++)
        {
            _box.Write($"..{version}/a.ini", $"offset = {version}");
            Directory.CreateSymbolicLink(_box["..data_tmp"], $"..{version}");
            Assert.Equal(0, _box.Run("mv", OperatingSystem.IsLinux() ? "-T ..data_tmp ..data" : "-h ..data_tmp ..data").ExitCode);
            Directory.Delete(_box[$"..{version - 1}"], recursive: true);
            Assert.Equal(version, await _offsets.Next());
        }
    }

    [Fact]
    public async Task Includes_optional_files_and_new_files_in_a_folder_are_watched()
    {
        _box.Write("a.ini", "!include sub/b.ini");
        _box.Write("sub/b.ini", "offset = 1");
        _box.Write("d/1.ini", "; empty");
        Start(c => c.AddIniFile("a.ini").AddIniFile("later/c.ini", optional: true).AddDirectory("d"));
        _box.Replace("sub/b.ini", "offset = 2");
        Assert.Equal(2, await _offsets.Next());
        _box.Replace("a.ini", "!include new.ini");
        while (!(await _log.Next()).Contains("LC1001", StringComparison.Ordinal)) Assert.Equal(2, Monitor.CurrentValue.Offset);
        _box.Replace("new.ini", "offset = 3");
        Assert.Equal(3, await _offsets.Next());
        _box.Replace("later/c.ini", "offset = 4");
        Assert.Equal(4, await _offsets.Next());
        _box.Replace("d/2.json", """{"offset": 5}""");
        Assert.Equal(5, await _offsets.Next());
    }

    [Fact]
    public async Task With_no_watcher_to_be_had_the_poll_sees_the_change()
    {
        var path = _box.Write("a.ini", "offset = 1");
        var settings = new WatchSettings(TimeProvider.System, _ => throw new IOException("The configured user limit on the number of inotify instances has been reached."));
        using var watch = new FileWatch(settings, changed => _offsets.Add(((TextFile)changed[0].Content).Text!.Length));
        watch.Follow([new WatchedFile(new FileRequest(path, path, SourceKind.NamedFile), TextFile.Read(path))]);
        await Task.Delay(600);
        _box.Replace("a.ini", "offset = 22");
        Assert.Equal("offset = 22".Length, await _offsets.Next());
    }

    [Fact]
    public void A_folder_gets_one_watcher_which_is_not_recursive_and_ends_with_disposal()
    {
        var watchers = new List<FileSystemWatcher>();
        using (var watch = new FolderWatchers(folder => { watchers.Add(new FileSystemWatcher(folder)); return watchers[^1]; }, () => { }))
        {
            watch.Follow(Words("a.ini b.ini").Select(name => _box.Write(name, "")));
            Assert.Equal((true, false), (Assert.Single(watchers).EnableRaisingEvents, watchers[0].IncludeSubdirectories));
        }

        Assert.False(watchers[0].EnableRaisingEvents);
    }

    [Fact]
    public async Task The_hosts_files_reload_as_it_says_and_log_levels_follow()
    {
        _box.Write("appsettings.ini", "[Logging:LogLevel]\nMy.Dotted = Error");
        _box.Write("fixed.ini", "name = first");
        var builder = _box.HostBuilder(watches: true);
        builder.Logging.AddProvider(new Everything());
        builder.AddLayeredConfig(null, c => c.AddIniFile("fixed.ini").Bind<App>());
        Start(builder);
        var logger = _host!.Services.GetRequiredService<ILoggerFactory>().CreateLogger("My.Dotted.Category");
        Assert.False(logger.IsEnabled(LogLevel.Warning));
        _box.Write("fixed.ini", "name = second");
        _box.Replace("appsettings.ini", "offset = 1\n[Logging.LogLevel]\nMy.Dotted = Debug");
        Assert.Equal((1, true, "first"), (await _offsets.Next(), logger.IsEnabled(LogLevel.Debug), Monitor.CurrentValue.Name));
    }

    // Loading it sooner would tell the provider's listeners twice.
    [Fact]
    public async Task A_file_that_a_stock_provider_watches_is_not_loaded_before_that_providers_delay_is_over()
    {
        _box.Write("appsettings.json", """{"offset": 0}""");
        var builder = _box.HostBuilder(watches: true);
        builder.Configuration.Sources.OfType<FileConfigurationSource>().First().ReloadDelay = 1500;
        builder.AddLayeredConfig<App>();
        Start(builder);
        var notices = new Signals<long>();
        using var listener = ChangeToken.OnChange(Root.GetReloadToken, () => notices.Add(Environment.TickCount64));
        var editedAt = Environment.TickCount64;
        _box.Replace("appsettings.json", """{"offset": 10}""");
        Assert.InRange(await notices.Next() - editedAt, 1400, long.MaxValue);
        Assert.Equal(10, await _offsets.Next());
    }

    [Fact]
    public async Task A_listener_that_throws_harms_no_other_and_an_unchanged_type_is_not_told()
    {
        _box.Write("a.ini", "offset = 1");
        Start(c => c.AddIniFile("a.ini").Bind<Tls>("tls"));
        var (last, others) = (new Signals<int>(), 0);
        using var one = ChangeToken.OnChange(Root.GetReloadToken, () => throw new InvalidOperationException());
        using var two = Monitor.OnChange(_ => throw new InvalidOperationException());
        using var three = _host!.Services.GetRequiredService<IOptionsMonitor<Tls>>().OnChange(_ => others++);
        using var four = Monitor.OnChange(app => last.Add(app.Offset));
        foreach (var offset in new[] { 2, 3 })
        {
            _box.Replace("a.ini", $"offset = {offset}");
            Assert.Equal((offset, 0), (await last.Next(), others));
        }
    }

    [Fact]
    public async Task A_later_providers_reload_goes_through_the_same_validation()
    {
        var (builder, vault) = (_box.HostBuilder(), new Vault());
        builder.AddLayeredConfig<App>();
        ((IConfigurationBuilder)builder.Configuration).Add(vault);
        builder.Services.AddOptions<App>().Validate(app => app.Offset != 13, "unlucky");
        Start(builder);
        vault.Publish("offset", "1");
        Assert.Equal(1, await _offsets.Next());
        vault.Publish("offset", "13");
        Assert.Equal((1, "1", "error LC4001: unlucky"), (Monitor.CurrentValue.Offset, Root["offset"], LastRejection?.Message));
    }

    [Fact]
    public async Task A_configuration_with_no_host_reloads_too()
    {
        _box.Write("a.ini", "offset = 1");
        using var root = (ConfigurationRoot)new ConfigurationBuilder()
            .AddLayeredConfig([], c => c.AddIniFile(_box["a.ini"]).Bind<App>().ReloadOnChange()).Build();
        using var subscription = ChangeToken.OnChange(root.GetReloadToken, () => _offsets.Add(root.GetValue<int>("offset")));
        _box.Replace("a.ini", "offset = 2");
        Assert.Equal(2, await _offsets.Next());
    }

    [UnixFact]
    public void Readers_see_only_whole_snapshots_through_a_thousand_reloads_and_nothing_leaks()
    {
        var outcome = _box.Run(Processes.Probe, [_box.Root], "PROBE_MODE=reloads");
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var seen = Variables(Words(outcome.Output.Trim()))
            .ToDictionary(pair => pair.Key, pair => long.Parse(pair.Value, CultureInfo.InvariantCulture));
        Assert.Equal((0, 1001, 0), (seen["torn"], seen["last"], seen["left"]));

        // Each valid file gives one notice. It gives two when the watcher happens to read it before the call of Reload, which always fires.
        Assert.InRange(seen["changes"], 667, 700);
        Assert.InRange(seen["reads"], 100, long.MaxValue);
        Assert.InRange(seen["alive"], 0, 5);
        Assert.InRange(seen["bytes"], long.MinValue, 500_000);
        Assert.InRange(seen["handles"], long.MinValue, 10);
        Assert.Equal(OperatingSystem.IsLinux() ? 1 : 0, seen["watches"]);
    }

    private void Start(Action<LayeredConfigBuilder> configure)
    {
        var builder = _box.HostBuilder();
        builder.AddLayeredConfig(null, c => configure(c.Bind<App>().ReloadOnChange()));
        Start(builder);
    }

    private void Start(HostApplicationBuilder builder)
    {
        builder.Logging.AddProvider(_log);
        _host = builder.Build();
        _host.Start();
        _ = _host.Services.GetRequiredService<IOptions<App>>().Value;
        Monitor.OnChange(app => _offsets.Add(app.Offset));
    }

    private sealed class Everything : ILoggerProvider
    {
        public ILogger CreateLogger(string categoryName) => new LibraryLog();

        public void Dispose()
        {
        }
    }
}
