using System.Text;
using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Replaces <c>${key}</c> and <c>${env:NAME}</c> in the merged tree, so that a reference sees the value that won.</summary>
internal sealed class Expander(Branch root, MergeContext context, List<Variable> variables)
{
    private readonly Dictionary<Entry, Entry> _done = [];
    private readonly Dictionary<string, (string? Text, bool IsSecret)> _references = [];
    private readonly List<(Entry Entry, string Key)> _chain = [];
    private int _budget = Limits.ExpandedText;
    private int _depth;

    public void Run() => Walk(root, context.KeyPath);

    private static int FindClose(ReadOnlySpan<char> text)
    {
        for (int at = 0, open = 0; at < text.Length; at++)
        {
            if (text[at..] is ['$', '{', ..]) open++;
            else if (text[at] == '}' && open-- == 0) return at;
        }

        return -1;
    }

    private void Walk(Branch branch, KeyPathStack keyPath)
    {
        if (branch.Value is { } own) branch.Value = Replace(own, keyPath);
        for (var slot = 0; slot < branch.Count; slot++)
        {
            keyPath.PushChild(branch, slot);
            if (branch[slot] is Branch child) Walk(child, keyPath);
            else if (branch[slot] is Entry entry) branch[slot] = Replace(entry, keyPath);
            keyPath.Pop();
        }
    }

    private Entry Replace(Entry entry, KeyPathStack keyPath)
    {
        var expanded = Expand(entry, keyPath);
        if (context.History.Beneath(entry) is { } lower) context.History.Add(lower, expanded == entry ? lower : expanded);
        return expanded;
    }

    private Entry Expand(Entry entry, KeyPathStack keyPath)
    {
        if (entry.IsLiteral || entry.Kind != EntryKind.Value || !entry.Text.Contains("${", StringComparison.Ordinal)) return entry;
        if (_done.TryGetValue(entry, out var known)) return known;
        var key = keyPath.Spell(entry);
        var isSecret = entry.IsSecret || keyPath.IsSecret();
        if (_chain.FindIndex(link => link.Entry == entry) is var first and >= 0)
        {
            context.Report.Add(Problem.ReferenceCycle(_chain.Skip(first).Select(link => link.Key).Append(key)), entry.ValueSpan(isSecret), key);
            return entry.As(EntryKind.FailedValue);
        }

        _chain.Add((entry, key));
        var result = new StringBuilder();
        var usesSecret = false;
        var succeeded = Append(entry.Text, result, new Site(entry, key, isSecret), ref usesSecret);
        _chain.RemoveAt(_chain.Count - 1);
        return _done[entry] = succeeded
            ? entry.WithText(result.ToString(), entry.Meaning | Meaning.Literal | (usesSecret ? Meaning.Secret : 0))
            : entry.As(EntryKind.FailedValue);
    }

    private bool Append(ReadOnlySpan<char> text, StringBuilder result, Site site, ref bool usesSecret)
    {
        while (text.IndexOf("${", StringComparison.Ordinal) is var open and >= 0)
        {
            var isEscaped = open > 0 && text[open - 1] == '$';
            if (!Add(text[..(isEscaped ? open - 1 : open)], result, site)) return false;
            text = text[(open + 2)..];
            if (isEscaped)
            {
                result.Append("${");
                continue;
            }

            var close = FindClose(text);
            if (close < 0) return Fail(Problem.UnclosedReference(site.Key), site);
            if (_depth >= Limits.Depth) return Fail(Problem.TooDeep(), site);
            _depth++;
            var succeeded = AppendReference(text[..close], result, site, ref usesSecret);
            _depth--;
            if (!succeeded) return false;
            text = text[(close + 1)..];
        }

        return Add(text, result, site);
    }

    private bool AppendReference(ReadOnlySpan<char> reference, StringBuilder result, Site site, ref bool usesSecret)
    {
        var split = reference.IndexOf(":-", StringComparison.Ordinal);
        var name = (split < 0 ? reference : reference[..split]).Trim().ToString();
        if (!_references.TryGetValue(name, out var found))
        {
            if (!TryLookUp(name, out found)) return false;
            _references[name] = found;
        }

        if (split >= 0 && string.IsNullOrEmpty(found.Text)) return Append(reference[(split + 2)..], result, site, ref usesSecret);
        if (found.Text is null) return Fail(Problem.UnknownReference(site.Key, site.IsSecret ? null : Display.Shorten(name)), site);
        usesSecret |= found.IsSecret;
        return Add(found.Text, result, site);
    }

    // False when the value referred to has itself failed, which is reported where that is.
    private bool TryLookUp(string name, out (string? Text, bool IsSecret) found)
    {
        found = default;
        if (name.StartsWith("env:", StringComparison.OrdinalIgnoreCase))
        {
            found = (Variable.Find(variables, name[4..])?.Value, Secrets.IsSecretName(name));
        }
        else if (name.Length > 0 && TreeSearch.Find(root, name, context.Schema) is { } keyPath)
        {
            var (node, converter) = (keyPath.LastNode, keyPath.LastShape?.Converter);
            if ((node as Entry ?? (node as Branch)?.Value) is { } entry)
            {
                entry = Expand(entry, keyPath);
                found = (entry.IsNull ? null : entry.TextFor(converter).ToString(), entry.IsSecret || keyPath.IsSecret());
                return entry.Kind == EntryKind.Value;
            }

            if (node is null && keyPath.DefaultValue() is { } value) found = (converter?.FormatObject(value), keyPath.IsSecret());
        }

        return true;
    }

    private bool Add(ReadOnlySpan<char> text, StringBuilder result, Site site)
    {
        if (_budget < 0) return false;
        if ((_budget -= text.Length) < 0) return Fail(Problem.ExpansionTooLarge(), site);
        result.Append(text);
        return true;
    }

    private bool Fail(Problem problem, Site site)
    {
        context.Report.Add(problem, site.Entry.ValueSpan(site.IsSecret), site.Key);
        return false;
    }

    private sealed record Site(Entry Entry, string Key, bool IsSecret);
}
