using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>
/// The convention of container secrets: <c>X_FILE</c> names a file that holds the value of the secret <c>X</c>.
/// </summary>
internal sealed class SecretFileVariables(ConfigSchema schema, List<Variable> variables, FileStore files, bool watchesFiles, Report report)
{
    public const string Suffix = "_FILE";

    public static bool HasSuffix(string key) => key.EndsWith(Suffix, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// False if <paramref name="key"/> is not a secret's key and the suffix, so that the variable is an ordinary one.
    /// </summary>
    public bool TryAdd(Variable variable, string key, SourceKind kind, List<Entry> entries)
    {
        if (!HasSuffix(key) || IsSettingOfItsOwn(PathOf(key))) return false;
        var secretKey = key[..^Suffix.Length];
        if (!IsSecretSetting(PathOf(secretKey))) return false;
        if (variable.Value.Length == 0) return true;

        ReportIfAlsoSetDirectly(variable);
        entries.Add(Read(variable, secretKey, kind));
        return true;
    }

    // Any name fits a dictionary, so there X_FILE cannot be a member of its own.
    private static bool IsSettingOfItsOwn(KeyPath path) => path.Shape is not null && path.Parent!.Shape!.Kind != ShapeKind.Dictionary;

    private KeyPath PathOf(string key) => schema.RootPath.Follow(key, KeyStyle.ColonsOnly);

    // Other code may read a key such as Tls:Password_FILE itself, so a guess from an unbound name is not enough.
    private bool IsSecretSetting(KeyPath path)
    {
        if (path.Shape is not null) return schema.Secrets.IsSecret(path);
        return schema.Secrets.IsMarkedByPattern(path) || path.WithColons.StartsWith("ConnectionStrings:", StringComparison.OrdinalIgnoreCase);
    }

    private void ReportIfAlsoSetDirectly(Variable variable)
    {
        var direct = Variable.Find(variables, variable.Name[..^Suffix.Length]);
        if (direct is null || direct.Value.Length == 0) return;
        report.Add(Problem.VariableAndFile(direct.Name, variable.Name), variable.NameSpan(), variable.Name);
    }

    private Entry Read(Variable variable, string key, SourceKind kind)
    {
        var fullPath = TextFile.FullPath(variable.Value, variable.Line?.Source.Directory);
        var request = new FileRequest(variable.Value, fullPath, kind)
        {
            IsWatched = watchesFiles,
            NamedAt = variable.NameSpan(),
        };
        var secret = files.ReadSecret(request, report, PathOf(key).Shape?.Type);
        var source = new SourceText(variable.Name, secret ?? "", kind) { IsSecret = true, Order = SourceText.VariableOrder + 1 };
        var entry = Entry.Whole(source, key, EntryFlags.Literal);
        return secret is null ? entry.As(EntryKind.FailedValue) : entry;
    }
}
