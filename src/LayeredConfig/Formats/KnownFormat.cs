using LayeredConfig.Diagnostics;

namespace LayeredConfig.Formats;

/// <summary>A format that the core can recognise but not read, so that none of its files is taken for INI.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Package">The last word of the package that reads it; null if none does.</param>
/// <param name="Extensions">Those of its files.</param>
internal sealed record KnownFormat(string Name, string? Package, string[] Extensions)
{
    public static KnownFormat Yaml { get; } = new("YAML", "Yaml", [".yaml", ".yml"]);

    public static KnownFormat Toml { get; } = new("TOML", "Toml", [".toml"]);

    public static KnownFormat Xml { get; } = new("XML", null, [".xml"]);

    /// <summary>Null for any other extension.</summary>
    public static KnownFormat? OfFile(string path) => Array.Find([Yaml, Toml, Xml], format => HasExtension(path, format.Extensions));

    public static bool HasExtension(string path, string[] extensions) =>
        Array.Exists(extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    public Problem Refusal() => Package is null ? Problem.FormatNotRead(Name) : Problem.FormatNotAdded(Name, Package);
}
