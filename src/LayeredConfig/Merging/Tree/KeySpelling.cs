using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>Spells a key path for a message, the way that the person who wrote the entry would search for it.</summary>
internal static class KeySpelling
{
    /// <summary>The key as the entry's source spells it: a variable, a flag, a provider's key or a file's.</summary>
    public static string Spell(this KeyPathStack keyPath, Entry entry)
    {
        var source = entry.Source;
        if (source.Kind.IsVariable && !source.HasLines) return source.Name;
        if (source.Kind.IsVariable && !entry.SharesLine) return entry.RawKey.ToString();
        if (IsOnCommandLine(entry)) return source.Name;
        if (source.Kind.GivesSingleKeys) return string.Join(':', keyPath.Steps.Select(step => AsWritten(step, entry) ?? step.Text));
        return string.Join('.', keyPath.Steps.Select(step => AsInFile(step, entry)));
    }

    /// <summary>The same, but a short flag or an alias also gets the option's full name: <c>--port (-p)</c>.</summary>
    public static string Label(this KeyPathStack keyPath, Entry entry)
    {
        var spelled = keyPath.Spell(entry);
        var isPositional = spelled.StartsWith('<');
        if (!IsOnCommandLine(entry) || isPositional) return spelled;

        var isInsideValue = entry.SharesLine;
        if (isInsideValue) return $"--{keyPath.Key} ({spelled})";
        var isFullName = entry.Key.SequenceEqual(spelled.AsSpan().TrimStart("-/"));
        return isFullName ? spelled : $"--{entry.Key} ({spelled})";
    }

    /// <summary>A name, shortened, and in quotes if it would not otherwise read as one part.</summary>
    public static string ForMessage(string name)
    {
        var needsQuotes = name.Length == 0 || name.Contains('.');
        return needsQuotes ? $"\"{Display.Shorten(name)}\"" : Display.Shorten(name);
    }

    private static bool IsOnCommandLine(Entry entry) => entry.Source is { Kind.IsFlag: true, HasLines: false };

    private static string AsInFile(KeyStep step, Entry entry)
    {
        if (step.Member is null) return ForMessage(step.Text);
        return AsWritten(step, entry) ?? step.Member.Name;
    }

    // The member's name is somewhere in the entry's key, or in the header of its section.
    private static string? AsWritten(KeyStep step, Entry entry)
    {
        if (step.Member is not { } member) return null;
        var opening = step.Node?.Start;
        var header = opening?.Source == entry.Source ? opening.Key.ToString() : "";
        return $"{entry.Key}:{header}".Split('.', ':')
            .Select(part => part.Split('"')[0].Trim())
            .FirstOrDefault(part => IsNameOf(member, part));
    }

    private static bool IsNameOf(Member member, string written) =>
        Spelling.Matches(written, member.Relaxed) || member.OldNames.Any(old => Spelling.Matches(written, old));
}
