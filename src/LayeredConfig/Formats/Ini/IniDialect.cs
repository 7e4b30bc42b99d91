using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig;

/// <summary>
/// The rules for reading an INI file. Start from a preset and change switches: <c>IniDialect.Default with { LastKeyWins = true }</c>.
/// </summary>
public sealed record IniDialect
{
    /// <summary>
    /// The first line of a dump from a program that reads another dialect. It makes any reader use the default one.
    /// </summary>
    internal const string DefaultMark = "# layeredconfig: default dialect";

    /// <summary>Reads the files of most programs as their authors mean them.</summary>
    public static IniDialect Default { get; } = new();

    /// <summary>
    /// The keys and values of Microsoft.Extensions.Configuration.Ini for every file that it accepts, and repeated sections besides.
    /// </summary>
    public static IniDialect Microsoft => Foreign with { CommentPrefixes = "; # /", Quotes = IniQuotes.Outer, HasPlainNames = true };

    /// <summary>Boost.Program_options: any <c>#</c> starts a comment, and quotes stay.</summary>
    public static IniDialect Boost => Foreign with { InlineComments = IniInlineComments.AnyHash, HasOneElementALine = true };

    /// <summary>
    /// Python's configparser: <c>:</c> also separates, indented lines continue a value, and sections inherit <c>[DEFAULT]</c>.
    /// </summary>
    public static IniDialect Python =>
        Foreign with { ColonSeparator = true, Continuation = IniContinuation.Indentation, InheritedSection = "DEFAULT", HasExactSections = true };

    /// <summary>Git: quotes and escapes anywhere in a value, a lone word is true, and the last value wins.</summary>
    public static IniDialect Git => Foreign with { Quotes = IniQuotes.Git, BareKeys = true, LastKeyWins = true, HasOneElementALine = true };

    /// <summary>systemd units: a backslash continues a line, values are literal, and the last value wins.</summary>
    public static IniDialect Systemd => Foreign with { Continuation = IniContinuation.Backslash, LastKeyWins = true, HasOneElementALine = true };

    /// <summary>What a comment line may start with, separated by spaces.</summary>
    public string CommentPrefixes { get; init; } = "; # //";

    /// <summary>Which comments may follow a value.</summary>
    public IniInlineComments InlineComments { get; init; } = IniInlineComments.Spaced;

    /// <summary>What quotes mean in a value.</summary>
    public IniQuotes Quotes { get; init; } = IniQuotes.Standard;

    /// <summary>How a value goes on to the next line.</summary>
    public IniContinuation Continuation { get; init; } = IniContinuation.BackslashAndIndentation;

    /// <summary>A line splits at its first <c>=</c> or <c>:</c>, not at <c>=</c> alone.</summary>
    public bool ColonSeparator { get; init; }

    /// <summary>A lone word means true.</summary>
    public bool BareKeys { get; init; } = true;

    /// <summary><c>!include</c> and <c>!includedir</c> are followed.</summary>
    public bool Includes { get; init; } = true;

    /// <summary>A key set twice in one file takes its last value, instead of being an error.</summary>
    public bool LastKeyWins { get; init; }

    /// <summary>The section whose keys every other section of the file inherits, such as QuickFIX's <c>DEFAULT</c>.</summary>
    public string? InheritedSection { get; init; }

    /// <summary>Names are as the stock reader takes them: only colons split, and quotes and <c>[]</c> mean nothing.</summary>
    internal bool HasPlainNames { get; init; }

    /// <summary>A list is written by repeating its key, so a value is never split.</summary>
    internal bool HasOneElementALine { get; init; }

    /// <summary>Case counts in a section's name, so <c>[default]</c> is not <c>[DEFAULT]</c>.</summary>
    internal bool HasExactSections { get; init; }

    /// <summary>For showing a file as it is: any line with no separator is a key with no value.</summary>
    internal bool KeepsLooseLines { get; init; }

    /// <summary>The file is written for this library, so what looks like another program's syntax is a mistake.</summary>
    internal bool HasOwnSyntax => Quotes == IniQuotes.Standard;

    /// <summary>By name, in the order that they are suggested.</summary>
    internal static (string Name, IniDialect Dialect)[] Presets =>
    [
        (nameof(Default), Default), (nameof(Python), Python), (nameof(Systemd), Systemd),
        (nameof(Git), Git), (nameof(Boost), Boost), (nameof(Microsoft), Microsoft),
    ];

    /// <summary>What would be a comment in the default dialect is one for a number, and is kept in a text.</summary>
    internal bool KeepsAmbiguousComments { get; init; }

    /// <summary>
    /// For a stock <c>AddIniFile</c> that is taken over: every value stays what it was, and what stock refuses is read.
    /// </summary>
    internal static IniDialect TakenOver => Microsoft with { KeepsAmbiguousComments = true, BareKeys = true, Includes = true };

    /// <summary>Git's rules for names and headers come with its quotes.</summary>
    internal bool IsGit => Quotes == IniQuotes.Git;

    internal KeyStyle KeyStyle => HasPlainNames ? KeyStyle.Plain : KeyStyle.Quotes;

    internal KeyStyle HeaderStyle
    {
        get
        {
            if (HasPlainNames) return KeyStyle.Plain;
            const KeyStyle Dotted = KeyStyle.Quotes | KeyStyle.Dots;
            return IsGit ? Dotted | KeyStyle.Backslashes : Dotted;
        }
    }

    /// <summary>What the dialect means for the merger.</summary>
    internal LayerRules Rules => new()
    {
        KeyStyle = KeyStyle,
        HeaderStyle = HeaderStyle,
        RepeatedKey = LastKeyWins ? RepeatedKey.LastWins : RepeatedKey.IsError,
        RepeatsMakeList = true,
        ReadsNumberedNames = true,
        InheritedSection = InheritedSection,
        HasExactSections = HasExactSections,
        NeverSplits = HasOneElementALine,
    };

    // What the presets for other programs start from: none of the default dialect's extras.
    private static IniDialect Foreign => new()
    {
        CommentPrefixes = "; #",
        InlineComments = IniInlineComments.None,
        Quotes = IniQuotes.None,
        Continuation = IniContinuation.None,
        BareKeys = false,
        Includes = false,
    };

    /// <summary>This dialect, unless the text starts with <see cref="DefaultMark"/>.</summary>
    internal IniDialect For(string text) => text.StartsWith(DefaultMark, StringComparison.Ordinal) ? Default : this;
}
