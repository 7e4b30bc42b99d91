using System.Text.RegularExpressions;
using LayeredConfig.Diagnostics;
using LayeredConfig.Formats;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Settings;
using LayeredConfig.Sources;

namespace LayeredConfig.Saving;

/// <summary>
/// Every value passes here on its way into the writable file, however the change was worked out. Text that a reference gave is written as that
/// reference, and the text of another source's secret is never written.
/// </summary>
internal sealed class WriteGuard
{
    // A shorter secret would be found in other text by chance, so it counts only where it is the whole of a secret value.
    private const int ShortestToSearchFor = 6;

    private readonly Dictionary<string, List<KnownReference>> _references = [];
    private readonly ILookup<string, Substitution> _substitutions;
    private readonly HashSet<string> _othersSecrets;
    private readonly List<Entry> _ownValues = [];
    private readonly List<string> _ownTexts = [];
    private readonly List<string> _secretKeys = [];
    private readonly SecretTexts _searched;
    private readonly SourceText _file;
    private readonly ConfigTree[] _trees;
    private readonly bool _savesFlags;

    // Where the file spells out every value itself, as a desktop program's mostly does, the trees need not be searched for secrets.
    private bool _isAllOwn = true;

    /// <param name="file">The writable file, before any change.</param>
    /// <param name="trees">The whole configuration, and what the files alone say.</param>
    /// <param name="secretsOfObjects">Those that defaults and callbacks have put into the options; null when it is flags that are saved.</param>
    public WriteGuard(SourceText file, ConfigTree[] trees, List<string>? secretsOfObjects)
    {
        (_file, _trees) = (file, trees);
        _savesFlags = secretsOfObjects is null;
        foreach (var tree in trees) Collect(tree.Root, memberKey: null);
        _substitutions = trees.SelectMany(tree => tree.Notes.Substitutions).ToLookup(substitution => substitution.Text);
        List<string> secrets =
        [
            .. _isAllOwn ? [] : trees.SelectMany(tree => tree.Redaction.Findings.WinningTexts),
            .. trees.SelectMany(tree => tree.Notes.Substitutions).Where(each => each.IsSecret).Select(each => each.Text),
            .. secretsOfObjects ?? [],
            .. _secretKeys,
        ];

        // An edited connection string still has its password.
        var own = secrets.Count == 0 ? [] : _ownTexts.Concat(_ownValues.Select(entry => entry.Text.ToString())).SelectMany(text => EmbeddedPasswords.PasswordsIn(text).Append(text));
        _othersSecrets = [.. secrets.Concat(secrets.SelectMany(EmbeddedPasswords.PasswordsIn)).Except(own).Where(text => text.Length > 0)];
        _searched = new SecretTexts(_othersSecrets, ShortestToSearchFor);
    }

    /// <summary>The setting, with <see cref="Setting.IsSecret"/> set on its parts. Only what may be written is worth that work.</summary>
    /// <param name="path">Where it goes, or the list that it goes into.</param>
    /// <param name="wanted">The setting.</param>
    public Setting WithSecretsMarked(Setting[] path, Setting wanted)
    {
        var place = _trees[0].Schema.RootPath.Child(path.Select(step => step.Name));
        var isElement = place.Shape?.Kind == ShapeKind.List && wanted.Name != path[^1].Name;
        var tree = Array.FindLast(_trees, tree => wanted.HasPart(part => tree.Redaction.Withholds(part.Node))) ?? _trees[^1];
        return new SecretSettings(tree, withholds: false).Mark(wanted, isElement ? place.Child(wanted.Name) : place);
    }

    /// <summary>A setting as it may be written, without what a layer need not say.</summary>
    /// <param name="path">Where it goes, or the list that it goes into.</param>
    /// <param name="wanted">The setting.</param>
    /// <exception cref="ConfigException">It holds what keys cannot say, or a secret that is not this file's.</exception>
    public Setting Pass(Setting[] path, Setting wanted)
    {
        PassKeys(path);
        var marked = _othersSecrets.Count == 0 ? wanted : WithSecretsMarked(path, wanted);
        return Pass(marked, Setting.KeyOf(path), path.LastOrDefault(step => step.Member is not null)?.Member!.Key, isAlone: wanted.IsLeaf);
    }

    /// <summary>Whether <see cref="Pass(Setting[], Setting)"/> would let it through.</summary>
    public bool Allows(Setting[] path, Setting wanted)
    {
        try
        {
            return Pass(path, wanted) is not null;
        }
        catch (ConfigException)
        {
            return false;
        }
    }

    /// <summary>A dictionary's key may hold a secret too, and no reference can stand in one.</summary>
    /// <exception cref="ConfigException">One of these names holds a secret that is not this file's.</exception>
    public void PassKeys(Setting[] path)
    {
        var at = Array.FindIndex(path, NamesOthersSecret);
        if (at >= 0) throw RefusalOfKeyIn(Setting.KeyOf(path[..at]));
    }

    private static ConfigException RefusalOfKeyIn(string dictionary) =>
        EditRefusal.Of(dictionary, "the key of an entry holds a secret that another source gives, and a secret is never copied into this file");

    private static string WhyTextIsNotEnough(Setting value) => value.IsUntyped
        ? $"a {value.Instance!.GetType().Name} would not come back as one from a member of type object; give the member that type, or store text or a JsonNode"
        : $"its text would not give the same {value.Instance!.GetType().Name} back; have the converter write all of the value";

    private bool NamesOthersSecret(Setting setting) =>
        setting.Member is null && HoldsOthersSecret(setting.Name) && !_file.Text.Contains(setting.Name, StringComparison.Ordinal);

