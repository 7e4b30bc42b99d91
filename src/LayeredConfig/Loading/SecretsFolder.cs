using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Reads a folder of one file a key, as Docker, Kubernetes and systemd mount secrets.</summary>
/// <param name="schema">What is bound.</param>
/// <param name="files">Reads the files.</param>
/// <param name="report">Where problems go.</param>
/// <param name="lower">Merges the layers beneath this one.</param>
internal sealed class SecretsFolder(ConfigSchema schema, FileStore files, Report report, Func<ConfigTree> lower)
{
    private static readonly LayerRules Rules = LayerRules.Flat with { KeyStyle = KeyStyle.Plain };

    private readonly List<Entry> _entries = [];
    private int _count;

    private ILookup<string, string> LowerKeys => field ??= new TreeView(lower()).Values.Keys.ToLookup(WithoutSeparators);

    public Layer Read(FileRequest folder)
    {
        Add(folder, prefix: "", depth: 0);
        files.NoteFolder(folder, isEmpty: _entries.Count == 0);
        return new Layer(Rules, _entries);
    }

    // Kubernetes keeps the real files in a folder whose name starts with "..", and AddKeyPerFile passes over "ignore.".
    private static bool IsKey(string name) => !name.StartsWith('.') && !name.StartsWith("ignore.", StringComparison.Ordinal);

    private static string WithoutSeparators(string key) => Spelling.Relax(key.Replace(':', '_').Replace('.', '_'));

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
        var key = KeyMeantBy(written);
        if (key is null && written.EndsWith(".txt", StringComparison.OrdinalIgnoreCase)) key = KeyMeantBy(Path.ChangeExtension(written, null));

        // The folder may also hold another program's keystore, which is not text.
        if (files.ReadSecret(file, key is null ? new Report() : report) is not { } text) return;
        var source = new SourceText(file.Name, text, file.Kind) { IsSecret = true, Order = files.NextOrder() };
        _entries.Add(Entry.Whole(source, key ?? written, Meaning.Literal));
    }

    // Null unless it names a bound setting, or one key of the layers beneath.
    private string? KeyMeantBy(string written)
    {
        if (VariableNames.ShapeAt(written, schema.Root) is not null) return written;

        // As in a variable, a single underscore nests where that has one reading.
        var readings = schema.Root is null ? [] : VariableNames.Readings(written.Replace('.', '_'), schema.Root);
        if (readings.Count > 0) return readings is [var only] && !written.Contains('.') ? only : written;
        return LowerKeys[WithoutSeparators(written)].ToList() is [var known] ? known : null;
    }
}
