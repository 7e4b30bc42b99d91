using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>What an unknown key is worth.</summary>
internal enum UnknownKeyResult
{
    Silent,

    /// <summary>It is probably another component's, so it gets a warning only if it is near a known key.</summary>
    WarningIfNear,
    Warning,
    Error,
}

/// <summary>Judges an unknown key by where it was written, as docs/diagnostics.md lists.</summary>
internal static class UnknownKeyRules
{
    /// <param name="schema">The policy, and the allowed sections.</param>
    /// <param name="entry">Where the key was written.</param>
    /// <param name="names">The whole key.</param>
    /// <param name="isInsideBoundSection">A bound type claims the section that holds it. The root is never claimed.</param>
    public static UnknownKeyResult Check(ConfigSchema schema, Entry entry, List<string> names, bool isInsideBoundSection)
    {
        if (schema.UnknownKeys == UnknownKeyPolicy.Ignore || IsCheckedElsewhere(entry)) return UnknownKeyResult.Silent;
        if (CommentKeys.IsComment(entry)) return UnknownKeyResult.Silent;
        var isAllowed = schema.IsAllowed(names);
        if (isInsideBoundSection) return isAllowed ? UnknownKeyResult.WarningIfNear : ByPolicy(schema, entry.Source);
        return isAllowed || entry.Has(EntryFlags.KnownBelow) ? UnknownKeyResult.Silent : OutsideBoundSections(schema, entry.Source);
    }

    /// <summary>For a key inside a bound section; null if such keys pass.</summary>
    public static ConfigSeverity? SeverityByPolicy(ConfigSchema schema, SourceText source)
    {
        if (schema.UnknownKeys == UnknownKeyPolicy.Ignore) return null;
        return ByPolicy(schema, source) == UnknownKeyResult.Error ? ConfigSeverity.Error : ConfigSeverity.Warning;
    }

    /// <summary>With <c>CheckAllOptions</c>, a key outside the bound sections is unknown only if nothing has read it by the start.</summary>
    public static bool IsLeftToApp(ConfigSchema schema, Entry entry, List<string> names)
    {
        if (!schema.LeavesUnknownKeysToApp || schema.IsAllowed(names)) return false;
        return entry.Source.Kind is { Audience: Audience.Program, IsFlag: false } || entry.Has(EntryFlags.LeftToApp);
    }

    // The argument reader judges flags, with aliases to suggest, and an inherited key is judged once, where it is written.
    private static bool IsCheckedElsewhere(Entry entry)
    {
        var isFlag = entry.Source.Kind.IsFlag && !entry.IsStructured;
        return isFlag || entry.IsInherited;
    }

    private static UnknownKeyResult OutsideBoundSections(ConfigSchema schema, SourceText source) => source.Kind.Audience switch
    {
        Audience.Anyone => UnknownKeyResult.Silent,
        Audience.App => UnknownKeyResult.WarningIfNear,
        _ => ByPolicy(schema, source),
    };

    private static UnknownKeyResult ByPolicy(ConfigSchema schema, SourceText source)
    {
        var policy = schema.UnknownKeys ?? (source.Kind.ToleratesUnknownKeys ? UnknownKeyPolicy.Warn : UnknownKeyPolicy.Error);
        return policy == UnknownKeyPolicy.Error ? UnknownKeyResult.Error : UnknownKeyResult.Warning;
    }
}
