using System.Xml.Linq;

namespace LayeredConfig.Schema;

/// <summary>Turns the markup of a documentation comment into one paragraph of plain text.</summary>
internal static class DocText
{
    private static readonly string[] Blocks = ["para", "br", "p", "code", "item", "term", "description"];
    private static readonly string[] NamingAttributes = ["langword", "name", "href"];

    /// <summary>Null if it has no words.</summary>
    /// <param name="comment">A summary or a parameter's description.</param>
    /// <param name="inherit">Gives the text that an <c>inheritdoc</c> tag stands for.</param>
    public static string? Of(XElement comment, Func<XElement, string?> inherit)
    {
        comment = new XElement(comment);
        foreach (var tag in comment.Descendants("inheritdoc").ToList()) tag.ReplaceWith($" {inherit(tag)} ");
        var words = Content(comment).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length == 0 ? null : string.Join(' ', words);
    }

    private static string Content(XElement element) => string.Concat(element.Nodes().Select(node => node switch
    {
        XText text => text.Value,
        XElement child => TextOf(child),
        _ => "",
    }));

    private static string TextOf(XElement element)
    {
        var content = Content(element);
        if (Blocks.Contains(element.Name.LocalName)) return $" {content} ";
        if (content.Length > 0) return content;
        if (element.Attribute("cref") is { } reference) return PlainName(reference.Value);
        return element.Attributes().FirstOrDefault(attribute => NamingAttributes.Contains(attribute.Name.LocalName))?.Value ?? "";
    }

    // From "M:Shop.Cart`1.Add(System.Int32)", "Add". A constructor has its type's name.
    private static string PlainName(string id)
    {
        var path = id.Split('(')[0].Replace(".#ctor", "", StringComparison.Ordinal);
        return path[(path.LastIndexOfAny(['.', ':']) + 1)..].Split('`')[0];
    }
}
