using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Sources;

namespace LayeredConfig;

/// <summary>
/// An INI file as written. Loading then saving gives the same bytes, and a change touches only the lines of its key.
/// Keys are dotted and relaxed as everywhere else; <c>slave.1.port</c> reaches the second <c>[slave]</c>. Includes are not followed.
/// Any text loads and saves; if it has lines that the dialect does not allow, reading or changing a key throws a
/// <see cref="ConfigException"/> that lists them.
/// </summary>
public sealed class IniDocument
{
    private readonly Report _faults = new();
    private readonly FileEncoding _encoding;

    // A final Ctrl-Z, which stays last.
    private readonly string _ending;
    private readonly IniEditor _editor;

    // The file that it was loaded from, and that file's text when it was last read or saved.
    private string? _realPath;
    private string? _textOnDisk;

    private IniDocument(string name, string text, FileEncoding encoding, IniDialect? dialect)
    {
        var body = text.TrimEnd('\x1A');
        _encoding = encoding;
        _ending = text[body.Length..];
        _editor = new IniEditor(new IniOutline(name, body, dialect?.For(text) ?? IniDialect.Default, _faults).IndexNames(), encoding);
    }

    /// <summary>Where a line cannot be read, neither can it be told which lines are keys.</summary>
    internal IniEditor Editor => _faults.Errors == 0 ? _editor : throw _faults.ToException();

    /// <summary>Reads a file, in any encoding that layers may have.</summary>
    /// <exception cref="ConfigException">The file cannot be read as text.</exception>
    public static IniDocument Load(string path, IniDialect? dialect = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var fullPath = TextFile.FullPath(path, null);
        var file = TextFile.Read(fullPath);
        if (file.Problem is not null) throw Report.Failure(file.Problem);
        var document = Of(path, file, dialect);
        document._realPath = RealPath.Of(fullPath);
        document._textOnDisk = file.Text;
        return document;
    }

    internal static IniDocument Of(string name, TextFile file, IniDialect? dialect) => new(name, file.Text!, file.Encoding!, dialect);

    /// <summary>Reads a text, which <see cref="Save"/> writes as UTF-8.</summary>
    public static IniDocument Parse(string text, IniDialect? dialect = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new IniDocument("<ini text>", text, FileEncoding.Default, dialect);
    }

    /// <summary>
    /// The value of a key, without quotes or comment; the last one if it repeats; null if it is absent or <c>!null</c>.
    /// </summary>
    /// <exception cref="ConfigException">The key is in several repeated sections and names none of them.</exception>
    public string? Get(string key)
    {
        var found = Editor.Outline.Find(key);
        if (found.Count == 0) return null;
        var entry = found[^1].Entry;
        return entry.IsNull ? null : entry.Text.ToString();
    }

    /// <summary>
    /// Changes a key's value, keeping its spelling and comment, or adds the key to its section. The value is quoted as the dialect needs.
    /// </summary>
    /// <exception cref="ConfigException">
    /// The key is ambiguous, or the dialect cannot hold this key or value. The document is then unchanged.
    /// </exception>
    public void Set(string key, string value)
    {
        ArgumentNullException.ThrowIfNull(value);
        Editor.Set(key, value);
    }

    /// <summary>Removes the lines of a key. False if there were none.</summary>
    /// <exception cref="ConfigException">The key is in several repeated sections and names none of them.</exception>
    public bool Remove(string key) => Editor.Remove(key);

    /// <summary>
    /// Writes the file atomically, in the encoding it was loaded from. A link is followed and an existing file keeps its mode.
    /// </summary>
    /// <exception cref="ConfigException">
    /// The file cannot be written, or is the one that was loaded and has been changed by another writer since. It is then unchanged.
    /// </exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var hasSecrets = _editor.Outline.Statements().Where(statement => statement.IsKey).Select(statement => statement.Entry)
            .Any(entry => SecretNames.IsMentioned(entry.Key) || EmbeddedPasswords.AreIn(entry.Text));
        var isOwnFile = false;
        FileChange.Write(path, _encoding.Encode(ToString()), hasSecrets, realPath =>
        {
            isOwnFile = realPath == _realPath;
            var hasChanged = isOwnFile && TextFile.Read(realPath).Text is { } text && text != _textOnDisk;
            if (hasChanged) throw Report.Failure(Problem.ChangedMeanwhile(realPath));
        });
        if (isOwnFile) _textOnDisk = ToString();
    }

    /// <summary>The text, secrets and all.</summary>
    public override string ToString() => _editor.Outline.Text + _ending;
}
