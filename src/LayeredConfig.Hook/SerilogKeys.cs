using System.Reflection;
using System.Runtime.CompilerServices;
using LayeredConfig.Cataloging;
using LayeredConfig.Loading;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Hook;

/// <summary>The keys of Serilog's section. Many apps have it read from a configuration of their own, unheard, and it passes over an argument that no sink has.</summary>
internal static class SerilogKeys
{
    private const string Sinks = "Serilog:WriteTo";

    private const string Level = "Serilog:MinimumLevel";

    private static readonly string[] OtherNames = ["Using", "Enrich", "Filter", "Destructure", "AuditTo", "Properties", "LevelSwitches", "FilterSwitches"];

    public static CatalogKey KeysIn(TreeView view)
    {
        var root = new CatalogKey("") { IsDeclared = true };
        var hasSerilog = AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.GetName().Name == "Serilog.Settings.Configuration");
        if (!hasSerilog) return root;

        foreach (var name in OtherNames) root.Add($"Serilog:{name}", ShapeBuilder.BuildForStock(typeof(object))!);
        AddLevels(root, view);
        AddSinks(root, view);
        return root;
    }

    // A level may also be the name of a switch, or a %VARIABLE%.
    private static void AddLevels(CatalogKey root, TreeView view)
    {
        var (level, anything) = (FrameworkKeys.Choice("Verbose", "Debug", "Information", "Warning", "Error", "Fatal"), ShapeBuilder.BuildForStock(typeof(object))!);
        Shape ShapeAt(string key) => view.TryGet(key, out var text) && text?.IndexOfAny(['$', '%']) >= 0 ? anything : level;
        if (view.NodeAt(Level) is Entry)
        {
            root.Add(Level, ShapeAt(Level));
            return;
        }

        root.Add(Level).IsClosed = true;
        root.Add($"{Level}:Default", ShapeAt($"{Level}:Default"));
        root.Add($"{Level}:ControlledBy", anything);
        root.Add($"{Level}:Override:*", anything);
        foreach (var key in view.ChildKeys($"{Level}:Override").Select(name => $"{Level}:Override:{name}")) root.Add(key, view.NodeAt(key) is Entry ? ShapeAt(key) : anything);
    }

    private static void AddSinks(CatalogKey root, TreeView view)
    {
        root.Add(Sinks).IsListed = true;
        var methods = new Lazy<ILookup<string, MethodInfo>>(FindSinks);
        foreach (var sink in view.ChildKeys(Sinks).Select(name => $"{Sinks}:{name}"))
        {
            if (!view.TryGet($"{sink}:Name", out var name) || name is null || !methods.Value.Contains(name))
            {
                root.Add(sink, ShapeBuilder.BuildForStock(typeof(object))!);
                continue;
            }


            root.Add(sink).IsClosed = true;
            root.Add($"{sink}:Name");
            root.Add($"{sink}:Args").IsClosed = true;
            foreach (var namesakes in methods.Value[name].SelectMany(method => method.GetParameters().Skip(1)).GroupBy(parameter => parameter.Name!))
                root.Add($"{sink}:Args:{namesakes.Key}", ShapeBuilder.BuildForStock(TypeOf(namesakes, view, $"{sink}:Args:{namesakes.Key}"))!);
        }

    }

    // Serilog converts other types in ways of its own, and expands %VARIABLES% first.
    private static Type TypeOf(IEnumerable<ParameterInfo> namesakes, TreeView view, string key)
    {
        var types = namesakes.Select(parameter => Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType).Distinct().ToList();
        var isPlain = view.TryGet(key, out var text) && !string.IsNullOrEmpty(text) && !text.Contains('%');
        return isPlain && types is [var type] && (type.IsEnum || type.IsPrimitive || type == typeof(TimeSpan)) ? type : typeof(object);
    }

    // Serilog has loaded those that it looks in, if the app has had it read its section.
    private static ILookup<string, MethodInfo> FindSinks() => AppDomain.CurrentDomain.GetAssemblies()
        .Where(assembly => !assembly.IsDynamic && assembly.GetReferencedAssemblies().Any(other => other.Name == "Serilog"))
        .SelectMany(SinksIn).ToLookup(method => method.Name, StringComparer.OrdinalIgnoreCase);

    private static List<MethodInfo> SinksIn(Assembly assembly)
    {
        try
        {
            var extensions = assembly.GetExportedTypes().Where(type => type is { IsAbstract: true, IsSealed: true }).SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static));
            return [.. extensions.Where(method => method.IsDefined(typeof(ExtensionAttribute)) && method.GetParameters()[0].ParameterType.Name == "LoggerSinkConfiguration")];
        }
        catch (Exception e) when (e is IOException or TypeLoadException)
        {
            return [];
        }
    }
}
