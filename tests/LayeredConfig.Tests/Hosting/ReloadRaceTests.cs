using CsCheck;
using LayeredConfig.Loading;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Ini;
using Microsoft.Extensions.Configuration.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;
using Microsoft.Extensions.Time.Testing;

namespace LayeredConfig.Tests.Hosting;

/// <summary>Puts writes between the steps of a reload, on a clock that the test moves.</summary>
public sealed class ReloadRaceTests
{
    public enum Reader
    {
        Library,
        Stock,
        StockWithWatcher,
        LaterStock,
        LaterStockWithWatcher,
    }

    public enum Save
    {
        InPlace,
        Rename,
        LinkSwap,
    }

    public static IEnumerable<object[]> Files => Enum.GetValues<Reader>().SelectMany(reader => new object[][] { [reader, "app.json"], [reader, "app.ini"] });

    [Theory]
    [MemberData(nameof(Files))]
    public void Only_whole_versions_are_published_and_the_last_write_takes_effect(Reader reader, string name)
    {
        var saves = (OperatingSystem.IsWindows() ? Gen.OneOfConst(Save.InPlace, Save.Rename) : Gen.Enum<Save>()).Array[1, 4];
        ForAll(Gen.Select(saves, Gen.Int, Gen.Int[2, 12]), race =>
        {
            using var app = new RacedApp(reader, name, race.Item1, new Random(race.Item2), oddsOfWrite: race.Item3);
            app.Run();
            Assert.All(app.Published, pair => Assert.True(pair.A == pair.B && pair.A >= RacedApp.First && pair.A <= app.Last, $"{pair} was in no version"));
            Assert.Equal(new Pair { A = app.Last, B = app.Last }, app.Published[^1]);
        }, cases: 25);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_that_is_rewritten_between_the_line_and_the_build_is_seen(Reader reader, string name)
    {
        using var app = new RacedApp(reader, name, [Save.Rename], new Random(1), oddsOfWrite: 1);
        app.Run(writesBeforeBuild: true);
        Assert.Equal(app.Last, app.Published[^1].A);
    }

    public sealed record Pair
    {
        public int A { get; set; }

        public int B { get; set; }
    }

    private sealed class RacedApp : FakeTimeProvider, IDisposable
    {
        public const int First = 1000;

        private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

        private readonly Sandbox _box = new();
        private readonly Queue<Action> _writes = new();
        private readonly HandWatcher _stockWatcher;
        private readonly Reader _reader;
        private readonly string _name;
        private readonly Random _random;
        private readonly int _oddsOfWrite;
        private FileSystemWatcherByHand? _watcher;
        private bool _isRacing;
        private bool _isHalfWritten;

        public RacedApp(Reader reader, string name, Save[] saves, Random random, int oddsOfWrite)
        {
            (_reader, _name, _random, _oddsOfWrite) = (reader, name, random, oddsOfWrite);
            _stockWatcher = new HandWatcher(_box.Root);
            Write(name, TextOf(First), isWhole: true);
            foreach (var save in saves) Plan(save, ++Last);
        }

        public int Last { get; } = First;

        public List<Pair> Published { get; } = [];

        // The library asks the time between its steps: before and after it stamps a file, and before it reads one.
        public override DateTimeOffset GetUtcNow()
        {
            Step();
            return base.GetUtcNow();
        }

        public void Run(bool writesBeforeBuild = false)
        {
            var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = _box.Root });
            if (_reader is Reader.Stock or Reader.StockWithWatcher) AddStockFile(builder.Configuration);
            builder.AddLayeredConfig([], Configure);
            if (_reader is Reader.LaterStock or Reader.LaterStockWithWatcher) AddStockFile(builder.Configuration);
            builder.Services.PostConfigure<Pair>(_ => Step());
            while (writesBeforeBuild && _writes.Count > 0) _writes.Dequeue()();
            using var host = builder.Build();
            host.Start();

            // This listener runs just after a stock provider has read the file, and before the library does.
            var stock = ((IConfigurationRoot)builder.Configuration).Providers.OfType<FileConfigurationProvider>().FirstOrDefault();
            var monitor = host.Services.GetRequiredService<IOptionsMonitor<Pair>>();
            monitor.OnChange(Published.Add);
            _isRacing = true;
            for (var ticksLeft = 80; ticksLeft > 0; ticksLeft -= _writes.Count == 0 ? 1 : 0)
            {
                // A writer that pauses for longer than the quiet time has written a shorter file.
                if (_isHalfWritten) _writes.Dequeue()();
                Step();
                using var listener = stock?.GetReloadToken().RegisterChangeCallback(_ => Step(), null);
                if (_writes.Count > 0 && _random.Next(3) == 0) _stockWatcher.Fire();
                Advance(Tick);
                Published.Add(monitor.CurrentValue);
                Published.Add(builder.Configuration.GetSection("pair").Get<Pair>() ?? new Pair());
            }
        }

