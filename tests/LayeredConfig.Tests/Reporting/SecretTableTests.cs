using System.Reflection;
using System.Reflection.Emit;
using System.Text.Json;
using LayeredConfig.Output;

namespace LayeredConfig.Tests.Reporting;

/// <summary>Made-up secrets and harmless settings, through every output.</summary>
public sealed class SecretTableTests
{
    private static readonly string[] Secret =
    [
        "Password = hunter2", "db_password = hunter2", "DbPass = hunter2", "db_pwd = hunter2", "Passkey = hunter2", "BindPw = hunter2",
        "bindpw = hunter2", "Mnemonic = hunter2", "SeedPhrase = hunter2", "Passphrase = hunter2", "ClientSecret = hunter2",
        "AccessToken = hunter2", "refresh_token = hunter2", "ApiKey = hunter2", "ApiKeyV3 = hunter2", "api_key_v2 = hunter2",
        "PrivateKey = hunter2", "SigningKey = hunter2", "ConnectionString = hunter2", "SECRET_KEY_BASE = hunter2", "APP_KEY = hunter2",
        "Credentials = hunter2", "Authorization = hunter2", "psk = hunter2", "admin_pw = hunter2", "Passcode = hunter2",
        "OpenAiKey = Zq7Xw3Kp9Lm2Vb8Nc4Td", "StreamKey = live_12345678_Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "fernet_key = Zq7Xw3Kp9Lm2Vb8Nc4TdaB3-x_Zq7Xw3Kp9Lm2Vb8Nc=", "SessionCookie = s%3AZq7Xw3Kp9Lm2Vb8Nc4Td",
        "TotpSeed = JBSWY3DPEHPK3PXP", "MAPSKEY = Zq7Xw3Kp9Lm2Vb8Nc4Td", "PrimaryKey = Zq7Xw3Kp9Lm2Vb8Nc4Td==",
        "Salt = 9f86d081884c7d659a2feaa0c55ad015", "Pepper = Zq7Xw3Kp9Lm2Vb8Nc4Td", "FunctionCode = Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "UploadKey = 3f2504e0-4f89-41d3-9a0c-0305e82c3301", "License = Zq7Xw3Kp9Lm2Vb8Nc4Td", "GitHubPat = Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "WebhookSignature = Zq7Xw3Kp9Lm2Vb8Nc4Td", "AuthKeyV2 = Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = login --password hunter2",
        "Value = run -pw hunter2 -v", "Value = --api-key=hunter2", "Value = -Ddb.password=hunter2", "Value = -Xmx1g -Ddb.password=hunter2",
        "Value = https://tracker.test/announce?passkey=hunter2", "Value = https://maps.test/?key=Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "Value = sk-proj-Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = sk-ant-api03-Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = hf_Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "Value = npm_Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = https://api.telegram.org/bot123456789:AAZq7Xw3Kp9Lm2Vb8Nc4Td/getMe",
        "Value = 123456789:AAZq7Xw3Kp9Lm2Vb8Nc4Td", "Value = postgres://me:hunter2@db/shop", "Value = Host=db;Password=hunter2",
        "Value = Authorization: Basic hunter2", "Value = Bearer Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = ghp_Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "Value = xoxb-Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = SG.Zq7Xw3Kp9Lm2Vb8Nc4Td", "Value = upload --stream-key Zq7Xw3Kp9Lm2Vb8Nc4Td",
        "Value = me:hunter2@tcp(db)/shop", "Value = PGPASSWORD=hunter2 psql", "Value = curl -u ann:hunter2 a.test", "Value = jdbc:oracle:thin:ann/hunter2@db",
        "PASSWORD_PROD = hunter2", "PasswordOld = hunter2", "ApiKeyPrimary = hunter2", "ClientSecretValue = hunter2", "RecoveryPhrase = hunter2",
        "StripeKeyLive = Zq7Xw3Kp9Lm2Vb8Nc4Td", "AesKeyHex = 9f86d081884c7d659a2feaa0c55ad015", "Bearer = Zq7Xw3Kp9Lm2Vb8Nc4Td",
    ];

