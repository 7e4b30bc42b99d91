using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>What the steps of one merge share.</summary>
internal sealed class MergeContext(ConfigSchema schema, Report report, IInlineReader inline)
{
    public ConfigSchema Schema { get; } = schema;

    public Report Report { get; } = report;

    public IInlineReader Inline { get; } = inline;

    /// <summary>Where references look for settings, when only some of the layers are merged; null for the tree itself.</summary>
    public Branch? Referents { get; init; }

    /// <summary>Where the merge is now.</summary>
    public KeyPathStack KeyPath { get; } = new(schema);

    public MergeNotes Notes { get; } = new();

    public OverrideHistory History => Notes.History;

    /// <summary>If it is not null, gets the key of each value that is only a reference.</summary>
    public Dictionary<Entry, KeyStep[]>? KeysOfReferences { get; init; }

    public KeyNameReporter KeyNames => field ??= new KeyNameReporter(Schema, Report, KeyPath, Notes.UnknownKeys);

    /// <summary>The key path ends at a section that <c>ListSection</c> named.</summary>
    public bool IsAtListSection => Schema.Lists.Length > 0 && Schema.IsList(KeyPath.Names());

    /// <summary>Reports a problem with the key of an entry, at the end of the key path.</summary>
    public void Fail(Problem problem, Entry entry)
    {
        // In "password:a=b" the secret has run into the key.
        var span = entry.KeySpan with { IsUnparsed = entry.Source.HasLines && KeyPath.IsSecret() };
        Report.Add(problem, span, KeyPath.Spell(entry));
    }

    /// <summary>Reports that the key at the end of the key path was given twice.</summary>
    public void FailDuplicate(Entry first, Entry second) =>
        Fail(Problem.Duplicate(KeyPath.Spell(second), first.Origin, second.Origin), second);
}
