using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>
/// The secrets of one tree, among the values that won and those that lost. It starts from those that a source or the
/// <see cref="SecretPolicy"/> calls secret, and follows each to the other values of its key, of its line, and with its text.
/// </summary>
internal sealed class SecretFindings
{
    private readonly ConfigTree _tree;
    private readonly SecretPolicy _policy;
    private readonly List<Placed> _values = [];
    private readonly HashSet<string> _names = [];
    private readonly Dictionary<Entry, int> _withSecretName = [];

    public SecretFindings(ConfigTree tree)
    {
        (_tree, _policy) = (tree, tree.Schema.Secrets);
        Others = _policy.Others;
        Collect(tree.Root, tree.Schema.RootPath, hasWon: true, followsSecretFlag: false);

        var secrets = _values.FindAll(value => value.IsSecret);
        WinningTexts = [.. secrets.Where(value => value.HasWon).Select(value => value.Text)];
        Texts = SecretTexts.ForMessages(secrets.Select(value => value.Text));
        HasSecretSource = secrets.Exists(value => value.Entry.IsSecret);

        var withheld = _values.FindAll(value => value.IsSecret || IsUnattributed(value));
        FindValuesReadAsKeys(withheld);
        var texts = withheld.SelectMany(value => EmbeddedPasswords.PasswordsIn(value.Text).Append(value.Text)).Concat(_names);
        DistinctiveTexts = new SecretTexts(texts.Where(IsDistinctive), shortest: 6);
        Withheld = [.. Spread(withheld).Select(value => value.Entry)];
        Names = SecretTexts.OfNames(_names);
    }

    /// <summary>What the policy knew of other code's options when these were found.</summary>
    public MarkedSecrets Others { get; }

    public HashSet<Entry> Withheld { get; }

    /// <summary>The texts of the secrets that are in effect.</summary>
    public HashSet<string> WinningTexts { get; }

    /// <summary>The texts of all secrets.</summary>
    public SecretTexts Texts { get; }

    /// <summary>Those that would not turn up by chance, with the values of unknown keys.</summary>
    public SecretTexts DistinctiveTexts { get; }

    /// <summary>The parts of keys that are secrets themselves.</summary>
    public SecretTexts Names { get; }

    public bool HasSecretSource { get; }

    public IEnumerable<Entry> Entries => _values.Select(value => value.Entry);

    public bool IsSecretName(string name) => _names.Contains(name);

    /// <summary>The secrets that a file spells out, in its values and its keys. A reference to a secret is none.</summary>
    public IEnumerable<string> WrittenIn(SourceText? file)
    {
        var own = _values.Where(value => value.Entry.Source == file);
        var values = own.Where(value => IsKnownSecret(value) && IsSpelledOut(value));
        var keys = own.Where(value => HasFreeName(value.Path)).SelectMany(value => value.Path.Upwards).Where(step => step.Member is null).Select(step => step.Name);
        return values.Select(value => value.Text).Concat(keys.Where(key => IsSecretName(key) || EmbeddedPasswords.AreIn(key)));
    }

    /// <summary>Where the secret starts in a withheld entry.</summary>
    public int StartOfSecretIn(Entry entry) => _withSecretName.TryGetValue(entry, out var start) ? start : entry.KeySpan.Setting!.Value.ValueStart;

    // A password such as "postgres" is also a user's name and a host's. Masking those would hide little, and give the password away.
    private static bool IsDistinctive(string text)
    {
        const int LongPhrase = 16;
        var isMixed = text.Any(char.IsLetter) && text.Any(char.IsDigit);
        return isMixed || (text.Length >= LongPhrase && !text.Contains('/'));
    }

    // A part of the key is text that the user chose, and is neither a member nor an index.
    private static bool HasFreeName(KeyPath path) => path.Parent is { } parent && ((path.Member is null && parent.Shape?.Kind != ShapeKind.List) || HasFreeName(parent));

    private static bool IsSpelledOut(Placed value) =>
        value.Text.Length > 0 && (value.Entry.Template is not { } template || template.Replace("$${", "${", StringComparison.Ordinal) == value.Text);

    // A line that has no '=', or only those that pad Base64.
    private static bool HasNoValueOfItsOwn(Entry entry) => entry.IsBare || entry.Text.Trim('=').IsEmpty;

    // Only on a line or in a flag can a missing '=' run the two together.
    private static bool MayHaveValueInKey(Entry entry) =>
        !entry.IsStructured && !entry.Source.Kind.IsVariable && !entry.Source.Kind.GivesSingleKeys && entry.Key.ContainsAny(" \t:.");

    private static int IndentOf(Entry entry) => entry.KeyStart - Lines.Start(entry.Source.Text, entry.KeyStart);

    // A YAML alias, an inherited key and a variable that is read under two names each have one text in several places.
    private static (string, int, string)? PlaceOf(Placed value) => value.Entry.Source.Kind.GivesSingleKeys ? null : (value.Entry.Source.Name, value.Entry.ValueStart, value.Text);

    private void Collect(Node node, KeyPath path, bool hasWon, bool followsSecretFlag)
    {
        if (node is Branch branch) CollectChildren(branch, path, hasWon);
        if (node is Entry entry)
        {
            var text = entry.Text.ToString();
            var isSecret = !entry.IsNull && (entry.IsSecret || followsSecretFlag || _policy.HoldsSecret(path, text));
            _values.Add(new Placed(entry, path, text, isSecret, hasWon));
            if (IsUnderSecretName(path) || MayHaveValueInKey(entry)) NoteSecretNames(entry, path);
        }

        if (_tree.Overrides(node)) Collect(_tree.Beneath(node).First(), path, hasWon: false, followsSecretFlag);
    }

