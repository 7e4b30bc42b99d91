using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using LayeredConfig.Output;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;

namespace LayeredConfig.Tests.Binding;

/// <summary>The options types of ASP.NET Core and of some well-known packages, bound beside the stock binder. Nothing connects to anything.</summary>
public sealed class RealOptionsTests
{
    private static readonly Type[] FromPackages =
    [
        typeof(Microsoft.AspNetCore.Authentication.JwtBearer.JwtBearerOptions),
        typeof(Microsoft.Extensions.Http.Resilience.HttpStandardResilienceOptions),
        typeof(OpenTelemetry.Exporter.OtlpExporterOptions),
        typeof(StackExchange.Redis.ConfigurationOptions),
        typeof(Confluent.Kafka.ProducerConfig),
        typeof(Confluent.Kafka.ConsumerConfig),
        typeof(Npgsql.NpgsqlConnectionStringBuilder),
    ];

    private static readonly MethodInfo BindMethod = typeof(LayeredConfigBuilder).GetMethod("Bind", 1, [typeof(string)])!;
    private static readonly MethodInfo GetMethod = typeof(EffectiveConfig).GetMethod("Get")!;

    [Fact]
    public void Each_type_that_stock_binds_is_bound_alike_and_has_help_a_schema_and_dumps_that_read_back()
    {
        var types = FrameworkTypes().Concat(FromPackages).Where(type => TryStock(type, []) is not null).ToList();
        Assert.InRange(types.Count, 100, int.MaxValue);
        Assert.Empty(FromPackages.Except(types));
        var failures = types.Select(type => (type, error: Record.Exception(() => Check(type)))).Where(result => result.error is not null);
        var report = string.Join('\n', failures.Select(failure => $"{failure.type}: {failure.error!.Message}"));
        Assert.True(report.Length == 0, report);
    }

    private static IEnumerable<Type> FrameworkTypes()
    {
        // A self-contained build has the framework among the tests' own files.
        var folder = Path.GetDirectoryName(typeof(WebApplication).Assembly.Location)!;
        var names = Directory.GetFiles(folder, "*.dll").Select(Path.GetFileNameWithoutExtension).OfType<string>()
            .Where(name => folder != Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory) || name.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal));
        return names.Order().SelectMany(name => Assembly.Load(name).GetExportedTypes())
            .Where(type => type is { IsClass: true, IsAbstract: false, ContainsGenericParameters: false })
            .Where(type => type.Name.EndsWith("Options", StringComparison.Ordinal));
    }

    private static void Check(Type type)
    {
        var settings = SettingsThatStockTakes(type);
        var stock = TryStock(type, settings)!;
        var config = Ours(type, builder => builder.AddJsonText(JsonSerializer.Serialize(settings)));
        var bound = GetMethod.MakeGenericMethod(type).Invoke(config, [null])!;
        Assert.Equal(settings.Keys.Select(key => (key, ValueAt(stock, key))), settings.Keys.Select(key => (key, ValueAt(bound, key))));

        Assert.Contains("Usage", BothWays.HelpOf(config));
        var json = config.ToJson(includeSecrets: true);
        Assert.True(SchemaWithoutPatterns(config).Evaluate(JsonElement.Parse(json)).IsValid, "the schema refuses the dump");
        Assert.Equal(json, Ours(type, builder => builder.AddIniText(config.ToIni(includeSecrets: true))).ToJson(includeSecrets: true));
        Assert.Equal(json, Ours(type, builder => builder.AddJsonText(json)).ToJson(includeSecrets: true));
    }

    // The validator compiles every pattern, which would take half a minute here. They are for spellings that a dump does not use.
    private static JsonSchema SchemaWithoutPatterns(EffectiveConfig config)
    {
        var schema = JsonNode.Parse(new JsonSchemaWriter(config.Tree.Schema, expands: false).Write("test"), null, new() { MaxDepth = 1000 })!;
        RemovePatterns(schema);
        return JsonSchema.Build(JsonElement.Parse(schema.ToJsonString()), new BuildOptions { SchemaRegistry = new() });
    }

    private static void RemovePatterns(JsonNode? node)
    {
        if (node is JsonObject keywords)
        {
            keywords.Remove("patternProperties");
            if (keywords["pattern"] is JsonValue) keywords.Remove("pattern");
        }

        var children = (node as JsonObject)?.Select(pair => pair.Value) ?? node as JsonArray ?? [];
        foreach (var child in children) RemovePatterns(child);
    }

    private static EffectiveConfig Ours(Type type, Action<LayeredConfigBuilder> addText) => Load(builder =>
    {
        addText(builder);
        BindMethod.MakeGenericMethod(type).Invoke(builder, [null]);
    });

    // A setter may refuse a value, or one that does not fit the others, so each is kept only if stock takes it along with those before.
    private static Dictionary<string, string?> SettingsThatStockTakes(Type type)
    {
        var all = PlainMembers(TryStock(type, [])!, prefix: "", depth: 0).ToDictionary(member => member.Key, string? (member) => member.Text);
        if (TryStock(type, all) is not null) return all;
        var settings = new Dictionary<string, string?>();
        foreach (var (key, text) in all)
        {
            settings[key] = text;
            if (TryStock(type, settings) is null) settings.Remove(key);
        }

        return settings;
    }

    private static object? TryStock(Type type, Dictionary<string, string?> settings)
    {
        try
        {
            var instance = Activator.CreateInstance(type);
            new ConfigurationBuilder().AddInMemoryCollection(settings).Build().Bind(instance, binder => binder.ErrorOnUnknownConfiguration = true);
            return instance;
        }
        catch (Exception e) when (e is InvalidOperationException or TargetInvocationException or MissingMethodException or ArgumentException)
        {
            return null;
        }
    }

    private static IEnumerable<(string Key, string Text)> PlainMembers(object instance, string prefix, int depth)
    {
        foreach (var property in Properties(instance))
        {
            if (Record.Exception(() => property.GetValue(instance)) is not null) continue;
            var value = property.GetValue(instance);
            var text = AnotherValue(Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType, value);
            if (text is not null && property.SetMethod is { IsPublic: true }) yield return (prefix + property.Name, text);
            if (text is not null || value is null || depth > 0 || !IsSection(value.GetType())) continue;
            foreach (var member in PlainMembers(value, $"{prefix}{property.Name}:", depth + 1)) yield return member;
        }
    }

    private static IEnumerable<PropertyInfo> Properties(object instance) => instance.GetType()
        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
        .DistinctBy(property => property.Name);

    private static bool IsSection(Type type) =>
        type.Name.EndsWith("Options", StringComparison.Ordinal) || type.Name.EndsWith("Limits", StringComparison.Ordinal)
        || type.Name.EndsWith("CookieBuilder", StringComparison.Ordinal) || type.Name.EndsWith("Parameters", StringComparison.Ordinal);

    private static string? AnotherValue(Type type, object? value) => value switch
    {
        _ when type.IsEnum => Enum.GetNames(type)[^1],
        _ when type == typeof(string) => "text",
        _ when type == typeof(bool) => (value is not true).ToString(),
        _ when type == typeof(TimeSpan) => "00:00:07",
        _ when type == typeof(double) => "0.5",
        int number and > 0 and < 1000000 => (number + 1).ToString(CultureInfo.InvariantCulture),
        _ when type == typeof(int) || type == typeof(long) => "7",
        _ => null,
    };

    private static object? ValueAt(object instance, string key) =>
        key.Split(':').Aggregate((object?)instance, (owner, name) => Properties(owner!).First(property => property.Name == name).GetValue(owner));
}
