using LayeredConfig.Cataloging;
using LayeredConfig.Checking;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Hosting;
using LayeredConfig.Loading;
using LayeredConfig.Merging;
using LayeredConfig.Sources;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace LayeredConfig.Hook;

/// <summary>Has the library check an app, as far as that has come, with what the tool knows of it from outside.</summary>
internal sealed class Inspection(Request request, RunningApp app)
{
    private string[] UsualFiles => ["appsettings.json", $"appsettings.{request.Environment}.json"];

    public static Answer Answer(Request request, RunningApp app)
    {
        try
        {
            return new Inspection(request, app).Run();
        }
        catch (ConfigException refusal)
        {
            var findings = refusal.Diagnostics.Select(problem => Findings.Of(problem, Path.GetFullPath)).ToList();
            return request.Question == Question.Check ? new Answer { Findings = findings } : new Answer { Failure = findings[0] };
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // With no configuration at hand, nothing can tell whether the message has a secret in it.
            return new Answer { Failure = new Finding("LC4003", IsError: true, "", $"one of the app's configuration providers threw {e.GetType().Name} when it was asked for its keys") };
        }
    }

    private Answer Run()
    {
        var container = app.Observer is null ? ContainerOfApp() : null;
        if (container is null && app.End?.Crash is ConfigException refusal) throw refusal;
        var evaluation = container is null ? CheckObserved() : CheckMerged(container);
        var answer = new Findings(request, evaluation, app.End).ToAnswer() with { HadNoHost = app.HasNoHost };
        return request.Question == Question.Check || answer.Failure is not null ? answer : Descriptions.Add(request, evaluation, answer);
    }

    private ContainerOptions? ContainerOfApp()
    {
        try
        {
            return app.Services?.GetService<ContainerOptions>();
        }
        catch (ObjectDisposedException)
        {
            return null;
        }
    }

    private Evaluation CheckMerged(ContainerOptions container)
    {
        var current = container.Coordinator.Current;
        var outside = KnowledgeOf(app.Root!, current.Merged);
        var check = new AppCheck(container.Services, container.Descriptors, app.Reads!, (type, name) => container.Find(type, name) is not null) { Outside = outside };

        // A start that the library has refused has no other cause.
        var end = app.End?.Crash is ConfigException ? null : app.End;
        return current.With(container.Coordinator.AsCheckOfApp(() => check.Run(current.Merged, CheckOccasion.Command, end)));
    }

    private Evaluation CheckObserved()
    {
        var (observer, root) = app is { Observer: not null, Root: not null } ? (app.Observer, app.Root) : ObserveUsualSources();
        observer.ListenAboveLaterProviders(root);
        if (app.Descriptors is { } descriptors) observer.Plan.Schema.Secrets.LearnOf(() => OtherOptions.TypesIn(descriptors).Concat(NamedTypes()));
        else observer.Plan.Schema.Secrets.LearnOf(NamedTypes);

        var merged = new Surroundings(request).AsDeployed(observer.Load(root).Merged);
        var outside = KnowledgeOf(root, merged);
        var check = ScopeOfApp() is { } scope
            ? new AppCheck(scope, app.Descriptors!, observer.Reads, isBound: (_, _) => false) { Outside = outside }
            : AppCheck.WithoutServices(observer.Reads, outside);
        return new Evaluation(merged, Evaluation.BindAndValidate).With(check.Run(merged, CheckOccasion.Command, app.End));
    }

    private IEnumerable<Type> NamedTypes() => request.Keys.Select(NamedKeys.TypeOf).OfType<Type>();

    private IServiceProvider? ScopeOfApp()
    {
        try
        {
            return app.Services?.CreateScope().ServiceProvider;
        }
        catch (ObjectDisposedException)
        {
            return null;
        }
    }

    // For a program that has no builder, or has not shown it.
    private (Observer, IConfigurationRoot) ObserveUsualSources()
    {
        var manager = new ConfigurationManager();
        manager.SetBasePath(Environment.CurrentDirectory);
        foreach (var name in UsualFiles.Where(File.Exists))
        {
            // The library's reader gives the line of what the stock one would refuse.
            var file = EffectiveConfig.Load(config => config.AddJsonFile(name).AddEnvironment(variables: [])).Tree;
            if (StockReading.Of(File.ReadAllText(name), JsonFormat.Instance) is null) RefuseCaseVariants(file.Root, file);
            manager.AddJsonFile(name);
        }

        manager.AddEnvironmentVariables();
        var observer = new Observer(manager);
        observer.Add(host: null, new Surroundings(request).Plan);
        observer.Reads.BeginStart();
        return (observer, manager);
    }

    // The library takes such keys as two entries of a dictionary.
    private static void RefuseCaseVariants(Branch section, ConfigTree file)
    {
        foreach (var (position, name, node) in section.Given())
        {
            if (node is Branch below) RefuseCaseVariants(below, file);
            if (node is not Entry entry || !section.IsCaseVariant(position)) continue;
            var first = section.Given().First(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Node.Start;
            throw Report.Of([new(Problem.Duplicate(name, first.Origin, entry.Origin), entry.KeySpan, name)], file.Redaction).ToException();
        }
    }

    private OutsideKnowledge KnowledgeOf(IConfiguration root, MergedConfig merged)
    {
        var knowledge = new NamedKeys(request.Keys, root, merged.View, ScopeOfApp() is null ? null : app.Descriptors).Learn();
        knowledge.Readers.AddRange(request.Schemas.Select(PackageSchemas.Read).OfType<CatalogKey>());
        knowledge.Readers.Add(SerilogKeys.KeysIn(merged.View));
        var hasStoppedAtBuild = app is { End: null, Services: not null, Descriptors: not null } && !request.RunsUntilStart;
        if (hasStoppedAtBuild && new ReverseProxy(app.Services!, app.Descriptors!).Step() is { } proxy) knowledge.Steps.Add(proxy);
        if (app is { End: null, Descriptors: { } descriptors } && ListenAddresses.Step(root, descriptors) is { } server) knowledge.Steps.Add(server);
        return knowledge;
    }
}
