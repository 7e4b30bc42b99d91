using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig.Tool;

/// <summary>
/// Writes an INI file as it was read, for <c>parse</c>: an array of sections, each with its entries and lines.
/// </summary>
internal static class IniAsJson
{
    private static readonly JsonWriterOptions Readable = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Write(IniDocument document)
    {
        using var buffer = new MemoryStream();
        using var json = new Utf8JsonWriter(buffer, Readable);
        WriteSections(json, document.Outline);
        json.Flush();
        return Encoding.UTF8.GetString(buffer.ToArray()) + "\n";
    }

    private static void WriteSections(Utf8JsonWriter json, IniOutline outline)
    {
        var source = outline.Source;
        json.WriteStartArray();
        foreach (var block in outline.Blocks)
        {
            // The block before the first header is there even when it holds nothing.
            if (block.Header is null && block.Items.Count == 0) continue;

            var firstLine = block.Header ?? block.Items[0].Line;
            json.WriteStartObject();
            json.WriteString("name", block.Header is { } header ? header.ToEntry(source).Key : "");
            json.WriteNumber("line", source.OriginAt(firstLine.KeyStart).Line);
            json.WriteStartArray("entries");
            foreach (var item in block.Items) WriteEntry(json, item.Line.ToEntry(source));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteEntry(Utf8JsonWriter json, Entry entry)
    {
        json.WriteStartObject();
        json.WriteString("key", entry.Key);
        json.WriteString("value", entry.IsBare ? null : entry.Text.ToString());
        json.WriteNumber("line", entry.Source.OriginAt(entry.KeyStart).Line);
        json.WriteEndObject();
    }
}
