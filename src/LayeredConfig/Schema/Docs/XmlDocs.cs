using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Xml;
using System.Xml.Linq;

namespace LayeredConfig.Schema;

/// <summary>Finds <c>///</c> summaries in the XML documentation file beside an assembly. Only help and the like come here.</summary>
internal static class XmlDocs
{
    // An <inheritdoc cref> may lead to another, and in a circle.
    private const int MostReferences = 8;

    private static readonly ConcurrentDictionary<Assembly, Dictionary<string, XElement>> Files = new();

    /// <summary>Null if neither the type nor one that it derives from has a summary.</summary>
    public static string? SummaryOf(Type type) => SelfAndBases(type)
        .Select(each => Summary(each.Assembly, "T:" + NameOf(each), MostReferences))
        .FirstOrDefault(summary => summary is not null);

    /// <summary>That of the property, of the parameter that declares it, or of a property that it overrides or implements.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that was trimmed only has no summary to lend.")]
    public static string? SummaryOf(Type owner, string property) => SelfAndBases(owner).Concat(owner.GetInterfaces())
        .Select(type => Summary(type.Assembly, $"P:{NameOf(type)}.{property}", MostReferences) ?? Parameter(type, property))
        .FirstOrDefault(summary => summary is not null);

    private static IEnumerable<Type> SelfAndBases(Type type)
    {
        for (var each = type; each is not null && each != typeof(object); each = each.BaseType) yield return each;
    }

    private static string NameOf(Type type)
    {
        var declared = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        return (declared.FullName ?? declared.Name).Replace('+', '.');
    }

    private static string? Summary(Assembly assembly, string id, int referencesLeft)
    {
        if (!Files.GetOrAdd(assembly, Read).TryGetValue(id, out var member)) return null;
        if (member.Element("summary") is { } summary) return DocText.Of(summary);
        if (referencesLeft == 0 || member.Element("inheritdoc")?.Attribute("cref") is not { } other) return null;
        return Summary(assembly, other.Value, referencesLeft - 1);
    }

    private static string? Parameter(Type type, string property)
    {
        var parameters = Files.GetOrAdd(type.Assembly, Read).GetValueOrDefault("T:" + NameOf(type))?.Elements("param");
        var parameter = parameters?.FirstOrDefault(each => property.Equals(each.Attribute("name")?.Value, StringComparison.OrdinalIgnoreCase));
        return parameter is null ? null : DocText.Of(parameter);
    }

    private static Dictionary<string, XElement> Read(Assembly assembly)
    {
        var members = new Dictionary<string, XElement>();
        try
        {
            if (PathsOf(assembly).FirstOrDefault(File.Exists) is not { } path) return members;
            using var file = File.OpenRead(path);
            using var reader = XmlReader.Create(file);
            foreach (var member in XDocument.Load(reader).Descendants("member")) members.TryAdd(member.Attribute("name")?.Value ?? "", member);
        }
        catch (Exception e) when (e is XmlException or IOException or UnauthorizedAccessException)
        {
            // Help with no descriptions is better than none.
        }

        return members;
    }

    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An assembly with no file of its own is looked for beside the program.")]
    private static IEnumerable<string> PathsOf(Assembly assembly)
    {
        var besideProgram = Path.Combine(AppContext.BaseDirectory, assembly.GetName().Name + ".xml");
        return assembly.Location.Length == 0 ? [besideProgram] : [Path.ChangeExtension(assembly.Location, ".xml"), besideProgram];
    }
}
