using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>One reference as it was written, such as <c>${env:PW}</c>, the name in it, and the text that it gave.</summary>
internal sealed record Substitution(string Template, string Name, string Text, bool IsSecret);

/// <summary>Replaces each <c>${…}</c> in the merged tree, so that a reference sees the value that won.</summary>
internal sealed class Expander(Branch root, MergeContext context, OutsideValues outside)
{
    private readonly Dictionary<Entry, Entry> _expanded = [];
    private readonly Dictionary<string, KeyPathStack?> _settings = [];

    // The variables that fill a secret setting, and so are secret wherever else they are used.
    private readonly HashSet<string> _secretVariables = new(StringComparer.OrdinalIgnoreCase);

    // The values being expanded, each of which refers to the next.
    private readonly List<Expansion> _chain = [];
    private int _charactersLeft = Limits.ExpandedText;
    private int _depth;

    // The outermost value may be another program's, so nothing is reported.
    private bool IsQuiet => _chain[0].Entry.Has(EntryFlags.MayBeOthers);

    public static bool HasReferences(Entry entry)
    {
        if (entry.IsLiteral || entry.Kind != EntryKind.Value) return false;
        return entry.Text.Contains(Reference.Opening, StringComparison.Ordinal);
    }

    /// <summary>For when references cannot be followed. A value that has one counts as reported already, so nothing is said of it.</summary>
    public static Layer WithReferencesUnchecked(Layer layer) =>
        new(layer.Rules, layer.Entries.ConvertAll(entry => HasReferences(entry) ? entry.As(EntryKind.FailedValue) : entry));

    public void Run()
    {
        Replace(root, context.KeyPath, NoteSecretVariable);
        Replace(root, context.KeyPath, ExpandKeepingHistory);
    }

    private static void Replace(Branch branch, KeyPathStack keyPath, Func<Entry, KeyPathStack, Entry> replace)
    {
        if (branch.Value is { } own && HasReferences(own)) branch.Value = replace(own, keyPath);
        foreach (var (position, _, node) in keyPath.Visit(branch))
        {
            if (node is Branch child) Replace(child, keyPath, replace);
            else if (node is Entry entry && HasReferences(entry) && !keyPath.IsCommandLineOnly()) branch[position] = replace(entry, keyPath);
        }
    }

    // While saving, a file's settings refer to another tree, which has entries of its own for the same lines.
    private static bool IsSamePlace(Entry a, Entry b) => a.Source == b.Source && a.ValueStart == b.ValueStart && (a == b || a.Template == b.Text.ToString());

    private Entry NoteSecretVariable(Entry entry, KeyPathStack keyPath)
    {
        if (entry.Text is ['$', '{', .. var inside, '}'] && keyPath.IsSecret()) _secretVariables.Add(Reference.Parse(inside.ToString()).Name.Split(':')[^1]);
        return entry;
    }

    private Entry ExpandKeepingHistory(Entry entry, KeyPathStack keyPath)
    {
        var expanded = Expand(entry, keyPath.Spell(entry), keyPath.IsSecret());
        if (expanded.HasFailed && entry.Has(EntryFlags.MayBeOthers)) return entry;
        if (context.History.Beneath(entry) is { } lower) context.History.Add(lower, expanded);
        return expanded;
    }

    private Entry Expand(Entry entry, string key, bool isSecret)
    {
        if (!HasReferences(entry)) return entry;
        if (_expanded.TryGetValue(entry, out var known)) return known;

        var expansion = new Expansion(entry, key, isSecret || entry.IsSecret);
        var cycleStart = _chain.FindIndex(link => link.Entry == entry);
        if (cycleStart >= 0)
        {
            Fail(Problem.ReferenceCycle(_chain.Skip(cycleStart).Append(expansion).Select(link => link.Key)), expansion);
            return entry.As(EntryKind.FailedValue);
        }

        _chain.Add(expansion);
        var result = AppendExpanded(entry.Text, expansion) ? expansion.ToEntry() : entry.As(EntryKind.FailedValue);
        if (!result.HasFailed || !IsQuiet) _expanded[entry] = result;
        _chain.RemoveAt(_chain.Count - 1);
        return result;
    }

