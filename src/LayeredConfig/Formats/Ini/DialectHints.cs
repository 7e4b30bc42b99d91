using LayeredConfig.Diagnostics;
using LayeredConfig.Sources;

namespace LayeredConfig.Formats;

/// <summary>Notices a file that was written for another dialect than the one that reads it.</summary>
internal static class DialectHints
{
    // Fewer are likelier to be slips.
    private const int ManyFaults = 3;

    /// <summary>Puts one line before a file's many errors, if a preset reads it without any.</summary>
    public static void NameBetterDialect(SourceText source, int faults, Report report)
    {
        if (faults < ManyFaults) return;
        var (name, _) = IniDialect.Presets.FirstOrDefault(preset => ReadsCleanly(source.Text, preset.Dialect));
        if (name is not null) report.Add(Problem.OtherDialect(name), SourceSpan.Whole(source));
    }

    /// <summary>
    /// In Python's dialect the line would go on with the value above it. It is indented further, and either that value is empty or
    /// the line is no ordinary setting: a lone word, or a requirement such as <c>requests==2.31</c>.
    /// </summary>
    public static bool MayContinue(Entry above, in IniLine line)
    {
        var text = above.Source.Text;
        var indent = IndentAt(text, line.KeyStart);
        var indentAbove = IndentAt(text, above.KeyStart);
        if (indent.Length <= indentAbove.Length || !indent.StartsWith(indentAbove)) return false;
        if (above.IsBare || Lines.Next(text, Lines.End(text, above.ValueEnd)) + indent.Length != line.KeyStart) return false;
        if (above.ValueLength == 0 || line.Has(EntryFlags.Bare)) return true;
        return line.RawValue(text).StartsWith('=') || "<>~!".Contains(text[line.KeyEnd - 1]);
    }

    private static ReadOnlySpan<char> IndentAt(string text, int keyStart) => text.AsSpan()[Lines.Start(text, keyStart)..keyStart];

    private static bool ReadsCleanly(string text, IniDialect dialect)
    {
        var scanner = new IniScanner(text, dialect);
        while (scanner.Read(out var line))
        {
            if (line.Kind == IniLineKind.Fault) return false;
        }

        return true;
    }
}
