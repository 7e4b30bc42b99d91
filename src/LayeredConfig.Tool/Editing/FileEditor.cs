using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;
using LayeredConfig.Terminal;

namespace LayeredConfig.Tool.Editing;

/// <summary>Changes one key of a file, by the rules of the file's own format.</summary>
internal sealed class FileEditor(string path, IniDialect dialect)
{
    public static bool IsJson(string file) => file.EndsWith(".json", StringComparison.OrdinalIgnoreCase);

    public void Set(string key, string value) => Edit(key, file =>
    {
        if (!IsJson(path) && !EnvFileReader.IsEnvFile(path)) return EditIni(file, document => document.Set(key, value));
        if (!file.Encoding!.CanWrite(key + value)) throw EditRefusal.Of(key, "the file's encoding cannot hold it");
        return IsJson(path) ? new JsonEditor(path, file.Text!).Set(key, value) : new EnvEditor(path, file.Text!).Set(key, value);
    });

    /// <summary>False if the file has no such key.</summary>
    public bool Remove(string key)
    {
        var wasThere = false;
        Edit(key, file =>
        {
            var text = Without(key, file) ?? file.Text!;
            wasThere = text != file.Text;
            return text;
        });
        return wasThere;
    }

    private void Edit(string key, Func<TextFile, string> edit)
    {
        if (KnownFormat.OfFile(path) is { } format) throw EditRefusal.Of(key, $"the file is {format.Name}, and only INI, JSON and .env are edited");
        FileChange.Edit(path, edit);
    }

    private string? Without(string key, TextFile file)
    {
        if (IsJson(path)) return new JsonEditor(path, file.Text!).Remove(key);
        return EnvFileReader.IsEnvFile(path) ? new EnvEditor(path, file.Text!).Remove(key) : EditIni(file, document => document.Remove(key));
    }

    private string EditIni(TextFile file, Action<IniDocument> edit)
    {
        var document = IniDocument.Of(path, file, dialect);
        if (file.Encoding!.LegacyAt >= 0)
        {
            var source = new SourceText(path, file.Text!, SourceKind.NamedFile) { HasLines = true };
            var warning = new Report.Item(Problem.LegacyEncoding(), new SourceSpan(source, file.Encoding.LegacyAt, 0), "");
            Screen.Standard.PrintWarnings([new ConfigDiagnostic(warning, Redaction.WithoutTree)]);
        }
        edit(document);
        return document.ToString();
    }
}