    // This and the methods below give false once a problem has been reported.
    private bool AppendExpanded(ReadOnlySpan<char> text, Expansion expansion)
    {
        while (true)
        {
            var open = text.IndexOf(Reference.Opening, StringComparison.Ordinal);
            if (open < 0) return AppendText(text, expansion);

            var isEscaped = text[..open].EndsWith("$");
            if (!AppendText(text[..(isEscaped ? open - 1 : open)], expansion)) return false;
            text = text[(open + Reference.Opening.Length)..];
            if (isEscaped)
            {
                expansion.Text.Append(Reference.Opening);
                continue;
            }

            var close = Reference.FindClose(text);
            if (close < 0) return Fail(Problem.UnclosedReference(expansion.Key), expansion);
            if (_depth >= Limits.Depth) return Fail(Problem.TooDeep(), expansion);

            _depth++;
            var succeeded = AppendReference(text[..close].ToString(), expansion);
            _depth--;
            if (!succeeded) return false;
            text = text[(close + 1)..];
        }
    }

    private bool AppendReference(string written, Expansion expansion)
    {
        var reference = Reference.Parse(written);
        if (Reference.ParseWithoutColon(written) is { } shells && !shells.Name.Contains(':') && SettingAt(reference.Name) is null) reference = shells;
        if (NameOf(reference, expansion) is not { } name || LookUp(name, expansion) is not { } referent) return false;

        var isSet = referent.Text is not null && !(reference.EmptyIsUnset && referent.Text.Length == 0);
        if (reference.Operator == '+') return !isSet || AppendExpanded(reference.Word, expansion);
        if (!isSet) return reference.Operator == '-' ? AppendExpanded(reference.Word, expansion) : Fail(WhyUnset(reference, name, referent, expansion), expansion);

        expansion.UsesSecret |= referent.IsSecret;
        if (_chain.Count == 1) context.Notes.Substitutions.Add(new Substitution($"${{{written}}}", name, referent.Text!, referent.IsSecret));
        return AppendText(referent.Text, expansion);
    }

    // As in ${file:${env:CREDENTIALS_DIRECTORY}/password}.
    private string? NameOf(Reference reference, Expansion expansion)
    {
        if (!reference.Name.Contains(Reference.Opening, StringComparison.Ordinal)) return reference.Name;
        var name = new Expansion(expansion.Entry, expansion.Key, expansion.IsSecret);
        var succeeded = AppendExpanded(reference.Name, name);
        expansion.UsesSecret |= name.UsesSecret;
        return succeeded ? name.Text.ToString() : null;
    }

    private Problem WhyUnset(Reference reference, string name, Referent referent, Expansion expansion)
    {
        // A password may have "${" in it by chance, but hardly a scheme or a variable's name.
        var isSurelyName = name.Contains(':') || !name.Any(char.IsLower) || reference.Operator == '?';
        var shown = expansion.IsSecret && !isSurelyName ? null : Display.Shorten(reference.Name);
        if (reference.Operator == '?') return Problem.ReferenceRequired(expansion.Key, shown!, Display.Shorten(reference.Word));
        if (referent.IsItself) return Problem.ReferenceCycle([expansion.Key, expansion.Key]);
        var reason = shown is null ? null : WhyNothingHas(name, expansion.Entry);
        return reason is null ? Problem.UnknownReference(expansion.Key, shown) : Problem.ReferenceHasNoValue(expansion.Key, shown!, reason);
    }

    private string? WhyNothingHas(string name, Entry asker)
    {
        if (SettingAt(name) is { } setting) return setting.LastNode is Branch ? "a list or a section can be copied only as a whole value" : null;
        if (outside.WhyUnresolved(name, asker) is { } reason) return reason;
        return Spelling.Closest(name, context.Schema.MemberPaths.Select(flag => flag.Path), allowPrefix: false) is { } meant ? $"did you mean '{meant}'?" : null;
    }

    private bool AppendText(ReadOnlySpan<char> text, Expansion expansion)
    {
        var isLimitReported = _charactersLeft < 0;
        if (isLimitReported) return false;

        _charactersLeft -= text.Length;
        if (_charactersLeft >= 0) expansion.Text.Append(text);
        else context.Report.Add(Problem.ExpansionTooLarge(), expansion.Entry.ValueSpan, expansion.Key);
        return _charactersLeft >= 0;
    }

