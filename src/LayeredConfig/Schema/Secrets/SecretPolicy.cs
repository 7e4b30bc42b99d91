using LayeredConfig.Diagnostics;
using LayeredConfig.Values;

namespace LayeredConfig.Schema;

/// <summary>The one rule for whether a key holds a secret: by what the program has marked, or else by a guess from its name and its text.</summary>
/// <param name="root">The bound types.</param>
/// <param name="patterns">Those given to <c>MarkSecret</c>.</param>
internal sealed class SecretPolicy(Shape? root, KeyPattern[] patterns)
{
    private static readonly string[] LogLevels = ["trace", "verbose", "debug", "information", "warning", "error", "critical", "fatal", "none"];

    private Lazy<MarkedSecrets>? _others;
    private bool? _hasSecretMembers;

    /// <summary>What is marked in the options that other code binds, once a host's container has said which those are.</summary>
    public MarkedSecrets Others => _others?.Value ?? MarkedSecrets.None;

    /// <summary>Some setting is secret, so text that belongs to no known setting may be its value.</summary>
    public bool HasSecrets => patterns.Length > 0 || HasSecretMembers || Others.Names.Count > 0 || Others.AreUnknown;

    private bool HasSecretMembers => _hasSecretMembers ??= root?.HasSecrets() == true;

    private List<string> MarkedMembers => field ??= [.. (root?.MemberPaths ?? []).Where(flag => flag.Member.DeclaredSecret == true).Select(flag => flag.Member.Relaxed)];

    /// <summary>Whether a member is secret wherever it stands: by its attributes, or else by its name and its type.</summary>
    public static bool IsSecret(Member member) => member.DeclaredSecret ?? (member.IsKnownSecret ??= IsSecretByName(member));

    private static bool IsSecretByName(Member member) => member.Shape switch
    {
        { Converter: not null } shape => IsFreeText(shape) && (SecretNames.IsSecretName(member.Key) || SecretNames.IsSecretName(member.ClrName)),
        { IsCollection: true } shape => IsFreeText(shape.Element) && SecretNames.IsSecretCollectionName(member.Key),
        { Kind: ShapeKind.Any } => SecretNames.IsSecretName(member.Key),
        _ => member.Relaxed is "connectionstrings" or "secrets" or "credentials",
    };

    public void LearnOf(Func<IEnumerable<Type>> othersOptions) => _others = new(() => new MarkedSecrets(othersOptions()));

    /// <summary>Whether the key is secret whatever text it is given.</summary>
    public bool IsSecret(KeyPath path) => IsMarked(path) ?? IsNamedAsSecret(path, mayBeText: true);

    /// <summary>Whether this text is a secret here: by the key, by the text, or by the two together.</summary>
    public bool HoldsSecret(KeyPath path, string text)
    {
        var isMarked = IsMarked(path);
        if (isMarked == true || EmbeddedPasswords.AreIn(text)) return true;

        // In a URL that does not parse, there is no telling where a password starts.
        var converter = path.Shape?.Converter;
        if (path.Shape?.Type == typeof(Uri) && text.Contains('@') && !converter!.TryParseObject(text, out _)) return true;
        if (isMarked == false || path.IsRoot) return false;

        var mayBeText = converter is null or { Kind: ValueKind.Text } || !converter.TryParseObject(text, out _);
        var isGuessed = IsNamedAsSecret(path, mayBeText) || (mayBeText && IsSecretUnder((path.IsIndex ? path.Parent! : path).Name, text));
        return isGuessed && !IsChoice(path, text) && !IsWorkingFolder(path, text);
    }

    /// <summary>Null if the program has not said. Of several members, the nearest decides.</summary>
    public bool? IsMarked(KeyPath path)
    {
        if (IsMarkedByPattern(path)) return true;
        var declared = Declared(path);
        if (declared is not null || path.Shape is not null || path.IsRoot) return declared;
        var mayBeMarkedByOthers = Others.AreUnknown && !ConfigSchema.IsHostName(path.Names[0]);
        return mayBeMarkedByOthers || path.Upwards.Any(step => step.Shape is null && KeySyntax.Pieces(step.Name).Any(IsLikeMarkedName)) ? true : null;
    }

    public bool IsMarkedByPattern(KeyPath path) => patterns.Length > 0 && MatchesPattern(path);

    /// <summary>The names inside it are secret too, as in a map from token to user.</summary>
    public bool HidesNamesIn(KeyPath path) =>
        path.Shape is null ? Others.Dictionaries.Contains(path.Name) : path.Shape.Kind == ShapeKind.Dictionary && Declared(path) == true;

    /// <summary>An unknown name, cut short if a slip has run a secret's key and its value together, as in <c>password hunter2</c>.</summary>
    public string WithoutValue(KeyPath section, string name)
    {
        if (EmbeddedPasswords.AreIn(name)) return name[..Math.Max(0, name.AsSpan().IndexOfAny(':', '='))];
        const int LongestKey = 256;
        for (var end = 1; end < Math.Min(name.Length, LongestKey); end++)
        {
            if (name[end] is ' ' or '\t' or ':' or '.' && IsKeyOfSecretValue(section, name[..end], separator: name[end])) return name[..end];
        }

        return name;
    }