    private void CollectChildren(Branch branch, KeyPath path, bool hasWon)
    {
        if (branch.Value is { } own) Collect(own, path, hasWon, followsSecretFlag: false);
        for (var position = 0; position < branch.Count; position++)
        {
            if (branch[position] is not { } child) continue;
            var followsSecretFlag = branch.IsList && position > 0 && branch[position - 1] is Entry previous && EmbeddedPasswords.IsSecretFlag(previous.Text);
            Collect(child, path.Child(branch.NameAt(position)), hasWon, followsSecretFlag);
        }
    }

    // The value of an unknown key is withheld too, but only as a precaution.
    private bool IsKnownSecret(Placed value) => value.IsSecret || (value.Path.Shape is not null && Withheld.Contains(value.Entry));

    private bool IsUnderSecretName(KeyPath path) => path.Parent is { } parent && (_policy.HidesNamesIn(parent) || IsUnderSecretName(parent));

    private void NoteSecretNames(Entry entry, KeyPath path)
    {
        foreach (var step in path.Upwards.Where(step => step.Member is null && _policy.HidesNamesIn(step.Parent!))) HideName(step.Name, entry);

        if (path.IsRoot || !MayHaveValueInKey(entry)) return;
        if (path.Member is { } member && entry.Has(EntryFlags.Misplaced) && (HasNoValueOfItsOwn(entry) || !entry.Source.HasLines) && _policy.IsSecret(path))
        {
            foreach (var name in KeySyntax.Pieces(entry.Key.ToString()).SkipWhile(name => !Spelling.Matches(name, member.Relaxed)).Skip(1)) HideName(name, entry);
        }

        var isSwitchBelowSecret = entry is { Source.HasLines: false, Text: "true" } && _policy.IsMarked(path.Parent!) == true;
        var isUnknown = path.Shape is null && (HasNoValueOfItsOwn(entry) || isSwitchBelowSecret || _tree.Notes.UnknownKeys.Covers(path));
        if (!isUnknown) return;
        var first = path.Upwards.Last(step => step.Shape is null);
        var key = string.Join(':', path.Names.Skip(first.Parent!.Names.Count));
        if (_policy.WithoutValue(first.Parent, key).Length == key.Length) return;
        var ofValue = KeySyntax.Pieces(key[_policy.WithoutValue(first.Parent, key).Length..]);
        foreach (var step in path.Upwards.Where(step => step.Shape is null && (step.Name.Contains(' ') || KeySyntax.Pieces(step.Name).Any(ofValue.Contains)))) HideName(step.Name, entry);
    }

    private void HideName(string name, Entry entry)
    {
        _names.Add(name);
        _withSecretName[entry] = entry.KeyStart;
    }

    private bool IsUnattributed(Placed value)
    {
        if (_withSecretName.ContainsKey(value.Entry) || (value.Path.Shape is null && _tree.Notes.UnknownKeys.Covers(value.Path))) return true;
        return value.Entry.Has(EntryFlags.Misplaced) && (_policy.HasSecrets || SecretNames.IsMentioned(value.Entry.Key) || SecretNames.IsMentioned(value.Text));
    }

    // A secret that is written on the lines below its key is read as keys of its own.
    private void FindValuesReadAsKeys(List<Placed> withheld)
    {
        var above = new Dictionary<(SourceText, int), Entry>();
        foreach (var value in withheld.Where(value => value.IsSecret)) NoteAbove(value.Entry, value.Entry);
        var candidates = _values.Where(value => value is { Path.Shape: null, Entry: { Source.HasLines: true, IsStructured: false, SharesLine: false } });
        foreach (var value in candidates.Where(value => HasNoValueOfItsOwn(value.Entry)).OrderBy(value => value.Entry.KeyStart))
        {
            var entry = value.Entry;
            if (!above.TryGetValue((entry.Source, entry.KeyStart - IndentOf(entry)), out var secret)) continue;
            var looksLikeRest = secret.Text.IsEmpty || entry.Text is "=" || RandomText.LooksRandom(entry.Key);
            if (IndentOf(entry) <= IndentOf(secret) && !(looksLikeRest && _tree.Notes.UnknownKeys.Covers(value.Path))) continue;
            HideName(value.Path.Name, entry);
            withheld.Add(value);
            NoteAbove(entry, secret);
        }

        void NoteAbove(Entry line, Entry secret)
        {
            if (!line.IsStructured) above[(line.Source, Lines.Next(line.Source.Text, Lines.End(line.Source.Text, line.ValueEnd)))] = secret;
        }
    }

    private IEnumerable<Placed> Spread(List<Placed> withheld)
    {
        if (withheld.Count == 0) return [];
        var places = withheld.Select(PlaceOf).Where(place => place is not null).ToHashSet();
        var keys = _values.Where(value => places.Contains(PlaceOf(value))).Concat(withheld).Where(value => value.Text.Length > 0)
            .Select(value => value.Path.WithColons).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return withheld.Concat(_values.Where(value => keys.Contains(value.Path.WithColons) || DistinctiveTexts.AreIn(value.Text)));
    }

    private sealed record Placed(Entry Entry, KeyPath Path, string Text, bool IsSecret, bool HasWon);
}
