using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Reads a folder of one file a key, as Docker, Kubernetes and systemd mount secrets.</summary>
internal sealed class SecretsFolder(ConfigSchema schema, FileStore files, Report report)
{
    private static readonly LayerRules Rules = LayerRules.Flat with { KeyStyle = KeyStyle.Plain };

    private readonly List<Entry> _entries = [];
    private int _count;

    public Layer Read(FileRequest folder)
    {
        Add(folder, prefix: "", depth: 0);
        files.NoteFolder(folder, isEmpty: _entries.Count == 0);
        return new Layer(Rules, _entries);
    }

    // Kubernetes keeps the real files in a folder whose name starts with "..", and AddKeyPerFile passes over "ignore.".
    private static bool IsKey(string name) => !name.StartsWith('.') && !name.StartsWith("ignore.", StringComparison.Ordinal);

    private void Add(FileRequest folder, string prefix, int depth)
    {
        var listing = files.Listing(folder, report);
        foreach (var path in listing.Files.Concat(listing.Folders).Where(path => IsKey(Path.GetFileName(path))))
        {
            if (++_count == Limits.FilesOfSecrets + 1) report.Add(Problem.TooManySecrets(), files.SpanOf(folder));
            if (_count > Limits.FilesOfSecrets) return;

            var name = Path.GetFileName(path);
            var request = folder with { Name = Path.Join(folder.Name, name), FullPath = path, IsOptional = false };
            var key = prefix + WithoutVariablePrefix(name).Replace("__", ":", StringComparison.Ordinal);

            // Docker makes a folder where the source of a mounted file is missing.
            var namesValue = VariableNames.ShapeAt(key, schema.Root) is { Kind: ShapeKind.Scalar };
            if (namesValue || Array.IndexOf(listing.Folders, path) < 0) AddFile(request, key);
            else if (depth < Limits.IncludeDepth) Add(request, key + ":", depth + 1);
            else report.Add(Problem.TooDeep(), files.SpanOf(request));
        }
    }

    // One Kubernetes Secret may serve both as variables and as files.
    private string WithoutVariablePrefix(string name) =>
        schema.VariablePrefix.Length > 0 && name.StartsWith(schema.VariablePrefix, StringComparison.Ordinal) ? name[schema.VariablePrefix.Length..] : name;

    private void AddFile(FileRequest file, string written)
    {
        // As in a variable, a single underscore nests where that has one reading.
        var readings = schema.Root is null ? [] : VariableNames.Readings(written.Replace('.', '_'), schema.Root);
        var isAsWritten = VariableNames.ShapeAt(written, schema.Root) is not null;
        var key = !isAsWritten && readings is [var only] && !written.Contains('.') ? only : written;

        // The folder may also hold another program's keystore, which is not text.
        var isBound = isAsWritten || readings.Count > 0;
        if (files.ReadSecret(file, isBound ? report : new Report()) is not { } text) return;
        _entries.Add(Entry.Whole(new SourceText(file.Name, text, SourceRole.Provider) { IsSecret = true, Order = files.NextOrder() }, key, Meaning.Literal));
    }
}
