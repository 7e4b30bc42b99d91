using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Replaces <c>${key}</c> and <c>${env:NAME}</c> in the merged tree, so that a reference sees the value that won.</summary>
internal sealed class Expander(Branch root, MergeContext context, List<Variable> variables)
{
    private const string Opening = "${";
    private const string FallbackMark = ":-";
    private const string VariableMark = "env:";

    private readonly Dictionary<Entry, Entry> _expanded = [];
    private readonly Dictionary<string, Referent> _referents = [];

    // The values being expanded, each of which refers to the next.
    private readonly List<Expansion> _chain = [];
    private int _charactersLeft = Limits.ExpandedText;
    private int _depth;

    public void Run() => Walk(root, context.KeyPath);

    /// <summary>For when references cannot be followed. A value that has one counts as reported already, so nothing is said of it.</summary>
    public static Layer WithReferencesUnjudged(Layer layer) => new(layer.Rules, layer.Entries.ConvertAll(UnjudgedIfItRefers));

    private static Entry UnjudgedIfItRefers(Entry entry)
    {
        if (entry.Kind != EntryKind.Value || !HasReferences(entry)) return entry;
        return entry.As(EntryKind.FailedValue);
    }

    private static bool HasReferences(Entry entry)
    {
        if (entry.IsLiteral || entry.HasFailed) return false;
        return entry.Text.Contains(Opening, StringComparison.Ordinal);
    }

