using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Decides what an unknown, renamed or obsolete key is worth, which depends on where it was written.</summary>
internal sealed class KeyNameReporter(ConfigSchema schema, Report report, KeyPathStack keyPath)
{
    public void Deprecated(Member member, ReadOnlySpan<char> written, Entry entry)
    {
        var (key, place) = (keyPath.Spell(entry), entry.KeySpan(keyPath.IsSecret()));
        if (!Spelling.Matches(written, member.Relaxed)) report.Add(Problem.Renamed(key, InSpellingOf(entry, keyPath.Key)), place, key);
        if (member.Obsolete is { } advice) report.Add(Problem.Obsolete(key, advice), place, key);
    }

    /// <summary><paramref name="name"/> is not a member of <paramref name="owner"/>, which is at the key path's end.</summary>
    public void Unknown(Shape owner, string name, List<KeyPart>? rest, Entry entry)
    {
        // The argument reader has judged its own, with flags and aliases to suggest.
        var role = entry.Source.Role;
        if (schema.UnknownKeys == UnknownKeyPolicy.Ignore || (role == SourceRole.Argument && !entry.IsStructured) || entry.IsInherited)
            return;
        var isInside = keyPath.Depth > 0 && !owner.IsPrefixOnly;
        if (role is SourceRole.AmbientVariable or SourceRole.Write && !isInside) return;
        var isAllowed = schema.IsAllowed([.. keyPath.Names(), name, .. (rest ?? []).Select(part => part.Name)]);
        if (isAllowed && !isInside) return;

        var isOnlyHint = isAllowed || (!isInside && role is SourceRole.SharedFile or SourceRole.Provider);
        var isVariable = role is SourceRole.Variable or SourceRole.AmbientVariable;
        var isError = !isOnlyHint && (schema.UnknownKeys is { } policy ? policy == UnknownKeyPolicy.Error : !isVariable && role != SourceRole.Write);
        var severity = isError ? ConfigSeverity.Error : ConfigSeverity.Warning;
        if (!isOnlyHint && report.CountIfFull(severity)) return;
        var suggestion = Suggest(owner, name, isOnlyHint);
        if (isOnlyHint && suggestion is null) return;

        var shown = Secrets.WithoutValue(name);
        keyPath.PushName(shown);
        var key = keyPath.Spell(entry);
        var isSecret = keyPath.IsSecret() || Secrets.IsMentioned(entry.Key)
            || (suggestion?.Flag?.IsSecret ?? schema.HasSecrets);
        keyPath.Pop();

        // The name is shown as it was written, so its dots need no quotes.
        if (!isVariable && shown.Contains('.') && !entry.Key.Contains('"')) key = key.Replace($"\"{shown}\"", shown, StringComparison.Ordinal);
        var place = entry.KeySpan(isSecret);
        if (shown.Length < name.Length) place = place with { SecretFrom = Math.Min(place.Start + shown.Length, place.Start + place.Length) };
        var tail = isVariable && suggestion?.Flag?.IsSection != false ? string.Concat((rest ?? []).Select(part => "." + part.Name)) : "";
        var kind = isVariable ? "variable" : entry.Kind == EntryKind.Header ? "section" : "key";
        report.Add(Problem.UnknownKey(severity, kind, key, suggestion is null ? null : InSpellingOf(entry, suggestion.Key + tail)), place, key);
    }

    private string InSpellingOf(Entry entry, string key) => entry.Source.Role switch
    {
        SourceRole.Variable or SourceRole.AmbientVariable => schema.VariableFor(key) ?? key,
        SourceRole.Argument => "--" + key,
        SourceRole.Provider => key.Replace('.', ':'),
        _ => key,
    };

    // A near name in the same section; else, unless this is only a hint, the same name in another section.
    private Suggestion? Suggest(Shape owner, string name, bool isOnlyHint)
    {
        var nearby = Array.FindAll(owner.Flags, flag => !flag.IsHidden);
        if (Spelling.Closest(name, nearby.Select(flag => flag.Path), allowPrefix: !isOnlyHint) is { } path)
            return new Suggestion(keyPath.Depth == 0 ? path : $"{keyPath.Key}.{path}", Array.Find(nearby, flag => flag.Path == path));
        if (keyPath.Depth == 0 && !isOnlyHint && Spelling.Closest(name, ConfigSchema.HostNames, allowPrefix: false) is { } host)
            return new Suggestion(host, null);
        return !isOnlyHint && Array.Find(schema.Flags, flag => !flag.IsHidden && Spelling.Matches(name, flag.Member.Relaxed)) is { } elsewhere
            ? new Suggestion(elsewhere.Path, elsewhere)
            : null;
    }

    private sealed record Suggestion(string Key, Flag? Flag);
}
