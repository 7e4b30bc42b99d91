using LayeredConfig.Diagnostics;
using LayeredConfig.Schema;
using LayeredConfig.Sources;

namespace LayeredConfig.Merging;

/// <summary>What the steps of one merge share.</summary>
internal sealed class MergeContext(ConfigSchema schema, Report report, IInlineReader inline)
{
    public IInlineReader Inline { get; } = inline;

    private KeyNameReporter? _judge;

    public readonly ConfigSchema Schema = schema;

    public readonly Report Report = report;

    public readonly KeyPathStack KeyPath = new();

    public KeyNameReporter Judge => _judge ??= new KeyNameReporter(Schema, Report, KeyPath);

    /// <summary>The layers beneath the one being read, already merged.</summary>
    public Branch? Lower;

    public OverrideHistory History { get; } = new();

    /// <summary>
    /// Reports a problem with the key of an entry, at the key path's end. <paramref name="hideValue"/> is for a value whose own setting is not
    /// known.
    /// </summary>
    public void Fail(Problem problem, Entry entry, bool hideValue = false)
    {
        var place = entry.KeySpan(KeyPath.IsSecret()
            || (hideValue && (Schema.HasSecrets || Secrets.IsMentioned(entry.Key) || Secrets.IsMentioned(entry.Text))));

        // In "password: a=b" the secret has run into the key.
        if (KeyPath.IsSecret() && entry.Source.HasLines) place = place with { IsUnparsed = true };
        Report.Add(problem, place, KeyPath.Spell(entry));
    }
}
