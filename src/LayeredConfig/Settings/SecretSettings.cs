using LayeredConfig.Diagnostics;
using LayeredConfig.Merging;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Settings;

/// <summary>
/// Finds the secrets among settings: those that the tree withholds, those that a default or a callback supplied, and text that the program
/// built from either. Every reader of settings passes its result through here.
/// </summary>
/// <param name="tree">What the settings were bound from.</param>
/// <param name="withholds">False to only note which are secret, for saving.</param>
internal sealed class SecretSettings(ConfigTree tree, bool withholds)
{
    // A shorter secret would be found in the program's other text by chance.
    private const int ShortestToSearchFor = 6;

    // A longer number may be a secret in the place of a key.
    private const int LongestPlainIndex = 3;

    private readonly SecretPolicy _policy = tree.Schema.Secrets;
    private readonly List<Setting> _fromProgram = [];
    private SecretTexts? _all;

    /// <summary>The secret values that have been met.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>The secret keys of dictionaries that have been met.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The setting, marked, or one that stands in for it. The first call fixes which secrets are looked for in other text.</summary>
    public Setting Mark(Setting setting, KeyPath path)
    {
        var marked = Mark(setting, path, isInSecret: false);
        if (_fromProgram.Count > 0) _all ??= new SecretTexts([.. tree.Redaction.Findings.WinningTexts, .. Texts], ShortestToSearchFor);
        foreach (var value in _fromProgram) value.IsWithheld = _all!.AreIn(value.Text);
        _fromProgram.Clear();
        return marked;
    }

    /// <summary>Notes the secrets in a setting that is not itself to be shown.</summary>
    public void Note(Setting setting, KeyPath path)
    {
        Mark(setting, path, isInSecret: false);
        _fromProgram.Clear();
    }

    private static Setting StandIn(string name, Setting hidden) =>
        new(name, SettingKind.Value) { Shape = hidden.Shape, Node = hidden.Node, Member = hidden.Member, IsDefault = hidden.IsDefault, IsSecret = true, IsWithheld = true };

    // Null unless the text is just scheme://user:password@host. A query or further fields could hold another secret.
    private static string? UrlWithoutPassword(string text)
    {
        if (text.AsSpan().ContainsAny(" ?;") || text.Split("://", 2) is not [var scheme, var rest]) return null;
        var (colon, atSign) = (rest.IndexOf(':'), rest.LastIndexOf('@'));
        return colon < 0 || atSign < colon ? null : $"{scheme}://{rest[..(colon + 1)]}{Redaction.Mask}{rest[atSign..]}";
    }

    // "isInSecret" says that the nearest setting above with a node has a secret there, which a part with no node may have come from.
    private Setting Mark(Setting setting, KeyPath path, bool isInSecret)
    {
        if (setting.Node is { } node)
        {
            isInSecret = tree.Redaction.Withholds(node) || (node is Branch { IsList: true } list && list.Children().Any(IsSecretElement));
            if (withholds && !node.Start.Source.HasLines) setting.ShownOrigin = tree.Redaction.Scrub(node.Start.Origin.ToString());
        }

        if (setting is { Kind: SettingKind.Value, Text.Length: > 0 }) MarkValue(setting, path, isInSecret);
        for (var index = 0; index < setting.Children.Count; index++) setting.Children[index] = MarkChild(setting.Children[index], path, isInSecret);
        if (setting.Children.Count == 0 || !_policy.HidesNamesIn(path)) return setting;

        Names.AddRange(setting.Children.Select(child => child.Name));
        if (!withholds) return setting;
        var standIn = StandIn(setting.Name, setting);
        standIn.ShownOrigin = setting.ShownOrigin;
        return standIn;
    }

    private bool IsSecretElement(Node element) => element.Start.IsSecret || tree.Redaction.Withholds(element);

    private Setting MarkChild(Setting child, KeyPath parent, bool isInSecret)
    {
        // A member whose key is a path, such as a:b, is the member of each setting along it.
        var path = child.Member is { } member && !member.Key.Contains(':') ? parent.Child(member) : parent.Child(child.Name);
        var marked = Mark(child, path, isInSecret);
        var isPlainIndex = path.IsIndex && child.Name.Length <= LongestPlainIndex;
        if (!withholds || child.Member is not null || isPlainIndex) return marked;

        // With no bound type, the colons of a URL make sections.
        var findings = tree.Redaction.Findings;
        var hasPassword = EmbeddedPasswords.AreIn(child.Name) || (path.Shape is null && EmbeddedPasswords.AreIn(path.WithColons));
        var isNameSecret = hasPassword || findings.DistinctiveTexts.AreIn(child.Name) || (path.Shape is null && findings.IsSecretName(child.Name));
        if (!isNameSecret || _policy.HidesNamesIn(parent)) return marked;
        var shown = tree.Redaction.Scrub(child.Name);
        return StandIn(shown == child.Name ? Redaction.Mask : shown, new Setting("", SettingKind.Value));
    }

    private void MarkValue(Setting value, KeyPath path, bool isInSecret)
    {
        var isAsGiven = value.Node is Entry entry && entry.Text.SequenceEqual(value.Text);

        // A value that is about to be saved may have its node from a tree that is not this one.
        var isJudgedByTree = isAsGiven && withholds;
        value.IsSecret = isInSecret || (!isJudgedByTree && _policy.HoldsSecret(path, value.Text));
        value.IsWithheld = value.IsSecret && withholds;
        if (value.IsSecret) Texts.Add(value.Text);
        else if (withholds && (value.IsFromCode || value.Node is null || (value.IsUntyped && !isAsGiven))) _fromProgram.Add(value);
        if (value.IsWithheld && IsSecretOnlyByItsText(value, path) && UrlWithoutPassword(value.Text) is { } url) value.MaskedText = tree.Redaction.Findings.DistinctiveTexts.Scrub(url);
    }

    private bool IsSecretOnlyByItsText(Setting value, KeyPath path)
    {
        var isGivenAsSecret = value.Node is { } node && tree.Beneath(node).Prepend(node).Any(version => version.Start.IsSecret);
        return value.Member is not null && !isGivenAsSecret && !_policy.IsSecret(path);
    }
}
