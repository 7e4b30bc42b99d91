using System.Globalization;
using CsCheck;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Tests.Support;

/// <summary>Loads configurations that see nothing of this process's environment or working folder.</summary>
public static class Given
{
    /// <summary>How many times as long the generated tests are to run.</summary>
    public static int Rounds => int.Parse(Environment.GetEnvironmentVariable("LAYEREDCONFIG_ROUNDS") ?? "1", CultureInfo.InvariantCulture);

    /// <summary>The repository's root.</summary>
    public static readonly string Repository = FindRepository();

    private static readonly string Nowhere = Path.Combine(Path.GetTempPath(), $"layeredconfig-nowhere-{Guid.NewGuid():N}");

    public static string SamplePath(string name) => Path.Combine(Repository, "config-samples", name);

    /// <summary>From <c>NAME=value</c> pairs.</summary>
    public static Dictionary<string, string> Variables(params string[] pairs) =>
        pairs.Select(pair => pair.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);

    public static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static EffectiveConfig Load(Action<LayeredConfigBuilder> configure, params string[] args) =>
        EffectiveConfig.Load(args, config => configure(config.SetBasePath(Nowhere).AddEnvironment("APP_", Variables())));

    public static EffectiveConfig Load<T>(string ini, string args = "", params string[] variables)
        where T : class => Load(config => config.AddIniText(ini).AddEnvironment("APP_", Variables(variables)).Bind<T>(), Words(args));

    public static T Bind<T>(string ini, string args = "", params string[] variables)
        where T : class => Load<T>(ini, args, variables).Get<T>();

    public static ConfigException Refused<T>(string ini, string args = "", params string[] variables)
        where T : class => Assert.Throws<ConfigException>(() => Load<T>(ini, args, variables));

    /// <summary>The one problem that stops a load.</summary>
    public static ConfigDiagnostic Error<T>(string ini, string args = "", params string[] variables)
        where T : class => Assert.Single(Refused<T>(ini, args, variables).Diagnostics);

    public static ConfigDiagnostic Error(Action<LayeredConfigBuilder> configure, params string[] args) =>
        Assert.Single(Assert.Throws<ConfigException>(() => Load(configure, args)).Diagnostics);

    /// <summary>A configuration whose options are this object, as if callbacks had made them so.</summary>
    public static EffectiveConfig Holding<T>(T options)
        where T : class
    {
        var config = Load(c => c.Bind<T>());
        config.Instances[0] = options;
        return config;
    }

    public static IConfiguration Unbound(string ini, IniDialect? dialect = null) => Load(config => config.AddIniText(ini, dialect)).Configuration;

    /// <summary>Every key that has a value, as sorted <c>key=value</c> lines.</summary>
    public static string[] Pairs(IConfiguration configuration) =>
        [.. configuration.AsEnumerable().Where(pair => pair.Value is not null)
            .Select(pair => $"{pair.Key.ToLowerInvariant()}={pair.Value}").Order(StringComparer.Ordinal)];

    /// <summary>
    /// Checks a property on cases drawn from a fixed seed, so that every run sees the same ones.
    /// LAYEREDCONFIG_ROUNDS multiplies their number, for a long run.
    /// </summary>
    public static void ForAll<T>(Gen<T> generator, Action<T> check, int cases = 300)
    {
        var random = new PCG(1, 20260101);
        for (var i = 0; i < cases * Rounds; i++)
        {
            var value = generator.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception e)
            {
                throw new InvalidOperationException($"Case {i} failed: {LayeredConfig.Diagnostics.Display.Escape(Check.Print(value))}", e);
            }
        }
    }

    /// <summary>Text put together from these pieces.</summary>
    public static Gen<string> TextOf(int most, params string[] pieces) => Gen.OneOfConst(pieces).Array[0, most].Select(parts => string.Concat(parts));

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "LayeredConfig.sln"))) folder = folder.Parent!;
        return folder.FullName;
    }
}
