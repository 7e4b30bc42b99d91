using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool;

/// <summary>Prints an INI file as it was read, for <c>parse</c>: an array of sections, each with its entries and lines.</summary>
internal sealed class IniAsJson(SourceText source, IniDialect dialect)
{
    // A large file is printed piece by piece, since its JSON is many times its size.
    private const int PieceBytes = 1 << 16;

    private static readonly JsonWriterOptions Readable = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly IniDialect _dialect = dialect.For(source.Text) with { KeepsLooseLines = true };
    private readonly ArrayBufferWriter<byte> _buffer = new();

    /// <summary>Adds the lines that cannot be shown, so that nothing is printed for such a file.</summary>
    public void Check(Report report)
    {
        foreach (var line in Lines())
        {
            if (line.Kind == IniLineKind.Fault) IniReader.ReportFault(line, source, report);
            else if (IsTooDeep(line)) report.Add(Problem.TooDeep(), new SourceSpan(source, line.KeyStart, 1));
        }

        DialectHints.NameBetterDialect(source, faults: report.Errors, report);
    }

    public void Print()
    {
        using var json = new Utf8JsonWriter(_buffer, Readable);
        json.WriteStartArray();
        foreach (var line in Lines())
        {
            if (line.Kind == IniLineKind.Header) StartSection(json, line.ToEntry(source));
            else if (line.Kind == IniLineKind.Value) WriteEntry(json, line.ToEntry(source));
            if (json.BytesPending + _buffer.WrittenCount > PieceBytes) PrintPiece(json);
        }

        EndSection(json);
        json.WriteEndArray();
        PrintPiece(json);
        Screen.Standard.Print("\n");
    }

    private static bool IsInSection(Utf8JsonWriter json) => json.CurrentDepth > 1;

    private static void EndSection(Utf8JsonWriter json)
    {
        if (!IsInSection(json)) return;
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private IEnumerable<IniLine> Lines()
    {
        var scanner = new IniScanner(source.Text, _dialect);
        while (scanner.Read(out var line)) yield return line;
    }

    private bool IsTooDeep(IniLine line)
    {
        if (line.Kind != IniLineKind.Header) return false;
        return IniOutline.Split(line.ToEntry(source).Key.ToString(), _dialect.HeaderStyle).Count > Limits.Depth;
    }

    // The keys before the first header are a section with no name.
    private void StartSection(Utf8JsonWriter json, Entry first)
    {
        EndSection(json);
        json.WriteStartObject();
        json.WriteString("name", first.Kind == EntryKind.Header ? first.Key : "");
        json.WriteNumber("line", source.OriginAt(first.KeyStart).Line);
        json.WriteStartArray("entries");
    }

    private void WriteEntry(Utf8JsonWriter json, Entry entry)
    {
        if (!IsInSection(json)) StartSection(json, entry);
        json.WriteStartObject();
        json.WriteString("key", entry.Key);
        json.WriteString("value", entry.IsBare ? null : entry.Text.ToString());
        json.WriteNumber("line", source.OriginAt(entry.KeyStart).Line);
        json.WriteEndObject();
    }

    private void PrintPiece(Utf8JsonWriter json)
    {
        json.Flush();
        Screen.Standard.Print(Encoding.UTF8.GetString(_buffer.WrittenSpan));
        _buffer.ResetWrittenCount();
    }
}
