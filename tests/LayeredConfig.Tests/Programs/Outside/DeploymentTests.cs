namespace LayeredConfig.Tests.Programs.Outside;

public sealed class DeploymentTests
{
    private const string NeedsSecrets = """
        using System.ComponentModel.DataAnnotations;
        var builder = WebApplication.CreateBuilder(args);
        _ = builder.Configuration.GetConnectionString("Shop") ?? throw new InvalidOperationException("No database.");
        _ = System.Text.Encoding.UTF8.GetBytes(builder.Configuration["Jwt:SigningKey"]!);
        builder.Services.AddOptions<Api>().BindConfiguration("Api").ValidateDataAnnotations().ValidateOnStart();
        builder.Build().Run();
        sealed class Api { [Required] public string? Token { get; set; } [Required] public string? Region { get; set; } }
        """;

    private const string Compose = """
        x-common: &common
          Mail__Hots: a
        services:
          db: {image: postgres, environment: {Mail__Port: no}}
          web:
            env_file: more.env
            environment:
              <<: *common
              Mail__Port: ${PORT}
              ASPNETCORE_ENVIRONMENT: Staging
        """;

    private const string Manifests = """
        apiVersion: v1
        kind: ConfigMap
        metadata: {name: settings}
        data:
          Mail__Timeout: "30"
        ---
        apiVersion: apps/v1
        kind: Deployment
        metadata: {name: web}
        spec:
          template:
            spec:
              containers:
                - name: web
                  envFrom: [{configMapRef: {name: settings}}]
                  env:
                    - {name: Mail__Port, valueFrom: {secretKeyRef: {name: a, key: b}}}
                    - {name: Mail__Pasword, valueFrom: {secretKeyRef: {name: a, key: c}}}
        """;

    [UnixTheory]
    [InlineData("more.env", "more.env:2 LC3007")]
    [InlineData("compose.yml --service web", "appsettings.Staging.json:1 LC2009|compose.yml:2 LC3001|more.env:2 LC3007")]
    [InlineData("web.yaml", "web.yaml:5 LC2009|web.yaml:18 LC3001")]
    public void A_variable_is_reported_at_its_line(string files, string expected)
    {
        using var app = new PlainApp(PlainApp.Web);
        app.Box.Write("appsettings.Staging.json", """{"Mail": {"Timeout": 30}}""");
        app.Box.Write("more.env", "# For the shop\nMail_Host=a\nOTHER_PROGRAM=1\n");
        app.Box.Write("compose.yml", Compose);
        app.Box.Write("web.yaml", Manifests);
        Assert.Equal(expected.Split('|'), app.Findings($"--variables {files}"));
    }

    [UnixFact]
    public void A_missing_secret_is_listed_and_any_other_missing_key_is_a_mistake_unless_it_is_assumed()
    {
        using var app = new PlainApp(NeedsSecrets);
        var lacking = app.Check();
        Assert.Equal(1, lacking.ExitCode);
        Assert.Contains("Region", Assert.Single(lacking.Output.Split('\n'), line => line.Contains(" LC", StringComparison.Ordinal)));

        var assumed = app.Check("--strict --assume Api:Region");
        Assert.Equal(0, assumed.ExitCode);
        Assert.Contains("The deployment must give: Api:Token, ConnectionStrings:Shop, Jwt:SigningKey.", assumed.Output);
    }

    [UnixFact]
    public void A_value_that_only_the_deployment_knows_gets_a_placeholder_of_its_type()
    {
        using var app = new PlainApp("""
            var builder = WebApplication.CreateBuilder(args);
            var mail = builder.Configuration.GetRequiredSection("Mail").Get<Mail>()!;
            _ = (mail.Password!.Length, int.Parse(builder.Configuration["Retries"]!));
            builder.Build().Run();
            """ + PlainApp.MailOptions, """{"Mail": {"Host": "a"}}""");
        app.Box.Write("a.env", "Mail__Password=${A}\nMail__Timeout=${B}\nMail__Port=${C}\nRetries=${D}\n");
        Assert.Empty(app.Findings("--variables a.env"));
    }

    [UnixFact]
    public void Environments_are_compared_as_their_types()
    {
        using var app = new PlainApp(PlainApp.Web, """{"Mail": {"Timeout": "00:01:00", "Port": 25, "Password": "first-secret"}}""");
        app.Box.Write("appsettings.Staging.json", """{"mail": {"timeout": "0:1:0", "port": "26", "password": "second-secret"}}""");
        var outcome = app.Tool("diff --app app.dll Production Staging");
        Assert.Equal(new Outcome(1, "- Mail:Port = 25\n+ Mail:Port = 26\n- Mail:Password = (secret, withheld)\n+ Mail:Password = (secret, withheld)\n", ""), outcome);
    }
}