    // Null when what is referred to has failed, which has been reported.
    private Referent? LookUp(string name, Expansion expansion)
    {
        var asker = expansion.Entry;
        var parts = name.Split(':', 2);
        if (parts is [var mark, var variableName] && mark.Equals(OutsideValues.VariableScheme, StringComparison.OrdinalIgnoreCase))
            return ValueOf(outside.FindVariable(variableName, asker, isExplicit: true));

        // In a .env file, names mean what they do in a shell.
        var variable = outside.FindVariable(name, asker, isExplicit: false);
        if (variable is not null && asker.Source.Kind.IsVariable && asker.Source.HasLines) return ValueOf(variable);

        var setting = LookUpSetting(name, asker);
        var isDefaultOverVariable = setting?.Text is not null && variable is not null && SettingAt(name)!.LastNode is null;
        if (isDefaultOverVariable) Report(Problem.DefaultHidesVariable(expansion.Key, Display.Shorten(name)), expansion);
        if (setting is not { Text: null }) return setting;
        if (variable is not null) return ValueOf(variable);
        if (parts.Length == 1 || outside.Resolve(parts[0], parts[1], asker) is not { } resolution) return setting;
        if (resolution.Failure is null) return new Referent(resolution.Text, IsSecret: true);

        Fail(resolution.Failure with { Message = $"{expansion.Key}: {resolution.Failure.Message}" }, expansion);
        return null;
    }

    private Referent? ValueOf(Variable? variable)
    {
        if (variable is null) return Referent.Missing;
        var isSecret = SecretNames.IsSecretName(variable.Name) || _secretVariables.Contains(variable.Name) || RandomText.IsSecretUnder(variable.Name, variable.Value);
        if (variable.Line is null) return new Referent(variable.Value, isSecret);

        var line = Expand(variable.Line, variable.Name, isSecret);
        return line.HasFailed ? null : new Referent(line.Text.ToString(), isSecret || line.IsSecret);
    }

    private KeyPathStack? SettingAt(string key)
    {
        if (!_settings.TryGetValue(key, out var keyPath))
            _settings[key] = keyPath = key.Length == 0 ? null : TreeSearch.Find(context.Referents ?? root, key, context.Schema);
        return keyPath;
    }

    private Referent? LookUpSetting(string key, Entry asker)
    {
        if (SettingAt(key) is not { } keyPath) return Referent.Missing;
        var converter = keyPath.LastShape?.Converter;
        if (keyPath.LastNode is null) return keyPath.DefaultValue() is { } value ? new Referent(converter?.FormatObject(value), keyPath.IsSecret()) : Referent.Missing;
        if (keyPath.LastNode.OwnValue is not { } written) return Referent.Missing;
        if (IsSamePlace(written, asker)) return Referent.Missing with { IsItself = true };

        // A host shows every variable as a key, in any case.
        if (written.Source.Kind.IsAmbient && keyPath.Depth == 1 && outside.FindVariable(key, asker, isExplicit: false) is not null) return Referent.Missing;
        if (written.Has(EntryFlags.MayBeOthers) && keyPath.Depth == 1 && asker.Source.Kind.IsVariable) return Referent.Missing;

        var entry = Expand(written, keyPath.Spell(written), keyPath.IsSecret());
        if (entry.HasFailed) return null;
        var text = entry.IsNull ? null : entry.TextFor(converter).ToString();
        var isPathFromElsewhere = converter is { IsPath: true } && entry.Source.Directory != asker.Source.Directory;
        if (isPathFromElsewhere && text is { Length: > 0 }) text = UserPaths.Resolve(text, entry.Source.Directory);
        return new Referent(text, entry.IsSecret || context.Schema.Secrets.HoldsSecret(keyPath.Path, entry.Text.ToString()));
    }

    private bool Fail(Problem problem, Expansion expansion)
    {
        Report(problem, expansion);
        return false;
    }

    private void Report(Problem problem, Expansion expansion)
    {
        if (!IsQuiet) context.Report.Add(problem, expansion.Entry.ValueSpan, expansion.Key);
    }

    /// <summary>What a reference names. The text is null if there is no such thing.</summary>
    private sealed record Referent(string? Text, bool IsSecret)
    {
        public static Referent Missing { get; } = new(null, IsSecret: false);

        /// <summary>The name is that of the very setting that is being expanded, as in <c>port = ${PORT}</c>.</summary>
        public bool IsItself { get; init; }
    }

    /// <summary>One value while it is being expanded.</summary>
    private sealed record Expansion(Entry Entry, string Key, bool IsSecret)
    {
        public StringBuilder Text { get; } = new();

        public bool UsesSecret { get; set; }

        public Entry ToEntry() => Entry.Expanded(Text.ToString(), UsesSecret ? EntryFlags.Secret : EntryFlags.None);
    }
}
