using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;

namespace LayeredConfig.Sources;

/// <summary>Which flags a program has, and how strictly its arguments are judged.</summary>
/// <param name="root">The type that the flags name; null if nothing is bound.</param>
/// <param name="schema">The whole schema; null for the options inside one value, which have no built-in or host flags.</param>
internal sealed class ArgumentRules(Shape? root, ConfigSchema? schema)
{
    public ConfigSchema? Schema => schema;

    public Shape? Root { get; } = root;

    public FlagLookup Lookup { get; } = new(root, schema);

    public bool UsesConsole { get; init; }

    /// <summary>The stock provider's switch mappings, from a flag to a key.</summary>
    public IDictionary<string, string>? Mappings { get; init; }

    /// <summary>A test host made these arguments from its settings, so they are judged as a provider's keys are.</summary>
    public bool IsGenerated { get; init; }

    public UnknownKeyPolicy? UnknownKeys { get; init; } = schema?.UnknownKeys;

    /// <summary>Whether a layer beneath the arguments has a key that no bound type has.</summary>
    public Func<string, bool> IsKeyOfLowerLayer { get; init; } = _ => false;

    /// <summary>Finds the file that <c>--config</c> names.</summary>
    public Func<FileRequest, FileRequest> LocateConfigFile { get; init; } = request => request;

    /// <summary>How an unknown flag or a stray argument is reported; null if it is not.</summary>
    public ConfigSeverity? UnknownSeverity => UnknownKeys switch
    {
        UnknownKeyPolicy.Ignore => null,
        UnknownKeyPolicy.Warn => ConfigSeverity.Warning,
        null when Root is null => ConfigSeverity.Warning,
        _ => ConfigSeverity.Error,
    };

    public bool IsStrict => UnknownSeverity == ConfigSeverity.Error;

    /// <summary>
    /// An app that binds nothing was not written for our flags, so <c>--config</c> and <c>@word</c> may be its own.
    /// </summary>
    public bool OwnsFileFlags => IsStrictOrBound && !IsGenerated;

    /// <summary>These are a program's arguments, and not flags inside a value.</summary>
    public bool MayCheckFiles => schema?.RemovedFlags.Contains(BuiltInFlag.Check.Name) == false;

    public bool HasHelpCommand => UsesConsole && BuiltInFlag.HasHelpCommand(schema!);

    public bool HasDefaultFile => schema?.DefaultFile is not null;

    public bool HasProjectFile => schema?.HasProjectFile == true;

    public bool LeavesUnknownKeysToApp => schema?.LeavesUnknownKeysToApp == true;

    public bool HasPositionals => Lookup.Positionals().Count > 0;

    public BuiltInFlag[] BuiltInFlags
    {
        get
        {
            if (schema is null) return [];
            if (UsesConsole) return BuiltInFlag.Of(schema);
            return schema.HasProfiles ? [BuiltInFlag.Config, BuiltInFlag.Profile] : [BuiltInFlag.Config];
        }
    }

    private SecretPolicy Secrets => schema?.Secrets ?? new SecretPolicy(Root, []);

    private bool IsStrictOrBound => Root is not null || UnknownKeys == UnknownKeyPolicy.Error;

    /// <summary>Null if there is none of this name, or if <c>AllowSection</c> has freed the name for the program.</summary>
    public BuiltInFlag? FindBuiltIn(string name)
    {
        var found = Array.Find(BuiltInFlags, flag => flag.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? BuiltInByAlias($"--{name}");
        if (found is null) return null;
        return schema!.IsAllowed([found.Name]) ? null : found;
    }

    /// <summary>The text after this flag must stay out of messages.</summary>
    public bool MayBeSecret(FlagTarget? target)
    {
        if (target is null) return false;
        var isLikeSecret = target.Shape is null && (target.Flags == EntryFlags.Secret || SecretNames.IsMentioned(target.Key));
        return isLikeSecret || Secrets.IsSecret(KeyPath.Root(Root).Follow(target.Key, FlagLookup.Style));
    }

    /// <summary>An unknown flag, without the value that a slip may have run into it, as in <c>--password:x</c>.</summary>
    public string WithoutValue(string flag)
    {
        var name = flag.Split(' ', '\t')[0].TrimStart('-');
        var section = KeyPath.Root(Root);
        var shown = Secrets.WithoutValue(section, name);

        // It may be a last name alone, an alias, or a command's option.
        var first = KeySyntax.Pieces(name)[0];
        var isShorthandOfSecret = Lookup.ByLeaf(first).Concat(Lookup.ByAlias("--" + first)).Any(meant => MayBeSecret(FlagLookup.TargetOf(meant)));
        return flag[..flag.IndexOf(name, StringComparison.Ordinal)] + (isShorthandOfSecret ? first : shown);
    }

    public string? MappedKey(string flag) =>
        Mappings?.FirstOrDefault(pair => pair.Key.Equals(flag, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>The argument, if it came next, would choose a command.</summary>
    public bool NamesCommand(Token? token)
    {
        if (token is null || schema?.Commands is not { } commands) return false;
        var isConfigWord = commands.HasConfigCommand && Lookup.NamedCommand is null && token.Text == CommandSet.ConfigWord;
        return isConfigWord || commands.Find(Lookup.NamedCommand, token.Text) is not null;
    }

    /// <summary>The built-in flag that an alias such as <c>-h</c> or <c>--conf</c> stands for, unless an option of the program's own has that alias.</summary>
    public BuiltInFlag? BuiltInByAlias(string flag)
    {
        var name = schema?.BuiltInAliases.GetValueOrDefault(flag) ?? (flag is "-h" or "-?" or "/?" ? BuiltInFlag.Help.Name : null);
        return name is not null && Lookup.ByAlias(flag).Count == 0 ? Array.Find(BuiltInFlags, known => known.Name == name) : null;
    }

    /// <summary>The argument is one of the library's flags, most of which would end the program with nothing done.</summary>
    public bool IsBuiltIn(Token token) => (BuiltInByAlias(token.BeforeEquals) ?? FindBuiltIn(token.BeforeEquals.TrimStart('-'))) is not null;

    /// <summary>Whether an argument such as <c>-x</c> is one of the program's flags.</summary>
    public bool IsKnownShortFlag(Token token)
    {
        var flag = token.Text[..2];
        if (BuiltInByAlias(flag) is not null) return true;
        return Lookup.ByAlias(flag).Count > 0 || MappedKey(token.BeforeEquals) is not null;
    }

    /// <summary>The flag, with its dashes, that <paramref name="name"/> most likely meant.</summary>
    public string? Suggest(string name) => Lookup.Suggest(name, BuiltInFlags.Select(flag => flag.Name));
}
