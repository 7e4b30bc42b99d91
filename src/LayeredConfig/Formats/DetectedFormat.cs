using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>For a file whose format nobody named: its extension decides, or else its text.</summary>
/// <param name="Fallback">The format of a file that is not recognised as another.</param>
internal sealed record DetectedFormat(IniFormat Fallback) : FileFormat
{
    public static DetectedFormat Default { get; } = new(IniFormat.Of(null));

    /// <summary>The formats that the program added, of which the later wins an extension.</summary>
    public ConfigFormat[] Added { get; init; } = [];

    public override string Name => "detected";

    /// <summary>The files that are taken from a folder. A format that has a package is among them, to be read or else named.</summary>
    public static string[] ExtensionsWith(ConfigFormat[] added) =>
        [".ini", ".conf", ".json", .. KnownFormat.Yaml.Extensions, .. KnownFormat.Toml.Extensions, .. added.SelectMany(format => format.Extensions)];

    public override Layer Read(SourceText text, FileRequest request, FileStore files, Report report)
    {
        if (AddedFor(request.Name) is { } added) return new DocumentFormat(added).Read(text, request, files, report);
        if (IsJson(request.Name, text.Text)) return JsonFormat.Instance.Read(text, request, files, report);
        if (Recognise(request.Name, text.Text) is not { } known) return Fallback.Read(text, request, files, report);
        if (AddedFor(known.Extensions[0]) is { } reader) return new DocumentFormat(reader).Read(text, request, files, report);

        report.Add(known.Refusal(), SourceSpan.Whole(text));
        report.IsIncomplete = true;
        return new Layer(LayerRules.Document, []);
    }

    private static bool IsJson(string name, string text)
    {
        if (Path.HasExtension(name)) return name.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        return text.AsSpan().TrimStart().StartsWith("{");
    }

    private ConfigFormat? AddedFor(string path) => Array.FindLast(Added, format => KnownFormat.HasExtension(path, format.Extensions));

    private KnownFormat? Recognise(string name, string text)
    {
        if (KnownFormat.OfFile(name) is { } known) return known;
        if (name.EndsWith(".ini", StringComparison.OrdinalIgnoreCase)) return null;
        if (Punctuation.Encloses(text.AsSpan().Trim(), '<', '>')) return KnownFormat.Xml;
        if (Fallback.Dialect.HasOwnSyntax && LooksLikeToml(text)) return KnownFormat.Toml;
        return LooksLikeYaml(text) ? KnownFormat.Yaml : null;
    }

    // A [[table]] or an array on several lines, neither of which the default dialect allows.
    private static bool LooksLikeToml(string text) =>
        (text.Contains("[[", StringComparison.Ordinal) || text.Contains("= [", StringComparison.Ordinal))
        && Regex.IsMatch(text, @"(?m)^\s*\[\[[\w.-]+\]\]\s*(#.*)?$|^[\w.-]+ = \[\s*\n\s+[""'{\d]");

    // It starts with "---" or "key:", which the dialect does not allow, and goes on so with no header.
    private bool LooksLikeYaml(string text)
    {
        var scanner = new IniScanner(text, Fallback.Dialect);
        if (!scanner.Read(out var first) || first.Kind != IniLineKind.Fault) return false;
        var hasMarker = text.AsSpan(first.KeyStart).StartsWith("---");
        if (!hasMarker && first.Fault != SyntaxFault.ColonSeparator) return false;

        var hasAnotherKey = false;
        while (scanner.Read(out var line))
        {
            if (line.Kind == IniLineKind.Header) return false;
            hasAnotherKey |= line.Kind == IniLineKind.Fault;
        }

        return hasAnotherKey;
    }
}
