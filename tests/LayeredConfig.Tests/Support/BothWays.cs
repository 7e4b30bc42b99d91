using Json.Schema;
using LayeredConfig.Output;
using LayeredConfig.Tests.Binding;
using PolyType;

namespace LayeredConfig.Tests.Support;

/// <summary>A base for tests that run once with reflection and once with generated binding.</summary>
public abstract class BothWays(bool isGenerated)
{
    public static string HelpOf(EffectiveConfig config) => new HelpWriter(config.Tree.Schema, "app", 200).Write(null, null).Replace('\u00A0', ' ');

    public static JsonSchema SchemaOf(EffectiveConfig config) =>
        JsonSchema.FromText(new JsonSchemaWriter(config.Tree.Schema, expands: false).Write("test"), new BuildOptions { SchemaRegistry = new() });

    protected LayeredConfigBuilder Add<T>(LayeredConfigBuilder builder, string? section = null)
        where T : class => isGenerated ? builder.BindShape(ShapeOf<T>(), section) : builder.Bind<T>(section);

    protected LayeredConfigBuilder AddNamed<T>(LayeredConfigBuilder builder, string section, string name)
        where T : class => isGenerated ? builder.BindShape(ShapeOf<T>(), section, name) : builder.Bind<T>(section, name);

    protected LayeredConfigBuilder AddEach<T>(LayeredConfigBuilder builder, string section)
        where T : class => isGenerated ? builder.BindEachShape(ShapeOf<T>(), section) : builder.BindEach<T>(section);

    /// <summary>Each text is a layer, and is JSON if it starts with a brace.</summary>
    protected EffectiveConfig Read<T>(string[] texts, string[]? args = null, params string[] variables)
        where T : class
    {
        void Configure(LayeredConfigBuilder builder)
        {
            foreach (var text in texts) _ = text.StartsWith('{') ? builder.AddJsonText(text) : builder.AddIniText(text);
            Add<T>(builder.AddEnvironment("APP_", Variables(variables)));
        }

        return Load(Configure, args ?? []);
    }

    protected EffectiveConfig Read<T>(string text, params string[] args)
        where T : class => Read<T>([text], args);

    protected T Get<T>(string text, params string[] args)
        where T : class => Read<T>(text, args).Get<T>();

    protected ConfigDiagnostic Problem<T>(string text, params string[] args)
        where T : class => Assert.Single(Assert.Throws<ConfigException>(() => Read<T>(text, args)).Diagnostics);

    /// <summary>Every kind of dump gives these settings again.</summary>
    protected List<T> ReadBack<T>(EffectiveConfig config)
        where T : class
    {
        List<EffectiveConfig> copies = [];
        foreach (var onlyChanged in new[] { false, true })
        {
            copies.Add(Read<T>(config.ToIni(includeSecrets: true, onlyChanged: onlyChanged)));
            copies.Add(Read<T>(config.ToJson(includeSecrets: true, onlyChanged)));
            copies.Add(Read<T>("", config.ToArguments(includeSecrets: true, onlyChanged: onlyChanged)));
        }

        Assert.All(copies, copy => Assert.Equal(config.ToJson(includeSecrets: true), copy.ToJson(includeSecrets: true)));
        return copies.ConvertAll(copy => copy.Get<T>());
    }

    private static ITypeShape<T> ShapeOf<T>() => Shapes.GeneratedTypeShapeProvider.GetTypeShapeOrThrow<T>();
}
