using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;
using LayeredConfig.Values;

namespace LayeredConfig.Merging;

/// <summary>Reports unknown, renamed and obsolete keys, each with the key to write instead.</summary>
internal sealed class KeyNameReporter(ConfigSchema schema, Report report, KeyPathStack keyPath, UnknownKeys unknown)
{
    /// <summary>The key path ends at the member, which the entry calls <paramref name="written"/>.</summary>
    public void ReportDeprecated(Member member, ReadOnlySpan<char> written, Entry entry)
    {
        var key = keyPath.Spell(entry);
        var span = entry.KeySpan;
        if (member.IsOldName(written)) report.Add(Problem.Renamed(key, InSpellingOf(entry, keyPath.Key)), span, key);
        if (member.Obsolete is { } advice) report.Add(Problem.Obsolete(key, advice), span, key);
    }

    /// <summary>The key path ends at the new key.</summary>
    public void ReportRenamed(string oldKey, Entry entry, bool isOverridden, bool isSection)
    {
        // A flag or a variable names a key inside the section.
        var key = isSection && !entry.Source.HasLines ? InSpellingOf(entry, $"{keyPath.Key}.…") : InSpellingOf(entry, keyPath.Key);
        report.Add(isOverridden ? Problem.OldNameOverridden(oldKey, key) : Problem.Renamed(oldKey, key), entry.KeySpan, oldKey);
    }

    /// <param name="owner">The type at the end of the key path.</param>
    /// <param name="name">The part of the key that is not one of its members.</param>
    /// <param name="rest">The parts that follow.</param>
    /// <param name="entry">Where the key was written.</param>
    public void ReportUnknown(Shape owner, string name, List<KeyPart> rest, Entry entry)
    {
        List<string> names = [.. keyPath.Names(), name, .. rest.ConvertAll(part => part.Name)];
        var isInsideBoundSection = !keyPath.IsAtRoot && !owner.IsPrefixOnly;
        var result = UnknownKeyRules.Check(schema, entry, names, isInsideBoundSection);
        if (result == UnknownKeyResult.Silent) return;

        var mayBeOthers = !isInsideBoundSection && UnknownKeyRules.IsLeftToApp(schema, entry, names);
        if (mayBeOthers && NearbyKey(owner, name, allowPrefix: false) is null) return;

        // Looking for a reason or a suggestion is slow, and a full report would not show it.
        var severity = result == UnknownKeyResult.Error ? ConfigSeverity.Error : ConfigSeverity.Warning;
        var isOnlyIfNear = result == UnknownKeyResult.WarningIfNear;
        if (!isOnlyIfNear) unknown.Add(keyPath.Path.Child(name));
        if (!isOnlyIfNear && report.CountIfFull(severity)) return;

        if (NonSettingNames.Explain(owner, name) is { } why) Add(name, entry, (_, key) => Problem.NotASetting(severity, key, why));
        else if (!isOnlyIfNear) Report(severity, name, rest, entry, Suggest(owner, name));
        else if (NearbyKey(owner, name, allowPrefix: false) is { } near) Report(severity, name, rest, entry, near);
    }

    private static string KindOf(Entry entry)
    {
        if (entry is { Source.Kind.IsFlag: true, IsStructured: false }) return "option";
        if (entry.Source.Kind.IsVariable) return "variable";
        return entry.Kind == EntryKind.Header ? "section" : "key";
    }

    // The name is shown as it was written, so its dots need no quotes.
    private static string WithoutAddedQuotes(string key, string name, Entry entry)
    {
        if (entry.Source.Kind.IsVariable || entry.Key.Contains('"')) return key;
        return name.Contains('.') ? key.Replace($"\"{name}\"", name, StringComparison.Ordinal) : key;
    }

    private void Report(ConfigSeverity severity, string name, List<KeyPart> rest, Entry entry, Suggestion? suggestion)
    {
        var advice = suggestion is null ? null : InSpellingOf(entry, WholeKey(suggestion, rest, entry));
        if (advice is not null && entry is { IsStructured: true, Source.Kind.IsFile: true } && name.Any(char.IsUpper)) advice = WithCapitals(advice, isCamelCase: char.IsLower(name[0]));
        var isSection = rest.Count > 0 || entry.Kind is EntryKind.Header or EntryKind.BeginObject;
        var mayBeOthers = advice is null && isSection && schema.HasHost && keyPath.IsAtRoot && entry.Source.Kind.IsFile;
        Problem Describe(string kind, string key) => mayBeOthers ? Problem.UnknownToBoundTypes(severity, kind, key) : Problem.UnknownKey(severity, kind, key, advice);
        Add(name, entry, Describe, isHarmlessSlip: !isSection && suggestion?.Flag is { } meant && IsOpenValueOf(meant, name, entry));
    }

