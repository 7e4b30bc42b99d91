using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Loading;

/// <summary>Reads a folder of one file a key, as Docker, Kubernetes and systemd mount secrets.</summary>
internal sealed class SecretsFolder(ConfigSchema schema, FileStore files, KeyResolver keys, Report report)
{
    private static readonly string[] BackupEndings = [".bak", ".old", ".orig", ".save", ".swp", ".tmp"];

    private readonly Layer _layer = new(LayerRules.Flat with { KeyStyle = KeyStyle.Plain }, []);
    private int _count;

    public Layer Read(FileRequest folder)
    {
        Add(folder, prefix: "", depth: 0, report);
        files.NoteFolder(folder, isEmpty: _layer.Entries.Count == 0);
        return _layer;
    }

    // Kubernetes keeps the real files in a folder whose name starts with "..", and AddKeyPerFile passes over "ignore.".
    private static bool IsHidden(string name) => name.StartsWith('.') || name.StartsWith("ignore.", StringComparison.Ordinal);

    private static bool IsEditorsBackup(string path, FolderListing listing) => Path.GetFileName(path) is [.., '~'] or ['#', .., '#']
        || (BackupEndings.Contains(Path.GetExtension(path)) && listing.Files.Contains(Path.ChangeExtension(path, null)));

    private void Add(FileRequest folder, string prefix, int depth, Report ofListing)
    {
        var listing = files.Listing(folder, ofListing);
        foreach (var path in listing.Files.Concat(listing.Folders).Where(path => !IsHidden(Path.GetFileName(path)) && !IsEditorsBackup(path, listing)))
        {
            if (++_count == Limits.FilesOfSecrets + 1) report.Add(Problem.TooManySecrets(), files.SpanOf(folder));
            if (_count > Limits.FilesOfSecrets) return;

            var name = Path.GetFileName(path);
            var request = folder with { Name = Path.Join(folder.Name, name), FullPath = path, IsOptional = false };
            var key = prefix + keys.KeyOf(WithoutVariablePrefix(name));

            // Docker makes a folder where the source of a mounted file is missing.
            if (schema.ShapeAt(key) is { Kind: ShapeKind.Scalar } || !listing.Folders.Contains(path)) AddFile(request, key);
            else AddFolder(request, key, depth + 1);
        }
    }

    // A platform mounts its own secrets beside the program's, under a name such as kubernetes.io.
    private void AddFolder(FileRequest folder, string key, int depth)
    {
        var leadsToSetting = schema.ShapeAt(key) is not null || schema.IsAllowed(key.Split(':')) || keys.IsLowerSection(key);
        var mayBeReadByApp = (schema.Root is null || schema.LeavesUnknownKeysToApp) && !key.Contains('.');
        var mayBeMistyped = schema.Root?.Members.Any(member => Spelling.IsOneSlipFrom(Spelling.Relax(key), member.Relaxed)) == true;
        if (!leadsToSetting && !mayBeReadByApp && !mayBeMistyped) return;
        if (depth > Limits.IncludeDepth) report.Add(Problem.TooDeep(), files.SpanOf(folder));
        else Add(folder, key + ":", depth, leadsToSetting ? report : new Report());
    }

    // One Kubernetes Secret may serve both as variables and as files.
    private string WithoutVariablePrefix(string name) =>
        schema.VariablePrefix.Length > 0 && name.StartsWith(schema.VariablePrefix, StringComparison.Ordinal) ? name[schema.VariablePrefix.Length..] : name;

    private void AddFile(FileRequest file, string written)
    {
        // Azure Key Vault's names can have no other separator than "--".
        var nested = written.Replace("--", ":", StringComparison.Ordinal);
        var readings = Read(written, nested) ?? (written.EndsWith(".txt", StringComparison.OrdinalIgnoreCase) ? Read(written[..^4], nested[..^4]) : null);
        if (readings is { IsAmbiguous: true }) report.Add(keys.Ambiguity(readings, written, prefix: ""), files.SpanOf(file), written);
        if ((readings is null ? nested : readings.Chosen) is not { } key) return;

        // The folder may also hold another program's keystore, which is not text.
        var shape = schema.ShapeAt(key);
        if (files.ReadSecret(file, readings is null ? new Report() : report, shape?.Type) is not { } text) return;
        var source = new SourceText(file.Name, text, file.Kind) { IsSecret = true, Order = files.NextOrder() };
        _layer.Entries.Add(Entry.Whole(source, key, EntryFlags.Literal | (readings?.Flags ?? EntryFlags.None)));
        if (shape is null && key != written) _layer.Aliases.Add(new KeyAlias(written, key, _layer.Entries[^1]));
    }

    // Null unless the name means a bound setting, or a key of the layers beneath.
    private KeyReadings? Read(string written, string nested)
    {
        if (schema.ShapeAt(written) is not null || (written != nested && keys.IsKnown(written))) return new KeyReadings(written, []);
        var readings = keys.Read(nested, KeyResolver.FileSeparators);
        if (readings.All.Count > 0 || keys.IsKnown(nested)) return readings;
        return keys.OnlyLowerKeyLike(nested) is { } lower ? new KeyReadings(nested, [lower]) : null;
    }
}