    private static readonly string[] Harmless =
    [
        "RenderPass = shadows", "FirstPass = quick", "HighPass = 200Hz", "fastcgi_pass = unix:/run/php.sock", "Bypass = cache",
        "Compass = north", "SortKey = created-at", "SortKey = created-at-descending", "HotKey = Ctrl+F5", "ShortcutKey = Ctrl+Shift+Alt+P",
        "PartitionKey = tenant", "PartitionKey = 3f2504e0-4f89-41d3-9a0c-0305e82c3301", "RoutingKey = orders.created.v1",
        "CacheKey = users:by-name:v2", "PrimaryKey = CustomerOrderId", "ForeignKey = customer_order_id", "GroupKey = department",
        "Monkey = capuchin", "PublicKey = MCowBQYDK2VwAyEAGb9ECWmEzf6FQbrBZ9w7", "public_key = MCowBQYDK2VwAyEAGb9ECWmEzf6FQbrBZ9w7",
        "HostKey = ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIOMq", "SiteKey = 6LeIxAcTAAAAAJcZVRqyHh71UMIEGNQ",
        "PublishableKey = pk_test_TYooMQauvdEDq54NiTphI7jx", "Commit = 9fceb02d0ae598e95dc970b74767f19372d61af8",
        "GitSha = 9fceb02d0ae598e95dc970b74767f19372d61af8", "Checksum = 9f86d081884c7d659a2feaa0c55ad015",
        "ImageDigest = sha256:9f86d081884c7d659a2feaa0c55ad015", "TenantId = 3f2504e0-4f89-41d3-9a0c-0305e82c3301",
        "ClientId = 3f2504e0-4f89-41d3-9a0c-0305e82c3301", "Thumbprint = 2FD4E1C67A2D28FCED849EE1BB76E739", "Seed = forty-two",
        "RandomSeed = 20240527", "Cookie = session", "CookieName = .AspNetCore.Session", "SessionCookie = __Host-session", "Session = sticky",
        "Auth = negotiate", "License = Apache-2.0", "CountryCode = DE", "ErrorCode = not-found-in-catalogue", "Salt = per-user",
        "Signature = Kind regards from the team", "KeyFile = /etc/app/server.pem", "KeyName = signing-2024",
        "TokenUrl = https://login.test/token", "MaxTokens = many", "TokenLifetime = an hour", "PasswordPolicy = strict",
        "SecretName = db-login", "Keyboard = dvorak", "Value = login --user ann", "Value = sort --key name",
        "Value = -Xmx1g -Duser.language=en", "Value = https://a.test/?key=name", "Value = https://a.test/bots/list",
        "Value = ssh://git@a.test/repo", "Value = npm_config_registry_mirror", "Value = hf_transfer_enabled_flag",
        "Value = Host=db;Port=5432", "Value = Enter your password below", "Value = 12:30:AA", "Value = task-runner-for-projects",
        "Value = LANG=C sort", "Value = docker run -u nobody:nogroup", "Value = jdbc:oracle:thin:@db", "KeyValue = colour", "HostProd = a.test",
        "PublicKeyHex = 9f86d081884c7d659a2feaa0c55ad015", "PassThreshold = high", "PassTest = yes-please",
    ];

    private static readonly ModuleBuilder Types = AssemblyBuilder.DefineDynamicAssembly(new("Settings"), AssemblyBuilderAccess.Run).DefineDynamicModule("Settings");

    [Fact]
    public void No_output_has_a_secret() => Assert.All(Secret, setting =>
    {
        var (name, value) = Split(setting);
        var telling = value.Contains("hunter2", StringComparison.Ordinal) ? "hunter2" : value.Contains("Zq7X", StringComparison.Ordinal) ? "Zq7X" : value;
        Assert.DoesNotContain(OutputsOf(name, value).Concat(GuardedOutputsOf(name, value)), output => output.Contains(telling, StringComparison.Ordinal));
    });

    [Fact]
    public void Every_output_has_a_harmless_value() => Assert.All(Harmless, setting =>
    {
        var (name, value) = Split(setting);
        Assert.DoesNotContain(OutputsOf(name, value), output => !string.Join(' ', Words(output.ReplaceLineEndings(" "))).Contains(value, StringComparison.Ordinal));
    });

    [Fact]
    public async Task A_key_that_is_a_URL_with_a_password_stays_out_of_dumps_errors_and_the_log()
    {
        const string Json = """{"labels": {"https://u:hunter2@host/": "a", "b": "shown"}}""";
        foreach (var config in (EffectiveConfig[])[Load(c => c.AddJsonText(Json).Bind<App>()), Load(c => c.AddJsonText(Json))])
        {
            Assert.DoesNotContain("hunter2", config.ToIni() + config.ToJson() + config.Explain("labels") + string.Concat(config.ToArguments()));
            Assert.Contains("shown", config.ToIni());
        }

        var error = Error<One<Dictionary<string, int>>>("[value]\n\"https://u:hunter2@host/\" = x");
        Assert.DoesNotContain("hunter2", error + error.Key);
        using var box = new Sandbox();
        using var app = new Startup(BuilderKind.Application, box).Line(c => c.Bind<App>()).Start();
        box.Write("appsettings.json", Json);
        app.Root.Reload();
        Assert.EndsWith("Changed: Labels:https://***, Labels:b", await app.Log.Next());
    }

    [Fact]
    public void The_argument_after_a_secret_flag_in_a_list_is_withheld() =>
        Assert.DoesNotContain("hunter2", Load<App>("tags = [\"--password\", \"hunter2\"]").ToJson());

