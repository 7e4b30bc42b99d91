using System.ComponentModel.DataAnnotations;
using System.Text;
using CsCheck;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace LayeredConfig.Tests.Reporting;

/// <summary>Plants a made-up secret in a web app, makes an ordinary slip, and searches all that the app then says.</summary>
public sealed class PlantedSecretTests
{
    // Each way of marking a secret, as a section and a key.
    private static readonly (string Section, string Key)[] Marks =
    [
        ("shop", "merchant"), ("shop", "code"), ("shop", "recovery"), ("shop", "foreign"), ("shop", "password"),
        ("stripe", "account"), ("mail", "login"), ("ConnectionStrings", "main"),
    ];

    public enum Source
    {
        Ini,
        Json,
        Yaml,
        Toml,
        EnvFile,
        Variable,
        Flag,
        StockJson,
        Memory,
        SecretsFolder,
    }

    public enum Slip
    {
        None,
        MistypedKey,
        MistypedSection,
        BrokenLine,
        SingleSeparator,
        KeyBelowValue,
        Overridden,
        Reloaded,
        RefusedReload,
    }

    [Fact]
    public void No_output_holds_a_secret_whatever_its_mark_source_and_slip()
    {
        var secrets = Gen.OneOf(Gen.Char['g', 'z'].Array[9], Gen.Char["ghjkmnp23456789"].Array[14], Gen.Char['1', '9'].Array[9]).Select(letters => new string(letters));
        var cases = Gen.Select(Gen.OneOfConst(Marks), Gen.Enum<Source>(), Gen.Enum<Slip>(), secrets, Gen.Bool)

            // In those sections --stripe:account:x is a valid switch, which nothing tells from a secret in the place of a key.
            .Where(planted => planted is not (("ConnectionStrings" or "stripe", _), Source.Flag, Slip.BrokenLine, _, _));
        ForAll(cases, planted =>
        {
            using var app = new PlantedApp(planted.Item1.Section, planted.Item1.Key, planted.Item2, planted.Item3, planted.Item4, onlyWarns: planted.Item5);
            var output = app.Run();
            Assert.Contains("shop", output, StringComparison.OrdinalIgnoreCase);
            Assert.False(output.Contains(planted.Item4, StringComparison.Ordinal), string.Join('\n', output.Split('\n').Where(line => line.Contains(planted.Item4))));
        }, cases: 200);
    }

    [Fact]
    public void The_search_finds_a_value_that_is_no_secret()
    {
        using var app = new PlantedApp("shop", "name", Source.Ini, Slip.None, "plainword", onlyWarns: false);
        Assert.Contains("plainword", app.Run());
    }

    private sealed class PlantedApp(string section, string key, Source source, Slip slip, string secret, bool onlyWarns) : IDisposable
    {
        private readonly Sandbox _box = new();
        private readonly LibraryLog _log = new();
        private readonly StringBuilder _output = new("shop\n");
        private readonly Dictionary<string, string> _variables = [];
        private readonly List<string> _args = [];

        private string Section => slip == Slip.MistypedSection ? section.Remove(2, 1) : section;

        private string Key => slip == Slip.MistypedKey ? key.Remove(2, 1) : key;

        private string[] Path => slip switch
        {
            Slip.KeyBelowValue => [Section, Key, "0"],
            Slip.SingleSeparator => [$"{Section}_{Key}"],
            _ => [Section, Key],
        };

        public string Run()
        {
            _box.Write("top.ini", "");
            Directory.CreateDirectory(_box["secrets"]);
            Plant(slip is Slip.Reloaded or Slip.RefusedReload ? "1234" : secret);
            if (slip == Slip.Overridden) _args.Add($"--{section}:{key}=1234");
            try
            {
                using var app = Build();
                app.Start();
                if (slip is Slip.Reloaded or Slip.RefusedReload) Reload(app);
                Collect(app);
            }
            catch (ConfigException refusal)
            {
                _output.AppendLine(refusal.ToString()).AppendJoin('\n', refusal.Diagnostics.Select(diagnostic => $"{diagnostic.Key} {diagnostic}"));
            }

            return _output.AppendJoin('\n', _log.All).ToString();
        }

        public void Dispose()
        {
            _log.Dispose();
            _box.Dispose();
        }