        public void Dispose()
        {
            _stockWatcher.Dispose();
            _watcher?.Dispose();
            _box.Dispose();
        }

        private void Configure(LayeredConfigBuilder config)
        {
            if (_reader == Reader.Library) _ = _name == "app.ini" ? config.AddIniFile(_name) : config.AddJsonFile(_name);
            var onlyPolls = _random.Next(2) == 0;
            var watching = new WatchSettings(this, folder => onlyPolls ? throw new IOException("no watches are left") : _watcher = new FileSystemWatcherByHand(_box.Root));
            config.Plan = config.Bind<Pair>("pair").ReloadOnChange().Plan with { Watching = watching };
        }

        private void AddStockFile(IConfigurationBuilder builder)
        {
            FileConfigurationSource source = _name == "app.ini" ? new IniConfigurationSource() : new JsonConfigurationSource();
            (source.Path, source.FileProvider, source.ReloadDelay) = (_name, _stockWatcher, 0);
            source.ReloadOnChange = _reader is Reader.StockWithWatcher or Reader.LaterStockWithWatcher;
            builder.Add(source);
        }

        private void Step()
        {
            if (!_isRacing || _writes.Count == 0 || _random.Next(_oddsOfWrite) != 0) return;
            _writes.Dequeue()();
        }

        private string TextOf(int version) => _name == "app.ini" ? $"[pair]\na = {version}\nb = {version}\n" : $$$"""{"pair": {"a": {{{version}}}, "b": {{{version}}}}}""";

        private void Plan(Save save, int version)
        {
            var text = TextOf(version);
            if (save == Save.InPlace)
            {
                _writes.Enqueue(() => Write(_name, "", isWhole: false));
                _writes.Enqueue(() => Write(_name, text[..^4], isWhole: false));
                _writes.Enqueue(() => Write(_name, text, isWhole: true));
                return;
            }

            _writes.Enqueue(() =>
            {
                Write(save == Save.Rename ? "next" : $"v{version}", text, isWhole: true);
                if (save == Save.LinkSwap) File.CreateSymbolicLink(_box["next"], _box[$"v{version}"]);
                File.Move(_box["next"], _box[_name], overwrite: true);
                _watcher?.Announce(_name);
            });
        }

        private void Write(string name, string text, bool isWhole)
        {
            var path = _box.Write(name, text);
            File.SetLastWriteTimeUtc(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path, base.GetUtcNow().UtcDateTime);
            _isHalfWritten = !isWhole;
            _watcher?.Announce(name);
        }
    }

    /// <summary>The stock provider's watcher, which fires only when it is told to.</summary>
    private sealed class HandWatcher(string root) : PhysicalFileProvider(root), IFileProvider
    {
        private ConfigurationReloadToken _token = new();

        IChangeToken IFileProvider.Watch(string filter) => _token;

        public void Fire() => Interlocked.Exchange(ref _token, new ConfigurationReloadToken()).OnReload();
    }

    /// <summary>The same for the library. It really watches an empty folder.</summary>
    private sealed class FileSystemWatcherByHand(string folder) : FileSystemWatcher(Directory.CreateDirectory(System.IO.Path.Combine(folder, "idle")).FullName)
    {
        public void Announce(string name) => OnChanged(new FileSystemEventArgs(WatcherChangeTypes.Changed, folder, name));
    }
}
