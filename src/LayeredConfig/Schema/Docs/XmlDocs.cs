using System.Collections.Concurrent;
using System.ComponentModel;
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
    public static string? SummaryOf(Type type) => FirstOf([.. SelfAndBases(type)], (each, inherited) => Summary(each.Assembly, "T:" + NameOf(each), MostReferences, inherited));

    /// <summary>That of the property, of the parameter that declares it, or of a property that it overrides or implements.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that was trimmed only has no summary to lend.")]
    public static string? SummaryOf(Type owner, string property) => FirstOf(
        [.. SelfAndBases(owner), .. owner.GetInterfaces()],
        (type, inherited) => Summary(type.Assembly, $"P:{NameOf(type)}.{property}", MostReferences, inherited) ?? Parameter(type, property));

    /// <summary>The <c>[Description]</c> of an enum's member, or else its summary.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The fields of an enum are kept.")]
    public static string? SummaryOf(Enum member) => member.GetType().GetField(member.ToString())?.GetCustomAttribute<DescriptionAttribute>()?.Description
        ?? Summary(member.GetType().Assembly, $"F:{NameOf(member.GetType())}.{member}", MostReferences, () => null);

    // Each type is also given the way to what the later ones say, for an <inheritdoc/> inside its summary.
    private static string? FirstOf(Type[] types, Func<Type, Func<string?>, string?> summaryOf) =>
        types is [var first, .. var rest] ? summaryOf(first, () => FirstOf(rest, summaryOf)) ?? FirstOf(rest, summaryOf) : null;

    private static IEnumerable<Type> SelfAndBases(Type type)
    {
        for (var each = type; each is not null && each != typeof(object); each = each.BaseType) yield return each;
    }

    private static string NameOf(Type type)
    {
        var declared = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        return (declared.FullName ?? declared.Name).Replace('+', '.');
    }

    private static string? Summary(Assembly assembly, string id, int referencesLeft, Func<string?> inherited)
    {
        if (referencesLeft == 0 || !Files.GetOrAdd(assembly, Read).TryGetValue(id, out var member)) return null;
        if (member.Element("summary") is { } summary) return DocText.Of(summary, Inherit);
        return member.Element("inheritdoc") is { } whole ? Inherit(whole) : null;

        string? Inherit(XElement tag) => tag.Attribute("cref") is { } other ? Summary(assembly, other.Value, referencesLeft - 1, () => null) : inherited();
    }

    // A record's parameters are described on the type, and a class's on its constructor.
    private static string? Parameter(Type type, string property)
    {
        var members = Files.GetOrAdd(type.Assembly, Read);
        var owners = members.Where(member => member.Key == "T:" + NameOf(type) || member.Key.StartsWith($"M:{NameOf(type)}.#ctor", StringComparison.Ordinal));
        var parameter = owners.SelectMany(owner => owner.Value.Elements("param"))
            .FirstOrDefault(each => property.Equals(each.Attribute("name")?.Value, StringComparison.OrdinalIgnoreCase));
        return parameter is null ? null : DocText.Of(parameter, _ => null);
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
        return assembly.Location.Length == 0 ? [besideProgram] : new[] { Path.ChangeExtension(assembly.Location, ".xml"), besideProgram }.Concat(PackageDocs.PathsOf(assembly.Location));
    }
}