    private bool MatchesPattern(KeyPath path) => Array.Exists(patterns, pattern => pattern.Matches(path, allowsSlips: path.Shape is null));

    private static bool? Declared(KeyPath path) => path.IsRoot ? null : path.Member?.DeclaredSecret ?? Declared(path.Parent!);

    // Only free text can be a secret: "token-lifetime" and "key-file" are not.
    private static bool IsFreeText(Shape shape) =>
        shape.Kind == ShapeKind.Any || shape.Converter is { Kind: ValueKind.Text, IsPath: false } and not (EnumConverter or DurationConverter or ByteSizeConverter);

    private static bool IsNamedAsSecret(KeyPath path, bool mayBeText)
    {
        if (path.IsRoot) return false;
        if (mayBeText && SecretNames.IsSecretKeyOf(path.Parent!.Name, path.Name)) return true;
        if (mayBeText && path.Shape is null && SecretNames.IsMisspeltSecretName(path.Name)) return true;
        var hasOnlyIndexesBelow = true;
        for (var step = path; !step.IsRoot; step = step.Parent!)
        {
            if (step.Member is { } member ? IsSecret(member) : mayBeText && !step.IsIndex && NamesSecret(step.Name, ReferenceEquals(step, path), hasOnlyIndexesBelow)) return true;
            hasOnlyIndexesBelow &= step.IsIndex;
        }

        return false;
    }

    // "password" names one secret. Above a list, or in the plural above other keys, a name speaks for all that is below it.
    private static bool NamesSecret(string name, bool isLast, bool hasOnlyIndexesBelow)
    {
        var isRunTogether = Spelling.Matches(name.Split('_', '-')[0], "connectionstrings");
        if (isLast) return SecretNames.IsSecretName(name) || isRunTogether;
        if (Spelling.IsOneSlipFrom(Spelling.Relax(name), "connectionstrings")) return true;
        return (hasOnlyIndexesBelow || SecretNames.IsPlural(name)) && SecretNames.IsSecretCollectionName(name);
    }

    // A value may also be one pair, as OpenTelemetry's headers are: api-key=x.
    private static bool IsSecretUnder(string name, string text)
    {
        if (RandomText.IsSecretUnder(name, text)) return true;
        if (!text.Contains('=') || text.Split('=', 2) is not [var pairsName, { Length: > 0 } value] || pairsName.Contains(' ')) return false;
        return SecretNames.IsSecretName(pairsName) || (name.Contains("header", StringComparison.OrdinalIgnoreCase) && value.Split(',', '=').Any(part => RandomText.LooksRandom(part)));
    }

    // A switch, a log level or a member of an enum is one of a few known words, and so is no secret unless it is marked.
    private static bool IsChoice(KeyPath path, string text)
    {
        if (path.Shape is { Type.IsEnum: true, Converter: { } choices }) return choices.TryParseObject(text, out _);
        var isSwitch = ConfigValue.TryParse(text, out bool _) && (path.Shape is { IsSwitch: true } || !IntegerText.IsDigits(text));
        return isSwitch || LogLevels.Contains(text, StringComparer.OrdinalIgnoreCase) || Spelling.Matches(path.Parent!.Name, "loglevel");
    }

    // Every shell sets these two variables.
    private static bool IsWorkingFolder(KeyPath path, string text) => path is { Name: "PWD" or "OLDPWD", Parent.IsRoot: true } && Path.IsPathRooted(text);

    // An unbound key may be a marked member's, with a slip in its own name or in its section's, or with the two run together: MAIL_PHRASE.
    private bool IsLikeMarkedName(string name)
    {
        var relaxed = Spelling.Relax(name);
        var words = name.Split('_', '-');
        bool EndsIn(string marked) => Enumerable.Range(0, words.Length).Any(start => Spelling.Matches(string.Concat(words[start..]), marked));
        return MarkedMembers.Concat(Others.Names.Select(marked => Spelling.Relax(marked))).Any(marked => EndsIn(marked) || Spelling.IsOneSlipFrom(relaxed, marked));
    }

    // In "ConnectionStrings:Main" or "auth.token-url", the separator leads to a key inside a section and not to a value.
    private bool IsKeyOfSecretValue(KeyPath section, string key, char separator)
    {
        var path = section.Follow(key, KeyStyle.Dots);
        if (path.Shape is not null) return path.Shape.IsFlat && IsSecret(path);
        if (separator == '.' || (separator == ':' && SecretNames.IsPlural(key))) return false;
        return SecretNames.IsMentioned(key) || IsLikeMarkedName(path.Name) || (separator != ':' && IsMarkedByPattern(path));
    }
}
