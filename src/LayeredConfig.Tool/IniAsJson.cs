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
        WriteSections(json, document.Editor.Outline);
        json.Flush();
        return Encoding.UTF8.GetString(buffer.ToArray()) + "\n";
    }

    private static void WriteSections(Utf8JsonWriter json, IniOutline outline)
    {
        json.WriteStartArray();
        foreach (var section in outline.Entries().GroupBy(each => each.Statement.Block, each => each.Entry))
        {
            // The keys before the first header are a section with no name.
            var first = section.First();
            json.WriteStartObject();
            json.WriteString("name", first.Kind == EntryKind.Header ? first.Key : "");
            json.WriteNumber("line", first.Source.OriginAt(first.KeyStart).Line);
            json.WriteStartArray("entries");
            foreach (var entry in section.Where(entry => entry.Kind == EntryKind.Value)) WriteEntry(json, entry);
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