    [Fact]
    public void A_password_inside_JSON_text_is_withheld()
    {
        Assert.DoesNotContain("hunter2", Load(c => c.AddIniText("""body = '{"user": "ann", "password": "hunter2"}'""")).ToIni());
        Assert.Contains("ann", Load(c => c.AddIniText("""body = '{"user": "ann", "password": ""}'""")).ToIni());
    }

    [Theory]
    [InlineData("[broken")]
    [InlineData("[my section")]
    [InlineData("[remote \"origin\"")]
    public void A_broken_header_shows_in_its_own_error(string line)
    {
        Assert.Contains("| " + line, Error(c => c.AddIniText(line)).ToString());
        Assert.Contains("| " + line, Error<App>(line).ToString());
    }

    private static (string Name, string Value) Split(string setting) => setting.Split(" = ", 2) is [var name, var value] ? (name, value) : default;

    private static IEnumerable<string> OutputsOf(string name, string value)
    {
        var ini = $"{name} = \"{value}\"";
        var withDefault = Load(c => BindAs(c, TypeWith(name, value)));
        foreach (var config in (EffectiveConfig[])[Load(c => c.AddIniText(ini)), withDefault])
        {
            yield return config.ToIni();
            yield return config.ToJson();
            yield return config.Explain(name);
            yield return string.Concat(config.ToArguments());
        }

        var schema = withDefault.Tree.Schema;
        yield return new HelpWriter(schema, "app", 200).Write(null, null);
        yield return new IniTemplate(schema).Write();
        yield return new JsonTemplate(schema).Write();
        yield return new JsonSchemaWriter(schema, false).Write("app");
        yield return new ReferenceWriter(schema, "app").Write(null).Replace("\\", "");
        yield return Error(c => BindAs(c.AddIniText(ini), TypeWith(name, null, isTooLong: true))).ToString();
    }

    // These may withhold a harmless value too, since nobody knows which setting it was meant for.
    private static IEnumerable<string> GuardedOutputsOf(string name, string value)
    {
        string Refusal(Action<LayeredConfigBuilder> configure, params string[] args) => Assert.Throws<ConfigException>(() => Load(configure, args)).ToString();
        yield return Refusal(c => c.AddIniText($"{name} = \"{value}\"").Bind<Tls>());
        yield return Refusal(c => c.AddIniText($"{name} = \"{value}").Bind<Tls>());
        yield return Refusal(c => c.AddJsonText($"{{\"{name}\": {JsonSerializer.Serialize(value)} x}}").Bind<Tls>());
        yield return Refusal(c => c.Bind<Tls>(), $"--{name}={value}");

        using var box = new Sandbox();
        using var app = new Startup(BuilderKind.Application, box).Line(c => c.Bind<Tls>("tls")).Start();
        box.Write("appsettings.json", $"{{\"tls\": {{\"{name}\": \"{value}\"}}}}");
        app.Root.Reload();
        yield return app.Log.Next().GetAwaiter().GetResult();
    }

    private static void BindAs(LayeredConfigBuilder config, Type type) =>
        typeof(LayeredConfigBuilder).GetMethod(nameof(config.Bind), [typeof(string)])!.MakeGenericMethod(type).Invoke(config, [null]);

    // A class with one property of that name, whose default is the value.
    private static Type TypeWith(string name, string? byDefault, bool isTooLong = false)
    {
        lock (Types)
        {
            var type = Types.DefineType($"T{Guid.NewGuid():N}", TypeAttributes.Public, typeof(Holder));
            var property = type.DefineProperty(name, PropertyAttributes.None, typeof(string), null);
            property.SetGetMethod(Forward(type, "get_" + name, typeof(Holder).GetMethod(nameof(Holder.Read))!));
            property.SetSetMethod(Forward(type, "set_" + name, typeof(Holder).GetMethod(nameof(Holder.Write))!));
            if (isTooLong) property.SetCustomAttribute(new(typeof(System.ComponentModel.DataAnnotations.StringLengthAttribute).GetConstructor([typeof(int)])!, [1]));
            var code = type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, []).GetILGenerator();
            code.Emit(OpCodes.Ldarg_0);
            code.Emit(OpCodes.Ldstr, byDefault ?? "");
            code.Emit(OpCodes.Call, typeof(Holder).GetConstructors()[0]);
            code.Emit(OpCodes.Ret);
            return type.CreateType();
        }
    }

    private static MethodBuilder Forward(TypeBuilder type, string name, MethodInfo target)
    {
        Type[] parameters = [.. target.GetParameters().Select(parameter => parameter.ParameterType)];
        var method = type.DefineMethod(name, MethodAttributes.Public | MethodAttributes.SpecialName, target.ReturnType, parameters);
        var code = method.GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        if (parameters.Length > 0) code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, target);
        code.Emit(OpCodes.Ret);
        return method;
    }

    public class Holder(string text)
    {
        public string Read() => text;

        public void Write(string value) => text = value;
    }
}