    // A document that writes MaxPol means MaxPool, and not max-pool.
    private string WithCapitals(string key, bool isCamelCase)
    {
        string Spell(KeyPath step) => step.Member is null ? step.Name : (isCamelCase ? char.ToLowerInvariant(step.Name[0]) : char.ToUpperInvariant(step.Name[0])) + step.Name[1..];
        return string.Join('.', schema.RootPath.Follow(key, KeyStyle.Dots | KeyStyle.Quotes).Upwards.Reverse().Select(Spell));
    }

    // As in "prot = 9000".
    private bool IsOpenValueOf(MemberPath meant, string name, Entry entry)
    {
        if (entry.IsSecret || entry.SharesLine || meant.Member.Shape.Converter is not { Kind: not ValueKind.Text } converter) return false;
        var isSecret = schema.Secrets.IsSecret(keyPath.Path.Child(name)) || schema.Secrets.IsSecret(keyPath.Path.Follow(meant.Path, KeyStyle.Dots));
        return !isSecret && !SecretPolicy.IsSecret(meant.Member) && converter.TryParseObject(entry.Text, out _);
    }

    /// <summary>Reports a key as unknown, and so withholds its value. The key path ends at its section.</summary>
    /// <param name="name">The key's last part.</param>
    /// <param name="entry">Where it was written.</param>
    /// <param name="describe">Makes the problem, from the kind of key and its spelling.</param>
    /// <param name="isHarmlessSlip">The quoted line may show the value all the same.</param>
    public void Add(string name, Entry entry, Func<string, string, Problem> describe, bool isHarmlessSlip = false)
    {
        unknown.Add(keyPath.Path.Child(name));

        // Where a separator is missing, the value has run into the name.
        var shown = Display.Shorten(schema.Secrets.WithoutValue(keyPath.Path, name));
        keyPath.PushName(shown);
        var key = WithoutAddedQuotes(keyPath.Spell(entry), shown, entry);
        keyPath.Pop();
        var span = entry.KeySpan with { IsHarmlessSlip = isHarmlessSlip };
        if (shown.Length < name.Length) span = span with { SecretFrom = span.Start + Math.Min(shown.Length, span.Length) };
        report.Add(describe(KindOf(entry), key), span, key);
    }

    // A variable's name is the whole key, so one that is suggested must not stop at the section.
    private static string WholeKey(Suggestion suggestion, List<KeyPart> rest, Entry entry)
    {
        var isValue = suggestion.Flag is { IsSection: false };
        if (!entry.Source.Kind.IsVariable || isValue) return suggestion.Key;
        return suggestion.Key + string.Concat(rest.Select(part => "." + part.Name));
    }

    private string InSpellingOf(Entry entry, string key) => entry.Source.Kind.Notation switch
    {
        Notation.Variable => schema.VariableFor(key) ?? key,
        Notation.Flag => "--" + key,
        Notation.Colons => key.Replace('.', ':'),
        _ => key,
    };

    private Suggestion? Suggest(Shape owner, string name) =>
        NearbyKey(owner, name, allowPrefix: true) ?? NearbyHostName(name) ?? SameNameElsewhere(name);

    private Suggestion? NearbyKey(Shape owner, string name, bool allowPrefix)
    {
        var flags = Array.FindAll(owner.MemberPaths, flag => !flag.IsHidden);
        if (Spelling.Closest(name, flags.Select(flag => flag.Path), allowPrefix) is not { } path) return null;
        var key = keyPath.IsAtRoot ? path : $"{keyPath.Key}.{path}";
        return new Suggestion(key, Array.Find(flags, flag => flag.Path == path));
    }

    private Suggestion? NearbyHostName(string name)
    {
        if (!keyPath.IsAtRoot) return null;
        return Spelling.Closest(name, ConfigSchema.HostNames, allowPrefix: false) is { } host ? new Suggestion(host, null) : null;
    }

    private Suggestion? SameNameElsewhere(string name)
    {
        var namesake = Array.Find(schema.MemberPaths, flag => !flag.IsHidden && Spelling.Matches(name, flag.Member.Relaxed));
        return namesake is null ? null : new Suggestion(namesake.Path, namesake);
    }

    private sealed record Suggestion(string Key, MemberPath? Flag);
}