        private void Plant(string text)
        {
            var (isBroken, inner) = (slip == Slip.BrokenLine, Path.Length > 1 ? Path[1..] : [Key]);
            var json = $$$"""{"{{{Section}}}": {"{{{string.Join(':', inner)}}}": "{{{text}}}"}}""";
            if (source == Source.Ini) _box.Write("app.ini", $"[{Section}]\n{string.Join('.', inner)} {(isBroken ? "" : "= ")}{text}\n");
            if (source == Source.Json) _box.Write("app.json", isBroken ? json.Replace($"{text}\"", text) : json);
            if (source == Source.StockJson) _box.Write("appsettings.json", json);
            if (source == Source.Yaml) _box.Write("app.yaml", $"{Section}:\n  {string.Join(':', inner)}: {(isBroken ? "\"" : "")}{text}\n");
            if (source == Source.Toml) _box.Write("app.toml", $"[{Section}]\n{string.Join('.', inner)} = {(isBroken ? text : $"\"{text}\"")}\n");
            if (source == Source.EnvFile) _box.Write(".env", $"APP_{string.Join("__", Path)}{(isBroken ? " " : "=")}{text}\n");
            if (source == Source.SecretsFolder) _box.Write($"secrets/{string.Join("__", Path)}", text);
            if (source == Source.Variable) _variables[$"APP_{string.Join("__", Path).ToUpperInvariant()}"] = text;
            if (source == Source.Flag) _args.Add($"--{string.Join(':', Path)}{(isBroken ? ":" : "=")}{text}");
        }

        private WebApplication Build()
        {
            var builder = WebApplication.CreateBuilder(["--hostBuilder:reloadConfigOnChange=false", $"--contentRoot={_box.Root}", "--environment=Development", .. _args]);
            if (source == Source.Memory) builder.Configuration.AddInMemoryCollection([new(string.Join(':', Path), secret)]);
            builder.AddLayeredConfig(config =>
            {
                config.AddIniFile("app.ini", optional: true).AddJsonFile("app.json", optional: true).AddYamlFile("app.yaml", optional: true)
                    .AddTomlFile("app.toml", optional: true).AddIniFile("top.ini").AddEnvFile(".env", optional: true).AddSecretsDirectory("secrets")
                    .AddEnvironment("APP_", _variables).Bind<Shop>("shop").AllowSection("mail").AllowSection("stripe").MarkSecret("Stripe:*");
                if (onlyWarns) config.OnUnknownKey(UnknownKeyPolicy.Warn).CheckAllOptions();
            });
            builder.WebHost.UseTestServer();
            builder.Logging.ClearProviders().AddProvider(_log).SetMinimumLevel(LogLevel.Trace);
            builder.Services.Configure<Mail>(builder.Configuration.GetSection("mail"));
            var app = builder.Build();
            app.MapLayeredConfig("/config");
            return app;
        }

        private void Reload(WebApplication app)
        {
            Plant(secret);
            if (slip == Slip.RefusedReload) _box.Write("top.ini", "[shop]\nport = many\n");
            ((IConfigurationRoot)app.Configuration).Reload();
        }

        private void Collect(WebApplication app)
        {
            var monitor = app.Services.GetRequiredService<ConfigMonitor>();
            var config = monitor.Current;
            _output.AppendLine(monitor.LastRejection?.ToString()).AppendJoin('\n', config.Warnings)
                .AppendLine(config.ToIni(includeOrigins: true, includeDescriptions: true)).AppendLine(config.ToJson()).AppendJoin('\n', config.ToArguments());
            foreach (var name in new[] { Section, Path[0], $"{Section}:{Key}", $"{section}:{key}" })
            {
                _output.AppendLine(Record.Exception(() => _output.AppendLine(config.Explain(name)))?.ToString());
                _output.AppendLine(Record.Exception(() => _output.AppendLine(config.GetText(name)))?.ToString());
            }

            using var client = app.GetTestClient();
            foreach (var url in new[] { "/config", "/config?format=json" }) _output.AppendLine(client.GetStringAsync(url).GetAwaiter().GetResult());
        }
    }

    public sealed class Shop
    {
        public string? Name { get; set; }

        public int Port { get; set; }

        [Secret]
        public string? Merchant { get; set; }

        [Secret]
        public int Code { get; set; }

        [DataType(DataType.Password)]
        public string? Recovery { get; set; }

        [Library.Secret]
        public string? Foreign { get; set; }

        public string? Password { get; set; }
    }

    public sealed class Mail
    {
        [Secret]
        public string? Login { get; set; }
    }

    public static class Library
    {
        [AttributeUsage(AttributeTargets.Property)]
        public sealed class SecretAttribute : Attribute;
    }
}