    // A fallback may hold references of its own.
    private static int FindClosingBrace(ReadOnlySpan<char> text)
    {
        var nested = 0;
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at..].StartsWith(Opening)) nested++;
            if (text[at] != '}') continue;
            if (nested == 0) return at;
            nested--;
        }

        return -1;
    }

    private void Walk(Branch branch, KeyPathStack keyPath)
    {
        if (branch.Value is { } own) branch.Value = ExpandKeepingHistory(own, keyPath);
        for (var position = 0; position < branch.Count; position++)
        {
            keyPath.PushChild(branch, position);
            if (branch[position] is Branch child) Walk(child, keyPath);
            else if (branch[position] is Entry entry) branch[position] = ExpandKeepingHistory(entry, keyPath);
            keyPath.Pop();
        }
    }

    private Entry ExpandKeepingHistory(Entry entry, KeyPathStack keyPath)
    {
        var expanded = Expand(entry, keyPath);
        if (expanded != entry && context.History.Beneath(entry) is { } lower) context.History.Add(lower, expanded);
        return expanded;
    }

    private Entry Expand(Entry entry, KeyPathStack keyPath)
    {
        if (!HasReferences(entry)) return entry;
        if (_expanded.TryGetValue(entry, out var known)) return known;
        var expansion = new Expansion(entry, keyPath.Spell(entry), entry.IsSecret || keyPath.IsSecret());
        var cycleStart = _chain.FindIndex(link => link.Entry == entry);
        if (cycleStart >= 0)
        {
            Fail(Problem.ReferenceCycle(_chain.Skip(cycleStart).Append(expansion).Select(link => link.Key)), expansion);
            return entry.As(EntryKind.FailedValue);
        }

        _chain.Add(expansion);
        var result = AppendExpanded(entry.Text, expansion) ? expansion.ToEntry() : entry.As(EntryKind.FailedValue);
        _chain.RemoveAt(_chain.Count - 1);
        _expanded[entry] = result;
        return result;
    }

    // This and the methods below give false once a problem has been reported.
    private bool AppendExpanded(ReadOnlySpan<char> text, Expansion expansion)
    {
        while (true)
        {
            var open = text.IndexOf(Opening, StringComparison.Ordinal);
            if (open < 0) return AppendText(text, expansion);
            var isEscaped = text[..open].EndsWith("$");
            if (!AppendText(text[..(isEscaped ? open - 1 : open)], expansion)) return false;
            text = text[(open + Opening.Length)..];
            if (isEscaped)
            {
                expansion.Text.Append(Opening);
                continue;
            }

            var close = FindClosingBrace(text);
            if (close < 0) return Fail(Problem.UnclosedReference(expansion.Key), expansion);
            if (!AppendWithinDepthLimit(text[..close], expansion)) return false;
            text = text[(close + 1)..];
        }
    }

    private bool AppendWithinDepthLimit(ReadOnlySpan<char> reference, Expansion expansion)
    {
        if (_depth >= Limits.Depth) return Fail(Problem.TooDeep(), expansion);
        _depth++;
        var succeeded = AppendReference(reference, expansion);
        _depth--;
        return succeeded;
    }

    private bool AppendReference(ReadOnlySpan<char> reference, Expansion expansion)
    {
        var mark = reference.IndexOf(FallbackMark, StringComparison.Ordinal);
        var hasFallback = mark >= 0;
        var name = (hasFallback ? reference[..mark] : reference).Trim().ToString();
        if (LookUp(name) is not { } referent) return false;
        if (hasFallback && string.IsNullOrEmpty(referent.Text)) return AppendExpanded(reference[(mark + FallbackMark.Length)..], expansion);
        if (referent.Text is null)
        {
            var shownName = expansion.IsSecret ? null : Display.Shorten(name);
            return Fail(Problem.UnknownReference(expansion.Key, shownName), expansion);
        }

        expansion.UsesSecret |= referent.IsSecret;
        return AppendText(referent.Text, expansion);
    }

    private bool AppendText(ReadOnlySpan<char> text, Expansion expansion)
    {
        var isLimitReported = _charactersLeft < 0;
        if (isLimitReported) return false;
        _charactersLeft -= text.Length;
        if (_charactersLeft < 0) return Fail(Problem.ExpansionTooLarge(), expansion);
        expansion.Text.Append(text);
        return true;
    }

    // Null when the value referred to has itself failed, which is reported where that is.
    private Referent? LookUp(string name)
    {
        if (_referents.TryGetValue(name, out var known)) return known;
        var referent = name.StartsWith(VariableMark, StringComparison.OrdinalIgnoreCase) ? LookUpVariable(name) : LookUpSetting(name);
        if (referent is not null) _referents[name] = referent;
        return referent;
    }

    private Referent LookUpVariable(string name)
    {
        var text = Variable.Find(variables, name[VariableMark.Length..])?.Value;
        return new Referent(text, Secrets.IsSecretName(name) || RandomText.IsSecretUnder(name, text));
    }

    private Referent? LookUpSetting(string key)
    {
        if (key.Length == 0 || TreeSearch.Find(context.Referents ?? root, key, context.Schema) is not { } keyPath) return Referent.Missing;
        var converter = keyPath.LastShape?.Converter;
        if (keyPath.LastNode is null)
        {
            return keyPath.DefaultValue() is { } value ? new Referent(converter?.FormatObject(value), keyPath.IsSecret()) : Referent.Missing;
        }

        if (keyPath.LastNode.OwnValue is not { } written) return Referent.Missing;
        var entry = Expand(written, keyPath);
        if (entry.HasFailed) return null;
        return new Referent(entry.IsNull ? null : entry.TextFor(converter).ToString(), entry.IsSecret || keyPath.HoldsSecret(entry.Text));
    }

    private bool Fail(Problem problem, Expansion expansion)
    {
        context.Report.Add(problem, expansion.Entry.ValueSpan(expansion.IsSecret), expansion.Key);
        return false;
    }

    /// <summary>What a reference names. The text is null if there is no such thing.</summary>
    private sealed record Referent(string? Text, bool IsSecret)
    {
        public static Referent Missing { get; } = new(null, IsSecret: false);
    }

    /// <summary>One value while it is being expanded.</summary>
    private sealed record Expansion(Entry Entry, string Key, bool IsSecret)
    {
        public StringBuilder Text { get; } = new();

        public bool UsesSecret { get; set; }

        public Entry ToEntry() => Entry.Expanded(Text.ToString(), UsesSecret ? Meaning.Secret : Meaning.None);
    }
}
