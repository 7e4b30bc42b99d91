using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace LayeredConfig.Tests.Hosting;

public sealed class ReflectedNamedOptionsTests() : NamedOptionsTests(isGenerated: false);

public sealed class GeneratedNamedOptionsTests() : NamedOptionsTests(isGenerated: true);

public abstract class NamedOptionsTests(bool isGenerated) : BothWays(isGenerated), IDisposable
{
    private readonly Sandbox _box = new();
    private Startup? _app;

    private IOptionsMonitor<Server> Monitor => _app!.Get<IOptionsMonitor<Server>>();

    public void Dispose()
    {
        _app?.Dispose();
        _box.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_sections_own_name_gives_the_bound_object_and_follows_reloads()
    {
        Start("[one]\nport = 1", config => Add<Server>(config, "one"), services => services.Configure<Server>(server => server.MaxConn = 5));
        var names = Listen();
        Assert.Same(Monitor.CurrentValue, Monitor.Get("one"));
        Reload("[one]\nport = 2");
        Assert.Equal((2, 5, 8080), (Monitor.Get("one").Port, Monitor.Get("one").MaxConn, Monitor.Get("other").Port));
        Assert.Equal([""], names);
    }

    [Fact]
    public void A_sections_name_that_the_app_configures_apart_gets_the_keys_and_those_callbacks()
    {
        Start("[one]\nport = 1", config => Add<Server>(config, "one"), services => services.Configure<Server>("one", server => server.MaxConn = 5));
        Assert.Equal((1, 5, 0), (Monitor.Get("one").Port, Monitor.Get("one").MaxConn, Monitor.CurrentValue.MaxConn));
        Reload("[one]\nport = 2");
        Assert.Equal(2, Monitor.Get("one").Port);
    }

    [Fact]
    public void A_name_given_to_Bind_names_the_options_as_it_does_for_Configure()
    {
        Start("[a]\nport = 1\n[b]\nport = 2", config => AddNamed<Server>(AddNamed<Server>(config, "a", "x"), "b", "y"),
            services => services.Configure<Server>("y", server => server.MaxConn = 5));
        Assert.Equal([1, 2, 1, 8080], Words("x y a z").Select(name => Monitor.Get(name).Port));
        Assert.Equal((5, 8080), (Monitor.Get("y").MaxConn, _app!.Get<IOptions<Server>>().Value.Port));
        Assert.Equal((2, 2), (_app.Get<EffectiveConfig>().Get<Server>("y").Port, _app.Get<EffectiveConfig>().Get<Server>("b").Port));
    }

    [Fact]
    public void Two_sections_cannot_share_a_name() =>
        Assert.Throws<NotSupportedException>(() => Load(config => AddNamed<Server>(AddNamed<Server>(config, "a", "x"), "b", "x")));

    [Fact]
    public void Each_child_is_named_options_that_come_and_go_with_reloads()
    {
        Start("[db.a]\nport = 1\n[db.b]\nport = 2", config => AddEach<Server>(config, "db"),
            services => services.PostConfigure<Server>("b", server => server.MaxConn = 5));
        var names = Listen();
        Assert.Equal([1, 2, 1, 8080], Words("a b A c").Select(name => Monitor.Get(name).Port));
        Assert.Contains("[db.b]\nport = 2\nmax-conn = 5\n", _app!.Get<EffectiveConfig>().ToIni());

        Reload("[db.a]\nport = 7\n[db.c]\nport = 3");
        Assert.Equal([7, 8080, 7, 3], Words("a b A c").Select(name => Monitor.Get(name).Port));
        Assert.Equal(["a", "b", "c"], names.Order());
        using var scope = _app.Get<IServiceProvider>().CreateScope();
        Assert.Equal(3, scope.ServiceProvider.GetRequiredService<IOptionsSnapshot<Server>>().Get("c").Port);

        Reload("[db.a]\nport = 8\n[db.d]\nport = 99999");
        Assert.Equal([7, 3, 8080], Words("a c d").Select(name => Monitor.Get(name).Port));
    }

    [Fact]
    public void Every_child_is_validated_at_the_start()
    {
        var refusal = Assert.Throws<ConfigException>(() => Start("[db.a]\nport = 99999\n[db.b]\nprot = 1", config => AddEach<Server>(config, "db")));
        Assert.Equal(["db.a.port", "db.b.prot"], refusal.Diagnostics.Select(problem => problem.Key));
    }

    [Fact]
    public void With_no_host_a_child_is_got_by_its_name_and_dumps_read_back()
    {
        EffectiveConfig Each(string ini, params string[] args) => Load(config => AddEach<Server>(config.AddIniText(ini), "app:db"), args);
        var config = Each("[app.db \"a.b\"]\nport = 1", "--app.db.c.port=2");
        Assert.Equal((1, 2), (config.Get<Server>("a.b").Port, config.Get<Server>("app:db:c").Port));
        Assert.Throws<InvalidOperationException>(() => config.Get<Server>("d"));
        Assert.All(
            [Each(config.ToIni()), Each(config.ToIni(onlyChanged: true)), Each("", config.ToArguments())],
            copy => Assert.Equal(config.ToJson(), copy.ToJson()));
        Assert.Contains("--app.db.<name>.port", HelpOf(config));
    }

    [Fact]
    public void An_empty_variable_can_count_as_unset()
    {
        var variables = Variables("APP_ONE__PORT=", "APP_ONE__PASSWORD=");
        Start("[one]\nport = 1\npassword = p", config => Add<Server>(config.AddEnvironment("APP_", variables).IgnoreEmptyVariables(), "one"));
        Assert.Equal((1, "p", "1"), (Monitor.CurrentValue.Port, Monitor.CurrentValue.Password, _app!.Root["one:port"]));
        Assert.Throws<ConfigException>(() => Load(config => Add<Server>(config.AddEnvironment("APP_", variables), "one")));
    }

    private void Start(string ini, Action<LayeredConfigBuilder> configure, Action<IServiceCollection>? register = null)
    {
        _box.Write("a.ini", ini);
        _app = new Startup(BuilderKind.Application, _box).Line(config => configure(config.AddIniFile("a.ini")));
        _app.Services((services, _) => register?.Invoke(services)).Start();
    }

    private void Reload(string ini)
    {
        _box.Write("a.ini", ini);
        _app!.Root.Reload();
    }

    private List<string?> Listen()
    {
        var names = new List<string?>();
        Monitor.OnChange((_, name) => names.Add(name));
        return names;
    }
}