    /// <summary>A default need not be written. A list's elements all stay, to keep their places.</summary>
    public static bool MustBeSaid(Setting child, Setting parent)
    {
        if (parent.Kind == SettingKind.List) return true;
        if (child.Notes.IsUnset) return false;
        return !child.IsDefault || child.Notes.AsWritten is not null || child.HasPart(part => part.Notes.IsChosen || part.Notes.UnknownKeys.Count > 0);
    }

    private Setting Pass(Setting setting, string key, string? memberKey, bool isAlone)
    {
        memberKey = setting.Member?.Key ?? memberKey;
        if (setting.PartlyReadType is not null) throw EditRefusal.Of(key, "it holds an object that keys cannot make; declare its type with [JsonDerivedType]");
        if (setting is { Unsaid: not null, Notes.AsWritten: null }) throw EditRefusal.Of(key, WhyTextIsNotEnough(setting));
        if (setting.IsLeaf) return PassValue(setting, key, memberKey, isAlone);
        List<Setting> said = [.. setting.Children.Where(child => MustBeSaid(child, setting)), .. setting.Notes.UnknownKeys];
        if (said.Exists(NamesOthersSecret)) throw RefusalOfKeyIn(key);
        return setting.WithChildren(said.ConvertAll(child => Pass(child, key, memberKey, isAlone)));
    }

    private Setting PassValue(Setting value, string key, string? memberKey, bool isAlone)
    {
        var written = value.Notes.AsWritten is { } known ? value.WithText(known.Text, known.IsReference) : AsReference(value, memberKey, isAlone) ?? value;
        if (!HoldsOthersSecret(written)) return written;
        throw EditRefusal.Of(key, value.Notes.IsChosen
            ? "the new value holds a secret that another source gives, and a secret is never copied into this file"
            : "it would have to be written whole, with a secret that is not this file's");
    }

    private bool HoldsOthersSecret(Setting value) => HoldsOthersSecret(value.Text) || (value.IsSecret && _othersSecrets.Contains(value.Text));

    // In a URL, a secret may have been escaped.
    private bool HoldsOthersSecret(string text) => new[] { text, Uri.UnescapeDataString(text) }.Distinct()
        .Any(form => _searched.AreIn(form) || EmbeddedPasswords.PasswordsIn(form).Any(_othersSecrets.Contains));

    // A number that is set by itself to what a reference happens to give elsewhere is meant as that number.
    private Setting? AsReference(Setting value, string? memberKey, bool isAlone)
    {
        if (value.Kind != SettingKind.Value || !value.Notes.IsChosen) return null;
        var isCopy = !isAlone || value.Instance is string;
        var same = _references.GetValueOrDefault(value.Text, []);
        var reference = same.Find(reference => isCopy && reference.MemberKey == memberKey) ?? (HoldsOthersSecret(value) ? same.FirstOrDefault() : null);
        return reference is not null ? value.WithText(reference.Template, isReference: true) : WithSecretsAsReferences(value);
    }

    private Setting? WithSecretsAsReferences(Setting value)
    {
        var passwords = EmbeddedPasswords.PasswordsIn(value.Text).ToHashSet();
        var secrets = _references.Keys.Concat(_substitutions.Select(group => group.Key))
            .Where(text => _othersSecrets.Contains(text) && (text.Length >= ShortestToSearchFor || passwords.Contains(text)));
        var written = WithReferences(value.Text, [.. secrets.OrderByDescending(text => text.Length)]);
        return written == WithReferences(value.Text, []) ? null : value.WithText(written, isReference: true);
    }

    private string WithReferences(string text, List<string> secrets)
    {
        foreach (var secret in secrets)
        {
            var pieces = secret.Length >= ShortestToSearchFor ? text.Split(secret) : SplitAtPassword(text, secret);
            if (pieces.Length == 1) continue;
            var template = _references.TryGetValue(secret, out var whole) ? whole[0].Template : _substitutions[secret].First().Template;
            return string.Join(template, pieces.Select(piece => WithReferences(piece, secrets)));
        }

        return text.Replace("${", "$${", StringComparison.Ordinal);
    }

    // A short password may also be part of another word, such as the host's name.
    private static string[] SplitAtPassword(string text, string password) => Regex.Split(text, $"(?<=[=:'\"]){Regex.Escape(password)}(?=[;&@'\"\\s]|$)");

    private bool IsOwn(Entry? entry) => entry?.Source == _file || (_savesFlags && entry is { Source.Kind.IsFlag: true });

    private void Collect(Node? node, string? memberKey)
    {
        _isAllOwn &= node is null or Branch { Value: null } || (node is Entry { Template: null } value && IsOwn(value));
        if (node is Entry { Template: not null } entry)
        {
            var template = Reference.AsSeenFrom(_file, entry.Template, entry.Source);
            var text = entry.Text.ToString();
            var isOwnFallback = entry.Source == _file && template.EndsWith($"-{text}}}", StringComparison.Ordinal);
            if (isOwnFallback) _ownTexts.Add(text);
            else if (text.Length > 0 && !_references.TryAdd(text, [new(template, memberKey)])) _references[text].Add(new(template, memberKey));
        }
        else if (node is Entry own && IsOwn(own))
        {
            _ownValues.Add(own);
        }

        if (node is not Branch branch) return;
        for (var position = 0; position < branch.Count; position++)
        {
            var isKeyWithSecret = branch.Shape?.Kind == ShapeKind.Dictionary && EmbeddedPasswords.AreIn(branch.NameAt(position));
            if (isKeyWithSecret) (IsOwn(branch[position]?.Start) ? _ownTexts : _secretKeys).Add(branch.NameAt(position));
            Collect(branch[position], branch.MemberAt(position)?.Key ?? memberKey);
        }
    }

    private sealed record KnownReference(string Template, string? MemberKey);
}
